#include "common/image/tiling.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace strata {
namespace {

void copy_row(const float* in, int width, int first, int count, float* out) {
  const int begin = std::clamp(-first, 0, count);
  const int end = std::clamp(width - first, begin, count);
  for (int x = 0; x < begin; ++x) out[x] = in[mirror(first + x, width)];
  if (end > begin) std::copy_n(in + first + begin, end - begin, out + begin);
  for (int x = end; x < count; ++x) out[x] = in[mirror(first + x, width)];
}

}  // namespace

void copy_mirrored(const Plane& from, const Rect& rect, Plane& to) {
  to.reshape(rect.width, rect.height);
  for (int y = 0; y < rect.height; ++y)
    copy_row(from.row(mirror(rect.y + y, from.height())), from.width(), rect.x, rect.width,
             to.row(y));
}

void copy_mirrored(const Image& from, const Rect& rect, Image& to) {
  to.reshape(rect.width, rect.height, from.channels());
  for (int c = 0; c < from.channels(); ++c) copy_mirrored(from[c], rect, to[c]);
}

View mirrored_view(const Plane& from, const Rect& rect, Plane& scratch) {
  if (from.bounds().contains(rect)) return from.view().part(rect);
  copy_mirrored(from, rect, scratch);
  return scratch.view();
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

Image crop(const Image& from, const Rect& rect, const Context& context) {
  Image result(rect.width, rect.height, from.channels());
  context.for_rows(rect.width, rect.height, [&](int y) {
    for (int c = 0; c < from.channels(); ++c)
      copy_row(from[c].row(mirror(rect.y + y, from.height())), from.width(), rect.x, rect.width,
               result[c].row(y));
  });
  return result;
}

Image crop_down(Image from, const Rect& rect, const Context& context) {
  return rect == from.bounds() ? std::move(from) : crop(from, rect, context.quiet());
}

void paste(const View& from, Plane& to, int x, int y) {
  for (int i = 0; i < from.height; ++i) std::copy_n(from.row(i), from.width, to.row(y + i) + x);
}

int tile_side(int margin) { return std::clamp(round_up(12 * margin, kMaxLanes), 160, 768); }

Rect first_tile(const Rect& bounds, int side) {
  // Tiles of equal size, so that no thread is left with a large one at the end.
  const auto share = [side](int whole) {
    return std::min(whole, round_up(divide_up(whole, divide_up(whole, side)), kMaxLanes));
  };
  return {bounds.x, bounds.y, share(bounds.width), share(bounds.height)};
}

void for_tiles(const Rect& bounds, int side, const Context& context,
               const std::function<void(const Rect&, int)>& task) {
  if (bounds.empty()) return;
  const int width = first_tile(bounds, side).width;
  const int height = first_tile(bounds, side).height;
  const int columns = divide_up(bounds.width, width);
  context.for_each(columns * divide_up(bounds.height, height), [&](int index, int worker) {
    const Rect tile{index % columns * width, index / columns * height, width, height};
    task(tile.moved(bounds.x, bounds.y).intersection(bounds), worker);
  });
}

void iterate_tiles(Image& image, int margin, int iterations, const Context& context,
                   const TileFilter& filter, int side) {
  // Long rows are quicker to fetch than short ones.
  const int across = std::max({512, tile_side(margin), side});
  const int down = std::max(std::clamp(round_up(8 * margin, kMaxLanes), 96, 1024), side);
  const Rect first{0, 0, first_tile(image.bounds(), across).width,
                   first_tile(image.bounds(), down).height};
  const int columns = divide_up(image.width(), first.width);
  const int strip_rows = first.height * divide_up(4 * context.threads(), columns);
  const int strips = divide_up(image.height(), strip_rows);
  std::vector<Image> padded(context.threads());
  // The rows that a strip reads, as they were before this iteration. Row y is at y % its height.
  Image ring(image.width(), std::min(image.height(), strip_rows + 2 * margin), image.channels());
  for (int i = 0; i < iterations * strips; ++i) {
    const Rect strip =
        Rect{0, i % strips * strip_rows, image.width(), strip_rows}.intersection(image.bounds());
    const int from = strip.y == 0 ? 0 : std::min(image.height(), strip.y + margin);
    const int to = std::min(image.height(), strip.bottom() + margin);
    context.quiet().for_rows(image.width() * image.channels(), to - from, [&](int row) {
      for (int c = 0; c < image.channels(); ++c)
        std::copy_n(image[c].row(from + row), image.width(),
                    ring[c].row((from + row) % ring.height()));
    });
    context.step(i, iterations * strips)
        .for_each(columns * divide_up(strip.height, first.height), [&](int index, int worker) {
          const Rect tile =
              first.moved(index % columns * first.width, strip.y + index / columns * first.height)
                  .intersection(strip);
          const Rect around = tile.grown(margin);
          Image& input = padded[worker];
          input.reshape(around.width, around.height, image.channels());
          for (int c = 0; c < image.channels(); ++c) {
            for (int y = 0; y < around.height; ++y) {
              copy_row(ring[c].row(mirror(around.y + y, image.height()) % ring.height()),
                       image.width(), around.x, around.width, input[c].row(y));
            }
          }
          filter(input, tile, image, worker);
        });
  }
}

}  // namespace strata
