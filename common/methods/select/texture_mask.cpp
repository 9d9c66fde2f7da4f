#include "common/methods/select/texture_mask.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/methods/select/matching.h"
#include "common/methods/select/tracing.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

// The tolerance spans so many logits.
constexpr float kToleranceLogits = 9;
// Outlines are traced in tiles of this side, on a grid that starts at the picture's corner.
constexpr int kTracedTilePixels = 96;

Plane logits_for(const Likeness& likeness, const Picture& picture, const SelectOptions& options) {
  std::vector<Prototype> like, unlike;
  Plane anchors(likeness.visibility().width(), likeness.visibility().height(), 0);
  if (options.like.empty() && options.samples_selection) {
    anchors = likeness.coverage(picture);
    like = prototypes_under(likeness, anchors);
  }
  const auto add = [&](const Pins& pins, float anchor, std::vector<Prototype>& to) {
    for (const Pin& pin : pins) {
      const Pin cell = to.emplace_back(prototype_at(likeness, pin)).cell;
      anchors.at(cell.x, cell.y) = anchor;
    }
  };
  add(options.like, 1, like);
  add(options.unlike, -1, unlike);
  if (like.empty() && unlike.empty()) return {anchors.width(), anchors.height(), -1};
  Plane logits = match(likeness, like, unlike, kToleranceLogits * (options.tolerance - 0.5F));
  tidy(logits, anchors, options.contiguous && !like.empty());
  return logits;
}

// 1 above 0 and 0 below it, with an edge that is one pixel wide.
Plane hardened(const Plane& logits) {
  Plane mask(logits.width(), logits.height());
  for (int y = 0; y < mask.height(); ++y) {
    const float *above = logits.row(std::max(0, y - 1)), *row = logits.row(y),
                *below = logits.row(std::min(mask.height() - 1, y + 1));
    for (int x = 0; x < mask.width(); ++x) {
      const float left = row[std::max(0, x - 1)], right = row[std::min(mask.width() - 1, x + 1)];
      const auto [least, most] = std::minmax({above[x], left, row[x], right, below[x]});
      const float slope = (std::abs(right - left) + std::abs(below[x] - above[x])) / 2;
      mask.at(x, y) = least > 0 || most <= 0
                          ? static_cast<float>(row[x] > 0)
                          : std::clamp(0.5F + row[x] / (slope + 1e-6F), 0.0F, 1.0F);
    }
  }
  return mask;
}

}  // namespace

TextureMask::TextureMask(const std::shared_ptr<const Likeness>& likeness, const Picture& picture,
                         const SelectOptions& options)
    : TextureMask(likeness, logits_for(*likeness, picture, options)) {}

TextureMask::TextureMask(std::shared_ptr<const Likeness> likeness, const Plane& logits)
    : likeness_(std::move(likeness)),
      octaves_(static_cast<int>(std::lround(std::log2(likeness_->cell_pixels())))) {
  const Rect bounds = likeness_->bounds_at(octaves_);
  small_ =
      hardened(resample(logits, bounds.width, bounds.height,
                        (1 << octaves_) / likeness_->cell_pixels(), Kernel::kLinear, Context()));
}

double TextureMask::share() const {
  return total_of(small_) / static_cast<double>(small_.bounds().area());
}

Plane TextureMask::roughly(const Rect& rect, int octaves) const {
  return resample_part(small_, {}, rect.within(likeness_->bounds()).reduced(octaves),
                       std::ldexp(1.0, octaves - octaves_), Kernel::kLinear, Context());
}

Plane TextureMask::at(const Picture& picture, const Rect& rect, int octaves,
                      const Context& context) const {
  if (octaves >= octaves_) return roughly(rect, octaves);
  return traced(picture, rect.within(likeness_->bounds()).reduced(octaves), octaves, context);
}

// `rect` is in the reduced picture.
Plane TextureMask::traced(const Picture& picture, const Rect& rect, int octaves,
                          const Context& context) const {
  if (octaves == octaves_) return crop(small_, rect);
  constexpr int kTile = kTracedTilePixels;
  const Network& tracer = Network::installed<kTracer>();
  const Reach reach = NetworkTiles(tracer, 2, kTile).reach();
  const int margin = round_up(reach.margin, reach.grid);
  const int left = rect.x / kTile * kTile, top = rect.y / kTile * kTile;
  const int columns = divide_up(rect.right() - left, kTile),
            rows = divide_up(rect.bottom() - top, kTile);
  const Rect known =
      Rect{left, top, columns * kTile, rows * kTile}.grown(margin).reduced(1).intersection(
          likeness_->bounds_at(octaves + 1));
  const Plane half = traced(picture, known, octaves + 1, context.part(0, 0.4));

  Plane mask(rect.width, rect.height);
  std::vector<Tracing> tracings(context.threads());
  context.part(0.4, 1).for_each(columns * rows, [&](int index, int worker) {
    const Rect tile{left + index % columns * kTile, top + index / columns * kTile, kTile, kTile};
    const Rect part = tile.intersection(rect), seen = tile.grown(margin);
    const Rect near = tile.reduced(1).grown(Tracing::kFarthestBlocks).intersection(known);
    const auto [least, most] = range_of(crop(half, near.within(known)));
    if (least == most) {
      for (int y = part.y; y < part.bottom(); ++y)
        std::fill_n(&mask.at(part.x - rect.x, y - rect.y), part.width, least);
      return;
    }
    const Plane fine = tracings[worker].trace(tracer, likeness_->reduced(picture, seen, octaves),
                                              crop(half, seen.reduced(1).within(known)));
    paste(fine.view().part(part.within(seen)), mask, part.x - rect.x, part.y - rect.y);
  });
  return mask;
}

}  // namespace strata
