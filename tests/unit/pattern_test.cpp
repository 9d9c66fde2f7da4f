#include "common/catalogue.h"
#include "common/filters/pattern_finding.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Image cleaned(const Image& image, const Settings& settings = Settings(filters::pattern())) {
  return std::move(lab::apply_split(ImagePicture(image), settings, threaded()).levels[0]);
}

std::string finding_for(const Image& image, double pixels_per_inch = 0) {
  return describe_patterns(Patterns(ImagePicture(image), {}, threaded()), pixels_per_inch);
}

double psnr_in(const Image& a, const Image& b, const Rect& rect) {
  return lab::psnr(crop(a, rect), crop(b, rect));
}

// How much of the paper a screen's dots leave white, on a sheet that has stretched a little.
float screened(float tone, float x, float y, float period, float degrees, float hardness = 4) {
  const float u = x + 1.5F * std::sin(y / 90), v = y + 1.5F * std::sin(x / 110);
  // Diamonds, whose thresholds are spread evenly, so that the mean is the tone.
  const auto ridge = [&](float direction) {
    return std::acos(lab::stripes(u, v, period, direction)) / 3.1415927F;
  };
  const float spot = ridge(-degrees) + ridge(90 - degrees);
  const float threshold = spot < 1 ? spot * spot / 2 : 1 - (2 - spot) * (2 - spot) / 2;
  const float width = std::min({1 / hardness, tone, 1 - tone}) + 1e-3F;
  return std::clamp(0.5F + (tone - threshold) / (2 * width), 0.0F, 1.0F);
}

// Ink and paper mix as light does.
Image printed(const Image& photo, float period, float degrees = 45) {
  const Image light = light_of(photo.copy());
  return values_of(
      lab::draw(photo.width(), photo.height(), photo.channels(), [&](int x, int y, int c) {
        const int turns = c - photo.channels() / 2;
        return screened(light[c].at(x, y), x, y, period, degrees + 30 * turns);
      }));
}

// The tone of its mean light.
double tone_of(const Plane& plane) {
  return values_of(Image(Plane(1, 1, lab::mean(light_of(Image(plane.copy()))[0]))))[0].at(0, 0);
}

// A lamp's flicker, by `depth` of the light at each place.
Image flickering(const Image& photo, const std::function<float(float x, float y)>& depth) {
  const Image light = light_of(photo.copy());
  return values_of(lab::draw(
      photo.width(), photo.height(), photo.channels(),
      [&](int x, int y, int c) { return std::min(1.0F, light[c].at(x, y) * (1 + depth(x, y))); }));
}

// Of the scan's error, in amplitude.
double share_left(const Image& result, const Image& scan, const Image& truth) {
  return std::pow(10, (lab::psnr(scan, truth) - lab::psnr(result, truth)) / 20);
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
  EXPECT_EQ(finding_for(embossed(photo, 12, {90})), "Banding, with a period of about 12 px");
}

TEST(Pattern, TakesOutAScreenBetterThanAnyBlurAndKeepsTheTone) {
  const Image photo = sample("coffee");
  for (const float period : {2.6F, 4.5F, 9.0F}) {
    const Image scan = printed(photo, period), result = cleaned(scan);
    double blurred = 0;
    for (const float share : {0.25F, 0.35F, 0.5F})
      blurred = std::max(
          blurred,
          lab::psnr(values_of(gaussian_blur(light_of(scan.copy()), share * period, threaded())),
                    photo));
    EXPECT_GT(figure("dB over the best blur", lab::psnr(result, photo) - blurred), 1);
    for (int c = 0; c < 3; ++c) EXPECT_NEAR(tone_of(result[c]), tone_of(scan[c]), 2.0 / 255);
  }
}

TEST(Pattern, TakesOutPaperAndBandingUpToTheBorder) {
  const Image photo = crop(sample("chelsea"), {0, 0, 902, 600});
  for (const auto& [period, directions] : {std::pair{7.0F, std::vector{10.0F, 70.0F, 130.0F}},
                                           {22.0F, {3.0F, 93.0F}},
                                           {55.0F, {30.0F, 120.0F}},
                                           {16.0F, {90.0F}}}) {
    const Image scan = embossed(photo, period, directions), result = cleaned(scan);
    EXPECT_GT(figure("dB gained", lab::psnr(result, photo) - lab::psnr(scan, photo)), 7) << period;
    const Rect rim{0, 0, 6, 600};
    EXPECT_GT(figure("at the border", psnr_in(result, photo, rim) - psnr_in(scan, photo, rim)), 5)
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
    EXPECT_GT(figure("a print", psnr_in(result, truth, place)), 27);
  EXPECT_GT(figure("lettering", psnr_in(result, truth, words)), 40);
  EXPECT_GT(figure("paper", psnr_in(result, truth, blank)), 50);
}

TEST(Pattern, AScanInBlackAndWhiteBecomesContinuousTone) {
  lab::Random random(34);
  const Image photo(brightness(sample("chelsea"), Context())), light = light_of(photo.copy());
  const Image scan(lab::draw(451, 300, [&](int x, int y) {
    return screened(light[0].at(x, y), x, y, 3.3F, 45) + 0.15F * random.normal() > 0.5F ? 1.0F
                                                                                        : 0.0F;
  }));
  EXPECT_GT(figure("dB", lab::psnr(cleaned(scan), photo)), 26);
}

TEST(Pattern, LeavesTypeStavesAndHatchingToTheBit) {
  for (const float zoom : {0.2F, 0.35F, 0.7F}) {
    const Image page(page_of_type(700, 600, zoom));
    EXPECT_EQ(lab::psnr(cleaned(page), page), 200) << zoom;
  }
  const Image staves(
      lab::draw(600, 600, [](int, int y) { return y % 110 < 55 && y % 11 < 2 ? 0.1F : 0.9F; }));
  EXPECT_EQ(lab::psnr(cleaned(staves), staves), 200);
  const Image engraving(lab::draw(600, 500, [](int x, int y) {
    const float line = lab::stripes(x, y + 12 * std::sin(x / 70.0F), 7, 70);
    return std::clamp(1.2F + 0.8F * std::sin(y / 60.0F) + 2 * line, 0.08F, 0.92F);
  }));
  EXPECT_EQ(lab::psnr(cleaned(engraving), engraving), 200);
}

// Random modules of this side, black on white.
float code_at(int x, int y, int side) {
  return lab::Random(1000 * (y / side) + x / side).chance(0.5F) ? 0.08F : 0.92F;
}

TEST(Pattern, LeavesCodesCrosswordsAndListingsToTheBit) {
  const auto expect_left = [](const char* what, const std::function<float(int, int)>& value) {
    const Image page(gaussian_blur(lab::draw(520, 480, value), 0.6F, Context()));
    EXPECT_EQ(lab::psnr(cleaned(page), page), 200) << what;
  };
  for (const int side : {3, 6, 11})
    expect_left("a code", [=](int x, int y) {
      return Rect{66, 66, 330, 330}.contains({x, y, 1, 1}) ? code_at(x, y, side) : 0.92F;
    });
  expect_left("a crossword", [](int x, int y) {
    return x % 21 == 0 || y % 21 == 0 ? 0.08F
                                      : std::max(code_at(x, y, 21), code_at(x + 2100, y, 21));
  });
  expect_left("a listing", [](int x, int y) {
    return x % 36 < 24 && x % 12 < 10 && y % 20 < 14 ? 1 - code_at(x, y, 2) : 0.08F;
  });
  expect_left("squared paper",
              [](int x, int y) { return x % 19 == 0 || y % 19 == 0 ? 0.6F : 0.92F; });
}

TEST(Pattern, LeavesACodeAndWhiteStrokesOnSolidInkBesideAScreen) {
  const Rect code{330, 40, 200, 200}, ink{0, 260, 400, 240};
  const Image scan(lab::draw(600, 500, [&](int x, int y) {
    const Rect pixel{x, y, 1, 1};
    if (code.grown(20).contains(pixel)) return code.contains(pixel) ? code_at(x, y, 5) : 0.92F;
    if (!ink.contains(pixel)) return screened(0.5F, x, y, 5, 45, 50);
    const bool hatched = std::hypot(x - 250, y - 400) < 25 && (x + y) % 6 < 2;
    return hatched || std::hypot(x - 100, 4 * (y - 380)) < 40 ? 1.0F : 0.0F;
  }));
  const Image result = cleaned(scan);
  EXPECT_LT(figure("the tint", 255 * lab::deviation(crop(result[0], {20, 20, 250, 200}))), 3);
  EXPECT_GT(figure("the code", psnr_in(result, scan, code)), 60);
  EXPECT_GT(figure("the ink", psnr_in(result, scan, ink.grown(-10))), 45);
}

TEST(Pattern, LeavesNoDotsAtAnyBorder) {
  const Image scan = printed(Image(Plane(301, 283, 0.6F)), 5.5F), result = cleaned(scan);
  for (const Rect& rim :
       {Rect{0, 0, 3, 283}, Rect{298, 0, 3, 283}, Rect{0, 0, 301, 3}, Rect{0, 280, 301, 3}})
    EXPECT_LT(figure("codes", 255 * lab::deviation(crop(result[0], rim))), 4.5);
}

TEST(Pattern, TakesOutTheColouredRingsOfAPhotographedDisplay) {
  const Image photo = enlarge(sample("chelsea"), 2, {0, 0, 902, 600}, threaded());
  const Image scan = lab::draw(902, 600, 3, [&](int x, int y, int c) {
    const float turns = ((x + 250.0F) * (x + 250) - 0.6F * (y - 200) * (y - 200)) / 40000;
    return photo[c].at(x, y) * (1 + 0.08F * lab::stripes(turns + c / 3.0F, 0, 1));
  });
  EXPECT_TRUE(finding_for(scan).ends_with("Moiré, as from a display"));
  EXPECT_LT(figure("left", share_left(cleaned(scan), scan, photo)), 0.35);
}

TEST(Pattern, ATintIsEvenAndHasThePrintsTone) {
  for (const float tone : {0.35F, 0.6F, 0.85F}) {
    const Image scan = printed(Image(Plane(200, 200, tone)), 5.5F);
    const Rect inner = scan.bounds().grown(-20);
    const Plane tint = crop(cleaned(scan)[0], inner);
    EXPECT_NEAR(figure("codes off", 255 * (lab::mean(tint) - tone_of(crop(scan[0], inner)))), 0,
                0.75);
    EXPECT_LT(figure("codes of mottle", 255 * lab::deviation(tint)), 2);
  }
}

TEST(Pattern, LinesOnScreentoneStayBlackAndThePaperBesideItWhite) {
  const Rect toned{30, 30, 250, 340};
  const auto on_line = [](int x, int y) { return std::abs(std::hypot(x - 60, y - 380) - 240) < 2; };
  const Image scan(lab::draw(400, 400, [&](int x, int y) {
    const bool dot = toned.contains({x, y, 1, 1}) && screened(0.7F, x, y, 6, 45, 50) < 0.5F;
    return dot || on_line(x, y) ? 0.0F : 1.0F;
  }));
  const Image result = cleaned(scan);
  double ink = 0, pixels = 0;
  for (int y = 40; y < 360; ++y) {
    for (int x = 40; x < 270; ++x) {
      if (!on_line(x - 1, y + 1) || !on_line(x + 1, y - 1)) continue;
      ink += result[0].at(x, y);
      ++pixels;
    }
  }
  EXPECT_LT(figure("the line's code", 255 * ink / pixels), 15);
  EXPECT_LT(figure("codes of mottle", 255 * lab::deviation(crop(result[0], {50, 220, 120, 130}))),
            3);
  EXPECT_GT(figure("paper", psnr_in(result, scan, {286, 0, 114, 400})), 50);
}

TEST(Pattern, PrintsNothingOntoThePaperBesideATexture) {
  const Image photo = sample("coffee"), textured = embossed(photo, 10, {10, 70, 130});
  const Image scan = lab::draw(
      600, 400, 3, [&](int x, int y, int c) { return x < 100 ? 0.9F : textured[c].at(x, y); });
  const Image result = cleaned(scan);
  EXPECT_LT(figure("codes", 255 * lab::deviation(crop(result[1], {75, 0, 23, 400}))), 1);
  EXPECT_GT(figure("the print", psnr_in(result, photo, {110, 0, 490, 400})), 32);
}

TEST(Pattern, TakesOutBandsThatAreFaintBentFadingOrPartial) {
  const Image photo = sample("coffee");
  const auto left = [&](const std::function<float(float, float)>& depth) {
    const Image scan = flickering(photo, depth);
    return share_left(cleaned(scan), scan, photo);
  };
  EXPECT_LT(
      figure("plain", left([](float x, float y) { return 0.2F * lab::stripes(x, y, 45, 90); })),
      0.2);
  EXPECT_LT(
      figure("faint", left([](float x, float y) { return 0.04F * lab::stripes(x, y, 27, 90); })),
      0.3);
  EXPECT_LT(figure("bent", left([](float x, float y) {
                     return 0.2F * lab::stripes(x, y + 12 * std::sin(x / 170), 25, 90);
                   })),
            0.45);
  EXPECT_LT(figure("fading",
                   left([](float x, float y) { return x / 2000 * lab::stripes(x, y, 40, 90); })),
            0.3);
  EXPECT_LT(figure("partial", left([](float x, float y) {
                     return x > 250 ? 0.25F * lab::stripes(x, y, 16, 90) : 0;
                   })),
            0.4);
}

TEST(Pattern, WideFlickerNeedsItsPresetAndGoesFromEveryFrameAlike) {
  const Image photo = enlarge(sample("coffee"), 2, {0, 0, 1200, 800}, threaded());
  for (const float phase : {0.0F, 30.0F, 70.0F}) {
    const Image scan = flickering(
        photo, [=](float x, float y) { return 0.25F * lab::stripes(x, y + phase, 120, 90); });
    EXPECT_EQ(lab::psnr(cleaned(scan), scan), 200);
    EXPECT_LT(figure("left",
                     share_left(cleaned(scan, Settings(filters::pattern()).set("max-period", 200)),
                                scan, photo)),
              0.3);
  }
}

TEST(Pattern, TakesBandsOffAPageAndLeavesItsLines) {
  const Image page(transform(
      Context(), [](float paper) { return 0.1F + 0.75F * paper; }, page_of_type(700, 600, 0.4F)));
  const Image scan =
      flickering(page, [](float x, float y) { return 0.1F * lab::stripes(x, y, 19); });
  EXPECT_LT(figure("left", share_left(cleaned(scan), scan, page)), 0.3);
}

TEST(Pattern, ShowsWhereItWasFound) {
  const Image photo(brightness(sample("coffee"), Context())), screen = printed(photo, 4);
  const Image scan(
      lab::draw(600, 400, [&](int x, int y) { return (x < 300 ? screen : photo)[0].at(x, y); }));
  const ImagePicture picture(scan);
  const Filter& filter = filters::pattern();
  const auto survey = filter.revisions.back().survey(picture, Settings(filter), {}, threaded());
  const auto tint = [&](const Rect& rect) {
    const Image shown = filter.view.paint(picture, rect, *survey, Context());
    return lab::mean(shown[0]) - lab::mean(shown[2]);
  };
  EXPECT_GT(tint({0, 0, 290, 400}), 0.45);
  EXPECT_NEAR(tint({520, 0, 80, 400}), 0, 0.05);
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
  EXPECT_LT(figure("with the rest", lab::psnr(cleaned(scan), striped)), 30);
  EXPECT_GT(
      figure("spared",
             lab::psnr(cleaned(scan, Settings(filters::pattern()).set("max-period", 8)), striped)),
      33);
}

TEST(Pattern, StrengthTradesLeftoverPatternAgainstDetail) {
  const Image flat(Plane(400, 300, 0.4F));
  lab::Random random(35);
  const Image scan(lab::draw(400, 300, [&](int x, int y) {
    return screened(0.4F + 0.04F * random.normal(), x, y, 5, 45);
  }));
  const Image fur = crop(sample("chelsea"), flat.bounds()), woven = embossed(fur, 6, {20, 110});
  const auto at = [](double strength) {
    return Settings(filters::pattern()).set("strength", strength);
  };
  EXPECT_LT(lab::deviation(cleaned(scan, at(1))[0]), 0.8 * lab::deviation(cleaned(scan, at(0))[0]));
  EXPECT_GT(lab::psnr(cleaned(woven, at(0.3)), fur), lab::psnr(cleaned(woven, at(1)), fur) + 0.5);
}

TEST(Pattern, ARegionAndAnyNumberOfThreadsGiveTheSamePixels) {
  const Image scan = printed(crop(sample("coffee"), {0, 0, 1300, 333}), 4);
  const ImagePicture picture(scan);
  const Settings settings(filters::pattern());
  const Image whole = cleaned(scan);
  const auto survey = filters::pattern().revisions.back().survey(picture, settings, {}, Context());
  for (const Rect& region : {Rect{777, 203, 190, 90}, Rect{0, 0, 1, 1}})
    EXPECT_EQ(
        lab::psnr(
            lab::split_in(compute({picture, region, settings, survey.get()}, Context())).levels[0],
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
