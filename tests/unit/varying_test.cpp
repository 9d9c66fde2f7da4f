// Isolate Varying Texture on a photographed surface in perspective.
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/edge_carry.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

// Gravel that grows sixfold from the horizon to the bottom, under a plain sky. Places are given in
// a picture that is 600 × 450.
struct Beach {
  static constexpr float kHorizon = 90, kSky = 0.85F;
  // A dark post in the distance, as wide as a near stone.
  static constexpr Rect kPost{290, 104, 22, 22};

  explicit Beach(float enlargement) : zoom(enlargement) {
    const Plane gravel = brightness(sample("gravel"), Context());
    const auto colour = [&](float x, float y) {
      if (y < kHorizon) return kSky;
      if (kPost.contains({static_cast<int>(x), static_cast<int>(y), 1, 1})) return 0.05F;
      const float scale = 0.2F + (y - kHorizon) / 360;
      return sample_at(gravel, 256 + (x - 300) / scale, 360 * std::log(scale));
    };
    constexpr int kTaps = 3;
    image = Image(lab::draw(pixels(600), pixels(450), [&](int x, int y) {
      float sum = 0;
      for (int i = 0; i < kTaps * kTaps; ++i) {
        const std::div_t tap = std::div(i, kTaps);
        sum +=
            colour((x + (tap.rem + 0.5F) / kTaps) / zoom, (y + (tap.quot + 0.5F) / kTaps) / zoom);
      }
      return sum / (kTaps * kTaps);
    }));
  }

  int pixels(float length) const { return static_cast<int>(std::lround(length * zoom)); }
  Plane part(const Image& of, const Rect& rect) const {
    return crop(of[0], {pixels(rect.x), pixels(rect.y), pixels(rect.width), pixels(rect.height)});
  }
  double contrast(const Image& of, const Rect& strip) const {
    const Image own(part(of, strip));
    return lab::deviation(difference(own, gaussian_blur(own, 20 * zoom, Context()), Context())[0]);
  }
  double step(const Image& of, const Rect& from, const Rect& to) const {
    return lab::mean(part(of, to)) - lab::mean(part(of, from));
  }

  float zoom;
  Image image;
};

Image without_varying_texture(const Image& image, double spare = 0.5) {
  return std::move(lab::apply_split(ImagePicture(image),
                                    Settings(filters::stratum()).set("spare", spare), threaded())
                       .levels[0]);
}

TEST(Varying, TakesNearAndFarAlikeAtAnyResolution) {
  // The largest is worked on at half size.
  for (const float zoom : {0.7F, 1.0F, 2.4F}) {
    SCOPED_TRACE(zoom);
    const Beach beach(zoom);
    const Image structure = without_varying_texture(beach.image);
    const auto contrast_left = [&](const Rect& strip) {
      return beach.contrast(structure, strip) / beach.contrast(beach.image, strip);
    };
    const double close = figure("near", contrast_left({0, 360, 600, 90}));
    EXPECT_LT(close, 0.25);
    EXPECT_NEAR(figure("far", contrast_left({0, 100, 260, 40})), close, 0.15);

    const auto step_left = [&](const Rect& from, const Rect& to) {
      return beach.step(structure, from, to) / beach.step(beach.image, from, to);
    };
    EXPECT_GT(figure("horizon", step_left({0, 92, 600, 2}, {0, 86, 600, 2})), 0.8);
    EXPECT_GT(figure("post", step_left(Beach::kPost.grown(-4), {200, 104, 60, 22})), 0.8);
  }
}

TEST(Varying, SparesTheDetailOfAThingAmongTheTexture) {
  // A blue shoe, whose laces are finer than the stones around it.
  const Beach beach(1);
  const Rect shoe{200, 280, 150, 100};
  const Image image = lab::draw(600, 450, 3, [&](int x, int y, int c) {
    if (!shoe.contains({x, y, 1, 1})) return beach.image[0].at(x, y);
    return std::array{0.15F, 0.25F, 0.6F}[c] + (x % 14 < 3 ? 0.2F : 0);
  });
  const auto laces_left = [&](double spare) {
    return beach.contrast(without_varying_texture(image, spare), shoe.grown(-12)) /
           beach.contrast(image, shoe.grown(-12));
  };
  EXPECT_GT(figure("spared", laces_left(0.5)), 0.9);
  EXPECT_LT(figure("not spared", laces_left(0)), 0.3);
}

TEST(Varying, SaysHowTheScaleChanges) {
  const auto finding = [](const Image& image) {
    const Filter& filter = filters::stratum();
    const auto survey =
        filter.revisions.back().survey(ImagePicture(image), Settings(filter), {}, threaded());
    EXPECT_EQ(survey->illustration.width(), Survey::kIllustrationSide);
    return survey->finding;
  };
  EXPECT_TRUE(finding(Beach(0.7F).image).starts_with("The texture's scale grows"));
  EXPECT_EQ(finding(Image(Plane(200, 150, 0.4F))), "No texture was found.");
}

TEST(EdgeCarry, GivesTheStructureItsSharpEdgeAndNothingElse) {
  const Image truth(lab::draw(96, 64, [](int x, int) { return x < 48 ? 0.3F : 0.7F; }));
  const Image image(lab::draw(96, 64, [&](int x, int y) {
    const bool apart = std::abs(x - 48) > 12;
    return truth[0].at(x, y) + (apart ? 0.05F * lab::stripes(x, y, 3.3F, 70) : 0);
  }));
  const Image half = halve(image, Context());
  const Image texture =
      carry_edges_up(image, half, difference(half, halve(truth, Context()), Context()), threaded());
  EXPECT_GT(figure("dB", lab::psnr(difference(image, texture, Context()), truth)), 55);
}

TEST(Octaves, ReadInTilesAsTheyAreHalvedWhole) {
  const Image image = lab::textured_shapes(637, 1111, 1, 41);
  const Rect rect{4, 8, 630, 1090};
  EXPECT_EQ(lab::psnr(read_reduced(ImagePicture(image), rect, 2, threaded()),
                      halve(halve(crop(image, rect), Context()), Context())),
            200);
}

TEST(Gaussian, BlursEachPixelByItsOwnSigma) {
  const Image image = lab::textured_shapes(45, 23, 1, 42);
  const Plane sigma = lab::draw(45, 23, [](int x, int) { return 1 << x % 3; });
  const Image literal = twin::to_image(
      [&](int x, int y, int c) {
        return twin::gaussian(twin::mirrored(image), 1 << x % 3, 3 << x % 3)(x, y, c);
      },
      45, 23, 1);
  EXPECT_GT(least_psnr_from(literal, [&] { return gaussian_blur_by(image, sigma, threaded()); }),
            110);
}

}  // namespace
}  // namespace strata
