#include "common/edges/forest.h"

namespace strata {
namespace {

constexpr uint32_t kEmptyLeaf = 0xFFFF;
constexpr uint32_t kMaskLeaf = 0xFFFE;
constexpr int kDeepest = 64;

// Returns the link to the subtree.
int32_t read_subtree(ModelReader& reader, int depth, Forest& forest) {
  const uint32_t code = reader.number(2);
  if (code == kEmptyLeaf) return ~0;
  if (code == kMaskLeaf) {
    for (uint16_t& row : forest.masks.emplace_back()) row = reader.number(2);
    return ~static_cast<int32_t>(forest.masks.size() - 1);
  }
  reader.expect(code < Channels::kFeatures && depth < kDeepest);
  const auto index = static_cast<int32_t>(forest.nodes.size());
  forest.nodes.push_back({Channels::feature(static_cast<int>(code)), reader.real()});
  for (int side = 0; side < 2; ++side) {
    const int32_t link = read_subtree(reader, depth + 1, forest);
    forest.nodes[index].links[side] = link;
  }
  // Training leaves many decisions between two leaves that both see no edge.
  if (forest.nodes[index].links != std::array{~0, ~0}) return index;
  forest.nodes.pop_back();
  return ~0;
}

}  // namespace

std::string Forest::serialise(const std::vector<std::vector<Decision>>& trees) {
  std::string payload;
  for (const auto& tree : trees) {
    for (const Decision& decision : tree) {
      if (decision.feature != Decision::kLeaf) {
        append_number(payload, decision.feature, 2);
        append_real(payload, decision.threshold);
      } else if (decision.mask == Mask{}) {
        append_number(payload, kEmptyLeaf, 2);
      } else {
        append_number(payload, kMaskLeaf, 2);
        for (const uint16_t row : decision.mask) append_number(payload, row, 2);
      }
    }
  }
  return seal_model(kForestModel, payload);
}

Forest Forest::parse(std::string_view file) {
  ModelReader reader(kForestModel, file);
  Forest forest;
  forest.masks.emplace_back();
  for (int32_t& root : forest.roots) root = read_subtree(reader, 0, forest);
  reader.expect_end();
  return forest;
}

const Forest& Forest::installed() {
  static const Forest forest = parse(read_model_file(kForestModel));
  return forest;
}

}  // namespace strata
