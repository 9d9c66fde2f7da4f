#include "common/image/coarse_grid.h"

#include <algorithm>

namespace strata {

Places places_of(int first, int count, int length) {
  Places places(count);
  for (int i = 0; i < count; ++i)
    places[i] = static_cast<float>(((first + i) % length + length) % length);
  return places;
}

Plane sample_grid(const Plane& grid, const Nodes& nodes, const Places& across, const Places& down) {
  struct Tap {
    int node, next;
    float share;
  };
  const auto tap_at = [&](float place, float origin, int count) {
    const float index = std::clamp((place - origin) / nodes.spacing, 0.0F, count - 1.0F);
    const int node = static_cast<int>(index);
    return Tap{node, std::min(node + 1, count - 1), index - node};
  };
  const int width = static_cast<int>(across.size());
  std::vector<Tap> taps(width);
  for (int x = 0; x < width; ++x) taps[x] = tap_at(across[x], nodes.origin_x, grid.width());

  Plane out(width, static_cast<int>(down.size())), pair(width, 2);
  int paired = -1;
  for (int y = 0; y < out.height(); ++y) {
    const Tap row = tap_at(down[y], nodes.origin_y, grid.height());
    for (int side = 0; side < 2 && row.node != paired; ++side) {
      const float* from = grid.row(side == 0 ? row.node : row.next);
      std::ranges::transform(taps, pair.row(side), [from](const Tap& tap) {
        return from[tap.node] + tap.share * (from[tap.next] - from[tap.node]);
      });
    }
    paired = row.node;
    std::transform(
        pair.row(0), pair.row(0) + width, pair.row(1), out.row(y),
        [share = row.share](float upper, float lower) { return upper + share * (lower - upper); });
  }
  return out;
}

}  // namespace strata
