#include "common/network/layer_file.h"

#include <cmath>

namespace strata {
namespace {

// Far more than any model needs, and little enough that a damaged file does no harm.
constexpr int kMostChannels = 1024;
constexpr int kMostLayerHalvings = 8;
// The fewest bytes that a layer takes.
constexpr size_t kLeastLayerBytes = 27;

// 16-bit codes after their common scale.
std::vector<float> read_values(ModelReader& reader, size_t count) {
  reader.expect(reader.count(2) == count);
  const float scale = reader.real();
  reader.expect(std::abs(scale) < 1);
  std::vector<float> values(count);
  for (float& value : values) value = scale * static_cast<int16_t>(reader.number(2));
  return values;
}

}  // namespace

std::vector<Layer> read_layers(const NetworkKind& kind, std::string_view file) {
  ModelReader reader(kind.model(), file);
  struct Activation {
    int channels, halvings;
    bool operator==(const Activation&) const = default;
  };
  std::vector<Activation> activations{{kind.inputs, 0}};
  std::vector<Layer> layers(reader.count(kLeastLayerBytes));
  for (Layer& layer : layers) {
    const auto number = [&](int bytes, int most) {
      const auto value = static_cast<int>(reader.number(bytes));
      reader.expect(value <= most);
      return value;
    };
    layer.name = reader.text();
    layer.shape = static_cast<Shape>(number(1, static_cast<int>(Shape::kPoint)));
    layer.rectified = number(1, 1) == 1;
    layer.inputs = number(2, kMostChannels);
    layer.outputs = number(2, kMostChannels);
    layer.source = number(2, static_cast<int>(activations.size()) - 1);
    layer.skip = number(2, static_cast<int>(activations.size())) - 1;

    const Activation in = activations[layer.source];
    const Activation out{layer.outputs, in.halvings + (layer.shape == Shape::kDown ? 1
                                                       : layer.shape == Shape::kUp ? -1
                                                                                   : 0)};
    reader.expect(layer.inputs == in.channels && out.channels > 0 &&
                  out.channels % kMaxLanes == 0 && out.halvings >= 0 &&
                  out.halvings <= kMostLayerHalvings &&
                  (layer.skip < 0 || activations[layer.skip] == out));
    activations.push_back(out);
    layer.weights =
        read_values(reader, static_cast<size_t>(layer.taps()) * layer.inputs * layer.outputs);
    layer.bias = read_values(reader, layer.outputs);
  }
  reader.expect(!layers.empty() && activations.back() == Activation{kind.outputs, kind.halvings});
  reader.expect_end();
  return layers;
}

}  // namespace strata
