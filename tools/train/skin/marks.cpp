#include "tools/train/skin/marks.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

struct Blemish {
  float sigma;
  Colour density;
  float flatness = 1;  // 1 for a Gaussian, and more for a disc.
  float relief = 0;    // Of a bump's light and shade.
  float head = 0;      // Of a pale point in its middle.
};

Image no_marks(int side) {
  Image marks(side, side, 3);
  for (Plane& plane : marks) plane.fill(0);
  return marks;
}

void add_blemish(const Blemish& blemish, float light, Image& marks, Random& random) {
  const float middle_x = random.uniform(0, marks.width()),
              middle_y = random.uniform(0, marks.height());
  const float stretch = random.chance(0.5F) ? 1 : random.scale(1, 1.75F),
              angle = random.uniform(0, 7),
              lobes = random.chance(0.4F) ? 0 : random.uniform(0, 0.12F);
  const Rect rect = Rect{static_cast<int>(middle_x), static_cast<int>(middle_y), 1, 1}
                        .grown(static_cast<int>(3.3F * stretch * blemish.sigma + 1))
                        .intersection(marks.bounds());
  const float cosine = std::cos(angle), sine = std::sin(angle), light_x = std::cos(light),
              light_y = std::sin(light);
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x) {
      const float dx = (x - middle_x) / blemish.sigma, dy = (y - middle_y) / blemish.sigma;
      const float u = (cosine * dx + sine * dy) / stretch, v = (cosine * dy - sine * dx) * stretch;
      const float round = (u * u + v * v) / 2,
                  square = round + lobes * u * (u * u - 3 * v * v) / (1 + round);
      const float share = std::exp(-std::pow(std::max(0.0F, square), blemish.flatness));
      const float shade = blemish.relief * (light_x * dx + light_y * dy) * share * share,
                  pale = blemish.head * std::exp(-8 * round);
      for (int c = 0; c < 3; ++c) marks[c].at(x, y) += blemish.density[c] * (share - pale) + shade;
    }
  }
}

Colour blood(float amount, Random& random) {
  return {amount * random.uniform(-0.35F, 0.58F), amount, amount * random.uniform(0.55F, 1.1F)};
}

Colour tan(float amount, Random& random) {
  return {amount * random.uniform(0.66F, 0.95F), amount, amount * random.uniform(1, 1.4F)};
}

int how_many(int side, float face, float least, float most, Random& random) {
  return static_cast<int>(random.scale(least, most) * side * side / (face * face) +
                          random.uniform());
}

}  // namespace

Image some_spots(int side, float face, Random& random) {
  Image marks = no_marks(side);
  const float light = random.uniform(0, 7);
  for (int count = random.chance(0.1F) ? 0 : how_many(side, face, 10, 70, random); count > 0;
       --count) {
    const float amount = random.scale(0.05F, 0.45F);
    const bool raised = random.chance(0.35F);
    add_blemish({face * random.scale(0.003F, 0.023F), blood(amount, random),
                 random.chance(0.6F) ? 1 : random.uniform(0.8F, 1.8F),
                 raised ? amount * random.uniform(0, 1) : 0,
                 raised && random.chance(0.4F) ? random.uniform(0.5F, 1.6F) : 0},
                light, marks, random);
  }
  return marks;
}

Image some_moles(int side, float face, Random& random) {
  Image marks = no_marks(side);
  for (int count = how_many(side, face, 2, 25, random); count > 0; --count)
    add_blemish({face * random.scale(0.003F, 0.014F), tan(random.scale(0.12F, 0.9F), random),
                 random.uniform(1, 3)},
                0, marks, random);
  const float freckled = random.scale(0.05F, 0.2F);
  for (int count = random.chance(0.25F) ? how_many(side, face, 40, 700, random) : 0; count > 0;
       --count)
    add_blemish({face * random.scale(0.002F, 0.006F),
                 tan(freckled * random.scale(0.5F, 1.5F), random), 1.5F},
                0, marks, random);
  return marks;
}

Image some_blotches(int side, float face, Random& random) {
  Image marks = no_marks(side);
  const Plane where = slow_noise(side, 0.4F * face, random);
  const auto add = [&](const Colour& density, float finest, float coarsest) {
    const float sigma = face * random.scale(finest, coarsest);
    const Plane noise = gaussian_blur(grain_noise(side, 0, random), sigma, Context());
    const Plane band =
        transform(Context(), std::minus(), noise, gaussian_blur(noise, 3 * sigma, Context()));
    const auto unit = static_cast<float>(1 / lab::deviation(band));
    for (int c = 0; c < 3; ++c) {
      transform_into(
          marks[c], Context(),
          [by = unit * density[c]](float old, float value, float much) {
            return old + by * value * std::clamp(1 + 0.5F * much, 0.2F, 2.0F);
          },
          marks[c], band, where);
    }
  };
  add(blood(random.scale(0.006F, 0.035F), random), 0.008F, 0.045F);
  add(tan(random.scale(0.005F, 0.025F), random), 0.007F, 0.03F);
  const float bumps = random.scale(0.006F, 0.03F);
  add({bumps, bumps, bumps}, 0.005F, 0.014F);
  return marks;
}

}  // namespace strata::train
