#include "common/image/pointwise.h"
#include "common/legacy/automatic.h"
#include "common/split/refinement.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

double distance_from_network_twin(const Network& network) {
  lab::Random random(22);
  const int inputs = network.design().inputs;
  const Image input =
      lab::draw(24, 8, inputs, [&](int, int, int) { return 0.3F * random.normal(); });
  return least_psnr_from(twin::run_network(network, input), [&] {
    std::vector<Tensor> activations(1);
    activations[0].reshape(24, 8, inputs);
    for (int i = 0; i < 24 * 8 * inputs; ++i)
      activations[0].at(i % 24, i / 24 % 8)[i / 192] = input[i / 192].at(i % 24, i / 24 % 8);
    network.run(activations, threaded());
    return lab::draw(24, 8, Network::kOutputs,
                     [&](int x, int y, int c) { return activations.back().at(x, y)[c]; });
  });
}

TEST(Network, MatchesItsTwin) {
  EXPECT_GT(figure("dB", distance_from_network_twin(Network::installed<kFinder>())), 75);
  EXPECT_GT(figure("dB", distance_from_network_twin(Network::installed<legacy::kFirstNetwork>())),
            75);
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
  }
}

TEST(Refinement, MatchesItsTwin) {
  const Network& refiner = Network::installed<kRefiner>();
  for (const Image& picture :
       {lab::textured_shapes(56, 16, 3, 1), lab::textured_shapes(8, 24, 1, 2)}) {
    const Image half = halve(picture, Context());
    const Image half_texture = difference(half, gaussian_blur(half, 1, Context()), Context());
    const auto fast = [&] {
      std::vector<Tensor> tensors(1);
      Refinement refinement;
      refinement.encode(picture, half, half_texture, picture.bounds(), tensors[0]);
      refiner.run(tensors, Context());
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
