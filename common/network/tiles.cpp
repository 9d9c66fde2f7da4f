#include "common/network/tiles.h"

#include "common/image/tiling.h"

namespace strata {

Rect NetworkTiles::seen_for(const Rect& part, const Rect& bounds) const {
  const auto whole = [grid = reach_.grid](const Rect& rect) {
    return Rect{rect.x, rect.y, round_up(rect.width, grid), round_up(rect.height, grid)};
  };
  return whole(surroundings(part, reach_, whole(bounds)));
}

void NetworkTiles::run(const Rect& area, const Rect& bounds, const Context& context,
                       const std::function<void(const NetworkTile&)>& task) const {
  if (first_tile(area, side_) == area) return task({area, seen_for(area, bounds), 0, context});
  for_tiles(area, side_, context, [&](const Rect& part, int worker) {
    task({part, seen_for(part, bounds), worker, context.serial()});
  });
}

}  // namespace strata
