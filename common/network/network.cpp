#include "common/network/network.h"

#include <algorithm>
#include <cmath>

#include "common/network/winograd.h"

namespace strata {
namespace {

constexpr int kLargestCode = 32767;

// 16-bit codes after their common scale.
void append_values(std::string& payload, const std::vector<float>& values) {
  float largest = 1e-9F;
  for (const float value : values) largest = std::max(largest, std::abs(value));
  append_number(payload, values.size(), 4);
  append_real(payload, largest / kLargestCode);
  for (const float value : values)
    append_number(payload, std::lround(value / largest * kLargestCode), 2);
}

void read_values(ModelReader& reader, std::vector<float>& values) {
  reader.expect(reader.count(2) == values.size());
  const float scale = reader.real();
  reader.expect(std::abs(scale) < 1);
  for (float& value : values) value = scale * static_cast<int16_t>(reader.number(2));
}

}  // namespace

void Layer::shape_output(const Tensor& in, Tensor& out) const {
  const auto side = [this](int size) {
    return shape == Shape::kDown ? size / 2 : shape == Shape::kUp ? size * 2 : size;
  };
  out.reshape(side(in.width()), side(in.height()), outputs);
}

Product Layer::product(const Tensor& in, Tensor& out, int y) const {
  const bool up = shape == Shape::kUp;
  const int side = shape == Shape::kSame ? 3 : up ? 1 : 2;
  const int columns = up ? 2 * outputs : outputs;
  return {.rows = up ? in.width() : out.width(),
          .segments = side,
          .depth = side * inputs,
          .columns = columns,
          .a = shape == Shape::kSame ? in.at(-1, y - 1) : in.at(0, up ? y / 2 : 2 * y),
          .a_row = shape == Shape::kDown ? 2 * inputs : inputs,
          .a_segment = in.stride(),
          .a_depth = 1,
          .b = weights.data() + (up ? y % 2 * inputs * columns : 0),
          .b_segment = side * inputs * columns,
          .b_depth = columns,
          .c = out.at(0, y),
          .c_row = columns};
}

void Layer::finish(const float* sums, const Tensor* skipped, Tensor& out, int y) const {
  activate(sums, bias, rectified, skipped == nullptr ? nullptr : skipped->at(0, y), out.width(),
           out.at(0, y));
}

void Layer::run(const Tensor& in, const Tensor* skipped, Tensor& out,
                const Context& context) const {
  shape_output(in, out);
  const int count = out.width() * out.channels();
  if (!transformed.empty()) {
    const WinogradJob job{in, transformed.data(), bias.data(), rectified, skipped, out};
    return context.for_rows(count * 8, divide_up(out.height(), kWinogradBlock),
                            [&](int row) { convolve_blocks(job, row * kWinogradBlock); });
  }
  context.for_rows(count * 4, out.height(), [&](int y) {
    Product sums = product(in, out, y);
    sums.from_zero = true;
    accumulate(sums);
    finish(out.at(0, y), skipped, out, y);
  });
}

Network::Network(const Design& design) : design_(design) {
  const auto last = [this] { return static_cast<int>(layers_.size()); };
  const auto residual = [&](int width, int count) {
    for (int i = 0; i < count; ++i) layers_.push_back({Shape::kSame, width, width, true, last()});
  };
  const std::span<const Design::Storey> storeys = design.storeys;
  layers_.push_back({Shape::kSame, design.inputs, storeys[0].width});
  std::vector<int> across(storeys.size());
  for (size_t i = 0; i < storeys.size(); ++i) {
    if (i > 0) layers_.push_back({Shape::kDown, storeys[i - 1].width, storeys[i].width});
    residual(storeys[i].width, storeys[i].before);
    across[i] = last();
  }
  for (size_t i = storeys.size(); i-- > 0;) {
    residual(storeys[i].width, storeys[i].after);
    if (i > 0)
      layers_.push_back({Shape::kUp, storeys[i].width, storeys[i - 1].width, false, across[i - 1]});
  }
  layers_.push_back({Shape::kSame, storeys[0].width, kOutputs});
  for (Layer& layer : layers_) {
    layer.weights.resize(static_cast<size_t>(layer.taps()) * layer.inputs * layer.outputs);
    layer.bias.resize(layer.outputs);
  }
}

Network Network::parse(const Design& design, std::string_view file) {
  ModelReader reader(design.model, file);
  Network network(design);
  for (Layer& layer : network.layers_) {
    read_values(reader, layer.weights);
    read_values(reader, layer.bias);
    if (layer.shape == Shape::kSame && layer.inputs % kMaxLanes == 0)
      layer.transformed = winograd_weights(layer.weights);
  }
  reader.expect_end();
  return network;
}

std::string Network::serialise() const {
  std::string payload;
  for (const Layer& layer : layers_) {
    append_values(payload, layer.weights);
    append_values(payload, layer.bias);
  }
  return seal_model(design_.model, payload);
}

void Network::run(std::vector<Tensor>& activations, const Context& context) const {
  const int count = static_cast<int>(layers_.size());
  activations.resize(count + 1);
  for (int i = 0; i < count; ++i) {
    const Layer& layer = layers_[i];
    layer.run(activations[i], layer.skip < 0 ? nullptr : &activations[layer.skip],
              activations[i + 1], context.step(i, count));
    for (const int used : {i, layer.skip}) {
      const auto needs_it = [used](const Layer& later) { return later.skip == used; };
      if (used > 0 && std::none_of(layers_.begin() + i + 1, layers_.end(), needs_it))
        activations[used] = {};
    }
  }
}

}  // namespace strata
