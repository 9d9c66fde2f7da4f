#include <algorithm>
#include <numbers>

#include "common/catalogue.h"
#include "common/filters/spectral_settings.h"
#include "common/image/pointwise.h"
#include "common/methods/spectral/slabs.h"
#include "common/methods/spectral/stratum.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

// From 0 outside to 1 inside, with a smooth rim.
float disc(int x, int y, float centre_x, float centre_y, float radius) {
  return std::clamp(radius + 0.5F - std::hypot(x - centre_x, y - centre_y), 0.0F, 1.0F);
}

Image cut(const Image& image, double time, const FlowOptions& options = {}) {
  LowPasses flow(image.copy(), options, false, threaded());
  return std::move(cut_at(flow, std::array{time}, threaded())[0]);
}

Split run(const Image& image, const Settings& settings) {
  return lab::apply_split(ImagePicture(image), settings, threaded());
}

TEST(Flow, MatchesItsTwin) {
  for (const int channels : {1, 3}) {
    // The tall one has several bands of rows.
    for (const Rect& size :
         {Rect{0, 0, 1, 1}, Rect{0, 0, 17, 1}, Rect{0, 0, 33, 12}, Rect{0, 0, 5, 200}}) {
      const Image image = lab::textured_shapes(size.width, size.height, channels, 14);
      const double agreement = least_psnr_from(twin::low_pass(image, 12), [&] {
        return cut(image, component_time(12.5), {.tolerance = 3e-4F});
      });
      EXPECT_GT(agreement, 55) << size.width << "x" << size.height << "x" << channels;
    }
  }
}

TEST(Flow, AtNormalQualityEachCutIsNearTheConvergedOne) {
  const Image photo = crop(sample("gravel"), {0, 0, 128, 128});
  Flow normal(photo, kNormalTolerance);
  Flow converged(photo, 5e-4F);
  double least = 200;
  while (component_time(normal.index()) < 1) {
    std::array<Image, 2> passes{image_like(photo), image_like(photo)};
    for (Flow* flow : {&normal, &converged}) {
      flow->advance(threaded());
      paste(flow->low_pass(0), passes[flow == &normal ? 0 : 1][0], 0, 0);
    }
    least = std::min(least, lab::psnr(passes[0], passes[1]));
  }
  EXPECT_GT(figure("least dB", least), 45);
}

// A rough inverse root leaves a gap that no iteration closes, and that grows with the contrast.
TEST(Flow, ConvergesOnVeryBrightPicturesOnEveryTarget) {
  const Image bright(lab::draw(
      16, 16, [](int x, int y) { return (x > 7 ? 50.0F : 0.0F) + 10 * std::sin(1.3F * x * y); }));
  on_every_target([&] {
    Flow flow(bright, kNormalTolerance);
    while (component_time(flow.index()) < 2) flow.advance(threaded());
    EXPECT_LT(figure("iterations", flow.iterations()), 1600);
  });
}

// The mean time of the components at the disc's centre, around the strongest.
double peak_time(float radius, float contrast) {
  Flow flow(
      Image(lab::draw(160, 160,
                      [=](int x, int y) { return 0.2F + contrast * disc(x, y, 80, 80, radius); })),
      kNormalTolerance);
  std::vector<double> components{0};
  while (component_time(flow.index()) < contrast * radius) {
    const float before = flow.low_pass(0).row(80)[80];
    flow.advance(threaded());
    components.push_back(std::max(0.0F, before - flow.low_pass(0).row(80)[80]));
  }
  const auto peak = static_cast<int>(std::ranges::max_element(components) - components.begin());
  double sum = 0, total = 0;
  for (int i = peak - 1; i <= peak + 1; ++i) {
    sum += components.at(i) * component_time(i);
    total += components.at(i);
  }
  return sum / total;
}

TEST(Flow, ADiscPeaksAtHalfItsContrastTimesItsRadius) {
  for (const auto& [radius, contrast] :
       {std::pair{4.0F, 0.5F}, {8.0F, 0.5F}, {8.0F, 0.25F}, {16.0F, 0.5F}}) {
    EXPECT_NEAR(figure("t over hr/2", peak_time(radius, contrast) / (contrast * radius / 2)), 1,
                0.15);
  }
  EXPECT_NEAR(figure("half the contrast", peak_time(8, 0.25F) / peak_time(8, 0.5F)), 0.5, 0.025);
}

TEST(Flow, ColoursShareTheirEdges) {
  // Alone, the faint blue of this disc would vanish long before its red, and leave a fringe of
  // colour.
  const Image image = lab::draw(64, 64, 3, [](int x, int y, int c) {
    return 0.2F + std::array{0.6F, 0.3F, 0.05F}[c] * disc(x, y, 32, 32, 8);
  });
  const Image coarse = cut(image, 0.7);
  for (int c = 0; c < 3; ++c) EXPECT_NEAR(coarse[c].at(32, 32), image[c].at(32, 32), 0.01);
}

TEST(Bands, TwoDiscsLandInDifferentBands) {
  const auto small = [](int x, int y) { return 0.3F * disc(x, y, 45, 64, 4); };
  const auto large = [](int x, int y) { return 0.5F * disc(x, y, 130, 64, 14); };
  const Image image(
      lab::draw(192, 128, [&](int x, int y) { return 0.2F + small(x, y) + large(x, y); }));
  const Split result = run(image, Settings(filters::bands()).set("bands", 2));
  // A band's energy on one side of the picture, about that side's background.
  const auto energy = [&](int band, int left) {
    const Image detail =
        difference(band == 0 ? image : result.levels[0], result.levels[band], Context());
    return std::pow(lab::deviation(crop(detail[0], {left, 0, 90, 128})), 2);
  };
  EXPECT_LT(figure("small disc's leakage", energy(1, 0) / (energy(0, 0) + energy(1, 0))), 0.05);
  EXPECT_LT(figure("large disc's leakage", energy(0, 90) / (energy(0, 90) + energy(1, 90))), 0.05);
  EXPECT_LT(lab::deviation(result.levels[1][0]), 0.2 * lab::deviation(image[0]));
}

TEST(Bands, CutsRiseForAnySpectrumAndTheUsersAreKept) {
  lab::Random random(15);
  for (int round = 0; round < 200; ++round) {
    Survey survey;
    survey.spectrum.resize(37);
    for (int i = 1; round > 0 && i < 37; ++i)
      survey.spectrum[i] = random.chance(round / 200.0F) ? random.scale(1e-5F, 0.1F) : 0;
    Settings settings(filters::bands());
    const std::vector<Mark> marks = cut_marks(settings.set("bands", 1 + round % 8), survey);
    EXPECT_EQ(std::ranges::adjacent_find(marks, std::greater_equal(), &Mark::time), marks.end())
        << round;
    EXPECT_EQ(cut_marks(settings.set("bands", 3).set("cut-2", 0.01 + round / 50.0), survey)[1].time,
              0.01 + round / 50.0);
  }
}

TEST(Bands, APreviewMovesACutWithoutReadingOrSolvingAgain) {
  struct Counted final : Picture {
    Rect bounds() const override { return image.bounds(); }
    int channels() const override { return 3; }
    Image read(const Rect& rect, const Context&) const override {
      ++reads;
      return crop(image, rect);
    }
    Image image = lab::textured_shapes(90, 70, 3, 16);
    mutable int reads = 0;
  } picture;
  Settings settings(filters::bands());
  const auto survey = filters::bands().revisions.back().survey(picture, settings, {}, Context());
  Memo memo;
  const auto preview = [&](double last_cut) {
    return filters::bands().revisions.back().run(
        {picture, picture.bounds(), settings.set("cut-3", last_cut), survey.get(), &memo},
        Context());
  };
  picture.reads = 0;
  preview(0.5);
  for (const double last_cut : {0.3, 0.9}) {
    const Split moved = lab::split_in(preview(last_cut));
    EXPECT_EQ(picture.reads, 1);
    EXPECT_EQ(lab::psnr(moved.levels[2], cut(picture.image, last_cut)), 200);
  }
}

TEST(Bands, SlabsLeaveNoSeam) {
  const Image image(crop(brightness(sample("coffee"), Context()), {0, 0, 4000, 2600}));
  const Rect middle{1000, 1200, 300, 200};
  const std::array times{0.03};
  const Image whole =
      std::move(cut_in_slabs(ImagePicture(image), image.bounds(), {}, times, threaded())[0]);
  const Image part = cut(crop(image, middle.grown(kFlowMargin)), times[0]);
  EXPECT_GT(figure("dB", lab::psnr(crop(whole, middle),
                                   crop(part, middle.within(middle.grown(kFlowMargin))))),
            60);
}

TEST(Bands, BrightnessAloneLeavesTheColourInTheStructure) {
  const Image image = lab::textured_shapes(60, 50, 3, 17);
  const Image band = difference(
      image, run(image, Settings(filters::bands()).set("channels", "brightness")).levels[2],
      Context());
  EXPECT_GT(lab::deviation(band[0]), 0.02);
  EXPECT_GT(lab::psnr(Image(band[0].copy()), Image(band[2].copy())), 120);
}

// Fine discs whose contrast rises 6 times along one axis, over large discs of low contrast.
struct Ramp {
  explicit Ramp(int turns) {
    const auto along = [turns](int x, int y) { return std::array{x, y, 191 - x, 191 - y}[turns]; };
    truth = Image(lab::draw(
        192, 192, [](int x, int y) { return 0.3F + 0.09F * disc(x % 48, y % 48, 24, 24, 13); }));
    image = Image(lab::draw(192, 192, [&](int x, int y) {
      return truth[0].at(x, y) +
             0.06F * std::pow(6.0F, along(x, y) / 191.0F) * disc(x % 12, y % 12, 5.5F, 5.5F, 3);
    }));
  }
  Image truth;
  Image image;
};

double best_single_cut(const Image& image, const Image& truth) {
  double best = 0;
  LowPasses flow(image.copy(), {}, false, threaded());
  flow.for_each(static_cast<int>(component_index(2.5)), threaded(),
                [&](int, std::span<const View> low_pass) {
                  Image structure = image_like(image);
                  paste(low_pass[0], structure[0], 0, 0);
                  best = std::max(best, lab::psnr_without_offset(structure, truth));
                });
  return best;
}

TEST(Stratum, ThePlaneFollowsARampInAnyRotation) {
  for (int turns = 0; turns < 4; ++turns) {
    const Ramp ramp(turns);
    const Split result = run(ramp.image, Settings(filters::stratum()).set("surface-map", 1));
    const Plane& map = result.maps.at("surface-map")[0];
    const double rise =
        turns % 2 == 0 ? map.at(160, 96) - map.at(32, 96) : map.at(96, 160) - map.at(96, 32);
    const double slope = rise * std::log(kLatestTime / kFirstTime) / 128 * (turns < 2 ? 1 : -1);
    EXPECT_NEAR(figure("slope over the truth", slope / (std::log(6) / 191)), 1, 0.1);
    EXPECT_GT(lab::psnr_without_offset(result.levels[0], ramp.truth),
              best_single_cut(ramp.image, ramp.truth));
  }
}

TEST(Stratum, RegressionBeatsAnySingleCutOnRingsOfChangingWidth) {
  // Fig. 13: the rings are wide in the middle and narrow outside, where four discs lie under them.
  constexpr int kSide = 256;
  const Image truth(lab::draw(kSide, kSide, [](int x, int y) {
    return 0.45F + 0.14F * disc(std::abs(x - kSide / 2), std::abs(y - kSide / 2), 88, 88, 15);
  }));
  const Image image(lab::draw(kSide, kSide, [&](int x, int y) {
    const double radius = std::hypot(x - kSide / 2, y - kSide / 2);
    // The period falls evenly from 30 pixels to 5, and then stays.
    const double turns =
        5 * std::log(30 / std::max(5.0, 30 - radius / 5)) + std::max(0.0, radius - 125) / 5;
    return truth[0].at(x, y) + 0.2 * std::tanh(3 * std::cos(2 * std::numbers::pi * turns));
  }));
  const Split result = run(image, Settings(filters::stratum()).set("surface", "regression"));
  EXPECT_GT(figure("regression dB", lab::psnr_without_offset(result.levels[0], truth)),
            figure("best single cut dB", best_single_cut(image, truth)) + 2);
}

TEST(Stratum, LeavesNoContourWhereItCrossesATimeStep) {
  // Stripes that end at one time, under a surface that rises through it.
  const Image image(lab::draw(400, 48, [](int, int y) { return y % 8 < 4 ? 0.4F : 0.6F; }));
  const Plane surface =
      lab::draw(400, 48, [](int x, int) { return component_index(0.2) - 4 + x / 50.0; });
  LowPasses flow(image.copy(), {}, false, threaded());
  const Image rest = remove_stratum(flow, surface, 100, 0, nullptr, threaded());
  const float* row = rest[0].row(21);
  EXPECT_NEAR(row[0], 0.6, 0.01);
  EXPECT_NEAR(row[399], 0.5, 0.01);
  for (int x = 1; x < 400; ++x) ASSERT_LT(std::abs(row[x] - row[x - 1]), 0.003);
}

}  // namespace
}  // namespace strata
