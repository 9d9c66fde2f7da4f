// The steps of Remove Pattern, each alone.
#include "common/kernels/fft.h"
#include "common/kernels/light.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/verdict.h"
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
    const Plane dots = lab::draw(19, 10, [&](int, int) { return random.uniform(-1, 1); });
    cleaning.encode(scan, evidence.copy(), dots, input);
    EXPECT_GT(
        figure("input", lab::psnr(planes_in(input), twin::cleaner_input(scan, evidence, dots))),
        90);
    const Rect part{3, 1, 30, 18};
    EXPECT_GT(
        figure("change", least_psnr_from(
                             crop(twin::cleaner_change(cleaning.choices(), scan, said, 0.7), part),
                             [&] { return cleaning.decode(tensor_of(said), scan, part, 0.7F); })),
        100);
  }
}

TEST(Judging, MatchesItsTwinAcrossItsTiles) {
  lab::Random random(44);
  const Image grey = lab::textured_shapes(304, 40, 1, 45);
  const Image evidence =
      lab::draw(304, 40, 1, [&](int, int, int) { return 0.05F * random.normal(); });
  const Image literal = twin::judge_input(grey, evidence);
  const CoarsePicture coarse(reduce(grey, 4, Context()), Context());
  EXPECT_GT(figure("dB", least_psnr_from(literal,
                                         [&] {
                                           Tensor input;
                                           encode_for_judge(grey[0], evidence[0], coarse,
                                                            grey.bounds(), input, threaded());
                                           return lab::draw(38, 5, literal.channels(),
                                                            [&](int x, int y, int c) {
                                                              return input.at(x, y)[c];
                                                            });
                                         })),
            80);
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

TEST(Verdict, ASmallScreenCountsAndWhatLiesOverAPictureMustCoverMuch) {
  const auto found = [](Judged kind, int side, float logit, float dots) {
    return sure_cells(
        lab::draw(100, 100, kJudged,
                  [=](int x, int y, int c) {
                    // Beside it lies a thing that the judge is unsure of.
                    return c == kDots ? dots : x < side && y < side ? logit : x > 90 ? 1 : -5;
                  }),
        kind);
  };
  EXPECT_NEAR(lab::mean(found(kScreen, 10, 6, 4)), 0.01, 1e-6);
  EXPECT_TRUE(found(kScreen, 4, 6, 4).empty());
  EXPECT_TRUE(found(kScreen, 60, 1.5F, 4).empty());
  EXPECT_TRUE(found(kScreen, 30, 6, -4).empty());
  EXPECT_TRUE(found(kBands, 30, 6, 4).empty());
  EXPECT_NEAR(lab::mean(found(kBands, 60, 6, -4)), 0.36, 1e-6);
}

}  // namespace
}  // namespace strata
