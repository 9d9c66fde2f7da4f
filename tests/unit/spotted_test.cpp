// The steps of revision 2 of Remove Pattern. Its stored looks test the whole.
#include "common/legacy/spotted/patches.h"
#include "common/methods/pattern/wave_ground.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata::legacy {
namespace {

TEST(SecondCleaning, MatchesItsTwin) {
  lab::Random random(41);
  for (const int channels : {1, 3}) {
    const Image scan = lab::draw(38, 20, channels, [&](int, int, int) { return random.uniform(); });
    const Image evidence =
        lab::draw(38, 20, channels, [&](int, int, int) { return 0.1F * random.normal(); });
    const Image said =
        lab::draw(19, 10, kCleaner.outputs, [&](int, int, int) { return 3 * random.normal(); });
    Cleaning cleaning;
    Tensor input;
    cleaning.encode(scan, evidence.copy(), -0.5F, input);
    EXPECT_GT(
        figure("input", lab::psnr(planes_in(input), twin::cleaner_input(cleaning, scan, -0.5))),
        90);
    const Rect part{3, 1, 30, 18};
    EXPECT_GT(
        figure("change",
               least_psnr_from(crop(twin::cleaner_change(cleaning, scan, said, 0.7), part),
                               [&] { return cleaning.decode(tensor_of(said), scan, part, 0.7F); })),
        100);
  }
}

TEST(Wave, MatchesItsTwin) {
  lab::Random random(42);
  const Wave wave{.across = 0.013,
                  .down = -0.041,
                  .envelope = lab::draw(5, 3, 2, [&](int, int, int) { return random.normal(); }),
                  .nodes = {4.5F, 7, 12},
                  .harmonics = {{1, 0}, {0.2F, -0.3F}, {0, 0.1F}}};
  // It starts before the picture, which repeats there.
  const Image literal(
      lab::draw(75, 40, [&](int x, int y) { return twin::relief_at(wave, (x + 65) % 70, y); }));
  const Image fast(
      relief_of(wave.phases_at(places_of(-5, 75, 70), places_of(0, 40, 40)), wave.harmonics));
  EXPECT_GT(figure("dB", lab::psnr(fast, literal)), 110);
}

TEST(WaveGround, KnowsWhatReducingLeavesOfAWave) {
  for (const float period : {11.0F, 17.0F, 60.0F}) {
    const Image stripes(
        lab::draw(400, 400, [=](int x, int y) { return lab::stripes(x, y, period, 30); }));
    const WaveGround ground(ImagePicture(stripes), threaded());
    const double across = std::sqrt(0.75) / period, down = 0.5 / period;
    const auto amplitude = [](const Plane& plane) {
      return std::sqrt(2.0) * lab::deviation(crop(plane, {5, 5, 88, 88}));
    };
    EXPECT_NEAR(amplitude(ground.tones[0]), WaveGround::response(across, down), 0.005);
    EXPECT_NEAR(amplitude(corner_slopes(ground.tones[0], std::sqrt(0.75F), 0.5F)),
                WaveGround::slope_response(across, down).imag(), 0.01);
  }
}

TEST(WaveGround, AWaveMustLeaveThePaperCalmer) {
  const Image page(transform(
      Context(), [](float paper) { return 0.1F + 0.75F * paper; }, page_of_type(400, 300, 1)));
  const Image banded = Image(lab::draw(400, 300, [&](int x, int y) {
    return page[0].at(x, y) * (1 + 0.045F * lab::stripes(x, y, 39, 70));
  }));
  const WaveGround clean(ImagePicture(page), threaded()), wavy(ImagePicture(banded), threaded());
  EXPECT_TRUE(wavy.is_calmed_by(clean.tones));
  EXPECT_FALSE(clean.is_calmed_by(wavy.tones));
}

TEST(Patches, ASmallScreenCountsAndATextureMustCoverMuch) {
  const auto found = [](int side, float logit, float dots) {
    return sure_patches(lab::draw(100, 100, 2, [=](int x, int y, int c) {
      // Beside it lies a thing that the spotter is unsure of.
      return c == 1 ? dots : x < side && y < side ? logit : x > 90 ? 1 : -5;
    }));
  };
  EXPECT_NEAR(lab::mean(found(10, 6, 4).inside), 0.01, 1e-6);
  EXPECT_GT(found(10, 6, 4).dots.at(5, 5), 0.9);
  EXPECT_TRUE(found(5, 6, 4).inside.empty());
  EXPECT_TRUE(found(60, 2, 4).inside.empty());
  EXPECT_TRUE(found(30, 6, -4).inside.empty());
  EXPECT_LT(found(60, 6, -4).dots.at(5, 5), -0.9);
}

}  // namespace
}  // namespace strata::legacy
