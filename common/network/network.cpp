#include "common/network/network.h"

#include <algorithm>

namespace strata {
namespace {

Reach receptive_field(const std::vector<Layer>& layers) {
  // An activation's grid is the side of its pixels.
  std::vector<Reach> seen(1);
  int grid = 1;
  for (const Layer& layer : layers) {
    Reach reach = seen[layer.source];
    if (layer.shape == Shape::kDown) reach.grid *= 2;
    if (layer.shape == Shape::kUp) reach.grid /= 2;
    if (layer.shape == Shape::kSame || layer.shape == Shape::kUp) reach.margin += reach.grid;
    if (layer.skip >= 0) reach.margin = std::max(reach.margin, seen[layer.skip].margin);
    grid = std::max(grid, reach.grid);
    seen.push_back(reach);
  }
  return {seen.back().margin, grid};
}

Rect in_whole_blocks(const Rect& part) {
  const int left = std::max(0, part.x) / kWinogradBlock * kWinogradBlock,
            top = std::max(0, part.y) / kWinogradBlock * kWinogradBlock;
  return {left, top, round_up(part.right() - left, kWinogradBlock),
          round_up(part.bottom() - top, kWinogradBlock)};
}

}  // namespace

Network::Network(const NetworkKind& kind, std::string_view file)
    : layers_(read_layers(kind, file)), reach_(receptive_field(layers_)) {
  for (Layer& layer : layers_) layer.prepare(kind.products);
}

void Network::run(std::vector<Tensor>& activations, const Rect& wanted,
                  const Context& context) const {
  std::vector<Rect> parts(layers_.size() + 1);
  parts.back() = wanted;
  for (size_t i = layers_.size(); i > 0; --i) {
    const Layer& layer = layers_[i - 1];
    parts[i] = in_whole_blocks(parts[i]);
    parts[layer.source] = parts[layer.source].joined(layer.read_for(parts[i]));
    if (layer.skip >= 0) parts[layer.skip] = parts[layer.skip].joined(parts[i]);
  }
  run(activations, context, nullptr, parts);
}

void Network::run(std::vector<Tensor>& activations, const Context& context, const Stencil* stencil,
                  const std::vector<Rect>& parts) const {
  const int count = static_cast<int>(layers_.size());
  activations.resize(count + 1);
  for (int i = 0; i < count; ++i) {
    const Layer& layer = layers_[i];
    if (stencil != nullptr) layer.clear_input(activations[layer.source], *stencil);
    layer.run(activations[layer.source], layer.skip < 0 ? nullptr : &activations[layer.skip],
              activations[i + 1], context.step(i, count), stencil, parts[i + 1]);
    for (const int used : {layer.source, layer.skip}) {
      const auto needs_it = [used](const Layer& later) {
        return later.source == used || later.skip == used;
      };
      if (used > 0 && std::none_of(layers_.begin() + i + 1, layers_.end(), needs_it))
        activations[used] = {};
    }
  }
}

}  // namespace strata
