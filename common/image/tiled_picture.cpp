#include "common/image/tiled_picture.h"

#include <algorithm>

namespace strata {
namespace {

// Of the neighbours, a method is shown about one tile, within these bounds. More would only cost.
constexpr int kLeastNeighbourPixels = 128;
constexpr int kMostNeighbourPixels = 1024;

}  // namespace

TiledPicture::TiledPicture(const Picture& tile) : tile_(tile), bounds_(tile.bounds()) {
  bounds_ = bounds_.grown(std::clamp(std::max(bounds_.width, bounds_.height), kLeastNeighbourPixels,
                                     kMostNeighbourPixels));
}

Image TiledPicture::read(const Rect& rect, const Context& context) const {
  const Rect own = tile_.bounds();
  if (own.contains(rect)) return tile_.read(rect, context);
  const Image whole = tile_.read(own, context.quiet());
  const auto wrapped = [](int place, int side) { return (place % side + side) % side; };
  Image out(rect.width, rect.height, channels());
  context.for_rows(rect.width, rect.height, [&](int y) {
    for (int c = 0; c < channels(); ++c) {
      const float* row = whole[c].row(wrapped(rect.y + y - own.y, own.height));
      for (int x = 0; x < rect.width;) {
        const int from = wrapped(rect.x + x - own.x, own.width);
        const int count = std::min(own.width - from, rect.width - x);
        std::copy_n(row + from, count, out[c].row(y) + x);
        x += count;
      }
    }
  });
  return out;
}

}  // namespace strata
