// Pictures that examples are made from, kept as bytes and seen at any scale and angle.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"
#include "tools/train/shared/shelf.h"

namespace strata::train {

// The files in a folder, in the order of their names. Throws an Error if there are none.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

// Where a stock picture lies in an example.
struct Pose {
  float x = 0, y = 0;  // The place in the example
  float u = 0, v = 0;  // that shows this place of the picture, as shares of its sides.
  float width = 1;     // Of the whole picture, in the example's pixels.
  float angle = 0;
  float squeeze = 1;  // Of its height. A negative one mirrors it.
  float tilt = 0;     // How much nearer each row of the example is.
};

class Stock {
 public:
  Stock() = default;
  // With 2 or 4 channels the last is alpha, and the colours are multiplied by it.
  explicit Stock(Image image);

  int width() const { return levels_[0].width; }
  int height() const { return levels_[0].height; }

  // A square of RGB, in which the picture repeats mirrored; or for one with alpha, of RGBA that is
  // transparent around it.
  Image seen(int side, const Pose& pose) const;

 private:
  struct Level {
    int width, height;
    std::vector<uint8_t> bytes;
  };

  int channels_ = 0;
  std::vector<Level> levels_;  // Each half the size of the one before.
};

// A picture of one surface.
struct Surface {
  Stock stock;
  // The share of its width that a square must span to hold its usual amount of detail anywhere:
  // about the size of its elements.
  float grain;
  // As such a share, the period at which it has most contrast; or 0 if that only grows with it.
  float element;
};

// Of the files, only each `stride`-th is read.
std::vector<Stock> read_stock(const std::filesystem::path& folder, const Context& context,
                              int stride = 1);
Shelf<Stock> shelve_stock(const std::filesystem::path& folder);
Shelf<Surface> shelve_surfaces(const std::filesystem::path& folder);

}  // namespace strata::train
