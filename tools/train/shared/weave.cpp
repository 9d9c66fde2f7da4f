#include "tools/train/shared/weave.h"

#include <cmath>

#include "common/image/pointwise.h"

namespace strata::train {
namespace {

using lab::Random;

// Of deviation about 1. Each thread has a thickness of its own, which changes along it.
Plane threads(const Lattice& lattice, const Warp& warp, Random& random) {
  const int side = warp.x.width();
  const Plane slubs = grain_noise(side, 3, random), gauges = grain_noise(side, 0, random);
  const float uneven = random.scale(0.05F, 0.5F), weft = random.scale(0.4F, 1.2F),
              woven = random.uniform(0, 0.8F);
  const Cell ridge([](float u, float) { return -wave(u); });
  return transform(
      Context(),
      [&](float x, float y) {
        const float u = lattice.u(x, y), v = lattice.v(x, y);
        const int i = static_cast<int>(u) % side, j = static_cast<int>(v) % side;
        const float along = 1 + uneven * (gauges.at(i, 0) + slubs.at(j, i * 7 % side));
        const float across = 1 + uneven * (gauges.at(j, 1) + slubs.at(i, j * 7 % side));
        return along * ridge.at(u, 0) + weft * across * ridge.at(v, 0) +
               2 * woven * ridge.at(u / 2, 0) * ridge.at(v / 2, 0);
      },
      warp.x, warp.y);
}

// Domes in a honeycomb, lit from one side.
Cell honeycomb_cell(Random& random) {
  const float light = random.uniform(0, 1),
              relief = random.chance(0.4F) ? 0 : random.uniform(0.3F, 1);
  const float steep = random.uniform(-0.5F, 0.5F), sign = random.chance(0.5F) ? 1 : -1;
  const auto height = [=](float u, float v) {
    const float sum = wave(u) + wave(v) + wave(u - v);
    return sum + 0.4F * steep * sum * sum;
  };
  Cell cell([&](float u, float v) {
    const float slope =
        height(u + 0.05F * wave(light), v + 0.05F * wave(light + 0.25F)) - height(u, v);
    return sign * (1 - relief) * height(u, v) + 4 * relief * slope;
  });
  return cell.normalise();
}

}  // namespace

Plane weave(const Warp& warp, float period, Random& random) {
  const float kind = random.uniform(), degrees = some_direction(random);
  const float aspect = random.chance(0.5F) ? 1 : random.scale(0.7F, 1.4F);
  if (kind < 0.3F) return Lattice(period, degrees, random, 60).draw(honeycomb_cell(random), warp);
  if (kind < 0.6F) return threads(Lattice(period, degrees, random, 90, aspect), warp, random);
  return Lattice(period, degrees, random, random.chance(0.6F) ? 90 : random.uniform(50, 130),
                 aspect)
      .draw(random_cell(random), warp);
}

}  // namespace strata::train
