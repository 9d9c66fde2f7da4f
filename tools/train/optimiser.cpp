#include "tools/train/optimiser.h"

#include <Eigen/Core>
#include <cmath>
#include <fstream>

#include "common/base/error.h"

namespace strata::train {
namespace {

constexpr float kWeightStep = 0.006F;
constexpr float kBiasStep = 0.0006F;
constexpr float kDecay = 0.02F;
constexpr float kMomentum = 0.93F;

using Matrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// c += a · b, or with `transpose` aᵀ · b. Eigen's own product has no run-time dispatch.
void add_product(const Matrix& a, bool transpose, const Matrix& b, Matrix& c) {
  accumulate({.rows = static_cast<int>(c.rows()),
              .segments = 1,
              .depth = static_cast<int>(b.rows()),
              .columns = static_cast<int>(b.cols()),
              .a = a.data(),
              .a_row = transpose ? 1 : a.cols(),
              .a_depth = transpose ? a.cols() : 1,
              .b = b.data(),
              .b_depth = b.cols(),
              .c = c.data(),
              .c_row = c.cols()});
}

// G · (GᵀG)^−½, damped so that directions of mere rounding noise stay small.
Matrix even_out(const Matrix& gradient) {
  const Matrix unit = gradient / (gradient.norm() + 1e-20F);
  Matrix gram = Matrix::Zero(unit.cols(), unit.cols());
  add_product(unit, true, unit, gram);
  // Newton-Schulz steps, applied to the small Gram matrix.
  const Matrix identity = Matrix::Identity(gram.rows(), gram.cols());
  const auto times = [](const Matrix& a, const Matrix& b) {
    Matrix c = Matrix::Zero(a.rows(), b.cols());
    add_product(a, false, b, c);
    return c;
  };
  Matrix root = identity;
  for (int step = 0; step < 5; ++step) {
    const Matrix factor = 3.4445F * identity - 4.775F * gram + 2.0315F * times(gram, gram);
    root = times(root, factor);
    gram = times(factor, times(gram, factor));
  }
  return times(unit, root);
}

}  // namespace

void randomise(Network& network, lab::Random& random) {
  for (Layer& layer : network.layers()) {
    const int fan_in = layer.inputs * (layer.shape == Shape::kUp ? 1 : layer.taps());
    const float gain = &layer == &network.layers().back() ? 0.02F : layer.skip >= 0 ? 0.4F : 0.9F;
    for (float& weight : layer.weights)
      weight = gain * random.normal() / std::sqrt(static_cast<float>(fan_in));
  }
}

std::vector<std::span<char>> Optimiser::state(Network& network) {
  std::vector<std::span<char>> parts{{reinterpret_cast<char*>(&steps_), sizeof(steps_)}};
  for (Network* one : {&network, &momentum_, &variance_}) {
    for (Layer& layer : one->layers()) {
      for (std::vector<float>* values : {&layer.weights, &layer.bias})
        parts.emplace_back(reinterpret_cast<char*>(values->data()), values->size() * sizeof(float));
    }
  }
  return parts;
}

void Optimiser::save(Network& network, const std::filesystem::path& checkpoint) {
  // A run that is stopped while writing keeps the checkpoint before.
  const std::filesystem::path draft = std::filesystem::path(checkpoint) += ".new";
  std::ofstream file(draft, std::ios::binary);
  for (const std::span<char> part : state(network)) file.write(part.data(), std::ssize(part));
  file.close();
  if (!file) throw Error("cannot write " + draft.string());
  std::filesystem::rename(draft, checkpoint);
}

bool Optimiser::load(Network& network, const std::filesystem::path& checkpoint) {
  std::ifstream file(checkpoint, std::ios::binary);
  if (!file) return false;
  for (const std::span<char> part : state(network)) file.read(part.data(), std::ssize(part));
  if (!file || file.peek() != EOF) throw Error(checkpoint.string() + " is not of this network");
  return true;
}

void Optimiser::step(Network& network, std::span<const Network> gradients, float rate,
                     const Context& context) {
  ++steps_;
  context.for_each(static_cast<int>(network.layers().size()), [&](int index, int /*worker*/) {
    Layer& layer = network.layers()[index];
    const Eigen::Index rows = layer.taps() * layer.inputs;
    const auto matrix = [&](std::vector<float>& values) {
      return Eigen::Map<Matrix>(values.data(), rows, layer.outputs);
    };
    Matrix gradient = Matrix::Zero(rows, layer.outputs);
    for (const Network& one : gradients) {
      gradient += Eigen::Map<const Matrix>(one.layers()[index].weights.data(), rows, layer.outputs);
    }
    auto momentum = matrix(momentum_.layers()[index].weights);
    momentum = kMomentum * momentum + gradient;
    matrix(layer.weights) = (1 - rate * kWeightStep * kDecay) * matrix(layer.weights) -
                            rate * kWeightStep * even_out(kMomentum * momentum + gradient);

    for (int c = 0; c < layer.outputs; ++c) {
      float slope = 0;
      for (const Network& one : gradients) slope += one.layers()[index].bias[c];
      float& mean = momentum_.layers()[index].bias[c];
      float& variance = variance_.layers()[index].bias[c];
      mean += 0.1F * (slope - mean);
      variance += std::max(0.01F, 1.0F / steps_) * (slope * slope - variance);
      layer.bias[c] -= rate * kBiasStep * mean / (std::sqrt(variance) + 1e-12F);
    }
  });
}

}  // namespace strata::train
