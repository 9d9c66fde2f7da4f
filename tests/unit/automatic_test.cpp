#include <array>

#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/legacy/automatic.h"
#include "common/legacy/texture_size.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

using legacy::TextureSizes;

Image structure_of(const Image& image, const Settings& settings = Settings(filters::split())) {
  return std::move(apply(ImagePicture(image), settings, threaded()).levels[0]);
}

Image covered(const Image& truth, const Plane& texture, float amplitude) {
  return lab::draw(truth.width(), truth.height(), truth.channels(), [&](int x, int y, int c) {
    return truth[c].at(x, y) + amplitude * texture.at(x, y);
  });
}

// A disc and a block on a shaded ground, with edges one pixel wide.
Image shapes(int side) {
  return lab::draw(side, side, 3, [side](int x, int y, int c) {
    const float disc =
        std::clamp(side / 4.0F - std::hypot(x - side / 3.0F, y - side / 3.0F), 0.0F, 1.0F);
    const float ground =
        3 * x > 2 * side && 2 * y > side ? 0.7F - 0.1F * c : 0.3F + 0.15F * y / side;
    return std::lerp(ground, 0.45F + 0.12F * c, disc);
  });
}

TEST(Network, MatchesItsTwin) {
  lab::Random random(22);
  const Image input =
      lab::draw(40, 8, kFinder.inputs, [&](int, int, int) { return 0.3F * random.normal(); });
  const double agreement =
      least_psnr_from(twin::run_network(Network::installed<legacy::kFirstNetwork>(), input), [&] {
        std::vector<Tensor> activations(1);
        activations[0].reshape(40, 8, kFinder.inputs);
        for (int i = 0; i < 40 * 8 * kFinder.inputs; ++i)
          activations[0].at(i % 40, i / 40 % 8)[i / 320] = input[i / 320].at(i % 40, i / 40 % 8);
        Network::installed<legacy::kFirstNetwork>().run(activations, threaded());
        return lab::draw(40, 8, Network::kOutputs,
                         [&](int x, int y, int c) { return activations.back().at(x, y)[c]; });
      });
  EXPECT_GT(figure("dB", agreement), 80);
}

TEST(TextureSize, IsMeasuredAtAnyScale) {
  for (const float period : {4.0F, 9.0F, 25.0F, 60.0F}) {
    const Image image(lab::draw(900, 900, [=](int x, int y) {
      return (x < 400 ? 0.3F : 0.6F) +
             0.06F * (lab::stripes(x, y, period, 20) + lab::stripes(x, y, period, 110));
    }));
    EXPECT_NEAR(figure("measured over true",
                       TextureSizes(ImagePicture(image), threaded()).typical() / period),
                1, 0.25);
  }
  EXPECT_FALSE(TextureSizes(ImagePicture(shapes(300)), threaded()).found());
}

TEST(TextureSize, ACoarsePatchCountsOnlyIfItIsLarge) {
  const auto size_in_patch = [](int side) {
    const Image image(lab::draw(900, 900, [=](int x, int y) {
      return 0.5F + 0.04F * lab::stripes(x, y, 6, 110) +
             (x < side && y < side ? 0.2F * lab::stripes(x, y, 30, 20) : 0);
    }));
    return TextureSizes(ImagePicture(image), threaded()).at(100, 100);
  };
  EXPECT_NEAR(size_in_patch(330), 6, 1.5);
  EXPECT_NEAR(size_in_patch(560), 30, 7.5);
}

TEST(Split, FollowsASizeThatChangesAcrossThePicture) {
  // The period grows from 6 pixels on the left to 60 on the right.
  const Image truth(lab::draw(1400, 700, [](int, int y) { return y < 350 ? 0.35F : 0.65F; }));
  const Image image =
      covered(truth,
              lab::draw(1400, 700,
                        [](int x, int y) {
                          const float period = 6 + 54.0F * x / 1400;
                          return lab::stripes(1400 / 54.0F * std::log(period), 0, 1) +
                                 lab::stripes(y - 350.0F, 0, period);
                        }),
              0.06F);
  const TextureSizes sizes(ImagePicture(image), threaded());
  EXPECT_GT(sizes.at(1250, 350), 3 * sizes.at(100, 350));
  const Image structure = structure_of(image);
  for (const int left : {0, 500, 1000}) {
    EXPECT_GT(figure("dB", lab::psnr(crop(structure, {left, 0, 400, 700}),
                                     crop(truth, {left, 0, 400, 700}))),
              34);
  }
}

TEST(Split, RemovesKindsOfTextureThatItNeverMetAndAtFourTimesTheSize) {
  lab::Random random(23);
  const Image truth = shapes(160);
  const auto enlarged = [](const Image& image) {
    return enlarge(image, 4, {0, 0, 640, 640}, threaded());
  };
  double small = 0, large = 0;
  for (const lab::TextureKind& kind : lab::texture_kinds()) {
    if (!kind.held_out) continue;
    const Image image = covered(truth, lab::make_texture(kind, 160, 160, 7, random), 0.07F);
    small += lab::psnr(structure_of(image), truth) / 4;
    large += lab::psnr(structure_of(enlarged(image)), enlarged(truth)) / 4;
  }
  EXPECT_GT(figure("dB", small), 37.4);
  EXPECT_GT(figure("enlarged", large), small - 1);
}

TEST(Split, APictureWithoutTextureComesBack) {
  const Image gradient = lab::draw(300, 200, 3, [](int x, int y, int c) {
    return std::round(255 * (x + c * y) / 700.0F) / 255;
  });
  EXPECT_GT(figure("gradient", lab::psnr(structure_of(gradient), gradient)), 42);
  EXPECT_GT(figure("shapes", lab::psnr(structure_of(shapes(200)), shapes(200))), 42);
  const Image text = sample("lettering");
  EXPECT_GT(figure("large text", lab::psnr(structure_of(text), text)), 42);
}

TEST(Split, TheUsersSizeKeepsACoarserPattern) {
  const Image coarse(lab::draw(160, 160, [](int x, int y) {
    return 0.5F + 0.12F * std::tanh(3 * lab::stripes(x, y, 18, 30));
  }));
  const Image image = covered(
      coarse, lab::draw(160, 160, [](int x, int y) { return lab::stripes(x, y, 3, 100); }), 0.08F);
  EXPECT_GT(
      figure("size 3, dB",
             lab::psnr(structure_of(image, Settings(filters::split()).set("size", 3)), coarse)),
      32);
  EXPECT_LT(figure("size 20, left", lab::deviation(structure_of(
                                        image, Settings(filters::split()).set("size", 20))[0])),
            0.02);
}

// How a split treats a textured step from 0.35 to 0.65 at x = 64, seen in the mean of all rows.
struct StepResponse {
  StepResponse(const Image& image, const Image& structure) {
    std::array<double, 128> profile{};
    for (int x = 32; x < 96; ++x) {
      const Rect column{x, 0, 1, image.height()};
      profile[x] = lab::mean(crop(structure[0], column));
      // Gain 3 adds the texture twice more.
      halo = std::max(halo, 2 * std::abs(lab::mean(crop(image[0], column)) - profile[x]) / 0.3);
    }
    const auto crossing = [&](double share) {
      int x = 32;
      while (profile[x + 1] < 0.35 + 0.3 * share) ++x;
      return x + (0.35 + 0.3 * share - profile[x]) / (profile[x + 1] - profile[x]);
    };
    width = crossing(0.9) - crossing(0.1);
  }
  double halo = 0;  // As a share of the step.
  double width;     // From 10 to 90%, in pixels.
};

TEST(Split, MakesNoHalos) {
  constexpr int kRows = 480;
  const Image truth =
      lab::draw(128, kRows, 3, [](int x, int, int) { return x < 64 ? 0.35F : 0.65F; });
  lab::Random random(24);
  for (const int kind : {1, 3, 6}) {
    Plane texture = lab::make_texture(lab::texture_kinds()[kind], 128, kRows, 6, random);
    // The texture itself must not move the mean profile.
    for (int x = 0; x < 128; ++x) {
      const auto mean = static_cast<float>(lab::mean(crop(texture, {x, 0, 1, kRows})));
      for (int y = 0; y < kRows; ++y) texture.at(x, y) -= mean;
    }
    const Image image = covered(truth, texture, 0.05F);
    const StepResponse ours(image, structure_of(image));
    const StepResponse blurred(image, gaussian_blur(image, 3, threaded()));
    EXPECT_LT(figure("halo", ours.halo), 0.02);
    EXPECT_LT(figure("width", ours.width), StepResponse(image, truth).width + 1);
    EXPECT_GT(figure("a Gaussian split's halo", blurred.halo), 0.5);
    EXPECT_GT(figure("its width", blurred.width), 7);
  }
}

TEST(Adjust, BrightnessAloneLeavesColourNoiseAsItIs) {
  const Image image = lab::textured_shapes(80, 60, 3, 25);
  const Image texture = difference(
      image, structure_of(image, Settings(filters::adjust()).set("channels", "brightness")),
      Context());
  EXPECT_GT(lab::deviation(texture[0]), 0.03);
  EXPECT_GT(lab::psnr(Image(texture[0].copy()), Image(texture[2].copy())), 120);
}

}  // namespace
}  // namespace strata
