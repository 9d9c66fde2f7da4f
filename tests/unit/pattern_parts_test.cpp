// The steps of Remove Pattern, each alone.
#include "common/kernels/fft.h"
#include "common/kernels/light.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/patches.h"
#include "common/methods/pattern/wave_ground.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

TEST(RealGrid, MatchesItsTwin) {
  const Image image = lab::textured_shapes(48, 48, 1, 33);
  RealGrid grid(48);
  for (int y = 0; y < 48; ++y) std::copy_n(image[0].row(y), 48, grid.values(y));
  grid.forward();
  for (const auto& [u, v] : {std::pair{0, 0}, {5, -7}, {-11, 3}, {24, 24}, {31, 50}})
    EXPECT_LT(std::abs(std::complex<double>(grid.bin(u, v)) - twin::fourier_bin(image[0], u, v)),
              1e-3);
  grid.inverse();
  EXPECT_GT(lab::psnr(Image(lab::draw(48, 48,
                                      [&](int x, int y) { return grid.values(y)[x] / (48 * 48); })),
                      image),
            120);
}

TEST(Light, MatchesItsTwin) {
  const Image values(lab::draw(37, 9, [](int x, int y) { return (x + 37 * y) / 250.0F - 0.1F; }));
  const auto literal = [&](double (*turn)(double)) {
    return Image(lab::draw(37, 9, [&](int x, int y) { return turn(values[0].at(x, y)); }));
  };
  EXPECT_GT(least_psnr_from(literal(twin::to_light), [&] { return light_of(values.copy()); }), 110);
  EXPECT_GT(least_psnr_from(literal(twin::from_light), [&] { return values_of(values.copy()); }),
            110);
}

TEST(Cleaning, MatchesItsTwin) {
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

TEST(Evidence, IsAllOfWhatRepeatsAcrossItsTilesAndLittleOfNoise) {
  lab::Random random(43);
  const Image wave(
      lab::draw(1100, 530, [](int x, int y) { return 0.1F * lab::stripes(x, y, 6.3F, 25); }));
  const Image scan(lab::draw(
      1100, 530, [&](int x, int y) { return 0.5F + wave[0].at(x, y) + 0.02F * random.normal(); }));
  const Rect inner = scan.bounds().grown(-40);
  EXPECT_GT(figure("dB", lab::psnr(notch_evidence(ImagePicture(scan), inner, threaded()),
                                   crop(wave, inner))),
            50);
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
}  // namespace strata
