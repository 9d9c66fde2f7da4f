// Cutting an image into tiles that a kernel can treat as all interior.
#pragma once

#include <functional>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// Copies `rect` of `from` into `to`. What lies outside `from` is its mirror image.
void copy_mirrored(const Plane& from, const Rect& rect, Plane& to);
void copy_mirrored(const Image& from, const Rect& rect, Image& to);

// The same without a copy, unless `rect` reaches outside. Then it shows `scratch`.
View mirrored_view(const Plane& from, const Rect& rect, Plane& scratch);

Plane crop(const Plane& from, const Rect& rect);
Image crop(const Image& from, const Rect& rect);
Image crop(const Image& from, const Rect& rect, const Context& context);
// Without a copy, if that is all of it.
Image crop_down(Image from, const Rect& rect, const Context& context);

// Writes `from` into `to`, with its corner at (x, y).
void paste(const View& from, Plane& to, int x, int y);

// A tile side for a kernel that reads `margin` pixels around: small enough for the cache, yet
// large enough that the margins are not most of the work.
int tile_side(int margin);

// Runs `task` in parallel on tiles of at most about `side` pixels each way that cover `bounds`.
// Each starts a multiple of kMaxLanes from the corner of `bounds`, across and down.
void for_tiles(const Rect& bounds, int side, const Context& context,
               const std::function<void(const Rect& tile, int worker)>& task);

// None of those tiles is larger than this one.
Rect first_tile(const Rect& bounds, int side);

// Computes `tile` of `out` from `padded`, which is that tile of the input with its margin.
using TileFilter =
    std::function<void(const Image& padded, const Rect& tile, Image& out, int worker)>;

// Applies a local filter `iterations` times, each time to the previous result. It works in place,
// and needs besides only a copy of one strip of tiles. A tile's sides are about `side`, or what
// suits the margin if that is more.
void iterate_tiles(Image& image, int margin, int iterations, const Context& context,
                   const TileFilter& filter, int side = 0);

}  // namespace strata
