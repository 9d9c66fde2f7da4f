#include "common/image/tiled_picture.h"

#include <algorithm>

namespace strata {
namespace {

// Of the neighbours, a method is shown about one tile, within these bounds. More would only cost.
constexpr int kLeastNeighbourPixels = 128;
constexpr int kMostNeighbourPixels = 1024;
// Across a strip, further copies tell a method nothing new, unless it is thinner than a network
// sees.
constexpr int kMostCopies = 2, kLeastAcrossStripPixels = 64;

}  // namespace

Rect among_neighbours(const Rect& tile, Neighbours neighbours) {
  const int most =
      std::clamp(std::max(tile.width, tile.height), kLeastNeighbourPixels, kMostNeighbourPixels);
  if (neighbours == Neighbours::kByLongerSide) return tile.grown(most);
  const int across = std::min(most, std::max(kLeastAcrossStripPixels, kMostCopies * tile.width));
  const int down = std::min(most, std::max(kLeastAcrossStripPixels, kMostCopies * tile.height));
  return {tile.x - across, tile.y - down, tile.width + 2 * across, tile.height + 2 * down};
}

Image TiledPicture::read(const Rect& rect, const Context& context) const {
  const Rect own = tile_.bounds();
  if (own.contains(rect)) return tile_.read(rect, context);
  const auto wrapped = [](int place, int side) { return (place % side + side) % side; };
  Image out(rect.width, rect.height, channels());
  // A small tile recurs many times in the rectangle, and is read once.
  const bool small = own.area() <= rect.area();
  const Image whole = small ? tile_.read(own, context.quiet()) : Image();
  for (int y = 0; y < rect.height;) {
    const int top = wrapped(rect.y + y - own.y, own.height);
    const int height = std::min(own.height - top, rect.height - y);
    for (int x = 0; x < rect.width;) {
      const int left = wrapped(rect.x + x - own.x, own.width);
      const Rect part{left, top, std::min(own.width - left, rect.width - x), height};
      const Image pixels = small ? Image() : tile_.read(part.moved(own.x, own.y), context.quiet());
      for (int c = 0; c < channels(); ++c)
        paste(small ? whole[c].view().part(part) : pixels[c].view(), out[c], x, y);
      x += part.width;
    }
    y += height;
  }
  return out;
}

}  // namespace strata
