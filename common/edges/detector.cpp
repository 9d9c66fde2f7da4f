#include "common/edges/detector.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/luv.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/edges/detector.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// The pixels that have a neighbour on the other side.
HWY_INLINE Mask border_of(const Mask& mask) {
  std::array<uint16_t, kMaskSide + 2> rows;
  std::ranges::copy(mask, rows.begin() + 1);
  rows.front() = mask.front();
  rows.back() = mask.back();
  Mask border;
  for (int y = 0; y < kMaskSide; ++y) {
    const uint16_t row = rows[y + 1];
    const uint16_t steps = (row ^ (row >> 1)) & 0x7FFF;
    border[y] = steps | (steps << 1) | (row ^ rows[y]) | (row ^ rows[y + 2]);
  }
  return border;
}

// Which lanes from column x on are set in a row of a mask.
HWY_INLINE auto lanes_of(uint16_t row, int x) {
  const Ints ints;
  static constexpr auto kBits = [] {
    std::array<int32_t, kMaskSide> bits{};
    for (int i = 0; i < kMaskSide; ++i) bits[i] = 1 << i;
    return bits;
  }();
  return hn::RebindMask(Floats(), hn::TestBit(hn::Set(ints, row), hn::LoadU(ints, &kBits[x])));
}

// The pixels whose colour is nearer to the mean inside the mask than to the mean outside.
template <int kChannels>
HWY_INLINE Mask nearer_to_inside(const Mask& mask, const std::array<const float*, 3>& corner,
                                 ptrdiff_t stride) {
  std::array<Vec, kChannels> inside, all;
  for (int c = 0; c < kChannels; ++c) inside[c] = all[c] = splat(0);
  Vec count = splat(0);
  for (int y = 0; y < kMaskSide; ++y) {
    for (int x = 0; x < kMaskSide; x += lanes()) {
      const Vec chosen = hn::IfThenElseZero(lanes_of(mask[y], x), splat(1));
      count = hn::Add(count, chosen);
      for (int c = 0; c < kChannels; ++c) {
        const Vec value = load(corner[c] + y * stride + x);
        inside[c] = hn::MulAdd(chosen, value, inside[c]);
        all[c] = hn::Add(all[c], value);
      }
    }
  }
  const float area = sum_of_lanes(count);
  std::array<Vec, kChannels> direction;
  float middle = 0, separation = 0;
  for (int c = 0; c < kChannels; ++c) {
    const float sum = sum_of_lanes(inside[c]);
    const float in = sum / area;
    const float out = (sum_of_lanes(all[c]) - sum) / (kMaskSide * kMaskSide - area);
    direction[c] = splat(in - out);
    middle += (in - out) * (in + out) / 2;
    separation += (in - out) * (in - out);
  }
  // On a flat patch, rounding must not decide.
  if (!(separation > 1e-9F)) return mask;

  Mask nearer{};
  for (int y = 0; y < kMaskSide; ++y) {
    for (int x = 0; x < kMaskSide; x += lanes()) {
      Vec along = splat(0);
      for (int c = 0; c < kChannels; ++c) {
        along = hn::MulAdd(direction[c], load(corner[c] + y * stride + x), along);
      }
      std::array<uint8_t, 8> bits{};
      hn::StoreMaskBits(Floats(), hn::Gt(along, splat(middle)), bits.data());
      nearer[y] |= (bits[0] | bits[1] << 8) << x;
    }
  }
  return nearer;
}

}  // namespace

// Sharpens a leaf's mask, whose corner lies at (x, y), and adds a vote along its border.
void vote(const Mask& leaf, const Image& colours, int x, int y, Plane& votes) {
  std::array<const float*, 3> corner{};
  for (int c = 0; c < colours.channels(); ++c) corner[c] = colours[c].row(y) + x;
  const Mask nearer = colours.channels() == 1
                          ? nearer_to_inside<1>(leaf, corner, colours[0].stride())
                          : nearer_to_inside<3>(leaf, corner, colours[0].stride());
  Mask mask = leaf;
  for (int round = 0; round < 2; ++round) {
    const Mask border = border_of(mask);
    for (int row = 0; row < kMaskSide; ++row) mask[row] ^= border[row] & (mask[row] ^ nearer[row]);
  }
  const Mask border = border_of(mask);
  for (int row = 0; row < kMaskSide; ++row) {
    float* to = votes.row(y + row) + x;
    for (int i = 0; i < kMaskSide; i += lanes()) {
      store(hn::Add(load(to + i), hn::IfThenElseZero(lanes_of(border[row], i), splat(1))), to + i);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(vote);

namespace {

constexpr int kTileSide = Channels::kLargestWidth - 2 * kEdgeReach;
constexpr int kInset = (kPatchSide - kMaskSide) / 2;

// The walks from a square of this side go down the trees together. Their features then stay in the
// cache.
constexpr int kWalkedPixels = 32;

struct Walk {
  int32_t place;  // Of the patch, from the first one.
  int32_t link;
};
using Walks = std::array<Walk, Forest::kTrees * kWalkedPixels * kWalkedPixels / 8>;

// Takes all walks down a level at a time, and returns how many see an edge. Those are in `leaves`.
// They do not depend on each other and nothing branches, so the processor overlaps their cache
// misses; that is quicker here than gathering vectors.
int descend(const Forest::Node* nodes, const float* corner, Walks& walks, int count,
            Walks& leaves) {
  constexpr int kRun = 64;
  int found = 0;
  while (count > 0) {
    // From the end, since the last walk takes the place of one that has arrived.
    for (int end = count; end > 0; end -= kRun) {
      uint64_t arrived = 0;
      for (int i = std::max(0, end - kRun); i < end; ++i) {
        const Forest::Node& node = nodes[walks[i].link];
        const float* patch = corner + walks[i].place;
        const bool above = patch[node.feature.plus] - patch[node.feature.minus] >= node.threshold;
        const int32_t link = walks[i].link = node.links[above ? 1 : 0];
        hwy::Prefetch(nodes + std::max(link, 0));
        arrived = 2 * arrived + (link < 0 ? 1 : 0);
      }
      for (; arrived != 0; arrived &= arrived - 1) {
        Walk& walk = walks[end - 1 - std::countr_zero(arrived)];
        leaves[found++] = std::exchange(walk, walks[--count]);
      }
    }
  }
  return static_cast<int>(std::remove_if(leaves.begin(), leaves.begin() + found,
                                         [](const Walk& leaf) { return leaf.link == ~0; }) -
                          leaves.begin());
}

class TileDetector {
 public:
  // The votes for `padded`, which are complete from kEdgeReach − 4 inwards.
  const Plane& votes_for(const Forest& forest, const Image& padded) {
    const Image luv = to_luv(padded, Context());
    channels_.compute(luv);
    const Image colours = gaussian_blur(luv, kVoteBlur, Context());
    votes_.reshape(padded.width(), padded.height());
    votes_.fill(0);
    const Rect wanted = padded.bounds().grown(4 - kEdgeReach);
    const auto vote_for = HWY_DYNAMIC_DISPATCH(vote);
    const float* corner = channels_.patch(0, 0);
    const auto pitch = static_cast<int>(channels_.patch(0, 2) - corner);
    const int left = wanted.x - kMaskSide + 2;
    for (int top = wanted.y - kMaskSide + 2; top < wanted.bottom(); top += kWalkedPixels) {
      for (int from = left; from < wanted.right(); from += kWalkedPixels) {
        const Rect batch{from, top, std::min(kWalkedPixels, wanted.right() - from),
                         std::min(kWalkedPixels, wanted.bottom() - top)};
        int count = 0;
        // Tree by tree, since neighbours mostly take the same way.
        for (int tree = 0; tree < Forest::kTrees; ++tree) {
          for (int y = batch.y; y < batch.bottom(); y += 2) {
            for (int x = from + ((left + y) / 2 + tree) % 2 * 2; x < batch.right(); x += 4)
              walks_[count++] = {(y - kInset) / 2 * pitch + (x - kInset) / 2, forest.roots[tree]};
          }
        }
        count = descend(forest.nodes.data(), corner, walks_, count, leaves_);
        for (const Walk& leaf : std::span(leaves_).first(count))
          hwy::Prefetch(&forest.masks[~leaf.link]);
        for (const auto [place, link] : std::span(leaves_).first(count))
          vote_for(forest.masks[~link], colours, place % pitch * 2 + kInset,
                   place / pitch * 2 + kInset, votes_);
      }
    }
    return votes_;
  }

 private:
  Channels channels_;
  Plane votes_;
  Walks walks_, leaves_;
};

}  // namespace

Plane detect_edges(const Forest& forest, const Image& image, const Context& context) {
  return detect_edges(forest, image, image.bounds(), context);
}

Plane detect_edges(const Forest& forest, const Image& image, const Rect& part,
                   const Context& context) {
  Plane edges(part.width, part.height);
  std::vector<TileDetector> detectors(context.threads());
  for_tiles(part, kTileSide, context, [&](const Rect& tile, int worker) {
    const Rect even{tile.x, tile.y, round_up(tile.width, 2), round_up(tile.height, 2)};
    const Plane& votes = detectors[worker].votes_for(forest, crop(image, even.grown(kEdgeReach)));
    Plane confidence = gaussian_blur(votes, kVoteBlur, Context());
    transform_into(
        confidence, Context(), [](float count) { return count / kFullVote; }, confidence);
    paste(confidence.view().part({kEdgeReach, kEdgeReach, tile.width, tile.height}), edges,
          tile.x - part.x, tile.y - part.y);
  });
  return edges;
}

}  // namespace strata
#endif
