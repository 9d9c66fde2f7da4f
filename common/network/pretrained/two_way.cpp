#include "common/network/pretrained/two_way.h"

#include "common/image/tiling.h"
#include "common/network/attention.h"

namespace strata {
namespace {

constexpr int kTwoWayHeads = 8;
constexpr float kTwoWayEpsilon = 1e-5F;

Plane placed(const Plane& tokens, const Plane& places, int first, int rows) {
  return sum_of(rows_of(tokens.view(), first, rows), rows_of(places.view(), first, rows));
}

}  // namespace

Perceptron::Perceptron(const WeightFile& file, const std::string& name) {
  const auto next = [&] { return name + "." + std::to_string(layers_.size()); };
  do {
    layers_.push_back(file.matrix(next()));
  } while (file.has(next()));
}

Plane Perceptron::operator()(const View& tokens) const {
  Plane out = layers_[0](tokens);
  for (const Matrix& layer : std::span(layers_).subspan(1)) out = layer(relu(std::move(out)));
  return out;
}

TwoWayTransformer::Step::Step(const WeightFile& file, const std::string& name)
    : queries(file.matrix(name + ".q")),
      keys(file.matrix(name + ".k")),
      values(file.matrix(name + ".v")),
      projection(file.matrix(name + ".o")),
      norm(file.norm(name + ".norm", kTwoWayEpsilon)) {}

Plane TwoWayTransformer::Step::attend(const Plane& asking, const Plane& asking_places,
                                      const Plane& asked, const Plane& asked_places,
                                      const Context& context) const {
  Plane all_keys(keys.outputs(), asked.height()), all_values(values.outputs(), asked.height());
  for_batches(asked.height(), context, [&](int first, int rows) {
    paste(keys(placed(asked, asked_places, first, rows)).view(), all_keys, 0, first);
    paste(values(rows_of(asked.view(), first, rows)).view(), all_values, 0, first);
  });
  const Attention attention(all_keys.view(), all_values.view(), kTwoWayHeads, context);
  return from_batches(asking.width(), asking.height(), context, [&](int first, int rows) {
    Plane sums = copy_of(rows_of(asking.view(), first, rows));
    projection.add(attention(queries(placed(asking, asking_places, first, rows)).view()).view(),
                   sums);
    return norm(sums);
  });
}

TwoWayTransformer::Block::Block(const WeightFile& file, const std::string& name)
    : within(file, name + ".within"),
      to_picture(file, name + ".to_picture"),
      to_prompt(file, name + ".to_prompt"),
      perceptron(file, name + ".perceptron"),
      norm(file.norm(name + ".norm", kTwoWayEpsilon)) {}

TwoWayTransformer::TwoWayTransformer(const WeightFile& file)
    : blocks_{Block(file, "two_way0"), Block(file, "two_way1")}, last_(file, "two_way2") {}

Plane TwoWayTransformer::run(const Plane& prompt, Plane& picture, const Plane& places,
                             const Context& context) const {
  // At first the tokens are their own places, and what they attend to replaces them.
  const Plane nothing(prompt.width(), prompt.height(), 0);
  Plane tokens = blocks_[0].within.attend(nothing, prompt, prompt, nothing, context);
  for (const Block& block : blocks_) {
    if (&block != blocks_.data())
      tokens = block.within.attend(tokens, prompt, tokens, prompt, context);
    tokens = block.to_picture.attend(tokens, prompt, picture, places, context);
    tokens = block.norm(sum_of(tokens.view(), block.perceptron(tokens.view()).view()));
    picture = block.to_prompt.attend(picture, places, tokens, prompt, context);
  }
  return last_.attend(tokens, prompt, picture, places, context);
}

}  // namespace strata
