#include "tools/train/shared/scenes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/gaussian.h"

namespace strata::train {
namespace {

using lab::Random;
constexpr float kPi = std::numbers::pi_v<float>;

std::map<float, Rect> bounds_of_segments(const Plane& segments) {
  std::map<float, Rect> all;
  for (int y = 0; y < segments.height(); ++y) {
    for (int x = 0; x < segments.width(); ++x) {
      Rect& box = all.try_emplace(segments.at(x, y), Rect{x, y, 1, 1}).first->second;
      const int left = std::min(box.x, x);
      box = {left, box.y, std::max(box.right(), x + 1) - left, y + 1 - box.y};
    }
  }
  return all;
}

struct Point {
  float x, y;
};

// Paints with the coverage that a signed distance in pixels gives, negative inside.
struct Brush {
  Image& image;
  Plane& segments;
  std::array<float, 3> colour;
  float softness;
  float opacity;
  float segment;  // 0 leaves the segments alone.

  void fill(Point centre, float reach, const std::function<float(float, float)>& distance) const {
    const Rect box = Rect{static_cast<int>(centre.x), static_cast<int>(centre.y), 1, 1}
                         .grown(static_cast<int>(reach + softness + 2))
                         .intersection(image.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        const float t =
            std::clamp(0.5F - distance(x - centre.x, y - centre.y) / softness, 0.0F, 1.0F);
        if (t == 0) continue;
        const float cover = opacity * t * t * (3 - 2 * t);
        for (int c = 0; c < 3; ++c) image[c].at(x, y) += cover * (colour[c] - image[c].at(x, y));
        if (segment != 0 && t > 0.5F) segments.at(x, y) = segment;
      }
    }
  }

  void line(Point from, Point to, float width) const {
    const float dx = (to.x - from.x) / 2, dy = (to.y - from.y) / 2;
    fill({from.x + dx, from.y + dy}, std::hypot(dx, dy) + width, [=](float x, float y) {
      const float t = std::clamp((x * dx + y * dy) / (dx * dx + dy * dy + 1e-6F), -1.0F, 1.0F);
      return std::sqrt((x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy)) - width / 2;
    });
  }
};

void paint_curve(const Brush& brush, Point at, Random& random) {
  const float width = random.scale(1, 6);
  const float wander = random.chance(0.4F) ? 0 : random.uniform(0, 0.2F);
  float angle = random.chance(0.2F) ? random.between(0, 3) * kPi / 2 : random.uniform(0, 2 * kPi);
  float turn = 0;
  for (int steps = static_cast<int>(random.scale(4, 40)); steps > 0; --steps) {
    const Point next{at.x + 5 * std::cos(angle), at.y + 5 * std::sin(angle)};
    brush.line(at, next, width);
    at = next;
    turn = 0.8F * turn + wander * random.normal();
    angle += turn;
  }
}

// With no sides, an ellipse.
void paint_polygon(const Brush& brush, Point centre, float radius, int sides, Random& random) {
  const float angle = random.chance(0.3F) ? 0 : random.uniform(0, kPi);
  const float cosine = std::cos(angle), sine = std::sin(angle),
              squeeze = std::max(1.0F, random.scale(0.6F, 4));
  std::vector<Point> normals;
  normals.reserve(sides);
  for (int i = 0; i < sides; ++i)
    normals.push_back({std::cos(2 * kPi * i / sides), std::sin(2 * kPi * i / sides)});
  brush.fill(centre, 2 * radius, [&](float x, float y) {
    const float u = x * cosine + y * sine, v = (y * cosine - x * sine) * squeeze;
    const float length = std::sqrt(u * u + v * v) + 1e-6F;
    const auto beyond = [&](const Point& normal) {
      return (u * normal.x + v * normal.y - radius) /
             std::sqrt(normal.x * normal.x + squeeze * squeeze * normal.y * normal.y);
    };
    float distance = sides == 0 ? beyond({u / length + 1e-6F, v / length}) : -1e9F;
    for (const Point& normal : normals) distance = std::max(distance, beyond(normal));
    return distance;
  });
}

}  // namespace

Image flatten_segments(const Image& photo, const Plane& segments, float sigma) {
  Image out = image_like(photo);
  for (const auto& [label, box] : bounds_of_segments(segments)) {
    const Plane inside = transform(
        Context(), [wanted = label](float segment) { return segment == wanted ? 1.0F : 0.0F; },
        crop(segments, box));
    const Plane weight = gaussian_blur(inside, sigma, Context());
    for (int c = 0; c < photo.channels(); ++c) {
      const Plane sum = gaussian_blur(
          transform(Context(), std::multiplies(), inside, crop(photo[c], box)), sigma, Context());
      for (int y = 0; y < box.height; ++y) {
        for (int x = 0; x < box.width; ++x) {
          if (inside.at(x, y) > 0) out[c].at(box.x + x, box.y + y) = sum.at(x, y) / weight.at(x, y);
        }
      }
    }
  }
  return out;
}

Plane merge_segments(const Image& photo, const Plane& segments, float width) {
  struct Region {
    float area = 0;
    std::array<float, 3> sums{};
    std::map<float, float> borders;  // Their lengths, by neighbour.

    // About a disc's diameter, and twice a strip's width.
    float width() const {
      float around = 1;
      for (const auto& border : borders) around += border.second;
      return 5 * area / around;
    }
  };
  std::map<float, Region> regions;
  std::map<float, float> owners;
  for (int y = 0; y < segments.height(); ++y) {
    for (int x = 0; x < segments.width(); ++x) {
      const float own = segments.at(x, y);
      Region& region = regions[own];
      ++region.area;
      for (int c = 0; c < 3; ++c) region.sums[c] += photo[c].at(x, y);
      for (const float other : {segments.mirrored(x + 1, y), segments.mirrored(x, y + 1)}) {
        if (other == own) continue;
        ++region.borders[other];
        ++regions[other].borders[own];
      }
    }
  }
  for (const auto& region : regions) owners[region.first] = region.first;

  while (regions.size() > 1) {
    const auto narrowest =
        std::ranges::min_element(regions, {}, [](const auto& one) { return one.second.width(); });
    if (narrowest->second.width() >= width) break;
    const float label = narrowest->first;
    const Region gone = std::move(regions.extract(narrowest).mapped());
    // It joins a neighbour with a long border and a like colour.
    const float heir = std::ranges::max_element(gone.borders, {}, [&](const auto& border) {
                         const Region& other = regions[border.first];
                         float unlike = 0.1F;
                         for (int c = 0; c < 3; ++c)
                           unlike +=
                               std::abs(other.sums[c] / other.area - gone.sums[c] / gone.area);
                         return border.second / (unlike * unlike);
                       })->first;
    regions[heir].area += gone.area;
    for (int c = 0; c < 3; ++c) regions[heir].sums[c] += gone.sums[c];
    for (const auto& [other, length] : gone.borders) {
      regions[other].borders.erase(label);
      if (other == heir) continue;
      regions[other].borders[heir] += length;
      regions[heir].borders[other] += length;
    }
    for (auto& owner : owners) {
      if (owner.second == label) owner.second = heir;
    }
  }
  return transform(
      Context(), [&](float label) { return owners.at(label); }, segments);
}

Image snap_outlines(const Image& flattened, const Image& photo) {
  BilateralFilter filter({.radius = 4, .sigma_space = 2.5F, .sigma_range = 0.09F});
  const Rect padded = photo.bounds().grown(filter.margin());
  Image snapped = image_like(flattened);
  filter.apply(crop(flattened, padded).views(), crop(photo, padded).views(), nullptr,
               photo.bounds(), snapped);
  return snapped;
}

Plane zoom_segments(const Plane& segments, int side, float zoom, Random& random) {
  const auto start = [&](int length) {
    return random.uniform(0, std::max(0.0F, length - side / zoom));
  };
  const float left = start(segments.width()), top = start(segments.height());
  const bool turned = random.chance(0.5F);
  return lab::draw(side, side, [&](int x, int y) {
    // The four nearest vote, which rounds the stairs off.
    const float u = left + (turned ? y : x) / zoom, v = top + (turned ? x : y) / zoom;
    const int i = static_cast<int>(u), j = static_cast<int>(v);
    std::array<float, 4> labels{}, votes{};
    for (int corner = 0; corner < 4; ++corner) {
      const int across = i + corner % 2, down = j + corner / 2;
      labels[corner] = segments.mirrored(across, down);
      votes[std::ranges::find(labels, labels[corner]) - labels.begin()] +=
          (1 - std::abs(u - across)) * (1 - std::abs(v - down));
    }
    return labels[std::ranges::max_element(votes) - votes.begin()];
  });
}

Image paint_segments(const Plane& segments, Random& random) {
  const float colourful = random.scale(0.03F, 0.3F);
  std::vector<std::array<float, 3>> palette(random.between(3, 23));
  for (auto& colour : palette) {
    const float tone = random.uniform(0.1F, 0.95F);
    for (float& value : colour)
      value = std::clamp(tone + colourful * random.normal(), 0.02F, 0.98F);
  }
  Image image(0, 0, 3);
  for (int c = 0; c < 3; ++c) {
    image[c] = transform(
        Context(),
        [&](float label) { return palette[static_cast<size_t>(label) % palette.size()][c]; },
        segments);
  }
  return gaussian_blur(image, 0.45F, Context());
}

Image shaded_ground(int side, Random& random) {
  const float tone = random.uniform(0.1F, 0.9F);
  const float shading = random.chance(0.2F) ? 0 : random.scale(0.02F, 0.2F);
  const float colourful = random.scale(0.02F, 0.2F);
  const float cell = side * random.scale(0.4F, 2.5F);
  const int cells = static_cast<int>(side / cell) + 3;
  const Plane light = lab::draw(cells, cells, [&](int, int) { return random.normal(); });
  std::array<float, 3> colour{};
  for (float& value : colour) value = tone + colourful * random.normal();
  const Image coarse = lab::draw(cells, cells, 3, [&](int x, int y, int c) {
    return std::clamp(colour[c] + shading * (light.at(x, y) + 3 * colourful * random.normal()),
                      0.04F, 0.96F);
  });
  return resample(coarse, side, side, 1 / cell, Kernel::kCubic, Context());
}

void paint_discs(Image& image, Plane& segments, Random& random) {
  for (int disc = 0, count = random.between(1, 3); disc < count; ++disc) {
    Brush brush{image, segments,      {}, random.chance(0.3F) ? 0.01F : random.scale(1, 3),
                1,     2500.0F + disc};
    const float tone = random.uniform(0.15F, 0.85F), colourful = random.chance(0.5F) ? 0 : 0.15F;
    for (float& value : brush.colour)
      value = std::clamp(tone + colourful * random.normal(), 0.0F, 1.0F);
    paint_polygon(brush, {random.uniform(0, image.width()), random.uniform(0, image.height())},
                  random.scale(15, 110), 0, random);
  }
}

void paint_fields(Image& image, Plane& segments, Random& random) {
  const float softness = random.chance(0.6F) ? 0.01F : random.scale(1, 4);
  const bool tinted = random.chance(0.6F);
  const auto side = static_cast<float>(image.width());
  for (int field = 0, count = random.between(2, 4); field < count; ++field) {
    Brush brush{image, segments, {}, softness, 1, 2000.0F + field};
    const float tone = random.uniform(0.1F, 0.9F);
    for (float& value : brush.colour)
      value = std::clamp(tone + (tinted ? 0.15F * random.normal() : 0), 0.0F, 1.0F);
    const float angle =
        random.chance(0.6F) ? random.between(0, 3) * kPi / 2 : random.uniform(0, 2 * kPi);
    const float cosine = std::cos(angle), sine = std::sin(angle);
    const float beyond = field == 0 ? 2 * side : side * random.uniform(-0.35F, 0.2F);
    brush.fill({side / 2, side / 2}, side,
               [=](float x, float y) { return x * cosine + y * sine - beyond; });
  }
}

void paint_shapes(Image& image, Plane& segments, Random& random) {
  for (int count = random.between(1, 5); count > 0; --count) {
    const float tone = random.chance(0.5F) ? random.uniform(0, 0.2F) : random.uniform();
    const float colourful = random.chance(0.5F) ? 0.05F : 0.35F;
    Brush brush{image, segments, {}, random.chance(0.8F) ? random.uniform(1, 2.2F) : 0.01F, 1, 0};
    for (float& value : brush.colour)
      value = std::clamp(tone + colourful * random.normal(), 0.0F, 1.0F);
    const Point at{random.uniform(0, image.width()), random.uniform(0, image.height())};
    const float choice = random.uniform();
    const int sides = std::array{3, 4, 4, 5, 0, 0}[random.between(0, 5)];
    if (choice < 0.5F) {
      paint_curve(brush, at, random);
    } else if (choice < 0.8F) {
      brush.segment = 1000 + count;
      paint_polygon(brush, at, random.scale(4, 70), sides, random);
    } else {
      brush.softness = random.scale(3, 40);
      brush.opacity = random.uniform(0.2F, 0.8F);
      paint_polygon(brush, at, random.scale(15, 80), sides, random);
    }
  }
}

}  // namespace strata::train
