#include "common/legacy/pattern/removal.h"

#include <algorithm>

#include "common/legacy/pattern/notch.h"
#include "common/legacy/pattern/share_out.h"

namespace strata::legacy {
namespace {

// A notch's tile holds at least this many periods, so that the harmonics stand apart.
constexpr float kPeriodsInTile = 20;
constexpr int kUsualTilePixels = 512;
constexpr int kLargestTilePixels = 1024;
constexpr int kSmallestTilePixels = 64;

int tile_for(const Rect& bounds, float period) {
  int side = kPeriodsInTile * period > kUsualTilePixels ? kLargestTilePixels : kUsualTilePixels;
  while (side > kSmallestTilePixels && std::max(bounds.width, bounds.height) < side / 2) side /= 2;
  return side;
}

}  // namespace

Image remove_pattern(const Picture& picture, const Rect& region, const PatternMap& map,
                     const RemovalOptions& options, const Context& context) {
  const Context quiet = context.quiet();
  if (map.empty()) return picture.read(region, context);
  const Rect bounds = picture.bounds();
  const float period = 1 / fundamental_of(map.strongest());
  const NotchOptions notch{tile_for(bounds, period), options.range};
  const ShareOptions share{share_window_for(period), options.range, options.strength,
                           map.black_and_white()};

  const Rect around = region.grown(share.side);
  const Rect area = around.grown(notch.side).intersection(bounds);
  Image photo = picture.read(area, quiet);
  turn_to_opponent(photo, quiet);
  const Image pattern =
      notch_pattern(photo, area, bounds, around, map, notch, context.part(0, 0.55));
  Image clean =
      share_out({photo, area, pattern, around}, bounds, region, map, share, context.part(0.55, 1));
  turn_from_opponent(clean, quiet);
  return clean;
}

}  // namespace strata::legacy
