#include "common/image/tiling.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace strata {

void copy_mirrored(const Plane& from, const Rect& rect, Plane& to) {
  to.reshape(rect.width, rect.height);
  const int begin = std::clamp(-rect.x, 0, rect.width);
  const int end = std::clamp(from.width() - rect.x, begin, rect.width);
  for (int y = 0; y < rect.height; ++y) {
    const float* in = from.row(mirror(rect.y + y, from.height()));
    float* out = to.row(y);
    for (int x = 0; x < begin; ++x) out[x] = in[mirror(rect.x + x, from.width())];
    if (end > begin) std::copy_n(in + rect.x + begin, end - begin, out + begin);
    for (int x = end; x < rect.width; ++x) out[x] = in[mirror(rect.x + x, from.width())];
  }
}

void copy_mirrored(const Image& from, const Rect& rect, Image& to) {
  to.reshape(rect.width, rect.height, from.channels());
  for (int c = 0; c < from.channels(); ++c) copy_mirrored(from[c], rect, to[c]);
}

Plane crop(const Plane& from, const Rect& rect) {
  Plane result;
  copy_mirrored(from, rect, result);
  return result;
}

Image crop(const Image& from, const Rect& rect) {
  Image result;
  copy_mirrored(from, rect, result);
  return result;
}

void paste(const View& from, Plane& to, int x, int y) {
  for (int i = 0; i < from.height; ++i) std::copy_n(from.row(i), from.width, to.row(y + i) + x);
}

int tile_side(int margin) { return std::clamp(round_up(12 * margin, kMaxLanes), 160, 768); }

void for_tiles(const Rect& bounds, int side, const Context& context,
               const std::function<void(const Rect&, int)>& task) {
  if (bounds.empty()) return;
  // Tiles of equal size, so that no thread is left with a large one at the end.
  const int width = round_up(divide_up(bounds.width, divide_up(bounds.width, side)), kMaxLanes);
  const int height = divide_up(bounds.height, divide_up(bounds.height, side));
  const int columns = divide_up(bounds.width, width);
  context.for_each(columns * divide_up(bounds.height, height), [&](int index, int worker) {
    const Rect tile{index % columns * width, index / columns * height, width, height};
    task(tile.moved(bounds.x, bounds.y).intersection(bounds), worker);
  });
}

Image iterate_tiles(const Image& image, int margin, int iterations, const Context& context,
                    const TileFilter& filter) {
  std::vector<Image> padded(context.threads());
  Image previous;
  Image next;
  for (int i = 0; i < iterations; ++i) {
    const Image& input = i == 0 ? image : previous;
    next.reshape(image.width(), image.height(), image.channels());
    for_tiles(image.bounds(), tile_side(margin), context.step(i, iterations),
              [&](const Rect& tile, int worker) {
                copy_mirrored(input, tile.grown(margin), padded[worker]);
                filter(padded[worker], tile, next, worker);
              });
    std::swap(previous, next);
  }
  return previous;
}

}  // namespace strata
