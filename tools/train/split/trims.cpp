#include "tools/train/split/trims.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "tools/train/shared/artwork.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/split/handiwork.h"

namespace strata::train {
namespace {

using lab::Random;

// Where each pixel lies along an arc through the square, and across it.
struct Arc {
  Arc(int side, bool straight, Random& random) : along(side, side), across(side, side) {
    const float left = random.uniform(0.2F, 0.8F) * side, top = random.uniform(0.2F, 0.8F) * side;
    const float angle = some_direction(random) / 57.3F, cosine = std::cos(angle),
                sine = std::sin(angle);
    const float radius = side * (straight ? 30 : random.scale(0.2F, 4));
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const float u = (x - left) * cosine + (y - top) * sine,
                    v = (y - top) * cosine - (x - left) * sine + radius;
        along.at(x, y) = radius * std::atan2(u, v);
        across.at(x, y) = std::sqrt(u * u + v * v) - radius;
      }
    }
  }

  // From 0 to 1. `start` is across, and the ends fade over `softness`.
  Plane strip(float start, float width, float length, float softness) const {
    return transform(
        Context(),
        [=](float u, float v) {
          return std::clamp(0.5F + std::min(v - start, start + width - v), 0.0F, 1.0F) *
                 std::clamp(0.5F + (length / 2 - std::abs(u)) / softness, 0.0F, 1.0F);
        },
        along, across);
  }

  Plane along, across;
};

// Makes a place in periods positive.
constexpr float kPeriodsBefore = 1024;

}  // namespace

void add_hems(Example& example, float period, Random& random) {
  const int side = example.picture.width();
  const Arc arc(side, random.chance(0.25F), random);
  const Colour colour = some_colour(0.35F, 1, random.chance(0.5F) ? 0.02F : 0.2F, random);
  const float own_colour = random.chance(0.35F) ? 0 : 1;
  const Random cloth = random;
  float start = -period;
  for (int count = random.between(1, 4); count > 0; --count) {
    const float width = std::max(5.0F, period * random.scale(1.2F, 6));
    const float roll = random.chance(0.4F) ? 0 : random.uniform(0.1F, 0.8F),
                light = random.uniform(0.7F, 1), slant = random.uniform(-1, 1);
    Image structure = example.structure.copy();
    lay(colour, Plane(side, side, own_colour), structure);
    Random same = cloth;
    Image picture = make_of_lines_at(
        structure,
        transform(
            Context(),
            [=, cosine = std::cos(slant), sine = std::sin(slant)](float u, float v) {
              return kPeriodsBefore + (u * cosine + v * sine) / period;
            },
            arc.along, arc.across),
        period, same);
    for (Image* image : {&picture, &structure}) {
      for (Plane& plane : *image) {
        transform_into(
            plane, Context(),
            [=](float tone, float v) {
              const float off = 2 * (v - start) / width - 1;
              return tone * light * (1 - roll * std::min(1.0F, off * off));
            },
            plane, arc.across);
      }
    }
    const Plane inside = arc.strip(start, width, period * random.scale(12, 80), 1);
    lay(picture, inside, example.picture);
    lay(structure, inside, example.structure);
    lay(Plane(side, side, 1), inside, example.sureness);
    start += width + (random.chance(0.6F) ? 0 : period * random.scale(0.2F, 3));
  }
}

void add_ribs(Example& example, float period, Random& random) {
  const int side = example.picture.width();
  const Arc arc(side, random.chance(0.75F), random);
  // Fewer could be a stave, or a frame.
  const int count = random.between(6, 16);
  const float start = -period * std::floor(count / 2.0F);
  const Plane inside = arc.strip(start, period * count, period * random.scale(2.5F, 25),
                                 1 + period * random.scale(0.05F, 1.5F));
  Image flat(0, 0, 3);
  for (Plane& plane : flat) plane = Plane(side, side, 0.6F);
  const Image ribbed = make_of_lines_at(
      flat,
      transform(
          Context(), [=](float v) { return kPeriodsBefore + v / period; }, arc.across),
      period, random);
  const float depth = random.uniform(0.3F, 1), relative = random.uniform();
  for (int c = 0; c < 3; ++c) {
    const Plane relief = transform(
        Context(), [=](float own, float mean, float share) { return depth * share * (own - mean); },
        ribbed[c], flat[c], inside);
    transform_into(
        example.picture[c], Context(),
        [=](float tone, float change) {
          const float room = std::lerp(std::min(tone, 1.1F - tone), tone * (1.2F - tone), relative);
          return std::clamp(tone + 2 * room * change, 0.0F, 1.0F);
        },
        example.picture[c], relief);
  }
  // Whatever lies below them, the ribs must go.
  transform_into(
      example.sureness, Context(),
      [](float sure, float share) { return std::max(sure, share / 2); }, example.sureness, inside);
}

}  // namespace strata::train
