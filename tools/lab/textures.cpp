#include "tools/lab/textures.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"

namespace strata::lab {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

float wave(float turns) { return std::sin(2 * kPi * turns); }
float centred(float value) { return value - std::round(value); }
// 0 to 1 over one pixel around a distance of 0.
float edge(float pixels) { return std::clamp(pixels + 0.5F, 0.0F, 1.0F); }

// From −1 to 1, and the same for the same cell.
float cell_value(float u, float v, uint32_t salt) {
  uint32_t hash = static_cast<uint32_t>(static_cast<int>(std::floor(u))) * 0x9E3779B1U ^
                  static_cast<uint32_t>(static_cast<int>(std::floor(v))) * 0x85EBCA77U ^
                  salt * 0xC2B2AE3DU;
  for (int round = 0; round < 2; ++round) hash = (hash ^ (hash >> 15)) * 0x2C1B3C6DU;
  return static_cast<float>(hash >> 8) * 0x1p-23F - 1;
}

Plane white_noise(int width, int height, Random& random) {
  return draw(width, height, [&](int, int) { return random.normal(); });
}

Plane smooth_noise(int width, int height, float size, Random& random) {
  const Plane coarse =
      white_noise(static_cast<int>(width / size) + 2, static_cast<int>(height / size) + 2, random);
  return resample(coarse, width, height, 1 / size, Kernel::kCubic, Context());
}

// Paints value(u, v), in units of `size`, turned and sometimes warped as cloth is.
Plane lattice(int width, int height, float size, Random& random,
              const std::function<float(float, float)>& value) {
  const float angle =
      random.chance(0.25F) ? random.between(0, 3) * kPi / 4 : random.uniform(0, kPi);
  const float cosine = std::cos(angle) / size;
  const float sine = std::sin(angle) / size;
  const float length = size * random.scale(3, 14);
  const float warp = random.chance(0.5F) ? 0 : random.uniform(0, 0.12F) * length / size;
  const Plane du = smooth_noise(width, height, length, random);
  const Plane dv = smooth_noise(width, height, length, random);
  return draw(width, height, [&](int x, int y) {
    return value(x * cosine + y * sine + warp * du.at(x, y),
                 y * cosine - x * sine + warp * dv.at(x, y));
  });
}

Plane lines(int width, int height, float size, Random& random) {
  const float hardness = random.scale(0.3F, size / 1.5F);
  const float offset = random.chance(0.5F) ? 0 : random.uniform(-0.7F, 0.7F);
  const float unevenness = random.chance(0.6F) ? 0 : random.uniform(0, 0.5F);
  const uint32_t salt = random.between(0, 1 << 30);
  return lattice(width, height, size, random, [=](float u, float) {
    return std::tanh(hardness * (wave(u) + offset + unevenness * cell_value(2 * u, 0, salt)));
  });
}

Plane weave(int width, int height, float size, Random& random) {
  const int style = random.between(0, 3);
  const float aspect = random.chance(0.6F) ? 1 : random.uniform(1, 1.6F);
  const float hardness = random.scale(0.3F, 3);
  const float slubs = random.chance(0.5F) ? 0 : random.uniform(0, 0.4F);
  const uint32_t salt = random.between(0, 1 << 30);
  return lattice(width, height, size, random, [=](float u, float v) {
    const float a = wave(u);
    const float b = wave(v * aspect);
    const float over = a * b > 0 ? std::abs(a) : std::abs(b);
    const float pattern =
        std::array{a * b, (a + b) / 2, std::max(a, b), over + 0.4F * a * b}[style];
    return std::tanh(hardness * pattern) +
           slubs * (cell_value(2 * u, v / 5, salt) + cell_value(u / 5, 2 * v, salt + 1));
  });
}

Plane dots(int width, int height, float size, Random& random) {
  const float radius = random.uniform(0.18F, 0.45F);
  const float stagger = random.chance(0.6F) ? 0 : 0.5F;
  const float jitter = random.chance(0.6F) ? 0 : random.uniform(0, 0.5F - radius);
  const float softness = random.scale(1, 1 + size / 4);
  const uint32_t salt = random.between(0, 1 << 30);
  return lattice(width, height, size, random, [=](float u, float v) {
    u += stagger * std::round(v);
    const float x = centred(u) + jitter * cell_value(u + 0.5F, v + 0.5F, salt);
    const float y = centred(v) + jitter * cell_value(u + 0.5F, v + 0.5F, salt + 1);
    return edge((radius - std::hypot(x, y)) * size / softness);
  });
}

struct Cell {
  float value;   // Its own, from −1 to 1.
  float border;  // The distance to its border.
};

Cell voronoi(float u, float v, float jitter, uint32_t salt, float stagger = 0) {
  std::array<float, 2> nearest{9, 9};
  float value = 0;
  for (int i = 0; i < 9; ++i) {
    const float row =
        std::floor(v) + static_cast<float>(i / 3 - 1);  // NOLINT(bugprone-integer-division)
    const float shift = stagger * std::fmod(std::abs(row), 2.0F);
    const float column = std::floor(u - shift) + static_cast<float>(i % 3 - 1);
    const float x = column + shift + 0.5F + jitter * cell_value(column, row, salt) - u;
    const float y = row + 0.5F + jitter * cell_value(column, row, salt + 1) - v;
    const float distance = std::sqrt(x * x + y * y);
    if (distance < nearest[0]) value = cell_value(column, row, salt + 2);
    nearest = {std::min(nearest[0], distance),
               std::min(nearest[1], std::max(nearest[0], distance))};
  }
  return {value, (nearest[1] - nearest[0]) / 2};
}

Plane mosaic(int width, int height, float size, Random& random) {
  const float jitter = random.uniform(0.08F, 0.48F);
  const float grout = random.uniform(0.25F, 0.45F + size / 14);
  const float variety = random.scale(0.05F, 0.6F);
  const float softness =
      random.chance(0.6F) ? random.uniform(0.3F, 1) : random.uniform(1, 1 + size / 4);
  const uint32_t salt = random.between(0, 1 << 30);
  return lattice(width, height, size, random, [=](float u, float v) {
    const Cell cell = voronoi(u, v, jitter, salt);
    return edge((cell.border * size - grout) / softness) * (1 + variety * cell.value);
  });
}

Plane bricks(int width, int height, float size, Random& random) {
  const float length = random.chance(0.4F) ? 1 : random.uniform(1.5F, 3);
  const float stagger = random.chance(0.3F) ? 0 : random.uniform(0.3F, 0.5F);
  const float mortar = random.uniform(0.3F, 0.5F + size / 14);
  const float variety = random.scale(0.05F, 0.5F);
  const float course = size / std::sqrt(length);
  const uint32_t salt = random.between(0, 1 << 30);
  return lattice(width, height, course, random, [=](float u, float v) {
    u = u / length + stagger * std::floor(v);
    const float border = std::min(std::abs(centred(u)) * length, std::abs(centred(v))) * course;
    return edge(border - mortar) * (1 + variety * cell_value(u, v, salt));
  });
}

Plane stitches(int width, int height, float size, Random& random) {
  const bool knitted = random.chance(0.5F);
  const float gap = random.uniform(0, 1);
  return lattice(width, height, size, random, [=](float u, float v) {
    const float x = std::abs(centred(u));
    if (knitted) return wave(v * 1.4F + 1.6F * x) * wave(x) + gap * wave(x);
    return std::exp(-30 * std::pow(x - std::abs(centred(v)), 2.0F)) - gap * 2 * x;
  });
}

Plane grain(int width, int height, float size, Random& random) {
  const Plane noise =
      gaussian_blur(white_noise(width, height, random), size / 5 - 0.3F + 1e-3F, Context());
  const float spread = static_cast<float>(deviation(noise));
  const float hardness = random.chance(0.7F) ? 0.1F : random.scale(0.5F, 3);
  const float offset = random.uniform(-1, 1);
  return transform(
      Context(), [=](float n) { return std::tanh(hardness * (n / spread + offset)); }, noise);
}

// Octaves of noise, lit from one side: plaster, paper, skin and rock.
Plane relief(int width, int height, float size, Random& random) {
  const float falloff = random.uniform(0.4F, 0.9F);
  const bool creased = random.chance(0.4F);
  Plane sum(width + 1, height + 1, 0);
  for (int octave = 0; size / static_cast<float>(2 << octave) >= 1; ++octave) {
    const float weight = std::pow(falloff, static_cast<float>(octave));
    transform_into(
        sum, Context(), [=](float s, float n) { return s + weight * (creased ? std::abs(n) : n); },
        sum, smooth_noise(width + 1, height + 1, size / static_cast<float>(2 << octave), random));
  }
  const float dx = random.uniform(-2, 2), dy = random.uniform(-2, 2), own = random.uniform(0, 1);
  return draw(width, height, [&](int x, int y) {
    return (own - dx - dy) * sum.at(x, y) + dx * sum.at(x + 1, y) + dy * sum.at(x, y + 1);
  });
}

// Ellipses dropped on top of each other, each with a shaded body and a shadow.
struct Heap {
  float length, breadth;  // Half axes.
  float spread;           // Of the directions, in radians.
  float layers;
  float shadow, variety, light;
};

Plane drop(int width, int height, const Heap& heap, Random& random) {
  Plane plane(width, height, 0.3F);
  const Plane flow = smooth_noise(width, height, random.scale(30, 150), random);
  const float direction = random.uniform(0, kPi), bend = random.uniform(0, 0.6F);
  const float sun = random.uniform(0, 2 * kPi), sun_x = std::cos(sun), sun_y = std::sin(sun);
  const auto count =
      static_cast<int>(heap.layers * width * height / (kPi * heap.length * heap.breadth));
  for (int i = 0; i < count; ++i) {
    const float cx = random.uniform(0, width), cy = random.uniform(0, height);
    const float angle = direction + bend * sample_at(flow, cx, cy) + heap.spread * random.normal();
    const float a = heap.length * random.scale(0.55F, 1.5F),
                b = heap.breadth * random.scale(0.6F, 1.4F);
    const float tone = 0.6F + heap.variety * random.normal();
    const float cosine = std::cos(angle), sine = std::sin(angle);
    const float rim = 1 + b / 3;
    const auto reach_x = static_cast<int>(std::hypot(a * cosine, b * sine) + rim + 1);
    const auto reach_y = static_cast<int>(std::hypot(a * sine, b * cosine) + rim + 1);
    const Rect box = Rect{static_cast<int>(cx) - reach_x, static_cast<int>(cy) - reach_y,
                          2 * reach_x + 1, 2 * reach_y + 1}
                         .intersection(plane.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        const float u = ((x - cx) * cosine + (y - cy) * sine) / a;
        const float v = ((y - cy) * cosine - (x - cx) * sine) / b;
        const float outside = (std::sqrt(u * u + v * v) - 1) * std::min(a, b);
        if (outside > rim) continue;
        const float body = tone + heap.light * ((x - cx) * sun_x + (y - cy) * sun_y) / a;
        const float under = plane.at(x, y) * (1 - heap.shadow * std::min(1.0F, 1 - outside / rim));
        plane.at(x, y) = std::lerp(under, body, edge(-outside));
      }
    }
  }
  return plane;
}

Plane pebbles(int width, int height, float size, Random& random) {
  return drop(width, height,
              {size * 0.55F, size * random.uniform(0.28F, 0.5F), kPi, random.scale(0.7F, 3),
               random.uniform(0.1F, 0.9F), random.uniform(0.04F, 0.2F), random.uniform(0, 0.3F)},
              random);
}

// Fur, hair, grass and straw.
Plane fibres(int width, int height, float size, Random& random) {
  return drop(width, height,
              {size * random.scale(0.7F, 2.5F), std::max(0.5F, size * random.scale(0.07F, 0.2F)),
               random.scale(0.08F, 2.5F), random.scale(0.6F, 2.5F), random.uniform(0, 0.6F),
               random.uniform(0.1F, 0.25F), random.uniform(0, 0.2F)},
              random);
}

Plane honeycomb(int width, int height, float size, Random& random) {
  return lattice(width, height, size, random, [=](float u, float v) {
    return edge(voronoi(u, v * 1.15F, 0, 0, 0.5F).border * size - 0.7F);
  });
}

Plane scales(int width, int height, float size, Random& random) {
  return lattice(width, height, size, random, [](float u, float v) {
    const float row = std::floor(2 * v);
    const float upper = std::hypot(centred(u + row / 2), v - row / 2);
    return upper < 0.5F ? upper : std::hypot(centred(u + row / 2 + 0.5F), v - row / 2 - 0.5F);
  });
}

Plane herringbone(int width, int height, float size, Random& random) {
  return lattice(width, height, size, random, [](float u, float v) {
    return std::tanh(2 * wave(v + 3 * std::abs(centred(u / 3))));
  });
}

// The ridges of a fingerprint or a brain coral.
Plane labyrinth(int width, int height, float size, Random& random) {
  Plane plane = white_noise(width, height, random);
  for (int round = 0; round < 6; ++round) {
    plane = transform(
        Context(), [](float near, float far) { return std::tanh(12 * (near - far)); },
        gaussian_blur(plane, size / 6, Context()), gaussian_blur(plane, size / 3.5F, Context()));
  }
  return plane;
}

constexpr std::array<TextureKind, 14> kKinds{{{"lines", false, lines},
                                              {"weave", false, weave},
                                              {"dots", false, dots},
                                              {"mosaic", false, mosaic},
                                              {"bricks", false, bricks},
                                              {"stitches", false, stitches},
                                              {"grain", false, grain},
                                              {"relief", false, relief},
                                              {"pebbles", false, pebbles},
                                              {"fibres", false, fibres},
                                              {"honeycomb", true, honeycomb},
                                              {"scales", true, scales},
                                              {"herringbone", true, herringbone},
                                              {"labyrinth", true, labyrinth}}};

}  // namespace

std::span<const TextureKind> texture_kinds() { return kKinds; }

Plane make_texture(const TextureKind& kind, int width, int height, float size, Random& random) {
  return normalise_texture(kind.paint(width, height, size, random), size);
}

Plane normalise_texture(const Plane& plane, float size) {
  Plane detail =
      transform(Context(), std::minus(), plane, gaussian_blur(plane, 4 + 1.2F * size, Context()));
  const auto scale = static_cast<float>(1 / (deviation(detail) + 1e-6));
  transform_into(
      detail, Context(), [scale](float value) { return scale * value; }, detail);
  return detail;
}

}  // namespace strata::lab
