#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

double distance_from_twin(const Image& image, const PatchShiftOptions& options) {
  return least_psnr_from(twin::patch_shift(image, options),
                         [&] { return patch_shift(image.copy(), options, threaded()); });
}

TEST(PatchShift, MatchesItsTwinOnAPhotoOfSeveralTiles) {
  const Image photo = crop(sample("chelsea"), {120, 60, 200, 170});
  EXPECT_GT(figure("dB", distance_from_twin(photo, {.k = 5, .iterations = 3})), 55);
}

TEST(PatchShift, MatchesItsTwinAtManySmallSizes) {
  lab::Random random(7);
  double least = 200;
  for (int round = 0; round < 24; ++round) {
    const Image image = small_picture(random, round);
    const double value =
        distance_from_twin(image, {.k = 3 + 2 * (round % 7), .iterations = random.between(1, 3)});
    EXPECT_GT(value, 55) << "round " << round;
    least = std::min(least, value);
  }
  figure("least dB", least);
}

TEST(PatchShift, LargeSizesStayNearTheTwin) {
  const Image photo = crop(sample("coffee"), {300, 200, 90, 70});
  EXPECT_GT(figure("dB", distance_from_twin(photo, {.k = 17, .iterations = 2})), 40);
  // One pass, as at this size the twin's own later passes flip with the rounding of its input.
  EXPECT_GT(figure("dB", distance_from_twin(photo, {.k = 31, .iterations = 1})), 45);
}

// Each period is a multiple or a share of the distance between taps.
TEST(PatchShift, LargeSizesLeaveNothingOfAPeriodicTexture) {
  for (const float period : {3.0F, 4.5F, 9.0F, 18.0F}) {
    const Image image(lab::draw(216, 216, [=](int x, int y) {
      return 0.5F + 0.1F * std::cos(6.2831853F * (x + 0.5F) / period) *
                        std::cos(6.2831853F * (y + 0.5F) / period);
    }));
    EXPECT_LT(figure("left", lab::deviation(patch_shift(image.copy(), {.k = 99, .iterations = 1},
                                                        threaded())[0])),
              1e-3);
  }
}

TEST(PatchShift, RemovesStripesAndKeepsAStep) {
  const auto step = [](int x, int /*y*/) { return x < 40 ? 0.3F : 0.7F; };
  const Image image(lab::draw(
      80, 60, [&](int x, int y) { return step(x, y) + 0.1F * lab::stripes(x, y, 4, 60); }));
  const Image structure = patch_shift(image.copy(), {.k = 5, .iterations = 3}, threaded());
  EXPECT_GT(lab::psnr(structure, Image(lab::draw(80, 60, step))), 36);
}

}  // namespace
}  // namespace strata
