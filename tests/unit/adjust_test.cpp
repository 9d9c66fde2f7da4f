// The scales, the colour, and the protection of noise and tones, through the pixels that the layer
// gets.
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "common/methods/split/noise.h"
#include "plugins/pixels/render.h"
#include "tests/gegl_graph.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Image adjusted(const Image& image, const Settings& settings, int largest_code = 0) {
  babl_init();
  const host::Source source(interleaved(image));
  const Split result = lab::apply_split(source, settings, threaded());
  return planes_of(
      host::render_adjusted(source, result, Mixer(source, result, settings, threaded()),
                            image.bounds(), threaded(), largest_code),
      3);
}

Settings with_gain(double gain) { return Settings(filters::adjust()).set("gain", gain); }

double growth(const Image& before, const Image& after, const Rect& rect) {
  return lab::deviation(crop(after[1], rect)) / lab::deviation(crop(before[1], rect));
}

// Flat on the left, and woven on the right.
Image noisy_and_woven(int side, float noise, float period) {
  lab::Random random(27);
  return lab::draw(side, side, 3, [&](int x, int y, int) {
    const float weave = lab::stripes(x, y, period) * lab::stripes(x, y, period, 90);
    return 0.5F + noise * random.normal() + (2 * x > side ? 0.06F * weave : 0);
  });
}

TEST(Adjust, EnhancesAWeaveButNotTheNoiseBesideIt) {
  for (const auto& [side, period] : {std::pair{256, 4.0F}, {400, 9.0F}, {1300, 14.0F}}) {
    const Image image = noisy_and_woven(side, 0.008F, period);
    const Rect flat{0, 0, side / 2 - 24, side}, woven = flat.moved(side / 2 + 24, 0);
    const Image result = adjusted(image, with_gain(2));
    EXPECT_LT(figure("noise", growth(image, result, flat)), 1.25);
    EXPECT_GT(figure("weave", growth(image, result, woven)), 1.8);
    if (side > 256) continue;
    EXPECT_GT(figure("noise, unprotected",
                     growth(image, adjusted(image, with_gain(2).set("protect-noise", 0)), flat)),
              1.8);
    EXPECT_LT(figure("noise at gain 0", growth(image, adjusted(image, with_gain(0)), flat)), 0.3);
  }
}

TEST(Adjust, SparesNoiseThatIsStrongerInOnePlace) {
  lab::Random random(40);
  const Image image = lab::draw(500, 500, 3, [&](int x, int y, int) {
    const float middle =
        std::exp(-std::hypot(x - 250.0F, y - 250.0F) * std::hypot(x - 250.0F, y - 250.0F) / 18000);
    return 0.5F + 0.006F * (1 + 1.5F * middle) * random.normal();
  });
  EXPECT_LT(figure("noise", growth(image, adjusted(image, with_gain(2)), {210, 210, 80, 80})),
            1.15);
}

TEST(Adjust, MeasuresTheNoise) {
  for (const float noise : {0.003F, 0.008F, 0.025F}) {
    const Image image = noisy_and_woven(300, noise, 5);
    EXPECT_NEAR(NoiseLevel(ImagePicture(image), true, threaded()).between(0, 100) / noise, 1, 0.15);
  }
}

TEST(Adjust, ATextureThatFillsThePictureIsNoNoise) {
  const Image grass = crop(sample("grass"), {0, 0, 200, 200});
  const Image faint =
      lab::draw(200, 200, 3, [&](int x, int y, int) { return 0.4F + 0.2F * grass[0].at(x, y); });
  const Image woven = crop(noisy_and_woven(400, 0.008F, 4), {200, 0, 200, 200});
  for (const Image* image : {&faint, &woven})
    EXPECT_GT(figure("growth", growth(*image, adjusted(*image, with_gain(2)), image->bounds())),
              1.7);
}

TEST(Adjust, SparesGrainThatIsWiderThanAPixelRightUpToTheSubject) {
  lab::Random random(39);
  const Plane grain = gaussian_blur(lab::draw(600, 600, [&](int, int) { return random.normal(); }),
                                    1.7F, Context());
  const Image gravel = sample("gravel");
  const Image image = lab::draw(600, 600, 3, [&](int x, int y, int) {
    return 0.07F * grain.at(x, y) + (y < 380 ? 0.72F : 0.7F * gravel[0].mirrored(x, y));
  });
  const Image result = adjusted(image, with_gain(2).set("protect-tones", 0));
  EXPECT_LT(figure("the sky", growth(image, result, {0, 0, 600, 340})), 1.25);
  EXPECT_LT(figure("beside the gravel", growth(image, result, {0, 366, 600, 10})), 1.3);
  EXPECT_GT(figure("the gravel", growth(image, result, {0, 386, 600, 200})), 1.6);
}

double light_in(const Image& image, const Rect& rect) {
  return lab::mean(light_of(crop(image, rect))[1]);
}

TEST(Adjust, ProtectingTonesClipsNothingAndKeepsTheLightOfEachSurface) {
  const Image gravel = sample("gravel");
  const Rect rough{0, 0, 190, 300}, beside{206, 0, 14, 300};
  const Image image = lab::draw(300, 300, 3, [&](int x, int y, int) {
    return x < 200 ? std::clamp(1.3F * gravel[0].mirrored(x, y) - 0.3F, 0.02F, 0.98F) : 0.7F;
  });
  const auto clipped = [](const Image& result) {
    return lab::mean(transform(
        Context(), [](float v) { return std::abs(v - 0.5F) > 127.0F / 255 ? 1.0F : 0.0F; },
        result[1]));
  };
  for (const double gain : {-1.0, 0.0, 2.0, 5.0}) {
    const Image result = adjusted(image, with_gain(gain));
    EXPECT_EQ(clipped(result), 0) << gain;
    EXPECT_NEAR(figure("light", light_in(result, rough) / light_in(image, rough)), 1, 0.03) << gain;
    EXPECT_NEAR(figure("beside it", light_in(result, beside) / light_in(image, beside)), 1, 0.02)
        << gain;
  }
  EXPECT_GT(figure("growth", growth(image, adjusted(image, with_gain(2)), rough)), 1.2);
  const Image bare = adjusted(image, with_gain(2).set("protect-tones", 0));
  EXPECT_GT(clipped(bare), 0.03);
  EXPECT_GT(light_in(bare, rough) / light_in(image, rough), 1.2);
}

TEST(Adjust, ProtectingTonesLeavesADarkThingOnATextureAsLightAsItWas) {
  const Image gravel = sample("gravel");
  const Rect thing{120, 120, 60, 180};
  const Image image = lab::draw(300, 300, 3, [&](int x, int y, int) {
    return thing.contains({x, y, 1, 1})
               ? 0.1F
               : std::clamp(1.3F * gravel[0].mirrored(x, y) - 0.3F, 0.02F, 0.98F);
  });
  const Rect inside = thing.grown(-8);
  for (const double gain : {0.0, 2.0}) {
    const double light = light_in(adjusted(image, with_gain(gain)), inside);
    EXPECT_NEAR(figure("light", light / light_in(image, inside)), 1, 0.03) << gain;
  }
}

TEST(Adjust, ProtectingTonesKeepsValuesAboveWhite) {
  const Image bright = lab::draw(120, 120, 3, [](int x, int y, int) {
    return 3 + 0.4F * lab::stripes(x, y, 5) * lab::stripes(x, y, 5, 90);
  });
  const Image result = adjusted(bright, with_gain(2));
  EXPECT_GT(range_of(result[1]).min, 1.5);
  EXPECT_GT(figure("growth", growth(bright, result, bright.bounds())), 1.5);
}

TEST(Adjust, WithoutColourMoireGoesAndTheWeaveStays) {
  const Image image = lab::draw(400, 300, 3, [](int x, int y, int c) {
    const float hue = 0.07F * lab::stripes(x + 20 * std::sin(y / 60.0F), y, 19);
    return 0.5F + 0.05F * lab::stripes(x, y, 3.1F, 20) + std::array{hue, -0.3F * hue, -hue}[c];
  });
  const Image result = adjusted(image, with_gain(1).set("colour", 0));
  EXPECT_LT(figure("codes",
                   255 * lab::deviation(transform(Context(), std::minus(), result[0], result[1]))),
            2);
  EXPECT_GT(figure("dB", lab::psnr(Image(brightness(result, Context())),
                                   Image(brightness(image, Context())))),
            50);
}

Image in_bytes(const Image& image) {
  return lab::draw(image.width(), image.height(), 3,
                   [&](int x, int y, int c) { return std::round(255 * image[c].at(x, y)) / 255; });
}

TEST(Adjust, ACalmedSkyHasNoStepsAt8Bits) {
  lab::Random random(40);
  const Image sky = lab::draw(400, 200, 3, [](int x, int, int) { return 0.3F + x / 14000.0F; });
  const Image image = in_bytes(lab::draw(400, 200, 3, [&](int x, int y, int c) {
    return sky[c].at(x, y) + 0.006F * random.normal();
  }));
  const auto steps = [&](int largest_code) {
    const Image error =
        difference(in_bytes(adjusted(image, with_gain(0), largest_code)), sky, Context());
    const Plane columns = lab::draw(360, 1, [&](int x, int) {
      return lab::mean(crop(error[1], {x + 20, 0, 1, 200}));
    });
    return 255 * lab::deviation(columns);
  };
  EXPECT_LT(figure("codes", steps(255)), 0.08);
  EXPECT_GT(figure("undithered", steps(0)), 0.15);
  EXPECT_EQ(lab::psnr(in_bytes(adjusted(image, with_gain(1), 255)), image), 200);
}

TEST(Adjust, ACheckerOfSinglePixelsBecomesFlat) {
  const Image checker =
      lab::draw(200, 160, 3, [](int x, int y, int) { return static_cast<float>((x + y) % 2); });
  EXPECT_LT(figure("codes", 255 * lab::deviation(
                                      crop(adjusted(checker, with_gain(0))[1], {8, 8, 184, 144}))),
            1);
}

TEST(Adjust, TransparentMarginsChangeNothing) {
  const Image photo = crop(sample("chelsea"), {100, 40, 210, 170});
  const Rect place = photo.bounds().moved(37, 501);
  const Image framed = lab::draw(900, 700, 4, [&](int x, int y, int c) {
    return !place.contains({x, y, 1, 1}) ? (c == 0 ? 1.0F : 0.0F)
           : c < 3                       ? photo[c].at(x - place.x, y - place.y)
                                         : 1;
  });
  for (const double gain : {0.0, 2.0}) {
    const Image result = adjusted(framed, with_gain(gain));
    EXPECT_GT(lab::psnr(crop(result, place), adjusted(photo, with_gain(gain))), 120);
    EXPECT_EQ(result[0].at(5, 5), 1);
  }
}

TEST(Adjust, LeavesTheBlocksOfAJpegSkyAlone) {
  lab::Random random(28);
  const Image sky = lab::draw(
      320, 240, 3, [](int x, int y, int c) { return 0.4F + 0.15F * c + (x + 3 * y) / 6000.0F; });
  const Image noisy = lab::draw(
      320, 240, 3, [&](int x, int y, int c) { return sky[c].at(x, y) + 0.006F * random.normal(); });
  const Image image = lab::through_jpeg(noisy, 75);
  EXPECT_LT(
      figure("dB lost", lab::psnr(image, sky) - lab::psnr(adjusted(image, with_gain(3)), sky)), 2);
}

// How much of a wave of this period a picture holds.
double amount_of(const Image& image, float period, float degrees) {
  return 2 * lab::mean(lab::draw(image.width(), image.height(), [&](int x, int y) {
           return (image[1].at(x, y) - image[1].at(0, 0)) * lab::stripes(x, y, period, degrees);
         }));
}

TEST(Adjust, LoweringMediumEvensBlotchesAndKeepsPoresOnDarkAndLightSkin) {
  for (const float tone : {0.22F, 0.75F}) {
    const Image skin = lab::draw(300, 300, 3, [=](int x, int y, int c) {
      const auto grid = [=](float period) {
        return lab::stripes(x, y, period, 20) + lab::stripes(x, y, period, 110);
      };
      return tone * (1.15F - 0.15F * c) * (1 + 0.03F * grid(3.3F) + 0.025F * grid(15));
    });
    const Image result = adjusted(skin, with_gain(1).set("size", 40).set("medium", 0));
    EXPECT_GT(figure("pores", amount_of(result, 3.3F, 20) / amount_of(skin, 3.3F, 20)), 0.85);
    EXPECT_LT(figure("blotches", amount_of(result, 15, 20) / amount_of(skin, 15, 20)), 0.3);
  }
}

TEST(Adjust, TheScalesGainsMultiplyTheGain) {
  const Image image = crop(sample("chelsea"), {100, 40, 150, 120});
  const Split split = spelled_out(lab::apply_split(
      ImagePicture(image), Settings(filters::split()).set("scales", 3), threaded()));
  const Image expected = lab::draw(150, 120, 3, [&](int x, int y, int c) {
    const auto level = [&](int i) { return split.levels[i][c].at(x, y); };
    return level(2) + 2 * (0.25F * (image[c].at(x, y) - level(0)) - (level(0) - level(1)) +
                           1.5F * (level(1) - level(2)));
  });
  Settings settings = with_gain(2).set("fine", 0.25).set("medium", -1).set("coarse", 1.5);
  EXPECT_GT(lab::psnr(adjusted(image, settings.set("protect-noise", 0).set("protect-tones", 0)),
                      expected),
            100);
}

TEST(Adjust, BrightnessAloneLeavesColourNoiseAsItIs) {
  const Image image = lab::textured_shapes(80, 60, 3, 25);
  const Image texture = difference(
      image, adjusted(image, with_gain(0).set("channels", "brightness").set("protect-tones", 0)),
      Context());
  EXPECT_GT(lab::deviation(texture[0]), 0.03);
  EXPECT_GT(lab::psnr(Image(texture[0].copy()), Image(texture[2].copy())), 120);
}

}  // namespace
}  // namespace strata
