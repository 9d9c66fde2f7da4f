#include "tools/train/pattern/scanner.h"

#include <algorithm>
#include <array>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "common/methods/pattern/windows.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/artwork.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

template <class Function>
void change_each(Image& image, Function f) {
  for (Plane& plane : image) transform_into(plane, Context(), f, plane);
}

void clip(Image& image) {
  change_each(image, [](float value) { return std::min(1.0F, std::max(0.0F, value)); });
}

// The lens is soft, and the colours' sensors do not quite line up.
Image through_lens(Image light, float period, Random& random) {
  if (random.chance(0.8F)) {
    const float most = std::clamp(0.3F * period, 0.55F, 3.0F);
    light = gaussian_blur(light, random.scale(0.35F, period == 0 ? 1.5F : most), Context());
  }
  if (random.chance(0.25F)) {
    const float shift = random.uniform(0.05F, 0.4F);
    const int across = random.between(0, 1);
    for (const int way : {-1, 1}) {
      lay(crop(light[1 + way], light.bounds().moved(way * across, way * (1 - across))),
          Plane(light.width(), light.height(), shift), light[1 + way]);
    }
  }
  return light;
}

// Fading, or the contrast and saturation that a scanner's program adds.
void adjust_tones(Image& image, Random& random) {
  if (random.chance(0.5F)) return;
  const float black = random.uniform(-0.2F, 0.25F), white = random.uniform(0.75F, 1.2F);
  const float saturation = random.scale(0.6F, 1.7F);
  const Plane grey = brightness(image, Context());
  for (Plane& plane : image) {
    transform_into(
        plane, Context(),
        [=](float value, float y) {
          return black + (white - black) * (y + saturation * (value - y));
        },
        plane, grey);
  }
}

void add_sensor_noise(Image& image, float amount, Random& random) {
  const int side = image.width();
  const float colourful = random.uniform(), grain = random.uniform(-0.5F, 0.9F);
  const Plane shared = grain_noise(side, grain, random);
  for (Plane& plane : image) {
    transform_into(
        plane, Context(),
        [=](float value, float grey, float own) {
          return value + amount * (grey + colourful * (own - grey));
        },
        plane, shared, grain_noise(side, grain, random));
  }
}

void sharpen(Image& image, float amount, float radius) {
  for (Plane& plane : image) {
    transform_into(
        plane, Context(), [=](float own, float soft) { return own + amount * (own - soft); }, plane,
        gaussian_blur(plane, radius, Context()));
  }
}

Plane any_screen(const Plane& screens) {
  return transform(
      Context(), [](float screen) { return std::min(screen, 1.0F); }, screens);
}

// Whoever scans a print in black and white sets the threshold so that most of it shows.
float threshold_for(const Plane& grey, const Page& page, Random& random) {
  const float usual = random.uniform(0.45F, 0.75F), care = random.uniform(0.1F, 1);
  const Plane inside = any_screen(page.screens);
  const double share = lab::mean(inside);
  if (share == 0) return usual;
  const auto tone =
      static_cast<float>(lab::mean(transform(Context(), std::multiplies(), grey, inside)) / share);
  return std::lerp(usual, std::clamp(tone, 0.25F, 0.78F), care);
}

// Where the threshold left solid black or white, nothing is left of the screen.
void forget_solids(const Plane& bits, float period, Plane& screens) {
  // Over a narrower blur, each gap between a dark tone's dots would be a black crack.
  constexpr float kLeastMix = 0.001F, kLeastBlurPixels = 9;
  transform_into(
      screens, Context(),
      [](float screen, float white) { return std::min(white, 1 - white) < kLeastMix ? 0 : screen; },
      screens, gaussian_blur(bits, std::max(kLeastBlurPixels, period), Context()));
}

// The scan and its truth go through this with the same random numbers. Without `grit`, they skip
// what only roughens.
Image develop(Image light, const Page& page, bool grit, Random random) {
  Random of_lens(random.between(0, 1 << 30));
  // A threshold makes lines sharp again, and so they are to stay.
  if (!page.drawn && (grit || !page.bitonal))
    light = through_lens(std::move(light), page.period, of_lens);
  Image image = values_of(std::move(light));
  Random of_noise(random.between(0, 1 << 30));
  if (!page.drawn) {
    adjust_tones(image, random);
    const float noise =
        random.chance(0.1F) ? 0 : random.scale(0.002F, page.bitonal ? 0.06F : 0.025F);
    if (grit) add_sensor_noise(image, noise, of_noise);
    if (random.chance(0.35F)) {
      const float amount = random.uniform(0.3F, 1.5F);
      sharpen(image, page.dots && !grit ? amount / 2 : amount, random.scale(0.6F, 1.8F));
    }
  }
  clip(image);
  if (random.chance(0.2F) || page.bitonal) {
    const Plane grey = brightness(image, Context());
    for (Plane& plane : image) plane = grey.copy();
  }
  if (page.bitonal) {
    const float level = page.drawn ? 0.73F : threshold_for(image[0], page, random);
    if (grit) change_each(image, [=](float value) { return value > level ? 1.0F : 0.0F; });
    return image;
  }
  const float enlarged = random.chance(0.08F) ? random.uniform(1.05F, 1.6F) : 1;
  if (enlarged > 1 && page.period == 0)
    image = resample(image, image.width(), image.height(), 1 / enlarged, Kernel::kCubic, Context());
  const int quality = random.chance(0.45F) ? random.between(random.chance(0.2F) ? 35 : 70, 97) : 0;
  if (!grit) return image;
  if (quality > 0) return lab::through_jpeg(image, quality);
  change_each(image, [](float value) { return std::nearbyint(255 * value) / 255; });
  return image;
}

// Clipping, sharpening and thresholds change how much light the dots leave. A print's tone is what
// the scan shows, so each tone of the truth gets the scan's mean light there.
void match_light(const Image& scan, const Plane& screens, Image& truth) {
  constexpr int kKnots = 12, kMostScreens = 8;
  // A tone with far fewer pixels than this keeps its light.
  constexpr float kDoubtPixels = 30;
  // Lines and edges are no tone.
  constexpr float kMostEvenDetail = 0.05F;
  for (int c = 0; c < 3; ++c) {
    Plane light = truth[c].copy(), scanned = scan[c].copy();
    const Plane soft = gaussian_blur(truth[c], 1.5F, Context());
    turn_to_light(light);
    turn_to_light(scanned);
    std::array<float, kMostScreens*(kKnots + 2)> excess{}, pixels{};
    const auto for_pixels = [&](const auto& visit) {
      for (int y = 0; y < light.height(); ++y) {
        for (int x = 0; x < light.width(); ++x) {
          if (screens.at(x, y) == 0) continue;
          const float place = kKnots * truth[c].at(x, y);
          const int knot = static_cast<int>(place);
          visit(static_cast<int>(screens.at(x, y)) * (kKnots + 2) + knot, place - knot, x, y);
        }
      }
    };
    for_pixels([&](int knot, float next, int x, int y) {
      if (std::abs(truth[c].at(x, y) - soft.at(x, y)) > kMostEvenDetail) return;
      const float more = scanned.at(x, y) - light.at(x, y);
      excess[knot] += (1 - next) * more;
      pixels[knot] += 1 - next;
      excess[knot + 1] += next * more;
      pixels[knot + 1] += next;
    });
    // Black stays black.
    for (size_t i = 0; i < excess.size(); ++i)
      excess[i] = i % (kKnots + 2) == 0 ? 0 : excess[i] / (pixels[i] + kDoubtPixels);
    for_pixels([&](int knot, float next, int x, int y) {
      light.at(x, y) += excess[knot] + next * (excess[knot + 1] - excess[knot]);
    });
    turn_from_light(light);
    truth[c] = std::move(light);
  }
  clip(truth);
}

// A threshold loses tones for good: what it left is all that can be known of them. So around each
// place the truth gets the light of the bits.
void follow_bits(const Plane& bits, const Page& page, Image& truth) {
  constexpr float kLeastBlurPixels = 3, kLeastLight = 0.004F;
  const float sigma = std::max(kLeastBlurPixels, 0.8F * page.period);
  const Plane toned = transform(
      Context(), [](float screen, float ink) { return screen > 0 && ink < 0.05F ? 1.0F : 0.0F; },
      page.screens, page.ink);
  const auto mean_of = [&](const Plane& plane) {
    return gaussian_blur(transform(Context(), std::multiplies(), plane, toned), sigma, Context());
  };
  Plane light = truth[0].copy();
  turn_to_light(light);
  transform_into(
      light, Context(),
      [](float own, float had, float wanted, float all) {
        // Towards black by a factor of the light, and towards white by one of the ink.
        return wanted < had
                   ? own * (wanted + 0.1F * kLeastLight) / (had + 0.1F * kLeastLight)
                   : 1 - (1 - own) * (all - wanted + kLeastLight) / (all - had + kLeastLight);
      },
      light, mean_of(light), mean_of(bits), mean_of(toned));
  turn_from_light(light);
  for (Plane& plane : truth) plane = light.copy();
  clip(truth);
}

}  // namespace

Scan scan_page(Page page, Random& random) {
  const Random chain(random.between(0, 1 << 30));
  Scan scan{develop(std::move(page.light.scan), page, true, chain)};
  scan.patterned = any_screen(page.screens);
  scan.truth = scan.picture.copy();
  scan.dots = page.dots;
  scan.sandy = page.sandy;
  scan.displayed = page.displayed;
  scan.bitonal = page.bitonal;
  if (page.period == 0) return scan;

  Image truth = develop(std::move(page.light.truth), page, !page.dots, chain);
  if (page.dots) match_light(scan.picture, page.screens, truth);
  if (page.bitonal && !page.drawn) follow_bits(scan.picture[0], page, truth);
  // A line that the threshold made black stays black, however thin it was.
  for (int c = 0; page.bitonal && c < 3; ++c) {
    transform_into(
        truth[c], Context(),
        [](float tone, float bit, float ink) {
          return tone * (1 - (1 - bit) * smooth_step(ink, 0.2F, 0.45F));
        },
        truth[c], scan.picture[c], page.ink);
  }
  if (page.bitonal) forget_solids(scan.picture[0], page.period, scan.patterned);
  // The lens spreads a pattern a little past its edge.
  scan.patterned = transform(
      Context(), [](float share) { return std::min(1.0F, 4 * share); },
      gaussian_blur(scan.patterned, page.drawn ? 0.4F : std::clamp(0.15F * page.period, 0.6F, 2.0F),
                    Context()));
  lay(truth, scan.patterned, scan.truth);
  return scan;
}

}  // namespace strata::train
