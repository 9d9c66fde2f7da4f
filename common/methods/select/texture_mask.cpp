#include "common/methods/select/texture_mask.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "common/methods/select/cells.h"
#include "common/methods/select/tracing.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

// The matcher is in doubt up to the first logit, and sure from the second on.
constexpr std::array kSureMatch{2.5F, 4.0F};
// A doubt spreads so many cells, or a crown would be opened in patches.
constexpr int kDoubtRadius = 3;
// Outlines are traced in tiles of this side, on a grid that starts at the picture's corner.
constexpr int kTracedTilePixels = 96;

Plane doubt_in(const Plane& matched) {
  const Plane sizes = transform(
      Context(), [](float logit) { return std::abs(logit); }, matched);
  return transform(
      Context(), [](float size) { return 1 - smooth_step(size, kSureMatch[0], kSureMatch[1]); },
      gaussian_blur(eroded(sizes, kDoubtRadius), kDoubtRadius, Context()));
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

TextureMask::TextureMask(std::shared_ptr<const Likeness> likeness, const Plane& logits,
                         const Plane& matched, bool is_thing)
    : likeness_(std::move(likeness)),
      octaves_(static_cast<int>(std::lround(std::log2(likeness_->cell_pixels())))),
      small_(hardened(from_cells(logits))),
      matched_(matched.copy()),
      ground_sides_(is_thing ? 1 : 2) {}

Plane TextureMask::from_cells(const Plane& plane) const {
  const Rect bounds = likeness_->bounds_at(octaves_);
  return resample(plane, bounds.width, bounds.height, (1 << octaves_) / likeness_->cell_pixels(),
                  Kernel::kLinear, Context());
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
  const Rect reduced = rect.within(likeness_->bounds()).reduced(octaves);
  Plane mask = traced(picture, reduced, octaves, context.part(0, 0.7));
  matte(picture, reduced, octaves, mask, context.part(0.7, 1));
  return mask;
}

void TextureMask::matte(const Picture& picture, const Rect& rect, int octaves, Plane& mask,
                        const Context& context) const {
  const auto turned = [](int side, const Plane& shares) {
    return transform(
        Context(), [side](float share) { return side == 0 ? 1 - share : share; }, shares);
  };
  std::call_once(matted_, [&] {
    const Image small = likeness_->reduced(picture, small_.bounds(), octaves_);
    const int finer = std::min(2, octaves_);
    const Image fine =
        likeness_->reduced(picture, likeness_->bounds_at(octaves_ - finer), octaves_ - finer);
    context.uninterruptible().for_each(ground_sides_, [&](int side, int /*worker*/) {
      // Who has clicked on the sky wants its colour everywhere. Who has clicked on a roof does not
      // want it pierced where it mirrors the sky.
      const Plane doubt =
          side == 0 ? doubt_in(from_cells(matched_)) : Plane(small.width(), small.height(), 1);
      mattes_[side].emplace(small, turned(side, small_), doubt, fine, finer);
    });
  });
  for_tiles(rect, kTracedTilePixels, context, [&](const Rect& tile, int /*worker*/) {
    Image pixels;
    for (int side = 0; side < ground_sides_; ++side) {
      if (!mattes_[side]->changes(tile, octaves_ - octaves)) continue;
      if (pixels.empty())
        pixels = likeness_->reduced(picture, tile.grown(Matte::kMarginPixels), octaves);
      Plane ground = turned(side, crop(mask, tile.within(rect)));
      mattes_[side]->refine(pixels, tile, octaves_ - octaves, ground);
      paste(turned(side, ground).view(), mask, tile.x - rect.x, tile.y - rect.y);
    }
  });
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
