#include <cstring>

#include "common/image/pointwise.h"
#include "common/legacy/automatic.h"
#include "common/methods/split/finding.h"
#include "common/methods/split/refinement.h"
#include "common/network/tiles.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Image outputs_of(const Network& network, const Image& input, const Stencil* stencil = nullptr) {
  std::vector<Tensor> tensors(1);
  tensors[0] = tensor_of(input);
  network.run(tensors, threaded(), stencil);
  return planes_in(tensors.back());
}

Image random_input(const Network& network, int width, int height) {
  lab::Random random(22);
  return lab::draw(width, height, network.layers()[0].inputs,
                   [&](int, int, int) { return 0.3F * random.normal(); });
}

double distance_from_network_twin(const Network& network) {
  const Image input = random_input(network, 3 * network.reach().grid, network.reach().grid);
  return least_psnr_from(twin::run_network(network, input),
                         [&] { return outputs_of(network, input); });
}

Network with_products(NetworkKind kind, Products products) {
  kind.products = products;
  return {kind, read_model_file(kind.model())};
}

TEST(Network, GivesWhatPyTorchGaveForTheSameFile) {
  constexpr int kWidth = 20, kHeight = 12;
  const Network network(kSpecimen, test_file("specimen.bin"));
  const std::string values = test_file("specimen.values");
  ASSERT_EQ(values.size(), 4 * kWidth * kHeight * (kSpecimen.inputs + kSpecimen.outputs));
  const auto planes = [&](int first, int count) {
    return lab::draw(kWidth, kHeight, count, [&](int x, int y, int c) {
      float value = 0;
      std::memcpy(&value, &values[4 * (((first + c) * kHeight + y) * kWidth + x)], 4);
      return value;
    });
  };
  const Image input = planes(0, kSpecimen.inputs),
              expected = planes(kSpecimen.inputs, kSpecimen.outputs);
  ASSERT_GT(lab::deviation(expected[0]), 0.2);
  // The file's weights are rounded to 16 bits, and PyTorch's were not.
  EXPECT_GT(figure("dB", least_psnr_from(expected, [&] { return outputs_of(network, input); })),
            80);
  EXPECT_GT(lab::psnr(twin::run_network(network, input), expected), 80);
  EXPECT_EQ(network.layers()[3].name, "point");
}

TEST(Network, KnowsHowFarItSees) {
  const Network network(kSpecimen, test_file("specimen.bin"));
  ASSERT_EQ(network.reach().grid, 4);
  const Image input = random_input(network, 64, 4), before = outputs_of(network, input);
  int farthest = 0;
  for (int x = 28; x < 32; ++x) {
    Image changed = input.copy();
    for (Plane& plane : changed) plane.at(x, 1) += 10;
    const Image after = outputs_of(network, changed);
    for (int column = 0; column < 64; ++column) {
      // Winograd's blocks spread rounding errors a little farther.
      if (lab::psnr(crop(before, {column, 0, 1, 4}), crop(after, {column, 0, 1, 4})) < 100)
        farthest = std::max(farthest, std::abs(column - x));
    }
  }
  EXPECT_EQ(network.reach().margin, farthest);
}

TEST(Network, TilesGiveWhatOnePassGives) {
  const Network network(kSpecimen, test_file("specimen.bin"));
  const Image input = random_input(network, 132, 72), whole = outputs_of(network, input);
  const auto in = [&](const NetworkTiles& tiles) {
    Image out = image_like(whole);
    tiles.run(input.bounds(), input.bounds(), Context(), [&](const NetworkTile& tile) {
      const Image found = outputs_of(network, crop(input, tile.seen));
      for (int c = 0; c < out.channels(); ++c)
        paste(found[c].view().part(tile.part.within(tile.seen)), out[c], tile.part.x, tile.part.y);
    });
    return lab::psnr(out, whole);
  };
  EXPECT_GT(figure("dB", in(NetworkTiles(network, 1, 32))), 100);
  EXPECT_LT(figure("with too short a margin", in(NetworkTiles::as_stored({4, 4}, 32))), 70);
}

TEST(Network, APartOfTheOutputIsThatOfTheWhole) {
  const Network network(kSpecimen, test_file("specimen.bin"));
  const Image input = random_input(network, 132, 72), whole = outputs_of(network, input);
  for (const Rect& part : {Rect{51, 33, 30, 7}, Rect{0, 0, 1, 1}, Rect{120, 61, 12, 11}}) {
    std::vector<Tensor> tensors(1);
    tensors[0] = tensor_of(input);
    network.run(tensors, part, threaded());
    EXPECT_EQ(lab::psnr(crop(planes_in(tensors.back()), part), crop(whole, part)), 200);
  }
}

TEST(Network, MatchesItsTwin) {
  EXPECT_GT(figure("dB", distance_from_network_twin(with_products(kFinder, Products::kFloat))), 75);
  EXPECT_GT(figure("dB", distance_from_network_twin(Network::installed<legacy::kFirstNetwork>())),
            75);
}

TEST(Network, MatchesItsTwinInWholeNumbers) {
  const Network refiner = with_products(kRefiner, Products::kWhole);
  EXPECT_GT(figure("dB", distance_from_network_twin(refiner)), 65);
}

TEST(Network, WholeNumbersDoNotOverflow) {
  constexpr int kChannels = 96;
  Layer layer{.shape = Shape::kSame, .inputs = kChannels, .outputs = kChannels};
  layer.weights.assign(9 * kChannels * kChannels, -3);
  layer.bias.assign(kChannels, 0);
  layer.prepare(Products::kWhole);
  for (const float value : {0.0F, 1e-6F, 1e6F}) {
    const Tensor in = tensor_of(lab::draw(12, 12, kChannels, [=](int, int, int) { return value; }));
    on_every_target([&] {
      Tensor out;
      layer.run(in, nullptr, out, Context());
      EXPECT_NEAR(*out.at(5, 5), -27 * kChannels * value, 10 * value);
    });
  }
}

TEST(Network, WholeNumbersKeepTheFindersLook) {
  const Image picture = crop(sample("chelsea"), {120, 60, 128, 96});
  const auto found_by = [&](const Network& finder) {
    return Finding().find(finder, picture, nullptr, {10, 0.5F, true}, Context());
  };
  const Network whole = with_products(kFinder, Products::kWhole);
  EXPECT_GT(figure("dB", least_psnr_from(found_by(with_products(kFinder, Products::kFloat)),
                                         [&] { return found_by(whole); })),
            85);
}

TEST(Network, MatchesItsTwinThroughAStencil) {
  const Network network(kSpecimen, test_file("specimen.bin"));
  lab::Random random(25);
  const Plane cells = lab::draw(7, 5, [&](int, int) { return random.chance(0.5F) ? 1.0F : 0.0F; });
  const Image input = random_input(network, 28, 20);
  const auto where_open = [&](const Image& output) {
    return lab::draw(28, 20, output.channels(), [&](int x, int y, int c) {
      return cells.at(x / 4, y / 4) > 0 ? output[c].at(x, y) : 0;
    });
  };
  const Stencil stencil(cells);
  EXPECT_GT(least_psnr_from(where_open(twin::run_network(network, input, &cells)),
                            [&] { return where_open(outputs_of(network, input, &stencil)); }),
            80);
}

TEST(Octaves, MatchTheirTwinsAtManySmallSizes) {
  lab::Random random(26);
  for (int round = 0; round < 12; ++round) {
    const Image image = small_picture(random, round);
    const Image half =
        twin::to_image(twin::halved(twin::mirrored(image)), divide_up(image.width(), 2),
                       divide_up(image.height(), 2), image.channels());
    EXPECT_GT(least_psnr_from(half, [&] { return halve(image, threaded()); }), 120) << round;

    const int octaves = round % 3;
    const Rect rect{random.between(-5, 20), random.between(-5, 9), random.between(1, 45),
                    random.between(1, 5)};
    twin::Field large = twin::mirrored(image);
    for (int i = 0; i < octaves; ++i) large = twin::doubled(large);
    const Image literal =
        twin::to_image([&](int x, int y, int) { return large(rect.x + x, rect.y + y, 0); },
                       rect.width, rect.height, 1);
    const auto fast = [&] {
      Image out(0, 0, 1);
      Doubler().enlarge(image[0], octaves, rect, out[0]);
      return out;
    };
    EXPECT_GT(least_psnr_from(literal, fast), 120) << round;
    const auto tripled = [&] {
      Image out(0, 0, 1);
      Doubler().enlarge_onto(literal[0].view(), 2, image[0], octaves, rect, out[0]);
      transform_into(
          out[0], Context(), [](float v) { return v / 3; }, out[0]);
      return out;
    };
    EXPECT_GT(least_psnr_from(literal, tripled), 120) << round;
  }
}

// Most of it is far from the edge.
Image step_in_grain() {
  lab::Random random(27);
  return lab::draw(104, 16, 1, [&](int x, int y, int) {
    return (x + y > 30 ? 0.7F : 0.3F) + 0.002F * random.normal();
  });
}

TEST(Refinement, NeedsNoNetworkAwayFromEdges) {
  const Image picture = step_in_grain(), half = halve(picture, Context());
  Refinement refinement(true);
  Tensor input;
  refinement.encode(picture, half, difference(half, gaussian_blur(half, 1, Context()), Context()),
                    picture.bounds(), input);
  EXPECT_TRUE(refinement.stencil().opens(input, {12, 4, 1, 1}));
  EXPECT_FALSE(refinement.stencil().opens(input, {32, 0, 20, 8}));
}

TEST(Refinement, MatchesItsTwin) {
  const Network refiner = with_products(kRefiner, Products::kFloat);
  for (const Image& picture :
       {lab::textured_shapes(56, 16, 3, 1), lab::textured_shapes(8, 24, 1, 2), step_in_grain()}) {
    const Image half = halve(picture, Context());
    const Image half_texture = difference(half, gaussian_blur(half, 1, Context()), Context());
    const auto fast = [&] {
      std::vector<Tensor> tensors(1);
      Refinement refinement(true);
      refinement.encode(picture, half, half_texture, picture.bounds(), tensors[0]);
      refiner.run(tensors, Context(), &refinement.stencil());
      Image texture = image_like(picture);
      refinement.decode(tensors.back(), picture.bounds(), texture);
      return texture;
    };
    EXPECT_GT(
        figure("dB", least_psnr_from(twin::refine(refiner, picture, half, half_texture), fast)),
        85);
  }
}

}  // namespace
}  // namespace strata
