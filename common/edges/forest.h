// The structured forest's trees, and their file. docs/models.md has the format.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/model_file.h"
#include "common/edges/channels.h"

namespace strata {

inline constexpr ModelKind kForestModel{"edge-forest.bin", "EDGE", 1};

// A segment against the rest: bit x of row y. Two sides are all that a leaf keeps, which lets
// the detector sharpen a whole mask with a few bit operations.
using Mask = std::array<uint16_t, kMaskSide>;

struct Forest {
  static constexpr int kTrees = 8;

  // A node as the trainer makes it. A tree is its nodes, depth first, the lesser side first.
  struct Decision {
    static constexpr uint16_t kLeaf = 0xFFFF;
    uint16_t feature = kLeaf;
    float threshold = 0;
    Mask mask{};  // A leaf's; empty if it sees no edge.
  };
  static std::string serialise(const std::vector<std::vector<Decision>>& trees);

  // Throws an Error for a damaged file.
  static Forest parse(std::string_view file);
  // The installed model, read once.
  static const Forest& installed();

  // A link to a node is its index. A link to a leaf is the complement of its index in `masks`,
  // of which the first is empty.
  struct Node {
    Channels::Feature feature;
    float threshold;
    std::array<int32_t, 2> links;  // For a value below the threshold, and for the others.
  };
  std::array<int32_t, kTrees> roots{};
  std::vector<Node> nodes;
  std::vector<Mask> masks;
};

}  // namespace strata
