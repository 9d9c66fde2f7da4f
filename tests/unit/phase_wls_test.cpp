#include "common/catalogue.h"
#include "common/methods/smooth/wls.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

constexpr std::array kDetectors{Detector::kMultiScale, Detector::kSingleScale, Detector::kPaper};

NoiseThresholds thresholds_of(const Image& image, const AsymmetryOptions& options) {
  NoiseMeter meter(options);
  meter.add(image, Plane(image.width(), image.height(), 1), threaded());
  return meter.thresholds();
}

Image smoothed(const Image& image, const PhaseWlsOptions& options) {
  Image result = image.copy();
  phase_wls(result, options, thresholds_of(image, options.edges), threaded());
  return result;
}

TEST(Wls, MatchesTheDirectSolveForAnyShapeAndWeights) {
  lab::Random random(9);
  for (const auto& size : {std::pair{1, 1}, {1, 40}, {67, 1}, {2, 2}, {33, 31}, {97, 64}}) {
    for (const float largest : {0.5F, 100.0F, 1e5F}) {
      const Image image = lab::textured_shapes(size.first, size.second, 1, 3);
      // Weak ties along some lines, and now and then anywhere.
      const Plane weights = lab::draw(size.first, size.second, [&](int x, int y) {
        return largest *
               (x % 19 == 9 || y % 23 == 5 || random.chance(0.1F) ? random.scale(1e-4F, 1) : 1);
      });
      const double agreement = least_psnr_from(twin::solve_wls(weights, image), [&] {
        Image result = image.copy();
        EXPECT_LT(solve_wls(weights, result, threaded()), 60);
        return result;
      });
      EXPECT_GT(agreement, 55) << size.first << "x" << size.second << ", weights to " << largest;
    }
  }
}

TEST(Wls, IterationsDoNotGrowWithTheImage) {
  const auto iterations = [](int side) {
    Image image = crop(sample("brick"), {0, 0, side, side});
    return solve_wls(
        lab::draw(side, side, [](int x, int y) { return (x + y) % 50 < 3 ? 0.01F : 100; }), image,
        threaded());
  };
  EXPECT_LE(iterations(1009), iterations(127) + 1);
}

TEST(PhaseWls, MatchesItsTwin) {
  const Image photo = crop(sample("chelsea"), {130, 80, 101, 67});
  for (const Detector detector : kDetectors) {
    const PhaseWlsOptions options{.edges = {.s = 10, .detector = detector}};
    const double agreement =
        least_psnr_from(twin::phase_wls(photo, options), [&] { return smoothed(photo, options); });
    EXPECT_GT(figure("dB", agreement), 50);
  }
}

TEST(PhaseWls, MatchesItsTwinAcrossTileBorders) {
  const Image photo = crop(sample("coffee"), {90, 150, 421, 24});
  EXPECT_GT(figure("dB", lab::psnr(smoothed(photo, {}), twin::phase_wls(photo, {}))), 50);
}

TEST(PhaseWls, AsymmetryPeaksOnAStepAndStaysLowOnStripesOfItsContrast) {
  const Image image(lab::draw(240, 64, [](int x, int) {
    return x < 60 ? 0.3F : x < 120 ? 0.7F : x % 4 < 2 ? 0.3F : 0.7F;
  }));
  for (const Detector detector : kDetectors) {
    const AsymmetryOptions options{.detector = detector};
    const Plane asymmetry =
        feature_asymmetry(image, options, thresholds_of(image, options), threaded());
    const float* row = asymmetry.row(32);
    EXPECT_NEAR(std::max_element(row, row + 100) - row, 59.5, 0.5);
    const double step = figure("step", row[60]);
    EXPECT_GT(step, 0.3);
    EXPECT_LT(figure("stripes", *std::max_element(row + 150, row + 210)), step / 2);
  }
}

TEST(PhaseWls, AnEdgeOfEqualBrightnessSurvives) {
  // The two colours have the same mean and the same luma.
  const auto colour = [](int x, int c) {
    return 0.5F + (x < 50 ? 1 : -1) * std::array{0.2F, -0.078F, -0.122F}[c];
  };
  const Image image = lab::draw(100, 60, 3, [&](int x, int y, int c) {
    return colour(x, c) + 0.1F * lab::stripes(x, y, 4, 50);
  });
  const auto kept = [&](Detector detector) {
    const Image result = smoothed(image, {.edges = {.detector = detector}});
    const auto red_less_blue = [&](int x) { return result[0].at(x, 30) - result[2].at(x, 30); };
    return (red_less_blue(48) - red_less_blue(51)) / 0.644;
  };
  EXPECT_GT(figure("share of the step kept", kept(Detector::kMultiScale)), 0.9);
  EXPECT_LT(figure("the same, as in the paper", kept(Detector::kPaper)), 0.7);
}

TEST(PhaseWls, TilesAgreeWithOneSolve) {
  // The crop is solved as one, and has a corner of four tiles in it.
  const Image image = crop(sample("coffee"), {0, 0, 850, 800});
  const ImagePicture picture(image);
  const Settings settings(filters::phase_wls());
  const auto survey = settings.revision().survey(picture, settings, {}, threaded());
  const Rect region{330, 300, 200, 200};
  const Split whole =
      lab::split_in(compute({picture, image.bounds(), settings, survey.get()}, threaded()));
  const Split part = lab::split_in(compute({picture, region, settings, survey.get()}, threaded()));
  EXPECT_GT(figure("dB", lab::psnr(crop(whole.levels[0], region),
                                   crop(part.levels[0], region.within(part.area)))),
            60);
}

}  // namespace
}  // namespace strata
