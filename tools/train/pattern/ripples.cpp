#include "tools/train/pattern/ripples.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/train/shared/artwork.h"

namespace strata::train {
namespace {

using lab::Random;

Image some_bands(int side, float step, Random& random) {
  const float kind = random.uniform();
  const float period = kind < 0.5F    ? random.scale(10, 36)
                       : kind < 0.87F ? random.scale(28, 72)
                                      : random.scale(70, 200);
  Plane pattern = band_pattern(side, period / step, step, random);
  if (period > 30 && random.chance(0.12F)) {
    // A weave that is too coarse for the cleaner.
    pattern =
        Lattice(period / step, some_direction(random), random, random.chance(0.7F) ? 90 : 60)
            .draw(random_cell(random), Warp(side, random.scale(0.1F, 3), 800 / step, 0, random));
  }
  const float depth = random.scale(period > 70           ? 0.012F
                                   : random.chance(0.5F) ? 0.003F
                                                         : 0.015F,
                                   0.13F);
  const float fading = random.chance(0.4F) ? 0 : random.scale(0.08F, 0.8F);
  const float tinted = random.chance(0.7F) ? 0 : random.scale(0.1F, 0.8F);
  const Plane slow = slow_noise(side, random.scale(400, 2000) / step, random);
  Image relief(0, 0, 3);
  for (Plane& plane : relief) {
    plane = transform(
        Context(),
        [=, own = depth * (1 + tinted * random.normal())](float band, float hill) {
          return own * band * std::max(0.0F, 1 + fading * hill);
        },
        pattern, slow);
  }
  return relief;
}

// In turns. Two grids beat, and perspective and the lens bend the beat into rings and saddles.
Plane beat_phases(int side, float step, Random& random) {
  constexpr float kBendPixels = 1500;
  for (;;) {
    const float curvature = step * step * random.scale(1e-5F, 4e-4F);
    std::array<float, 3> square, cube;
    for (float& factor : square) factor = curvature * random.normal() / 2;
    for (float& factor : cube) factor = curvature * random.normal() * step / kBendPixels;
    const float left = side * random.uniform(-0.6F, 1.6F), top = side * random.uniform(-0.6F, 1.6F);
    const float carrier = random.chance(0.65F) ? 0 : step / random.scale(6, 80),
                angle = random.uniform();
    const auto at = [&, u = carrier * wave(angle), v = carrier * wave(angle - 0.25F)](float x,
                                                                                      float y) {
      return x * (u + x * (square[0] + x * cube[0] / 3) + y * (square[1] + x * cube[1])) +
             y * (v + y * (square[2] + y * cube[2] / 3));
    };
    // It must have a few fringes, that are not all too fine to see.
    const float x = side / 2.0F - left, y = side / 2.0F - top;
    const float frequency = std::hypot(at(x + 1, y) - at(x, y), at(x, y + 1) - at(x, y)) / step;
    if (frequency < 1 / 160.0F || frequency > 1 / 7.0F) continue;
    Plane phases = slow_noise(side, random.scale(400, 1500) / step, random);
    const float wobble = random.scale(0.03F, 1.2F);
    for (int j = 0; j < side; ++j) {
      for (int i = 0; i < side; ++i)
        phases.at(i, j) = wobble * phases.at(i, j) + at(i - left, j - top);
    }
    return phases;
  }
}

void add_fringes(const Plane& phases, float depth, float step, Random& random, Image& relief) {
  // The hues go round; or green takes turns with magenta, or red with blue; or it is grey.
  constexpr std::array<Colour, 4> kTurns{
      {{0, 0.33F, 0.67F}, {0, 0.5F, 0}, {0, 0.25F, 0.5F}, {0, 0, 0}}};
  const float kind = random.uniform(), way = random.chance(0.5F) ? 1 : -1, first = random.uniform();
  const Colour& turns = kTurns[kind < 0.3F ? 0 : kind < 0.65F ? 1 : kind < 0.8F ? 2 : 3];
  const float jitter = random.scale(0.01F, 0.15F), cutoff = step / random.scale(4, 30),
              fading = random.scale(0.1F, 0.7F);
  Colour cosines, sines;
  for (int c = 0; c < 3; ++c) {
    const float own = depth * random.scale(0.55F, 1.4F),
                turn = first + way * turns[c] + jitter * random.normal();
    cosines[c] = own * wave(turn);
    sines[c] = own * wave(turn - 0.25F);
  }
  const int side = phases.width();
  const Plane slow = slow_noise(side, random.scale(400, 1800) / step, random);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const float phase = phases.at(x, y), across = phases.at(x > 0 ? x - 1 : 1, y) - phase,
                  down = phases.at(x, y > 0 ? y - 1 : 1) - phase;
      const float square = across * across + down * down;
      // The lens and the sensor soften what is fine.
      const float size = std::max(0.0F, 1 + fading * slow.at(x, y)) *
                         std::max(0.0F, 1 - 6 * square) / std::sqrt(1 + square / (cutoff * cutoff));
      const float turn = phase - std::floor(phase), cosine = wave(turn), sine = wave(turn - 0.25F);
      for (int c = 0; c < 3; ++c)
        relief[c].at(x, y) += size * (cosines[c] * cosine + sines[c] * sine);
    }
  }
}

Image some_moire(int side, float step, Random& random) {
  Image relief(side, side, 3);
  for (Plane& plane : relief) plane.fill(0);
  const float depth = random.scale(0.012F, 0.1F);
  const Plane main = beat_phases(side, step, random);
  add_fringes(main, depth, step, random, relief);
  for (int count = random.between(0, 2); count > 0; --count) {
    // A harmonic, another beat, or the sum of two.
    const float kind = random.uniform(),
                own = kind < 0.35F   ? 2
                      : kind < 0.75F ? 0
                                     : 1,
                other = own == 2 ? 0 : 1;
    add_fringes(transform(
                    Context(), [=](float a, float b) { return own * a + other * b; }, main,
                    beat_phases(side, step, random)),
                depth * random.uniform(0.15F, 0.8F), step, random, relief);
  }
  return relief;
}

}  // namespace

Plane band_pattern(int side, float period, float step, Random& random) {
  const float span = random.scale(400, 1800) / step, steep = random.scale(0.2F, 3),
              duty = random.uniform(-0.6F, 0.6F);
  const Warp warp(
      side,
      random.chance(0.4F) ? 0 : span * random.scale(0.0005F, period * step < 12 ? 0.008F : 0.025F),
      span, random.chance(0.7F) ? 0 : random.scale(0.01F, period * step < 12 ? 0.1F : 0.3F),
      random);
  // A lamp brightens faster than it fades.
  const float jagged = random.chance(0.5F) ? 0 : random.scale(0.15F, 0.8F),
              second = random.uniform(), third = random.uniform();
  Cell cell([=](float u, float) {
    return std::tanh(steep * (wave(u) + duty)) +
           std::tanh(steep) * jagged * (wave(2 * u + second) + jagged * wave(3 * u + third));
  });
  const Lattice lattice(period, some_direction(random), random);
  Plane bands = lattice.draw(cell.normalise(), warp);
  if (random.chance(0.65F)) return bands;
  // A scanner's bands differ from each other, and have streaks between them.
  constexpr float kStepsPerPeriod = 8;
  const Plane depths = grain_noise(side, 5, random),
              streaks = grain_noise(side, random.uniform(0.8F, 2), random);
  const float uneven = random.scale(0.05F, 0.4F), streaky = random.scale(0.05F, 0.4F);
  transform_into(
      bands, Context(),
      [&](float band, float x, float y) {
        const int place = mirror(static_cast<int>(kStepsPerPeriod * lattice.u(x, y)), side);
        return band * (1 + uneven * depths.at(place, 0)) + streaky * streaks.at(place, 0);
      },
      bands, warp.x, warp.y);
  return bands;
}

Ripple::Ripple(int side, float step, bool of_display, Random& random)
    : moire(of_display),
      area(side, side, 1),
      relief(moire ? some_moire(side, step, random) : some_bands(side, step, random)) {
  // It may multiply the picture, add to it, or show most in the shadows.
  const float kind = random.uniform(0, moire ? 0.65F : 1);
  in_black = kind < 0.5F ? 0.12F : kind < 0.75F ? 1 : random.uniform(0, 1.5F);
  in_white = kind < 0.5F ? 1.5F : kind < 0.75F ? 1 : random.uniform(0.2F, 1.5F);
  // A display has a frame, and a lamp lights only a part of a room.
  while (random.chance(0.22F)) {
    Plane part = Artwork::shape(side, random);
    if (!moire && random.chance(0.5F))
      part = gaussian_blur(part, random.scale(3, 40) / step, Context());
    transform_into(
        area, Context(), [](float own, float other) { return own * (1 - other); }, area, part);
  }
  for (Plane& plane : relief) transform_into(plane, Context(), std::multiplies(), plane, area);
}

void Ripple::lay(const Image& part, Image& picture) const {
  for (int c = 0; c < 3; ++c) {
    transform_into(
        picture[c], Context(),
        [low = in_black, high = in_white](float value, float height) {
          return std::min(1.0F, std::max(0.0F, value + height * (low + value * (high - low))));
        },
        picture[c], part[c]);
  }
}

}  // namespace strata::train
