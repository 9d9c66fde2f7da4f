#include "common/methods/repair/holes.h"

#include <cmath>
#include <map>

#include "common/image/pointwise.h"
#include "common/kernels/distance.h"
#include "common/kernels/islands.h"

namespace strata {
namespace {

constexpr int kHoleBlockPixels = 4;
// A hole is cut into lengths of so many radii, but not into shorter ones than that.
constexpr int kLengthRadii = 12, kLeastLengthPixels = 160;

// 1 for each block with a selected pixel, inside a frame of blocks that have none.
Plane selected_blocks(const Picture& picture, const Context& context) {
  constexpr int kStripBlocks = 8;
  const Rect selected = picture.selected();
  Plane blocks(divide_up(selected.width, kHoleBlockPixels) + 2,
               divide_up(selected.height, kHoleBlockPixels) + 2, 0);
  context.for_each(divide_up(blocks.height() - 2, kStripBlocks), [&](int index, int /*worker*/) {
    const int rows = kStripBlocks * kHoleBlockPixels;
    const Plane strip = picture.selection(
        Rect{selected.x, selected.y + index * rows, selected.width, rows}.intersection(selected));
    for (int y = 0; y < strip.height(); ++y) {
      float* row = blocks.row(1 + index * kStripBlocks + y / kHoleBlockPixels) + 1;
      for (int x = 0; x < strip.width(); ++x) {
        if (strip.at(x, y) > 0) row[x / kHoleBlockPixels] = 1;
      }
    }
  });
  return blocks;
}

}  // namespace

std::vector<Hole> holes_in(const Picture& picture, int largest_radius, const Context& context) {
  const Rect selected = picture.selected();
  const Plane blocks = selected_blocks(picture, context);
  const Plane depth = transform(
      context,
      [most = static_cast<float>(largest_radius) / kHoleBlockPixels](float own) {
        return std::min(own, most);
      },
      depth_in(blocks));
  const Islands islands(blocks);
  const auto for_blocks = [&](const auto& visit) {
    for (int y = 0; y < blocks.height(); ++y) {
      for (int x = 0; x < blocks.width(); ++x) {
        if (islands.at(x, y) >= 0) visit(x, y, islands.at(x, y));
      }
    }
  };
  std::vector<float> radii(islands.all().size());
  for_blocks(
      [&](int x, int y, int island) { radii[island] = std::max(radii[island], depth.at(x, y)); });

  std::map<std::array<int, 4>, Hole> holes;
  for_blocks([&](int x, int y, int island) {
    const Rect& bounds = islands.all()[island].bounds;
    const int length = std::max(kLeastLengthPixels / kHoleBlockPixels,
                                static_cast<int>(kLengthRadii * radii[island]));
    const auto piece = [length](int place, int size) {
      return place * divide_up(size, length) / size;
    };
    const int column = piece(x - bounds.x, bounds.width), row = piece(y - bounds.y, bounds.height);
    const int turn = column % 2 + 2 * (row % 2);
    Hole& hole = holes[{turn, island, row, column}];
    const Rect block{selected.x + (x - 1) * kHoleBlockPixels,
                     selected.y + (y - 1) * kHoleBlockPixels, kHoleBlockPixels, kHoleBlockPixels};
    hole = {hole.rect.joined(block.intersection(selected)),
            std::max(hole.radius, static_cast<int>(kHoleBlockPixels * depth.at(x, y))), turn};
  });
  std::vector<Hole> all;
  all.reserve(holes.size());
  for (const auto& [key, hole] : holes) all.push_back(hole);
  return all;
}

}  // namespace strata
