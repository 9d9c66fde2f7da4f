// Runs any network that a model file describes.
#pragma once

#include <string_view>
#include <vector>

#include "common/image/picture.h"
#include "common/network/layer_file.h"

namespace strata {

class Network {
 public:
  // Throws an Error for a damaged file, or for one of another kind.
  Network(const NetworkKind& kind, std::string_view file);
  // The installed model, read once.
  template <const NetworkKind& kKind>
  static const Network& installed() {
    static const Network network(kKind, read_model_file(kKind.model()));
    return network;
  }

  const std::vector<Layer>& layers() const { return layers_; }
  // In the input's pixels. Nothing beyond the margin can change an output, and the input's sides
  // are multiples of the grid.
  Reach reach() const { return reach_; }

  // activations[0] is the input, and the last becomes the output. Those between are given up as
  // soon as they can be. A stencil's cells are as wide as the grid, and where they are shut, the
  // output is undefined.
  void run(std::vector<Tensor>& activations, const Context& context,
           const Stencil* stencil = nullptr) const {
    run(activations, context, stencil, std::vector<Rect>(layers_.size() + 1));
  }
  // The same where only a part of the output is wanted. The last layers then spare most of a tile's
  // margin.
  void run(std::vector<Tensor>& activations, const Rect& wanted, const Context& context) const;

 private:
  void run(std::vector<Tensor>& activations, const Context& context, const Stencil* stencil,
           const std::vector<Rect>& parts) const;

  std::vector<Layer> layers_;
  Reach reach_;
};

}  // namespace strata
