#include "common/pattern/removal.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/pattern/notch.h"
#include "common/pattern/share_out.h"

namespace strata {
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

  const Rect around = region.grown(share.side), known = around.intersection(bounds);
  const Rect area = around.grown(notch.side).intersection(bounds);
  Image photo = picture.read(area, quiet);
  turn_to_opponent(photo, quiet);
  Image pattern = notch_pattern(photo, area, bounds, around, map, notch, context.part(0, 0.55));
  if (area != known) photo = crop(photo, known.within(area), quiet);
  quiet.for_rows(known.width, known.height, [&](int y) {
    for (int c = 0; c < photo.channels(); ++c) {
      float* row = photo[c].row(y);
      std::transform(row, row + known.width,
                     &pattern[c].at(known.x - around.x, known.y - around.y + y), row, std::minus());
    }
  });

  pattern =
      share_out({photo, known, pattern, around}, bounds, region, map, share, context.part(0.55, 1));
  turn_from_opponent(pattern, quiet);
  // Read again, so that a pixel without a pattern is not even rounded.
  photo = Image();
  photo = picture.read(region, quiet);
  for (int c = 0; c < photo.channels(); ++c)
    transform_into(photo[c], quiet, std::minus(), photo[c], pattern[c]);
  return photo;
}

}  // namespace strata
