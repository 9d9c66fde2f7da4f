#include "common/network/layer.h"

#include <algorithm>

#include "common/network/product.h"
#include "common/network/winograd.h"

namespace strata {
namespace {

// Writes weights ∗ in to row y of `out`.
Product row_product(const Layer& layer, const Tensor& in, Tensor& out, int y) {
  const Shape shape = layer.shape;
  const bool up = shape == Shape::kUp;
  const int side = shape == Shape::kSame ? 3 : shape == Shape::kDown ? 2 : 1;
  const int inputs = layer.inputs, columns = up ? 2 * layer.outputs : layer.outputs;
  return {.rows = up ? in.width() : out.width(),
          .segments = side,
          .depth = side * inputs,
          .columns = columns,
          .a = shape == Shape::kSame ? in.at(-1, y - 1) : in.at(0, up ? y / 2 : side * y),
          .a_row = shape == Shape::kDown ? 2 * inputs : inputs,
          .a_segment = in.stride(),
          .a_depth = 1,
          .b = layer.weights.data() + (up ? y % 2 * inputs * columns : 0),
          .b_segment = side * inputs * columns,
          .b_depth = columns,
          .c = out.at(0, y),
          .c_row = columns};
}

}  // namespace

void Layer::prepare() {
  if (shape == Shape::kSame && inputs % kMaxLanes == 0) transformed = winograd_weights(weights);
}

void Layer::run(const Tensor& in, const Tensor* skipped, Tensor& out,
                const Context& context) const {
  const auto side = [this](int size) {
    return shape == Shape::kDown ? size / 2 : shape == Shape::kUp ? size * 2 : size;
  };
  out.reshape(side(in.width()), side(in.height()), outputs);
  if (!transformed.empty()) {
    const WinogradJob job{in, transformed.data(), bias.data(), rectified, skipped, out};
    constexpr int kRun = 48;
    const int blocks = winograd_blocks(out);
    return context.for_rows(kRun * 32 * outputs, divide_up(blocks, kRun), [&](int run) {
      convolve_blocks(job, run * kRun, std::min(blocks, (run + 1) * kRun));
    });
  }
  context.for_rows(out.width() * outputs * 4, out.height(), [&](int y) {
    accumulate(row_product(*this, in, out, y));
    activate(out.at(0, y), bias, rectified, skipped == nullptr ? nullptr : skipped->at(0, y),
             out.width(), out.at(0, y));
  });
}

}  // namespace strata
