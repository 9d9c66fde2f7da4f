#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

AdaptiveBilateralOptions with_radius(int radius) {
  return {.radius = radius, .sigma_blur = 0.55F * radius, .sigma_space = 0.6F * radius};
}

double distance_from_twin(const Image& image, const AdaptiveBilateralOptions& options) {
  return least_psnr_from(twin::adaptive_bilateral(image, options),
                         [&] { return adaptive_bilateral(image.copy(), options, threaded()); });
}

TEST(AdaptiveBilateral, MatchesItsTwinOnAPhotoOfSeveralTiles) {
  EXPECT_GT(
      figure("dB", distance_from_twin(crop(sample("chelsea"), {120, 60, 200, 90}), with_radius(4))),
      50);
}

TEST(AdaptiveBilateral, MatchesItsTwinAtManySmallSizes) {
  lab::Random random(8);
  for (int round = 0; round < 14; ++round) {
    const Image image = small_picture(random, round);
    EXPECT_GT(distance_from_twin(image, with_radius(1 + round % 7)), 50) << "round " << round;
  }
}

TEST(AdaptiveBilateral, TheDescriptorTellsStripesFromStepsAndFlats) {
  const auto descriptor_of = [](const std::function<float(int, int)>& value) {
    return texture_descriptor(Image(lab::draw(64, 64, value)), with_radius(4), threaded())
        .at(32, 32);
  };
  EXPECT_GT(figure("stripes", descriptor_of([](int x, int y) {
                     return 0.5F + 0.25F * lab::stripes(x, y, 3, 20);
                   })),
            0.95);
  EXPECT_LT(figure("step", descriptor_of([](int x, int) { return x < 32 ? 0.25F : 0.75F; })), 0.25);
  EXPECT_LT(figure("flat", descriptor_of([](int, int) { return 0.6F; })), 0.001);
}

}  // namespace
}  // namespace strata
