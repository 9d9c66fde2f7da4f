#include "common/legacy/spotted/cleaner_tiles.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/legacy/spotted/cleaning.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/limits.h"
#include "common/network/tiles.h"

namespace strata::legacy {
namespace {

// Tiles lie on one grid over the picture. What the cleaner sees past the margin hardly moves it.
constexpr int kCleanerTilePixels = 448;
constexpr int kCleanerMarginPixels = 32;
// What the ends of the strength's range add to the gates' logits, or take from them.
constexpr float kMostLean = 2;

struct CleanerTile {
  Rect part;  // Of a tile, what has a pattern.
  Rect seen;  // That with its margin. It may pass the picture's border.
};

std::vector<CleanerTile> tiles_for(const Rect& region, const Rect& bounds, const Presence& presence,
                                   int grid) {
  const Rect first = first_tile(bounds, kCleanerTilePixels), own = region.within(bounds);
  const auto stored = NetworkTiles::as_stored({kCleanerMarginPixels, grid}, kCleanerTilePixels);
  std::vector<CleanerTile> tiles;
  for (int y = own.y / first.height * first.height; y < own.bottom(); y += first.height) {
    for (int x = own.x / first.width * first.width; x < own.right(); x += first.width) {
      const Rect part = presence.bounds_in(first.moved(x, y).intersection(bounds));
      if (!part.intersection(region).empty())
        tiles.push_back({part, stored.seen_for(part, bounds)});
    }
  }
  return tiles;
}

}  // namespace

Image cleaned_region(const Picture& picture, const Rect& region, const Presence& presence,
                     const CleanerOptions& options, const Context& context) {
  Image out = picture.read(region, context.part(0, presence.empty() ? 1 : 0.05));
  if (presence.empty()) return out;
  const Network& cleaner = Network::installed<kCleaner>();
  const Rect bounds = picture.bounds();
  const std::vector<CleanerTile> tiles =
      tiles_for(region, bounds, presence, 2 * cleaner.reach().grid);
  if (tiles.empty()) return out;

  Rect area;
  for (const CleanerTile& tile : tiles) area = area.joined(tile.seen.intersection(bounds));
  const Clamped clamped(picture);
  const Image evidence =
      notch_evidence(clamped, area, context.part(0.05, 0.3), [&](const Rect& rect) {
        return std::ranges::any_of(
            tiles, [&](const CleanerTile& tile) { return !tile.seen.intersection(rect).empty(); });
      });

  const bool limited = is_narrowed(options.range);
  std::vector<Cleaning> cleanings(context.threads());
  context.part(0.3, 1).for_each(static_cast<int>(tiles.size()), [&](int index, int worker) {
    const auto [part, seen] = tiles[index];
    const Rect inside = seen.intersection(bounds), wanted = part.intersection(region);
    const Image scan =
        crop_down(clamped.read(inside, context.serial()), seen.within(inside), Context());
    Image peaks = crop_down(crop(evidence, inside.within(area)), seen.within(inside), Context());
    std::vector<Tensor> tensors(1);
    cleanings[worker].encode(scan, std::move(peaks), presence.dots_in(part), tensors[0]);
    cleaner.run(tensors, context.serial());
    const Rect decoded = limited ? seen : wanted;
    Image change = cleanings[worker].decode(tensors.back(), scan, decoded.within(seen),
                                            kMostLean * (2 * options.strength - 1));
    if (limited) limit_periods(scan, options.range, change);

    const Plane shares = presence.in(wanted);
    for (int c = 0; c < out.channels(); ++c) {
      const View added = change[c].view().part(wanted.within(decoded));
      for (int y = 0; y < wanted.height; ++y) {
        float* to = out[c].row(wanted.y - region.y + y) + wanted.x - region.x;
        for (int x = 0; x < added.width; ++x) to[x] += shares.row(y)[x] * added.row(y)[x];
      }
    }
  });
  return out;
}

}  // namespace strata::legacy
