#include "common/network/patch_embedding.h"

#include <array>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"

namespace strata {
namespace {

constexpr std::array kImageNetMeans{0.485F, 0.456F, 0.406F},
    kImageNetDeviations{0.229F, 0.224F, 0.225F};

// Adds token `index` of `count` to `sum`, by the bicubic kernel that PyTorch has.
void add_enlarged(const View& tokens, int index, int count, float* sum) {
  constexpr float kSharpness = -0.75F;
  const float place = (index + 0.5F) * tokens.height / count - 0.5F;
  for (int first = static_cast<int>(std::floor(place)) - 1, i = first; i < first + 4; ++i) {
    const float t = std::abs(place - i),
                weight = t <= 1 ? ((kSharpness + 2) * t - kSharpness - 3) * t * t + 1
                                : kSharpness * (((t - 5) * t + 8) * t - 4);
    const float* token = tokens.row(std::clamp(i, 0, tokens.height - 1));
    wide_loops([&] {
      std::transform(token, token + tokens.width, sum, sum,
                     [weight](float value, float before) { return before + weight * value; });
    });
  }
}

Plane places_in_row(const Plane& places, int y, const TokenGrid& grid) {
  const auto side = static_cast<int>(std::lround(std::sqrt(places.height())));
  Plane few(places.width(), side, 0), row(places.width(), grid.width, 0);
  for (int x = 0; x < side; ++x)
    add_enlarged({places.row(x), side * places.stride(), places.width(), side}, y, grid.height,
                 few.row(x));
  for (int x = 0; x < grid.width; ++x) add_enlarged(few.view(), x, grid.width, row.row(x));
  return row;
}

}  // namespace

TokenGrid embed_patches(const Image& picture, int side, int stride, const Matrix& embedding,
                        const Plane& places, const Context& context) {
  const int margin = side > stride ? side / 2 : 0;
  TokenGrid grid{picture.width() / stride, picture.height() / stride};
  grid.tokens.reshape(embedding.outputs(), grid.width * grid.height);
  context.for_each(grid.height, [&](int row, int /*worker*/) {
    Plane patches(3 * side * side, grid.width), line(picture.width() + 2 * margin, 1);
    for (int c = 0; c < 3; ++c) {
      for (int j = 0; j < side; ++j) {
        line.fill(0);
        if (const int y = row * stride + j - margin; y >= 0 && y < picture.height()) {
          const float* from = picture[c % picture.channels()].row(y);
          std::transform(from, from + picture.width(), line.row(0) + margin,
                         [mean = kImageNetMeans[c], scale = 1 / kImageNetDeviations[c]](
                             float value) { return (value - mean) * scale; });
        }
        for (int x = 0; x < grid.width; ++x)
          std::copy_n(&line.at(x * stride, 0), side, &patches.at((c * side + j) * side, x));
      }
    }
    Plane tokens = places_in_row(places, row, grid);
    embedding.add(patches.view(), tokens);
    paste(tokens.view(), grid.tokens, 0, row * grid.width);
  });
  return grid;
}

}  // namespace strata
