#include "common/methods/select/cells.h"

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/distance.h"
#include "common/kernels/islands.h"
#include "common/kernels/window.h"

namespace strata {

Plane negated(const Plane& set) { return transform(Context(), std::negate(), set); }

Plane common_to(const Plane& one, const Plane& other) {
  return transform(
      Context(), [](float a, float b) { return std::min(a, b); }, one, other);
}

Plane joined(const Plane& one, const Plane& other) {
  return transform(
      Context(), [](float a, float b) { return std::max(a, b); }, one, other);
}

Plane eroded(const Plane& plane, int radius) {
  Plane out;
  WindowFilter().min(crop(plane, plane.bounds().grown(radius)).view(), 2 * radius + 1, out);
  return out;
}

Plane dilated(const Plane& plane, int radius) {
  Plane out;
  WindowFilter().max(crop(plane, plane.bounds().grown(radius)).view(), 2 * radius + 1, out);
  return out;
}

Pins cells_in(const Plane& set) {
  Pins cells;
  for (int y = 0; y < set.height(); ++y) {
    for (int x = 0; x < set.width(); ++x) {
      if (set.at(x, y) > 0) cells.push_back({x, y});
    }
  }
  return cells;
}

Rect box_around(const Pins& cells) {
  Rect box;
  for (const auto& [x, y] : cells) box = box.joined({x, y, 1, 1});
  return box;
}

std::vector<Pins> pieces_of(const Plane& set, int least_cells) {
  const Islands islands(set);
  std::vector<Pins> pieces(islands.all().size());
  for (const Pin& cell : cells_in(set)) pieces[islands.at(cell.x, cell.y)].push_back(cell);
  std::erase_if(pieces, [&](const Pins& piece) { return std::ssize(piece) < least_cells; });
  return pieces;
}

float mean_in(const Plane& logits, const Pins& cells) {
  float sum = 0;
  for (const auto& [x, y] : cells) sum += limited(logits.at(x, y));
  return sum / static_cast<float>(cells.size());
}

Plane islands_on_border(const Plane& set, double share) {
  const Rect all = set.bounds(), inner = all.grown(-1);
  Plane found(all.width, all.height, -1);
  for (const Pins& island : pieces_of(set, 1)) {
    const auto on_border = std::ranges::count_if(island, [&](const Pin& cell) {
      return !inner.contains({cell.x, cell.y, 1, 1});
    });
    if (on_border <= share * 2 * (all.width + all.height)) continue;
    for (const auto& [x, y] : island) found.at(x, y) = 1;
  }
  return found;
}

Plane island_at(const Plane& logits, const Pin& cell) {
  const Islands islands(logits);
  Plane island = logits.copy();
  for (const auto& [x, y] : cells_in(logits)) {
    if (islands.at(x, y) != islands.at(cell.x, cell.y)) island.at(x, y) = -kSureLogit / 2;
  }
  return island;
}

Heart heart_of(const Plane& set) {
  const Plane depths = depth_in(set);
  Heart heart;
  for (int y = 0; y < set.height(); ++y) {
    for (int x = 0; x < set.width(); ++x) {
      if (depths.at(x, y) <= heart.depth) continue;
      const int room = std::min({x + 1, y + 1, set.width() - x, set.height() - y});
      const float depth = std::min(depths.at(x, y), static_cast<float>(room));
      if (depth > heart.depth) heart = {{x, y}, depth};
    }
  }
  return heart;
}

float overlap_of(const Plane& one, const Plane& other) {
  int both = 0, either = 0;
  for (int y = 0; y < one.height(); ++y) {
    const float *a = one.row(y), *b = other.row(y);
    for (int x = 0, width = one.width(); x < width; ++x) {
      both += std::min(a[x], b[x]) > 0 ? 1 : 0;
      either += std::max(a[x], b[x]) > 0 ? 1 : 0;
    }
  }
  return static_cast<float>(both) / static_cast<float>(std::max(1, either));
}

}  // namespace strata
