#include "common/methods/pattern/cleaner_tiles.h"

#include "common/methods/pattern/cleaning.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/limits.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

constexpr int kCleanerTilePixels = 896;
// What the ends of the strength's range add to the gates' logits, or take from them.
constexpr float kMostLean = 3.5F;
// The cleaner has learnt to fear what is left of a pattern more than a loss of detail. The usual
// strength takes back some of that.
constexpr float kUsualLean = -0.55F;

}  // namespace

Image cleaned_region(const Picture& picture, const Rect& region, const Screens& screens,
                     const CleanerOptions& options, const Context& context) {
  Image out = picture.read(region, context.part(0, screens.shares.empty() ? 1 : 0.05));
  if (screens.shares.empty()) return out;
  const Network& cleaner = Network::installed<kCleaner>();
  const NetworkTiles tiles(cleaner, 2, kCleanerTilePixels);
  const Rect bounds = picture.bounds();
  // The tiles lie on one grid over the picture. Of each, the cleaner sees what has a screen.
  const auto screened = [&](const Rect& tile) {
    const Rect part = tile.intersection(region).empty() ? Rect() : screens.shares.bounds_in(tile);
    return part.intersection(region).empty() ? Rect() : part;
  };
  std::vector<Rect> needed;
  Rect area;
  tiles.run(bounds, bounds, Context(), [&](const NetworkTile& tile) {
    if (const Rect part = screened(tile.part); !part.empty())
      area = area.joined(needed.emplace_back(tiles.seen_for(part, bounds).intersection(bounds)));
  });
  if (needed.empty()) return out;
  const Clamped clamped(picture);
  const Image evidence =
      notch_evidence(clamped, area, context.part(0.05, 0.3), [&](const Rect& rect) {
        return std::ranges::any_of(
            needed, [&](const Rect& seen) { return !seen.intersection(rect).empty(); });
      });

  const bool limited = is_narrowed(options.range);
  tiles.run(bounds, bounds, context.part(0.3, 1), [&](const NetworkTile& tile) {
    const Rect part = screened(tile.part);
    if (part.empty()) return;
    const Rect seen = tiles.seen_for(part, bounds), inside = seen.intersection(bounds),
               wanted = part.intersection(region);
    const Image scan =
        crop_down(clamped.read(inside, context.serial()), seen.within(inside), Context());
    Cleaning cleaning;
    std::vector<Tensor> tensors(1);
    cleaning.encode(scan,
                    crop_down(crop(evidence, inside.within(area)), seen.within(inside), Context()),
                    crop(screens.dots.in(inside, 2), seen.within(inside).reduced(1)), tensors[0]);
    const Rect decoded = limited ? seen : wanted;
    cleaner.run(tensors, Cleaning::blocks_for(decoded.within(seen)), tile.context);
    Image change = cleaning.decode(tensors.back(), scan, decoded.within(seen),
                                   kUsualLean + kMostLean * (2 * options.strength - 1));
    if (limited) limit_periods(scan, options.range, change);

    const Plane shares = screens.shares.in(wanted);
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

}  // namespace strata
