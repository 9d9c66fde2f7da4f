#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "common/edges/detector.h"
#include "common/image/tiling.h"
#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

Image blurred(const Image& image, double sigma) {
  return to_image(gaussian(mirrored(image), sigma, static_cast<int>(std::ceil(3 * sigma))),
                  image.width(), image.height(), image.channels());
}

Image halved(const Image& image) {
  return to_image(
      [&](int x, int y, int c) {
        const Plane& p = image[c];
        return (p.at(2 * x, 2 * y) + p.at(2 * x + 1, 2 * y) + p.at(2 * x, 2 * y + 1) +
                p.at(2 * x + 1, 2 * y + 1)) /
               4;
      },
      image.width() / 2, image.height() / 2, image.channels());
}

Image oriented_gradient(const Image& luv) {
  // The magnitude and the angle, of the channel that changes most.
  const Image polar = to_image(
      [&](int x, int y, int part) {
        std::array<double, 2> best{};
        for (const Plane& p : luv) {
          const double dx = (p.mirrored(x + 1, y) - p.mirrored(x - 1, y)) / 2;
          const double dy = (p.mirrored(x, y + 1) - p.mirrored(x, y - 1)) / 2;
          if (std::hypot(dx, dy) > best[0]) best = {std::hypot(dx, dy), std::atan2(dy, dx)};
        }
        return best[part];
      },
      luv.width(), luv.height(), 2);
  const Image usual = blurred(polar, 2);
  return to_image(
      [&](int x, int y, int c) {
        const double magnitude = polar[0].at(x, y) / (usual[0].at(x, y) + 0.02);
        return c == 0
                   ? magnitude
                   : magnitude *
                         std::max(0.0, std::cos(2 * polar[1].at(x, y) - (c - 1) * std::acos(0.0)));
      },
      luv.width(), luv.height(), 5);
}

using Labels = std::array<std::array<bool, kMaskSide>, kMaskSide>;

bool on_border(const Labels& labels, int x, int y) {
  const auto differs = [&](int u, int v) {
    return labels[std::clamp(v, 0, kMaskSide - 1)][std::clamp(u, 0, kMaskSide - 1)] != labels[y][x];
  };
  return differs(x - 1, y) || differs(x + 1, y) || differs(x, y - 1) || differs(x, y + 1);
}

// Twice, each pixel on the border joins the side whose mean colour is nearer.
Labels sharpen(const Mask& mask, const Image& colours, int left, int top) {
  constexpr int kPixels = kMaskSide * kMaskSide;
  Labels labels{};
  std::array<std::array<double, 3>, 2> sums{};
  std::array<double, 2> counts{};
  for (int p = 0; p < kPixels; ++p) {
    const int x = p % kMaskSide, y = p / kMaskSide, side = (mask[y] >> x) & 1;
    labels[y][x] = side == 1;
    ++counts[side];
    for (int c = 0; c < colours.channels(); ++c) sums[side][c] += colours[c].at(left + x, top + y);
  }
  for (int round = 0; round < 2; ++round) {
    const Labels before = labels;
    for (int p = 0; p < kPixels; ++p) {
      const int x = p % kMaskSide, y = p / kMaskSide;
      const auto distance = [&](int side) {
        double sum = 0;
        for (int c = 0; c < colours.channels(); ++c) {
          sum += std::pow(colours[c].at(left + x, top + y) - sums[side][c] / counts[side], 2);
        }
        return sum;
      };
      if (on_border(before, x, y)) labels[y][x] = distance(1) < distance(0);
    }
  }
  return labels;
}

}  // namespace

Plane detect_edges(const Forest& forest, const Image& image) {
  const Rect even{0, 0, round_up(image.width(), 2), round_up(image.height(), 2)};
  const Image luv = twin::to_luv(crop(image, even.grown(kEdgeReach)));
  const Image half = halved(luv);
  std::array<Image, 3> groups{half.copy(), halved(oriented_gradient(luv)), oriented_gradient(half)};
  Image channels(half.width(), half.height(), Channels::kCount);
  for (Plane& plane : channels) plane.fill(0);
  for (int g = 0; g < 3; ++g) {
    for (int c = 0; c < groups[g].channels(); ++c)
      channels[std::array{0, 3, 8}[g] + c] = std::move(groups[g][c]);
  }
  const std::array blurs{blurred(channels, 0.65), blurred(channels, 2)};
  // Decodes an offset into Channels' stack of rows.
  const auto look_up = [&](int offset, int x, int y) -> float {
    const std::div_t place = std::div(offset, Channels::kLargestWidth / 2);
    const std::div_t row = std::div(place.quot, 2 * Channels::kCount + 1);
    if (row.rem == 2 * Channels::kCount) return 0;
    return blurs[row.rem / Channels::kCount][row.rem % Channels::kCount].at(x / 2 + place.rem,
                                                                            y / 2 + row.quot);
  };

  const Image colours = blurred(luv, kVoteBlur);
  Image votes(Plane(luv.width(), luv.height(), 0));
  constexpr int kInset = (kPatchSide - kMaskSide) / 2;
  for (int y = 0; y + kPatchSide <= luv.height(); y += 2) {
    for (int x = 0; x + kPatchSide <= luv.width(); x += 2) {
      for (int tree = (x + y) / 2 % 2; tree < Forest::kTrees; tree += 2) {
        int link = forest.roots[tree];
        while (link >= 0) {
          const Forest::Node& node = forest.nodes[link];
          const float value = look_up(node.feature.plus, x, y) - look_up(node.feature.minus, x, y);
          link = node.links[value < node.threshold ? 0 : 1];
        }
        if (link == ~0) continue;
        const Labels labels = sharpen(forest.masks[~link], colours, x + kInset, y + kInset);
        for (int p = 0; p < kMaskSide * kMaskSide; ++p) {
          const int u = p % kMaskSide, v = p / kMaskSide;
          if (on_border(labels, u, v)) votes[0].at(x + kInset + u, y + kInset + v) += 1 / kFullVote;
        }
      }
    }
  }
  return crop(blurred(votes, kVoteBlur)[0], image.bounds().moved(kEdgeReach, kEdgeReach));
}

}  // namespace strata::twin
