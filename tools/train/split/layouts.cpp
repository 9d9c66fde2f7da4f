#include "tools/train/split/layouts.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

constexpr float kDegreesPerRadian = 57.29578F;

std::vector<Piece> on_lattice(int side, float size, Random& random) {
  const float aspect = random.chance(0.55F) ? 1 : random.scale(1, 3.2F);
  const float stagger = random.chance(0.45F) ? 0 : random.uniform(0.25F, 0.5F);
  const float jitter = random.chance(0.35F) ? 0 : random.scale(0.02F, 0.35F);
  const float slip = random.chance(0.75F) ? 0 : 1;
  const float angle = some_direction(random) / kDegreesPerRadian, breadth = size / aspect;
  const float tilt = random.chance(0.65F) ? 0 : random.uniform(0.1F, 0.6F) / side;
  const float span = random.scale(150, 600),
              bend = random.chance(0.6F) ? 0 : span * random.scale(0.004F, 0.04F);
  const Plane across = slow_noise(side, span, random), down = slow_noise(side, span, random);
  std::vector<Piece> pieces;
  const int rows = static_cast<int>(1.3F * side / breadth) + 1,
            columns = static_cast<int>(1.3F * side / size) + 2;
  const float start = random.uniform();
  for (int row = -rows; row <= rows; ++row) {
    const float shift = start + stagger * (row & 1) + slip * random.uniform();
    for (int column = -columns; column <= columns; ++column) {
      const float u = size * (column + shift + jitter * random.uniform(-1, 1)),
                  v = breadth * (row + start + jitter * random.uniform(-1, 1));
      const float east = u * std::cos(angle) - v * std::sin(angle),
                  south = u * std::sin(angle) + v * std::cos(angle);
      const float scale = 1 / std::max(0.4F, 1 + tilt * south);
      const float x = side / 2.0F + scale * east, y = side / 2.0F + scale * south;
      if (std::min(x, y) < -size || std::max(x, y) > side + size) continue;
      pieces.push_back({x + bend * sample_at(across, x, y), y + bend * sample_at(down, x, y), angle,
                        scale * size, scale * breadth});
    }
  }
  return pieces;
}

// Takes pieces where there is still room for them.
class Floor {
 public:
  explicit Floor(int side) : taken_(side, side, 0) {}

  bool has_room(int x, int y) const { return taken_.at(x, y) == 0; }
  void put(const Piece& piece, float clearance) {
    pieces.push_back(piece);
    const float cosine = std::cos(piece.angle), sine = std::sin(piece.angle);
    const Rect box = Rect{static_cast<int>(piece.x), static_cast<int>(piece.y), 1, 1}
                         .grown(static_cast<int>(clearance * piece.length) + 1)
                         .intersection(taken_.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        const float u = ((x - piece.x) * cosine + (y - piece.y) * sine) / piece.length,
                    v = ((y - piece.y) * cosine - (x - piece.x) * sine) / piece.breadth;
        if (u * u + v * v < clearance * clearance) taken_.at(x, y) = 1;
      }
    }
  }

  std::vector<Piece> pieces;

 private:
  Plane taken_;
};

}  // namespace

Plane outline_distances(const Plane& segments) {
  const int width = segments.width(), height = segments.height();
  Plane distances(width, height, static_cast<float>(width));
  for (const int way : {1, -1}) {
    for (int j = 0; j < height; ++j) {
      for (int i = 0; i < width; ++i) {
        const int x = way > 0 ? i : width - 1 - i, y = way > 0 ? j : height - 1 - j;
        float& own = distances.at(x, y);
        for (const auto& [dx, dy, step] :
             {std::tuple{-1, 0, 0.96F}, {-1, -1, 1.36F}, {0, -1, 0.96F}, {1, -1, 1.36F}}) {
          const int u = x + way * dx, v = y + way * dy;
          if (u < 0 || v < 0 || u >= width || v >= height) continue;
          own = std::min(
              own, segments.at(u, v) != segments.at(x, y) ? step / 2 : distances.at(u, v) + step);
        }
      }
    }
  }
  return distances;
}

Plane some_contours(const Plane& distances, Random& random) {
  const int side = distances.width();
  if (random.chance(0.5F) && range_of(distances).min < 1)
    return gaussian_blur(distances, random.scale(0.7F, 3), Context());
  const float away = side * random.scale(0.2F, 6), angle = random.uniform(0, 7);
  const float span = random.scale(120, 600), bend = span * random.scale(0.005F, 0.06F);
  const Plane drape = slow_noise(side, span, random);
  const float left = side / 2.0F + away * std::cos(angle),
              top = side / 2.0F + away * std::sin(angle);
  return lab::draw(side, side, [&](int x, int y) {
    return std::sqrt((x - left) * (x - left) + (y - top) * (y - top)) + bend * (3 + drape.at(x, y));
  });
}

std::vector<Piece> lay_out(const Plane& distances, float size, Random& random) {
  const int side = distances.width();
  const float kind = random.uniform();
  if (kind < 0.42F) return on_lattice(side, size, random);

  const bool in_rows = kind < 0.7F;
  const float aspect = random.chance(0.55F) ? 1 : random.scale(1, in_rows ? 2 : 4);
  const float breadth = std::max(2.5F, size / aspect),
              uneven = random.scale(0.03F, in_rows ? 0.2F : 0.4F);
  const float disorder = random.scale(0.02F, in_rows ? 0.12F : 4);
  const Plane contours = some_contours(distances, random);
  Floor floor(side);
  const auto offer = [&](int x, int y, float clearance) {
    if (!floor.has_room(x, y)) return;
    const float angle = std::atan2(contours.mirrored(x + 2, y) - contours.mirrored(x - 2, y),
                                   contours.mirrored(x, y - 2) - contours.mirrored(x, y + 2));
    const float scale = 1 + uneven * random.uniform(-1.5F, 0.7F);
    floor.put({x + random.uniform(-0.4F, 0.4F), y + random.uniform(-0.4F, 0.4F),
               angle + disorder * random.normal(), std::max(scale * size, breadth),
               in_rows ? 0.9F * breadth : scale * breadth},
              clearance);
  };
  for (int y = 0; in_rows && y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      if (std::abs(std::fmod(contours.at(x, y), breadth) - breadth / 2) < 0.6F) offer(x, y, 0.95F);
    }
  }
  const float clearance = random.uniform(0.55F, 0.85F);
  for (int darts = static_cast<int>(8 * side * side / (size * breadth)); darts > 0; --darts)
    offer(random.between(0, side - 1), random.between(0, side - 1), clearance);
  return std::move(floor.pieces);
}

}  // namespace strata::train
