// A network's forward and backward pass by the filters' own engine, for strata_train/engine.py.
// Arrays of features are [example][row][column][channel].
#include <algorithm>
#include <utility>
#include <vector>

#include "common/network/layer.h"
#include "tools/train/backward/slopes.h"

namespace strata::train {

// A layer, and its transpose, which takes the slope by its sums to the slope by its input.
struct LayerPair {
  Layer forward;
  Layer backward;
};

struct Passes {
  using Batch = std::vector<Tensor>;

  std::vector<LayerPair> layers;
  std::vector<Batch> activations, slopes;
  Batch by_sums;
  Tensor scratch;
};

namespace {

void fill_tensor(const float* values, Tensor& tensor) {
  const int count = tensor.width() * tensor.channels();
  for (int y = 0; y < tensor.height(); ++y) std::copy_n(values + y * count, count, tensor.at(0, y));
}

void set_weights(const float* weights, Layer& layer) {
  layer.weights.assign(weights, weights + layer.taps() * layer.inputs * layer.outputs);
  layer.prepare(Products::kFloat);
}

void slope_by_weights(const Layer& layer, const Passes& passes, float* out) {
  const Passes::Batch& in = passes.activations[layer.source];
  if (layer.shape == Shape::kSame) return slope_by_3x3(in, passes.by_sums, out);
  if (layer.shape == Shape::kUp) return slope_by_blocks(passes.by_sums, in, 2, out);
  slope_by_blocks(in, passes.by_sums, layer.shape == Shape::kDown ? 2 : 1, out);
}

}  // namespace

extern "C" {

Passes* strata_new_passes() { return new Passes; }

// Both numbers of channels are multiples of kMaxLanes.
void strata_add_layer(Passes* passes, Shape shape, Shape transposed, int inputs, int outputs,
                      bool rectified, int source, int skip) {
  passes->layers.push_back({{.shape = shape,
                             .inputs = inputs,
                             .outputs = outputs,
                             .rectified = rectified,
                             .source = source,
                             .skip = skip},
                            {.shape = transposed,
                             .inputs = outputs,
                             .outputs = inputs,
                             .bias = std::vector<float>(inputs)}});
}

void strata_set_layer(Passes* passes, int index, const float* weights, const float* transposed,
                      const float* bias) {
  auto& [forward, backward] = passes->layers[index];
  set_weights(weights, forward);
  set_weights(transposed, backward);
  forward.bias.assign(bias, bias + forward.outputs);
}

void strata_pass_forward(Passes* passes, const float* input, int examples, int height, int width,
                         float* output) {
  auto& activations = passes->activations;
  activations.resize(passes->layers.size() + 1);
  for (Passes::Batch& batch : activations) batch.resize(examples);
  const int channels = passes->layers.front().forward.inputs;
  for (int example = 0; example < examples; ++example) {
    activations[0][example].reshape(width, height, channels);
    fill_tensor(input + example * width * height * channels, activations[0][example]);
    for (size_t i = 0; i < passes->layers.size(); ++i) {
      const Layer& layer = passes->layers[i].forward;
      layer.run(activations[layer.source][example],
                layer.skip < 0 ? nullptr : &activations[layer.skip][example],
                activations[i + 1][example], Context());
    }
    const Tensor& last = activations.back()[example];
    for (int y = 0; y < last.height(); ++y)
      output = std::copy_n(last.at(0, y), last.width() * last.channels(), output);
  }
}

// Follows a forward pass. The slopes by the biases must start at 0. Those by the weights are
// ordered as slopes.h says.
void strata_pass_backward(Passes* passes, const float* slope, float* const* weight_slopes,
                          float* const* bias_slopes) {
  auto& [layers, activations, slopes, by_sums, scratch] = *passes;
  const size_t examples = activations[0].size();
  slopes.resize(activations.size());
  for (Passes::Batch& batch : slopes) batch.resize(examples);
  by_sums.resize(examples);
  for (size_t example = 0; example < examples; ++example) {
    const Tensor& last = activations.back()[example];
    slopes.back()[example].reshape(last.width(), last.height(), last.channels());
    fill_tensor(slope, slopes.back()[example]);
    slope += last.width() * last.height() * last.channels();
  }
  std::vector<bool> reached(activations.size());
  for (size_t i = layers.size(); i-- > 0;) {
    const auto& [layer, transposed] = layers[i];
    const bool skips = layer.skip >= 0, sums = reached[layer.source] || layer.skip == layer.source;
    for (size_t example = 0; example < examples; ++example) {
      Tensor& own = slopes[i + 1][example];
      slope_by_sums(own, activations[i + 1][example],
                    skips ? &activations[layer.skip][example] : nullptr, layer.rectified,
                    by_sums[example], bias_slopes[i]);
      if (skips && reached[layer.skip]) add_tensor(own, slopes[layer.skip][example]);
      if (skips && !reached[layer.skip]) std::swap(own, slopes[layer.skip][example]);
      if (layer.source == 0) continue;
      Tensor& earlier = slopes[layer.source][example];
      transposed.run(by_sums[example], sums ? &earlier : nullptr, scratch, Context());
      std::swap(scratch, earlier);
    }
    reached[layer.source] = true;
    if (skips) reached[layer.skip] = true;
    slope_by_weights(layer, *passes, weight_slopes[i]);
  }
}
}

}  // namespace strata::train
