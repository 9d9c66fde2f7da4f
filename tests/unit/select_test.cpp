#include "common/catalogue.h"
#include "common/image/statistics.h"
#include "common/kernels/distance.h"
#include "common/kernels/islands.h"
#include "common/methods/select/matching.h"
#include "common/methods/select/moments.h"
#include "common/methods/select/selector.h"
#include "tests/unit/support.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

// Two discs of gravel in a brick wall, all grey, under light that fades to the right.
struct Yard {
  explicit Yard(int zoom = 1) {
    const auto disc = [zoom](int x, int y, int across) {
      return std::hypot(x - zoom * across, y - zoom * 150) < zoom * 80;
    };
    left = lab::draw(480 * zoom, 300 * zoom, [&](int x, int y) { return disc(x, y, 120); });
    both = lab::draw(480 * zoom, 300 * zoom,
                     [&](int x, int y) { return disc(x, y, 120) || disc(x, y, 360); });
    const Image brick = sample("brick"), gravel = sample("gravel");
    image = Image(lab::draw(480 * zoom, 300 * zoom, [&](int x, int y) {
      return (1.1F - 0.001F * x / zoom) *
             sample_at((both.at(x, y) > 0 ? gravel : brick)[0], 1.0F * x / zoom, 1.0F * y / zoom);
    }));
  }
  Image image;
  Plane left, both;
};

Plane selected_by(const Picture& picture, const Settings& settings) {
  return take_mask(apply(picture, settings, threaded())).values;
}

Settings clicks(const char* like, const char* unlike = "") {
  return Settings(filters::select()).set("like", like).set("unlike", unlike);
}

Plane inverse_of(const Plane& mask) {
  return transform(
      Context(), [](float share) { return 1 - share; }, mask);
}

class Select : public testing::Test {
  void SetUp() override { SKIP_WITHOUT_PRETRAINED_NETWORKS(); }
};

TEST(Moments, TellKindsOfTextureApartWhicheverWayTheyAreTurned) {
  const auto moment_of = [](TextureMoment moment, auto value_at) {
    const Image moments = texture_moments(lab::draw(96, 96, value_at));
    return lab::mean(crop(moments[moment], {12, 12, 24, 24}));
  };
  lab::Random random(3);
  const auto grain = [&random](int, int) { return 0.2F * random.normal(); };
  const auto dots = [](int x, int y) { return x % 8 == 0 && y % 8 == 0 ? 1.0F : 0.0F; };
  const auto pits = [dots](int x, int y) { return -dots(x, y); };
  for (const float angle : {0, 30, 90}) {
    const auto ribs = [angle](int x, int y) { return 0.2F * lab::stripes(x, y, 9, angle); };
    EXPECT_NEAR(moment_of(kCoherence, ribs), 1.2, 0.05) << angle;
    EXPECT_NEAR(moment_of(kSkew, ribs), 0, 0.1) << angle;
  }
  EXPECT_LT(moment_of(kCoherence, grain), -0.4);
  EXPECT_GT(moment_of(kSkew, dots), 1);
  EXPECT_NEAR(moment_of(kSkew, pits), -moment_of(kSkew, dots), 1e-4);
  EXPECT_GT(moment_of(kSparsity, dots), moment_of(kSparsity, grain) + 1);
  EXPECT_NEAR(moment_of(kLogSlope, [&](int x, int y) { return 2 * grain(x, y); }) -
                  moment_of(kLogSlope, grain),
              0.6 * std::log(2), 0.05);
}

TEST(Masks, AClickOnOneSmallHoleKeepsItsLikesOpen) {
  for (const bool clicked : {false, true}) {
    // Two letters, and a speck.
    Plane logits = lab::draw(40, 10, [](int x, int y) {
      return y > 2 && y < 7 && x % 10 < 2 && x > 5 && x < 25 ? -3.0F : 3.0F;
    });
    logits.at(30, 5) = -1;
    Plane anchors(40, 10, 0);
    anchors.at(10, 4) = clicked ? -1 : 0;
    tidy(logits, anchors, false);
    EXPECT_EQ(logits.at(20, 4) < 0, clicked);
    EXPECT_GT(logits.at(30, 5), 0);
  }
}

TEST_F(Select, OneClickTakesTheSurfaceWhereverItShows) {
  const Yard yard;
  const ImagePicture picture(yard.image);
  EXPECT_GT(figure("gravel", lab::overlap(selected_by(picture, clicks("110,160")), yard.both)),
            0.9);
  EXPECT_GT(
      figure("brick", lab::overlap(selected_by(picture, clicks("240,40")), inverse_of(yard.both))),
      0.9);
  EXPECT_GT(lab::overlap(selected_by(picture, clicks("110,160").set("contiguous", 1)), yard.left),
            0.9);
}

TEST_F(Select, MoreClicksAddAndTakeAway) {
  const Yard yard;
  const ImagePicture picture(yard.image);
  EXPECT_GT(lab::mean(selected_by(picture, clicks("110,160 240,40"))), 0.97);
  EXPECT_GT(lab::overlap(selected_by(picture, clicks("", "110,160")), inverse_of(yard.both)), 0.9);
  const Plane one = selected_by(picture, clicks("110,160", "370,150"));
  EXPECT_GT(one.at(110, 160), 0.9);
  EXPECT_LT(one.at(370, 150), 0.1);
}

TEST_F(Select, AClickThatAddsNeverTakesAwayAndTheReverse) {
  const Image image = sample("coffee");
  const ImagePicture picture(image);
  const Selector selector(picture, threaded());
  lab::Random random(4);
  for (const Extent extent : {Extent::kSurface, Extent::kSurface, Extent::kObject}) {
    SelectOptions options{.extent = extent};
    Plane before(image.width(), image.height(), 0);
    for (int click = 0; click < 6; ++click) {
      const Pin pin{random.between(0, image.width() - 1), random.between(0, image.height() - 1)};
      const bool adds = before.at(pin.x, pin.y) < 0.5F;
      (adds ? options.like : options.unlike).push_back(pin);
      Plane after = selector.select(picture, options, threaded())->roughly(image.bounds(), 0);
      EXPECT_EQ(after.at(pin.x, pin.y) > 0.5F, adds);
      EXPECT_EQ(total_of(transform(
                    Context(),
                    [adds](float old, float now) { return (adds ? old - now : now - old) > 0.6F; },
                    before, after)),
                0);
      before = std::move(after);
    }
    // What it remembers makes no difference.
    EXPECT_EQ(lab::psnr(Image(Selector(picture, threaded())
                                  .select(picture, options, threaded())
                                  ->roughly(image.bounds(), 0)),
                        Image(before.copy())),
              200);
  }
}

TEST_F(Select, ASurfaceLeavesOutTheEyesAndAnObjectDoesNot) {
  const Image image = sample("face");
  const auto mask_of = [&](const char* extent) {
    return selected_by(ImagePicture(image), clicks("75,100").set("extent", extent));
  };
  const Plane surface = mask_of("surface"), object = mask_of("object"), part = mask_of("part");
  EXPECT_GT(surface.at(125, 102), 0.9);
  EXPECT_LT(surface.at(122, 79), 0.1);
  EXPECT_GT(object.at(122, 79), 0.9);
  EXPECT_GT(lab::mean(object), 1.1 * lab::mean(surface));
  EXPECT_LT(lab::mean(part), 0.9 * lab::mean(object));
}

TEST_F(Select, ExposureDoesNotMatter) {
  const Yard yard;
  const Plane usual = selected_by(ImagePicture(yard.image), clicks("110,160"));
  for (const float gain : {1 / 16.0F, 3000.0F}) {
    const Image exposed(transform(
        Context(), [gain](float value) { return gain * value; }, yard.image[0]));
    EXPECT_GT(lab::overlap(selected_by(ImagePicture(exposed), clicks("110,160")), usual), 0.99);
  }
}

TEST_F(Select, TheSkyIsFoundAmongThinLines) {
  // A wheel of spokes and rings, of which the networks see only the disc.
  const Plane sky = lab::draw(1200, 900, [](int x, int y) {
    const double radius = std::hypot(x - 600, y - 450),
                 turns = std::atan2(y - 450, x - 600) * 40 / std::numbers::pi;
    const double away =
        std::min(std::abs(std::remainder(radius, 26)),
                 std::abs(std::remainder(turns, 2)) * radius * std::numbers::pi / 40);
    return radius > 290 ? 1 : std::clamp(away - 1, 0.0, 1.0);
  });
  const Image image = lab::draw(1200, 900, 3, [&](int x, int y, int c) {
    return std::lerp(0.2F - 0.05F * c, 0.45F + 0.2F * c + y / 9000.0F, sky.at(x, y));
  });
  const Rect wheel{420, 270, 360, 360};
  const Plane found = crop(selected_by(ImagePicture(image), clicks("90,90")), wheel);
  EXPECT_GT(figure("overlap", lab::overlap(found, crop(sky, wheel))), 0.92);
}

TEST_F(Select, ToleranceWidensIt) {
  const Image image = sample("coffee");
  const auto share = [&](double tolerance) {
    return lab::mean(
        selected_by(ImagePicture(image), clicks("540,330").set("tolerance", tolerance)));
  };
  EXPECT_LT(share(0.1), 0.9 * share(0.5));
  EXPECT_LT(share(0.5), 0.95 * share(1));
}

TEST_F(Select, AScribbleGrowsToTheSurfaceThoughItStrays) {
  const Yard yard;
  const Plane scribble =
      lab::draw(480, 300, [](int x, int y) { return x > 55 && x < 204 && std::abs(y - 150) < 6; });
  EXPECT_GT(lab::overlap(selected_by(lab::Masked(yard.image, scribble), clicks("")), yard.both),
            0.9);
}

TEST_F(Select, TheEdgeLiesOnTheOutlineAtFullSize) {
  const Plane truth = lab::draw(1800, 1300, [](int x, int y) {
    return std::hypot(x - 900, y - 650) < 400 + 25 * std::sin(9 * std::atan2(y - 650, x - 900));
  });
  const Image gravel = sample("gravel");
  const Image image = lab::draw(1800, 1300, 3, [&](int x, int y, int c) {
    return truth.at(x, y) > 0 ? gravel[0].mirrored(x / 2, y / 2) * (1 - 0.3F * c)
                              : 0.45F + 0.2F * c;
  });
  const ImagePicture picture(image);
  const Settings settings = clicks("900,650");
  const auto survey = survey_picture(picture, settings, threaded());
  const Plane mask = survey->meant->at(picture, image.bounds(), 0, threaded());
  constexpr double kOutlinePixels = 2700;
  const double error = total_of(transform(
      Context(), [](float a, float b) { return std::abs(a - b); }, mask, truth));
  EXPECT_LT(figure("pixels off", error / kOutlinePixels), 0.5);

  const Rect part{1207, 503, 190, 77};
  EXPECT_EQ(
      lab::psnr(Image(survey->meant->at(picture, part, 0, Context())), Image(crop(mask, part))),
      200);
}

TEST_F(Select, PointsLimitASplitAndGiveItTheirTexturesSize) {
  // Checks of 60 px beside a plain ground, where the automatic size would be 18.
  const Image image = lab::draw(840, 540, 3, [](int x, int y, int c) {
    return x < 540
               ? 0.5F - 0.1F * c + 0.1F * lab::stripes(x, y, 60) + 0.1F * lab::stripes(x, y, 60, 90)
               : 0.3F + 0.2F * c;
  });
  const ImagePicture picture(image);
  const Settings settings = Settings(filters::split()).set("like", "200,270 230,300");
  const auto survey = survey_picture(picture, settings, threaded());
  EXPECT_NEAR(figure("size", survey->size), 75, 35);
  EXPECT_EQ(
      survey_picture(picture, Settings(filters::split()).set("like", "700,270"), threaded())->size,
      18);
  const ResultMask result =
      take_mask(compute({picture, {440, 200, 200, 100}, settings, survey.get()}, threaded()));
  const Plane& mask = result.values;
  EXPECT_GT(mask.at(500 - result.area.x, 250 - result.area.y), 0.9);
  EXPECT_LT(mask.at(580 - result.area.x, 250 - result.area.y), 0.1);
}

TEST(Points, AreReadAsPeopleTypeThemAndBadOnesAreNamed) {
  for (const char* text : {"410,300 5,6", " 410, 300;5 ,6 ", "410.7,300.2\n5,6"})
    EXPECT_EQ(clicks(text).text("like"), "410,300 5,6");
  for (const char* text :
       {"410", "410 300", "410,300,5", "1,2x", "a,b", "1,,2", "1e99,2", "nan,1", "1,2-3,4"})
    EXPECT_NE(error_from([&] { clicks(text); }).find(std::string("\"like\" cannot be \"") + text),
              std::string::npos)
        << text;
  EXPECT_EQ(clicks("1,2").save().find("like"), std::string::npos);

  const Image image = sample("face");
  EXPECT_TRUE(error_from([&] {
                selected_by(ImagePicture(image), clicks("5,5", "200,-3"));
              }).starts_with("The point 200,-3 of \"unlike\" is outside"));
  EXPECT_TRUE(error_from([&] {
                selected_by(ImagePicture(image), clicks(""));
              }).starts_with("No texture was chosen"));
}

TEST(Masks, IslandsAndDepthsAreThoseOfTheDefinition) {
  lab::Random random(5);
  const Plane mask = lab::draw(
      31, 23, [&](int x, int y) { return random.chance(0.3F) || std::hypot(x - 15, y - 11) < 7; });
  const Islands islands(mask);
  const Plane depth = depth_in(mask);
  int64_t area = 0;
  for (const Islands::Island& island : islands.all()) area += island.area;
  EXPECT_EQ(area, total_of(mask));
  EXPECT_GT(islands.all().size(), 5);
  for (int i = 0; i < 31 * 23; ++i) {
    float nearest = INFINITY;
    for (int j = 0; j < 31 * 23; ++j) {
      const int dx = std::abs(i % 31 - j % 31), dy = std::abs(i / 31 - j / 31);
      if (mask.at(j % 31, j / 31) == 0) {
        nearest = std::min(nearest, std::max(dx, dy) + 0.41421356F * std::min(dx, dy));
      } else if (mask.at(i % 31, i / 31) > 0 && dx <= 1 && dy <= 1) {
        ASSERT_EQ(islands.at(i % 31, i / 31), islands.at(j % 31, j / 31));
      }
    }
    ASSERT_NEAR(depth.at(i % 31, i / 31), nearest, 1e-4);
  }
}

}  // namespace
}  // namespace strata
