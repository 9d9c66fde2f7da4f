#include <algorithm>
#include <vector>

#include "tests/twins/twins.h"

namespace strata::twin {

Image run_network(const Network& network, const Image& input, const Plane* cells) {
  std::vector<Image> activations;
  activations.push_back(input.copy());
  for (const Layer& layer : network.layers()) {
    const Image& in = activations[layer.source];
    const auto at = [&](int x, int y, int c) -> double {
      if (!in.bounds().contains({x, y, 1, 1})) return 0.0F;
      const bool shut = cells != nullptr && cells->at(x * cells->width() / in.width(),
                                                      y * cells->height() / in.height()) == 0;
      return shut ? 0 : in[c].at(x, y);
    };
    const auto value = [&](int x, int y, int o) {
      double sum = layer.bias[o];
      for (int i = 0; i < layer.inputs; ++i) {
        if (layer.shape == Shape::kUp) {
          sum += layer.weights[((y % 2 * layer.inputs + i) * 2 + x % 2) * layer.outputs + o] *
                 at(x / 2, y / 2, i);
          continue;
        }
        if (layer.shape == Shape::kPoint) {
          sum += layer.weights[i * layer.outputs + o] * at(x, y, i);
          continue;
        }
        for (int tap = 0; tap < layer.taps(); ++tap) {
          sum += layer.weights[(tap * layer.inputs + i) * layer.outputs + o] *
                 (layer.shape == Shape::kSame ? at(x + tap % 3 - 1, y + tap / 3 - 1, i)
                                              : at(2 * x + tap % 2, 2 * y + tap / 2, i));
        }
      }
      return (layer.rectified ? std::max(sum, 0.0) : sum) +
             (layer.skip < 0 ? 0 : activations[layer.skip][o].at(x, y));
    };
    const int halves = layer.shape == Shape::kDown ? 1 : layer.shape == Shape::kUp ? 4 : 2;
    activations.push_back(
        to_image(value, in.width() * halves / 2, in.height() * halves / 2, layer.outputs));
  }
  return std::move(activations.back());
}

}  // namespace strata::twin
