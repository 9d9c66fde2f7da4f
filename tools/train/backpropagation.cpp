#include "tools/train/backpropagation.h"

#include <algorithm>

namespace strata::train {
namespace {

size_t weight_index(const Layer& layer, int row, int column, int input, int output) {
  const int side = layer.shape == Shape::kSame ? 3 : 2;
  const int place = layer.shape == Shape::kUp ? (row * layer.inputs + input) * side + column
                                              : (row * side + column) * layer.inputs + input;
  return static_cast<size_t>(place) * layer.outputs + output;
}

// Adds the slope by the weights, from row y of the slope by the layer's sums.
void add_weight_slope(const Layer& layer, const Tensor& in, Tensor& slope, int y, Layer& gradient) {
  const Product forward = layer.product(in, slope, y);
  for (int s = 0; s < forward.segments; ++s) {
    accumulate(
        {.rows = forward.depth,
         .segments = 1,
         .depth = forward.rows,
         .columns = forward.columns,
         .a = forward.a + s * forward.a_segment,
         .a_row = 1,
         .a_depth = forward.a_row,
         .b = forward.c,
         .b_depth = forward.c_row,
         .c = gradient.weights.data() + (forward.b - layer.weights.data()) + s * forward.b_segment,
         .c_row = forward.b_depth});
  }
}

}  // namespace

std::vector<Layer> transposed_layers(const Network& network) {
  std::vector<Layer> all;
  for (const Layer& layer : network.layers()) {
    const bool same = layer.shape == Shape::kSame;
    const Shape shape = same ? Shape::kSame : layer.shape == Shape::kUp ? Shape::kDown : Shape::kUp;
    Layer& back = all.emplace_back(Layer{shape, layer.outputs, layer.inputs});
    back.weights.resize(layer.weights.size());
    const int side = same ? 3 : 2;
    for (int tap = 0; tap < side * side; ++tap) {
      const int other = same ? 8 - tap : tap;
      for (int i = 0; i < layer.inputs; ++i) {
        for (int o = 0; o < layer.outputs; ++o) {
          back.weights[weight_index(back, other / side, other % side, o, i)] =
              layer.weights[weight_index(layer, tap / side, tap % side, i, o)];
        }
      }
    }
  }
  return all;
}

void Backpropagation::forward(const Layer& layer, int index) {
  const Tensor& in = activations_[index];
  Tensor& out = activations_[index + 1];
  const Tensor* skip = layer.skip < 0 ? nullptr : &activations_[layer.skip];
  if (layer.shape != Shape::kSame) return layer.run(in, skip, out, Context());
  layer.shape_output(in, out);
  const float* sums = convolver_.apply(layer, in);
  const int length = out.width() * out.channels();
  for (int y = 0; y < out.height(); ++y) layer.finish(sums + y * length, skip, out, y);
}

void Backpropagation::backward(const Layer& layer, const Layer& transposed, int index,
                               Layer& gradient) {
  const Tensor& in = activations_[index];
  Tensor& by_output = slopes_[index + 1];
  Tensor& by_input = slopes_[index];
  const int length = by_output.width() * by_output.channels();
  // Every rectified layer adds to its input, and its output is more than that where it is active.
  Tensor& by_sums = layer.rectified ? gated_ : by_output;
  if (layer.rectified) layer.shape_output(in, gated_);
  std::vector<float> column_sums(length);
  for (int y = 0; y < by_sums.height(); ++y) {
    float* row = by_sums.at(0, y);
    if (layer.rectified) {
      const float *out = activations_[index + 1].at(0, y), *added = in.at(0, y);
      const float* slope = by_output.at(0, y);
      for (int j = 0; j < length; ++j) row[j] = slope[j] * (out[j] > added[j] ? 1.0F : 0.0F);
    }
    for (int j = 0; j < length; ++j) column_sums[j] += row[j];
  }
  std::ranges::fill(gradient.bias, 0.0F);
  for (int x = 0; x < by_sums.width(); ++x) {
    for (int c = 0; c < layer.outputs; ++c) gradient.bias[c] += column_sums[x * layer.outputs + c];
  }

  // The slope that comes by a skip is moved there, and the layer's own is added to it.
  if (layer.rectified) {
    std::swap(by_input, by_output);
  } else if (layer.shape != Shape::kDown && index > 0) {
    by_input.reshape(in.width(), in.height(), in.channels());
    by_input.clear();
  }
  if (layer.shape != Shape::kSame) {
    std::ranges::fill(gradient.weights, 0.0F);
    for (int y = 0; y < by_sums.height(); ++y) add_weight_slope(layer, in, by_sums, y, gradient);
    for (int y = 0; y < in.height(); ++y) accumulate(transposed.product(by_sums, by_input, y));
    if (layer.skip >= 0) std::swap(slopes_[layer.skip], by_output);
    return;
  }
  convolver_.weight_slope(in, by_sums, gradient);
  if (index == 0) return;
  const float* sums = convolver_.apply(transposed, by_sums);
  const int count = in.width() * in.channels();
  for (int y = 0; y < in.height(); ++y, sums += count) {
    float* row = by_input.at(0, y);
    for (int j = 0; j < count; ++j) row[j] += sums[j];
  }
}

const Tensor& Backpropagation::forward(const Network& network) {
  const int count = static_cast<int>(network.layers().size());
  activations_.resize(count + 1);
  slopes_.resize(count + 1);
  for (int i = 0; i < count; ++i) forward(network.layers()[i], i);
  return activations_.back();
}

void Backpropagation::backward(const Network& network, const std::vector<Layer>& transposed,
                               Network& gradient) {
  for (int i = static_cast<int>(transposed.size()) - 1; i >= 0; --i)
    backward(network.layers()[i], transposed[i], i, gradient.layers()[i]);
}

}  // namespace strata::train
