// The three scales and the protection of noise, through the pixels that the layer gets.
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/split/noise.h"
#include "plugins/pixels/render.h"
#include "tests/gegl_graph.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Image adjusted(const Image& image, const Settings& settings) {
  babl_init();
  const host::Source source(interleaved(image));
  return planes_of(
      host::render_adjusted(source, apply(source, settings, threaded()),
                            settings.filter().textures(settings), image.bounds(), threaded()),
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

TEST(Adjust, MeasuresTheNoise) {
  for (const float noise : {0.003F, 0.008F, 0.025F}) {
    const Image image = noisy_and_woven(300, noise, 5);
    EXPECT_NEAR(NoiseLevel(ImagePicture(image), threaded()).between(0, 100) / noise, 1, 0.15);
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
  const Result split = spelled_out(
      apply(ImagePicture(image), Settings(filters::split()).set("scales", 3), threaded()));
  const Image expected = lab::draw(150, 120, 3, [&](int x, int y, int c) {
    const auto level = [&](int i) { return split.levels[i][c].at(x, y); };
    return level(2) + 2 * (0.25F * (image[c].at(x, y) - level(0)) - (level(0) - level(1)) +
                           1.5F * (level(1) - level(2)));
  });
  Settings settings = with_gain(2).set("fine", 0.25).set("medium", -1).set("coarse", 1.5);
  EXPECT_GT(lab::psnr(adjusted(image, settings.set("protect-noise", 0)), expected), 100);
}

TEST(Adjust, BrightnessAloneLeavesColourNoiseAsItIs) {
  const Image image = lab::textured_shapes(80, 60, 3, 25);
  const Image texture =
      difference(image, adjusted(image, with_gain(0).set("channels", "brightness")), Context());
  EXPECT_GT(lab::deviation(texture[0]), 0.03);
  EXPECT_GT(lab::psnr(Image(texture[0].copy()), Image(texture[2].copy())), 120);
}

}  // namespace
}  // namespace strata
