#include "common/methods/spectral/edge_carry.h"

#include <algorithm>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

// An edge is the structure's alone if that has so much of the picture's slope there.
constexpr float kWholeEdgeShare = 0.7F;
// Slopes below about half an 8-bit code a pixel are nobody's edge.
constexpr float kLeastSlope = 0.002F;
constexpr float kEdgeWidthPixels = 0.8F;

// How much of the picture's slope around each pixel is the structure's, from 0 to 1.
Plane edge_share(const Image& picture, const Image& texture, const Context& context) {
  const int width = picture.width(), height = picture.height();
  Plane own(width, height, 0), all(width, height, 0);
  context.for_rows(width, height, [&](int y) {
    const auto add = [&](int c, int down, int right) {
      const float *a = picture[c].row(y), *b = picture[c].row(y + down) + right;
      const float *ta = texture[c].row(y), *tb = texture[c].row(y + down) + right;
      float *to_own = own.row(y), *to_all = all.row(y);
      for (int x = std::max(0, -right); x < width - std::max(0, right); ++x) {
        const float slope = b[x] - a[x], kept = slope - (tb[x] - ta[x]);
        to_own[x] += kept * kept;
        to_all[x] += slope * slope;
      }
    };
    for (int c = 0; c < picture.channels(); ++c) {
      for (const int step : {-1, 1}) {
        add(c, 0, step);
        if (y + step >= 0 && y + step < height) add(c, step, 0);
      }
    }
  });
  const float least = 2 * kLeastSlope * kLeastSlope * static_cast<float>(picture.channels());
  return transform(
      context,
      [least](float kept, float whole) {
        return std::min(1.0F, kept / (kWholeEdgeShare * kWholeEdgeShare * whole + least));
      },
      gaussian_blur(own, kEdgeWidthPixels, context), gaussian_blur(all, kEdgeWidthPixels, context));
}

}  // namespace

Image carry_edges_up(const Image& picture, const Image& half, const Image& half_texture,
                     const Context& context) {
  struct Worker {
    Doubler doubler;
    Plane share, smooth, coarse;
  };
  const Plane share = edge_share(half, half_texture, context.quiet());
  std::vector<Worker> workers(context.threads());
  Image texture = image_like(picture);
  for_tiles(picture.bounds(), 256, context, [&](const Rect& tile, int index) {
    Worker& worker = workers[index];
    worker.doubler.enlarge(share, 1, tile, worker.share);
    for (int c = 0; c < picture.channels(); ++c) {
      worker.doubler.enlarge(half[c], 1, tile, worker.smooth);
      worker.doubler.enlarge(half_texture[c], 1, tile, worker.coarse);
      for (int y = 0; y < tile.height; ++y) {
        const float *whole = picture[c].row(tile.y + y) + tile.x, *kept = worker.share.row(y);
        const float *smooth = worker.smooth.row(y), *coarse = worker.coarse.row(y);
        float* to = texture[c].row(tile.y + y) + tile.x;
        for (int x = 0; x < tile.width; ++x)
          to[x] = coarse[x] + (whole[x] - smooth[x]) * std::min(1.0F, std::max(0.0F, 1 - kept[x]));
      }
    }
  });
  return texture;
}

}  // namespace strata
