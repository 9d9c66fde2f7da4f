#include "common/catalogue.h"
#include "common/filters/pattern_finding.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Image cleaned(const Image& image, const Settings& settings = Settings(filters::pattern())) {
  return std::move(apply(ImagePicture(image), settings, threaded()).levels[0]);
}

std::string finding_for(const Image& image, double pixels_per_inch = 0) {
  return name_pattern(PatternMap(ImagePicture(image), {}, threaded()).strongest(), pixels_per_inch);
}

double psnr_in(const Image& a, const Image& b, const Rect& rect) {
  return lab::psnr(crop(a, rect), crop(b, rect));
}

// How much of the paper a screen's dots leave white, on a sheet that has stretched a little.
float screened(float tone, float x, float y, float period, float degrees, float hardness = 4) {
  const float u = x + 1.5F * std::sin(y / 90), v = y + 1.5F * std::sin(x / 110);
  const float spot =
      lab::stripes(u, v, period, -degrees) + lab::stripes(u, v, period, 90 - degrees);
  const float threshold = 0.5F + 0.5F * std::tanh(0.75F * spot) / std::tanh(1.5F);
  const float width = std::min({1 / hardness, tone, 1 - tone}) + 1e-3F;
  return std::clamp(0.5F + (tone - threshold) / (2 * width), 0.0F, 1.0F);
}

Image printed(const Image& photo, float period, float degrees = 45) {
  return lab::draw(photo.width(), photo.height(), photo.channels(), [&](int x, int y, int c) {
    const int turns = c - photo.channels() / 2;
    return screened(photo[c].at(x, y), x, y, period, degrees + 30 * turns);
  });
}

// The strength follows the tone, and the period drifts.
Image embossed(const Image& photo, float period, const std::vector<float>& directions) {
  return lab::draw(photo.width(), photo.height(), photo.channels(), [&](int x, int y, int c) {
    float relief = 0;
    for (const float degrees : directions)
      relief += lab::stripes(x + 2 * std::sin(y / 120.0F), y, period, degrees);
    return photo[c].at(x, y) *
           (1 + 0.1F * (relief + 0.3F * (relief * relief - directions.size() / 2.0F)));
  });
}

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

TEST(Pattern, APhotoWithoutOneIsLeftToTheBit) {
  for (const char* name : {"chelsea", "coffee", "grass", "gravel", "brick", "face", "lettering"}) {
    const Image photo = sample(name);
    EXPECT_EQ(lab::psnr(cleaned(photo), photo), 200) << name;
  }
  EXPECT_EQ(finding_for(sample("face")), "No repeating pattern was found, so nothing will change.");
}

TEST(Pattern, SaysWhatItFound) {
  const Image photo = sample("chelsea"), grey(brightness(photo, Context()));
  EXPECT_EQ(finding_for(printed(grey, 4.51F), 600), "Print screen, 133 lines per inch at 45°");
  EXPECT_EQ(finding_for(printed(grey, 6, 15), 72),
            "Print screen or fine weave, with a period of 6.0 px at 15°");
  EXPECT_EQ(finding_for(embossed(photo, 9, {5, 65, 125})), "Honeycomb, with a period of 9.0 px");
  EXPECT_EQ(finding_for(embossed(photo, 12, {90})), "Stripes or banding, with a period of 12.0 px");
}

TEST(Pattern, TakesOutAScreenBetterThanAnyBlurAndKeepsTheTone) {
  const Image photo = sample("coffee");
  for (const float period : {2.6F, 4.5F, 9.0F}) {
    const Image scan = printed(photo, period), result = cleaned(scan);
    double blurred = 0;
    for (const float share : {0.25F, 0.35F, 0.5F})
      blurred =
          std::max(blurred, lab::psnr(gaussian_blur(scan, share * period, threaded()), photo));
    EXPECT_GT(figure("dB over the best blur", lab::psnr(result, photo) - blurred), 1);
    for (int c = 0; c < 3; ++c) EXPECT_NEAR(lab::mean(result[c]), lab::mean(scan[c]), 0.5 / 255);
  }
}

TEST(Pattern, TakesOutPaperAndBandingUpToTheBorder) {
  const Image photo = crop(sample("chelsea"), {0, 0, 902, 600});
  for (const auto& [period, directions] : {std::pair{7.0F, std::vector{10.0F, 70.0F, 130.0F}},
                                           {22.0F, {3.0F, 93.0F}},
                                           {55.0F, {30.0F, 120.0F}},
                                           {16.0F, {90.0F}}}) {
    const Image scan = embossed(photo, period, directions), result = cleaned(scan);
    // The longer the period, the more of the photo lies at the same frequencies.
    const bool coarse = period > 40;
    EXPECT_GT(figure("dB gained", lab::psnr(result, photo) - lab::psnr(scan, photo)),
              coarse ? 4 : 7)
        << period;
    const Rect rim{0, 0, 6, 600};
    EXPECT_GT(figure("at the border", psnr_in(result, photo, rim) - psnr_in(scan, photo, rim)),
              coarse ? 1 : 5)
        << period;
  }
}

TEST(Pattern, CleansEachPrintOnAPageAndLeavesItsLetteringAndItsPaper) {
  const Image photo(brightness(sample("chelsea"), Context())), text = sample("lettering");
  const Rect first{20, 20, 451, 300}, second{640, 700, 451, 300};
  const Rect words = Rect{30, 340, 440, 140}, blank{490, 20, 60, 300};
  Image truth(Plane(1120, 1020, 1));
  paste(crop(text[0], words.within(words)).view(), truth[0], words.x, words.y);
  for (const Rect& place : {first, second}) paste(photo[0].view(), truth[0], place.x, place.y);
  Image scan = truth.copy();
  paste(printed(photo, 4)[0].view(), scan[0], first.x, first.y);
  paste(printed(photo, 5.5F, 20)[0].view(), scan[0], second.x, second.y);
  const Image result = cleaned(scan);
  for (const Rect& place : {first, second})
    EXPECT_GT(figure("a print", psnr_in(result, truth, place)), 28);
  EXPECT_GT(figure("lettering", psnr_in(result, truth, words)), 40);
  EXPECT_GT(figure("paper", psnr_in(result, truth, blank)), 50);
}

TEST(Pattern, AScanInBlackAndWhiteBecomesContinuousTone) {
  lab::Random random(34);
  const Image photo(brightness(sample("chelsea"), Context()));
  const Image scan(lab::draw(451, 300, [&](int x, int y) {
    return screened(photo[0].at(x, y), x, y, 3.3F, 45) + 0.15F * random.normal() > 0.5F ? 1.0F
                                                                                        : 0.0F;
  }));
  EXPECT_GT(figure("dB", lab::psnr(cleaned(scan), photo)), 26);
}

TEST(Pattern, SparesAFence) {
  const Image photo = sample("coffee");
  const Rect fence{60, 240, 330, 110};
  const Image scene = lab::draw(600, 400, 3, [&](int x, int y, int c) {
    return photo[c].at(x, y) *
           (fence.contains({x, y, 1, 1}) && lab::stripes(x, y, 18) > 0.3F ? 0.4F : 1);
  });
  EXPECT_EQ(lab::psnr(cleaned(scene), scene), 200);

  // One that fills the picture takes the range of periods.
  const Image striped = embossed(photo, 15, {0}), scan = embossed(striped, 5, {30, 120});
  EXPECT_LT(figure("with the rest", lab::psnr(cleaned(scan), striped)), 33);
  EXPECT_GT(
      figure("spared",
             lab::psnr(cleaned(scan, Settings(filters::pattern()).set("max-period", 8)), striped)),
      36);
}

TEST(Pattern, StrengthTradesLeftoverPatternAgainstDetail) {
  const Image flat(Plane(400, 300, 0.4F));
  lab::Random random(35);
  const Image scan(lab::draw(400, 300, [&](int x, int y) {
    return screened(0.4F + 0.04F * random.normal(), x, y, 5, 45);
  }));
  const Image grass = crop(sample("grass"), flat.bounds()), grassy = embossed(grass, 6, {20, 110});
  const auto at = [](double strength) {
    return Settings(filters::pattern()).set("strength", strength);
  };
  EXPECT_LT(lab::deviation(cleaned(scan, at(1))[0]), 0.8 * lab::deviation(cleaned(scan, at(0))[0]));
  EXPECT_GT(lab::psnr(cleaned(grassy, at(0.3)), grass),
            lab::psnr(cleaned(grassy, at(1)), grass) + 0.5);
}

TEST(Pattern, ARegionAndAnyNumberOfThreadsGiveTheSamePixels) {
  const Image scan = printed(crop(sample("coffee"), {0, 0, 1300, 333}), 4);
  const ImagePicture picture(scan);
  const Settings settings(filters::pattern());
  const Image whole = cleaned(scan);
  const auto survey = filters::pattern().revisions.back().survey(picture, settings, Context());
  for (const Rect& region : {Rect{777, 203, 190, 90}, Rect{0, 0, 1, 1}})
    EXPECT_EQ(lab::psnr(compute({picture, region, settings, survey.get()}, Context()).levels[0],
                        crop(whole, region)),
              200);
}

TEST(Pattern, GivesFiniteValuesForPatternsOfAnySizeAndContrast) {
  lab::Random random(36);
  for (int round = 0; round < 14; ++round) {
    const float contrast = std::array{0.3F, 4000.0F, 0.01F}[round % 3],
                period = random.scale(2, 12);
    const Image scan = lab::draw(random.between(1, 200), random.between(1, 200), 1 + round % 2 * 2,
                                 [&](int x, int y, int) {
                                   return contrast * (lab::stripes(x, y, period, round * 13) +
                                                      lab::stripes(x, y, period, round * 13 + 90));
                                 });
    Settings settings(filters::pattern());
    const Image result = cleaned(
        scan, settings.set("strength", round % 3 / 2.0).set("wrap", round % 5 == 0 ? 1 : 0));
    EXPECT_LE(lab::deviation(result[0]), 1.01 * lab::deviation(scan[0])) << round;
  }
}

}  // namespace
}  // namespace strata
