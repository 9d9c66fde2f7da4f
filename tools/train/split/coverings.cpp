#include "tools/train/split/coverings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/lab/textures.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/window.h"

namespace strata::train {
namespace {

using lab::Random;

constexpr int kSwatches = 1600;
constexpr int kSwatchSide = 192;
// A Gaussian of the limit over this parts a real surface's texture from its mottling.
constexpr float kLimitPerSigma = 4;
// One of this share of its elements leaves nothing of them.
constexpr float kSigmaPerElement = 0.55F;

// A printer's screens, whose dots grow with the ink and keep the mean tone.
Image halftone(const Image& structure, float period, Random& random) {
  const float depth = random.uniform(0.2F, 1);
  const float angle = random.uniform(0, 90);
  const float between_inks = random.chance(0.6F) ? 30 : 0;
  const float hardness = random.scale(3, 10);
  const Image dots = lab::draw(structure.width(), structure.height(), 3, [&](int x, int y, int c) {
    const float turned = angle + between_inks * c;
    const float screen =
        lab::stripes(x, y, period, turned) + lab::stripes(x, y, period, turned + 90);
    // Nearly uniform from 0 to 1, so that the dots' area is the tone.
    const float threshold = 0.5F + 0.5F * std::tanh(0.75F * screen) / std::tanh(1.5F);
    const float tone = structure[c].at(x, y);
    const float width = std::min({1 / hardness, tone, 1 - tone}) + 1e-3F;
    return std::lerp(tone, std::clamp(0.5F + (tone - threshold) / (2 * width), 0.0F, 1.0F), depth);
  });
  Image out = difference(dots, structure, Context());
  const Image drift = gaussian_blur(out, 1.5F * period, Context());
  return difference(dots, drift, Context());
}

// Thin threads that cross, as in gauze, netting or a sieve. They are ruled much as a table is, and
// the mean is 0.
Plane net(int side, float period, Random& random) {
  const int families = random.chance(0.75F) ? 2 : 3;
  const float first = random.chance(0.6F) ? 0.04F * random.normal() : random.uniform(0, 3.2F);
  const float sag = period * random.scale(0.03F, 0.7F), uneven = random.scale(0.05F, 0.6F);
  const float half_width = std::max(0.45F, period * random.scale(0.04F, 0.16F));
  const Plane gauges = grain_noise(64, 0, random);
  Plane open(side, side, 1);
  for (int family = 0; family < families; ++family) {
    const float angle = first + std::numbers::pi_v<float> * family / families;
    const float cosine = std::cos(angle), sine = std::sin(angle);
    const float pitch = period * (families == 2 ? random.scale(0.6F, 1) : 1),
                ink = random.uniform(0.5F, 1);
    const Plane slack = slow_noise(side, period * random.scale(8, 40), random);
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const float place = (8 * side + x * cosine + y * sine + sag * slack.at(x, y)) / pitch;
        const auto thread = static_cast<int>(place);
        const float middle = 0.5F + 0.15F * uneven * gauges.at(thread % 64, 2 * family);
        const float reach = half_width * (1 + uneven * gauges.at(thread % 64, 2 * family + 1));
        const float distance = pitch * std::abs(place - thread - middle);
        open.at(x, y) *= 1 - ink * std::clamp(0.5F + reach - distance, 0.0F, 1.0F);
      }
    }
  }
  open = gaussian_blur(open, random.scale(0.3F, 0.8F), Context());
  return transform(Context(), std::minus(), open, gaussian_blur(open, period, Context()));
}

// Scales the channels alike, so that their mean has this deviation.
void set_deviation(Image& image, float wanted) {
  const float own =
      std::max(lab::deviation(brightness(image, Context())), 0.5 * lab::deviation(image[0]));
  for (Plane& plane : image) {
    transform_into(
        plane, Context(), [gain = wanted / (own + 1e-5F)](float v) { return gain * v; }, plane);
  }
}

// Makes other kinds of a surface: a relief in raking light, two tones, or only its cracks and
// spots.
Plane restyled(const Plane& surface, float sigma, Random& random) {
  const Plane soft = gaussian_blur(surface, random.scale(0.5F, 1.5F), Context());
  Image detail(transform(Context(), std::minus(), soft, gaussian_blur(surface, sigma, Context())));
  set_deviation(detail, 1);
  const float style = random.uniform(), level = random.uniform(0.3F, 1.1F);
  if (style < 0.3F) {
    const int dx = random.between(0, 2), dy = random.between(dx == 0 ? 1 : -2, 2);
    return transform(Context(), std::minus(), soft, crop(soft, soft.bounds().moved(dx, dy)));
  }
  return transform(
      Context(),
      [=](float v) {
        return style < 0.55F ? std::clamp(3 * v, -1.0F, 1.0F) : std::clamp(v + level, -1.5F, 0.0F);
      },
      detail[0]);
}

// Near black and white a texture is clipped, which moves its mean. For each of evenly spaced tones,
// this has the offset that moves it back. Without it, a network learns to lighten pale surfaces.
constexpr int kOffsetSteps = 32;
template <class Depth>
std::array<float, kOffsetSteps + 2> clipping_offsets(const Plane& texture, Depth depth_at) {
  std::array<float, 500> samples{};
  for (int i = 0; i < std::ssize(samples); ++i)
    samples[i] = texture.at(i * 7919 % texture.width(), i * texture.height() / 500);
  std::array<float, kOffsetSteps + 2> offsets{};
  for (int step = 0; step < std::ssize(offsets); ++step) {
    const float tone = std::min(1.0F, static_cast<float>(step) / kOffsetSteps);
    const float depth = depth_at(tone), most = 0.7F * std::abs(depth);
    for (int round = 0; round < 8; ++round) {
      float lost = 0;
      for (const float sample : samples) {
        const float value = tone + depth * sample;
        lost += value - std::clamp(value + offsets[step], 0.0F, 1.0F);
      }
      offsets[step] = std::clamp(offsets[step] + lost / samples.size(), -most, most);
    }
  }
  return offsets;
}

// The largest tenth serve as patterns that must stay.
float swatch_size(size_t index) {
  const float place = static_cast<float>(index) / kSwatches;
  return place < 0.9F ? 2.2F * std::pow(12.0F, place / 0.9F) : 26.4F + 400 * (place - 0.9F);
}

}  // namespace

Coverings::Coverings(const std::filesystem::path& surfaces, uint64_t seed)
    : surfaces_(shelve_surfaces(surfaces)), swatches_(kSwatches, [seed](size_t index) {
        Random random(seed * 2'000'003 + index);
        const lab::TextureKind* kind = nullptr;
        while (kind == nullptr || kind->held_out) kind = &one_of(lab::texture_kinds(), random);
        const float size = swatch_size(index);
        return Swatch{size, lab::make_texture(*kind, kSwatchSide, kSwatchSide, size, random)};
      }) {}

Plane Coverings::pattern(int side, float smallest, float largest, Random& random) const {
  const auto index_of = [](float size) {
    int index = 0;
    while (index < kSwatches - 1 && swatch_size(index) < size) index += 3;
    return std::min(index, kSwatches - 1);
  };
  const Swatch& swatch = swatches_[random.between(index_of(smallest), index_of(largest))];
  if (swatch.size < 4 || random.chance(0.7F))
    return Window(swatch.plane.bounds(), side, random).of(swatch.plane);

  // In perspective.
  const float tilt = random.uniform(0.2F, 0.9F) / side;
  const float squeeze = random.uniform(0.85F, 1.3F);
  const float centre = swatch.plane.width() / 2.0F;
  const Plane seen = lab::draw(side, side, [&](int x, int y) {
    const float nearness = 1 + tilt * (y - side / 2.0F);
    return sample_at(swatch.plane, centre + (x - side / 2.0F) / nearness,
                     centre + squeeze * (y - side / 2.0F) / nearness);
  });
  return Window(seen.bounds(), side, random).of(seen);
}

Image Coverings::photographed(int side, float limit, Random& random, float* element) const {
  const Surface& surface = one_of(surfaces_, random);
  const auto own_width = static_cast<float>(surface.stock.width());
  const float widest = std::min(2.3F * limit / surface.grain, 1.7F * own_width);
  Pose pose{.x = std::floor(side / 2.0F),
            .y = std::floor(side / 2.0F),
            .u = random.uniform(0.25F, 0.75F),
            .v = random.uniform(0.25F, 0.75F),
            .width = widest * random.scale(0.28F, 1),
            .angle = random.between(0, 3) * std::numbers::pi_v<float> / 2,
            .squeeze = random.chance(0.5F) ? 1.0F : -1.0F};
  if (random.chance(0.35F)) {
    // Pixel for pixel, which keeps it crisp.
    pose.width = own_width / std::exp2(std::max(0.0F, std::ceil(std::log2(own_width / widest))));
  } else {
    if (random.chance(0.6F)) pose.angle = random.uniform(0, 7);
    if (random.chance(0.3F)) pose.squeeze *= random.scale(0.5F, 1.2F);
    if (random.chance(0.3F)) pose.tilt = random.uniform(-0.7F, 0.7F) / side;
  }
  if (element != nullptr) *element = surface.element * pose.width;
  return surface.stock.seen(side, pose);
}

Image Coverings::variation(int side, float limit, Random& random) const {
  const bool real = random.chance(0.6F);
  const float colourful = random.chance(0.6F) ? 0 : random.scale(0.15F, real ? 1.5F : 0.8F);
  Image colours(0, 0, 3);
  Plane grey;
  if (real) {
    colours = photographed(side, limit, random);
    if (colourful == 0) colours = Image(brightness(colours, Context()));
    const float sigma = limit * random.scale(0.13F, 0.42F);
    if (colourful == 0 && random.chance(0.35F)) colours[0] = restyled(colours[0], sigma, random);
    colours = difference(colours, gaussian_blur(colours, sigma, Context()), Context());
    grey = brightness(colours, Context());
  } else {
    grey = pattern(side, limit / 8, limit * (random.chance(0.75F) ? 0.8F : 1.3F), random);
  }
  Image out(side, side, 3);
  for (int c = 0; c < 3; ++c) {
    const float tint = 1 + 0.3F * colourful * random.normal();
    if (!real && colourful > 0) colours[c] = pattern(side, limit / 8, limit * 0.6F, random);
    const float own = real ? colourful : 0.6F * colourful, shared = real ? tint - own : tint;
    transform_into(
        out[c], Context(), [=](float a, float b) { return shared * a + own * b; }, grey,
        colourful > 0 ? colours[c] : grey);
  }
  set_deviation(out, 1);
  return out;
}

Image Coverings::cover(const Image& structure, float limit, Random& random, float boldness) const {
  if (boldness == 1 && random.chance(0.04F))
    return halftone(structure, std::max(2.6F, limit * random.scale(0.12F, 0.6F)), random);
  const int side = structure.width();
  const bool netted = boldness >= 1 && limit > 8 && random.chance(boldness > 1 ? 0.4F : 0.05F);
  Image texture = netted ? Image(0, 0, 3) : variation(side, limit, random);
  if (netted) {
    const Plane threads = net(side, random.scale(4, 0.9F * limit), random);
    for (Plane& plane : texture) plane = threads.copy();
    set_deviation(texture, 1);
  }
  if (random.chance(netted ? 0.6F : 0.12F)) {
    const Image second = variation(side, limit, random);
    const float mix = random.uniform(0.2F, 0.7F);
    for (int c = 0; c < 3; ++c) {
      transform_into(
          texture[c], Context(), [=](float a, float b) { return 0.9F * (a + mix * b); }, texture[c],
          second[c]);
    }
  }
  const float amplitude =
      (random.chance(0.82F) ? random.scale(0.035F, 0.16F) : random.scale(0.005F, 0.04F)) *
      (random.chance(0.7F) ? boldness : -boldness);
  // Shadows scale with the tone, and grain or ink does not.
  const float relative = random.chance(0.6F) ? (random.chance(0.6F) ? 1 : 0) : random.uniform();
  const float fade = random.chance(0.7F) ? 0 : random.uniform(-1.4F, 1.4F) / side;
  const auto depth_at = [=](float tone) { return amplitude * (1 + relative * (2.1F * tone - 1)); };
  for (int c = 0; c < 3; ++c) {
    const auto offsets = clipping_offsets(texture[c], depth_at);
    for (int y = 0; y < side; ++y) {
      const float here = 1 + fade * (y - side / 2.0F);
      const float* tone = structure[c].row(y);
      float* row = texture[c].row(y);
      for (int x = 0; x < side; ++x) {
        const float place = kOffsetSteps * std::clamp(tone[x], 0.0F, 1.0F);
        const auto step = static_cast<int>(place);
        const float offset = offsets[step] + (place - step) * (offsets[step + 1] - offsets[step]);
        row[x] = tone[x] + here * (offset + depth_at(tone[x]) * row[x]);
      }
    }
  }
  return texture;
}

Image Coverings::make_of_surface(Image& structure, float limit, float largest,
                                 Random& random) const {
  float element = 0;
  Image surface = photographed(structure.width(), largest, random, &element);
  const float sigma =
      std::max(limit / kLimitPerSigma, element > largest ? 0 : kSigmaPerElement * element);
  const float contrast =
      random.chance(0.25F) ? random.scale(0.15F, 0.7F) : random.scale(0.7F, 2.2F);
  const float own_colour = random.chance(0.5F) ? 0 : random.uniform(0.5F, 1);
  const auto middle = static_cast<float>(lab::mean(surface[1])) + 0.05F;
  // Light falls on it, in its own colour or in that of the structure.
  const Plane light = brightness(structure, Context());
  for (int c = 0; c < 3; ++c) {
    const auto mean = static_cast<float>(lab::mean(surface[c]));
    transform_into(
        structure[c], Context(),
        [=](float tone, float grey) {
          return std::min(0.92F, std::lerp(tone, grey * (mean + 0.05F) / middle, own_colour));
        },
        structure[c], light);
    transform_into(
        surface[c], Context(),
        [gain = contrast / std::max(middle, mean), mean](float value) {
          return std::max(-0.9F, gain * (value - mean));
        },
        surface[c]);
    const Plane mottling = gaussian_blur(surface[c], sigma, Context());
    // Less so near white, which would clip.
    const auto lit = [](float tone, float change) {
      return std::clamp(tone + change * tone * (1 - tone * tone), 0.0F, 1.0F);
    };
    transform_into(surface[c], Context(), lit, structure[c], surface[c]);
    transform_into(structure[c], Context(), lit, structure[c], mottling);
  }
  return surface;
}

}  // namespace strata::train
