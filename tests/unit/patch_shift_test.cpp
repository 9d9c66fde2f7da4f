#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

// The least PSNR over the CPU targets.
double distance_from_twin(const Image& image, const PatchShiftOptions& options) {
  const Image literal = twin::patch_shift(image, options);
  double least = 200;
  on_every_target([&] {
    const double value = lab::psnr(patch_shift(image, options, threaded()), literal);
    if (!(value >= least)) least = value;
  });
  return least;
}

TEST(PatchShift, MatchesItsTwinOnAPhotoOfSeveralTiles) {
  const Image photo = crop(sample("chelsea"), {120, 60, 200, 170});
  EXPECT_GT(figure("dB", distance_from_twin(photo, {.k = 5, .iterations = 3})), 55);
}

TEST(PatchShift, MatchesItsTwinAtManySmallSizes) {
  lab::Random random(7);
  double least = 200;
  for (int round = 0; round < 24; ++round) {
    const Image image = lab::textured_shapes(random.between(1, 40), random.between(1, 24),
                                             random.chance(0.5F) ? 1 : 3, round);
    const double value =
        distance_from_twin(image, {.k = 3 + 2 * (round % 7), .iterations = random.between(1, 3)});
    EXPECT_GT(value, 55) << "round " << round;
    least = std::min(least, value);
  }
  figure("least dB", least);
}

TEST(PatchShift, LargeSizesStayNearTheTwin) {
  const Image photo = crop(sample("coffee"), {300, 200, 90, 70});
  for (const int k : {17}) {
    EXPECT_GT(figure("dB", distance_from_twin(photo, {.k = k, .iterations = 2})), 40);
  }
}

TEST(PatchShift, RemovesStripesAndKeepsAStep) {
  const auto step = [](int x, int /*y*/) { return x < 40 ? 0.3F : 0.7F; };
  const Image image(lab::draw(80, 60, [&](int x, int y) {
    return step(x, y) + 0.1F * lab::stripes(x, y, 4, 60);
  }));
  const Image structure = patch_shift(image, {.k = 5, .iterations = 3}, threaded());
  EXPECT_GT(lab::psnr(structure, Image(lab::draw(80, 60, step))), 36);
}

}  // namespace
}  // namespace strata
