#include "common/network/layer.h"

#include <algorithm>

#include "common/network/product.h"

namespace strata {
namespace {

// Writes row y of `out`, from column `first` up to `end`.
Product row_product(const Layer& layer, const Tensor& in, const Tensor* skipped, Tensor& out, int y,
                    int first, int end) {
  const Shape shape = layer.shape;
  const bool up = shape == Shape::kUp;
  const int side = shape == Shape::kSame ? 3 : shape == Shape::kDown ? 2 : 1;
  const int inputs = layer.inputs, columns = up ? 2 * layer.outputs : layer.outputs;
  return {.rows = up ? (end - first) / 2 : end - first,
          .segments = side,
          .depth = side * inputs,
          .columns = columns,
          .a = shape == Shape::kSame ? in.at(first - 1, y - 1)
               : up                  ? in.at(first / 2, y / 2)
                                     : in.at(side * first, side * y),
          .a_row = shape == Shape::kDown ? 2 * inputs : inputs,
          .a_segment = in.stride(),
          .a_depth = 1,
          .b = layer.weights.data() + (up ? y % 2 * inputs * columns : 0),
          .b_segment = side * inputs * columns,
          .b_depth = columns,
          .c = out.at(first, y),
          .c_row = columns,
          .bias = layer.bias,
          .rectified = layer.rectified,
          .added = skipped == nullptr ? nullptr : skipped->at(first, y)};
}

std::vector<int> open_blocks(const Tensor& tensor, const Stencil* stencil, const Rect& part) {
  std::vector<int> blocks;
  for (int block = 0, count = winograd_blocks(tensor); block < count; ++block) {
    const Rect place = winograd_block(tensor, block);
    if (part.contains(place) && (stencil == nullptr || stencil->opens(tensor, place)))
      blocks.push_back(block);
  }
  return blocks;
}

}  // namespace

void Layer::prepare(Products products) {
  if (shape == Shape::kSame && inputs % kMaxLanes == 0) transformed = {weights, inputs, products};
}

void Layer::clear_input(Tensor& in, const Stencil& stencil) const {
  if (shape != Shape::kSame) return;
  for (const int block : open_blocks(in, &stencil, {0, 0, in.width(), in.height()}))
    stencil.clear_shut(in, winograd_block(in, block).grown(1));
}

Rect Layer::read_for(const Rect& part) const {
  if (shape == Shape::kDown) return {2 * part.x, 2 * part.y, 2 * part.width, 2 * part.height};
  return shape == Shape::kUp ? part.reduced(1) : part.grown(shape == Shape::kSame ? 1 : 0);
}

void Layer::run(const Tensor& in, const Tensor* skipped, Tensor& out, const Context& context,
                const Stencil* stencil, const Rect& part) const {
  const auto side = [this](int size) {
    return shape == Shape::kDown ? size / 2 : shape == Shape::kUp ? size * 2 : size;
  };
  out.reshape(side(in.width()), side(in.height()), outputs);
  const Rect all{0, 0, out.width(), out.height()},
      wanted = part.empty() ? all : part.intersection(all);
  if (!transformed.empty()) {
    const WinogradJob job{in, transformed, bias.data(), rectified, skipped, out};
    const std::vector<int> blocks = open_blocks(out, stencil, wanted);
    constexpr int kRun = 8 * kWinogradBatch;
    const int count = static_cast<int>(blocks.size());
    return context.for_rows(kRun * 32 * outputs, divide_up(count, kRun), [&](int run) {
      convolve_blocks(job,
                      std::span(blocks).subspan(run * kRun, std::min(kRun, count - run * kRun)));
    });
  }
  context.for_rows(out.width() * outputs * 4, wanted.height, [&](int row) {
    const int y = wanted.y + row;
    if (stencil == nullptr)
      return accumulate(row_product(*this, in, skipped, out, y, wanted.x, wanted.right()));
    const int cell = stencil->side_in(out);
    for (const auto& [first, end] : stencil->runs_of(y / cell))
      accumulate(row_product(*this, in, skipped, out, y, cell * first, cell * end));
  });
}

}  // namespace strata
