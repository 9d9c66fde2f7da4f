// A small U-Net. docs/models.md describes those behind Split Texture, and their training.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/model_file.h"
#include "common/image/picture.h"
#include "common/network/product.h"
#include "common/network/tensor.h"

namespace strata {

enum class Shape {
  kSame,  // 3×3.
  kDown,  // 2×2, to half the size.
  kUp,    // Each pixel to 2×2, at twice the size.
};

// Layer i reads activation i and writes activation i + 1:
//   out = (rectified ? max(0, ·) : ·)(weights ∗ in + bias) + activation `skip`, if there is one.
struct Layer {
  Shape shape;
  int inputs;
  int outputs;
  bool rectified = false;
  int skip = -1;
  // [row of the kernel][column of the kernel][input][output]; for kUp,
  // [row][input][column][output].
  std::vector<float> weights;
  std::vector<float> bias;
  // The weights for the quicker convolution. Only a loaded model has them, in the layers they suit.
  std::vector<float> transformed;

  int taps() const { return shape == Shape::kSame ? 9 : 4; }
  // Gives `out` the size that belongs to `in`.
  void shape_output(const Tensor& in, Tensor& out) const;
  // The product that adds weights ∗ in to row y of `out`.
  Product product(const Tensor& in, Tensor& out, int y) const;
  // Writes row y of `out` from that row of weights ∗ in, which may be the row itself.
  void finish(const float* sums, const Tensor* skipped, Tensor& out, int y) const;
  void run(const Tensor& in, const Tensor* skipped, Tensor& out, const Context& context) const;
};

// A tile with its margin, and with sides that are multiples of the grid. At the picture's border a
// network sees the picture end, as in training.
inline Rect seen_for(const Rect& tile, const Reach& reach, const Rect& bounds) {
  const auto whole = [grain = reach.grid](const Rect& rect) {
    return Rect{rect.x, rect.y, round_up(rect.width, grain), round_up(rect.height, grain)};
  };
  return whole(surroundings(tile, reach, whole(bounds)));
}

// What a model file's weights belong to.
struct Design {
  // One scale of the U. Each is half the size of the one before.
  struct Storey {
    int width;   // Channels; a multiple of kMaxLanes.
    int before;  // 3×3 layers on the way down,
    int after;   // and on the way up.
  };
  ModelKind model;
  int inputs;
  std::span<const Storey> storeys;

  // An input's sides are multiples of this.
  constexpr int grain() const { return 1 << (storeys.size() - 1); }
};

class Network {
 public:
  static constexpr int kOutputs = 16;

  // All weights are zero.
  explicit Network(const Design& design);
  // Throws an Error for a damaged file.
  static Network parse(const Design& design, std::string_view file);
  std::string serialise() const;
  // The installed model, read once.
  template <const Design& kDesign>
  static const Network& installed() {
    static const Network network = parse(kDesign, read_model_file(kDesign.model));
    return network;
  }

  const Design& design() const { return design_; }
  std::vector<Layer>& layers() { return layers_; }
  const std::vector<Layer>& layers() const { return layers_; }

  // activations[0] is the input, and the last becomes the output. Those between are given up as
  // soon as they can be.
  void run(std::vector<Tensor>& activations, const Context& context) const;

 private:
  Design design_;
  std::vector<Layer> layers_;
};

}  // namespace strata
