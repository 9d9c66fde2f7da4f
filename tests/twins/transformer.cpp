#include <cmath>
#include <numbers>

#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

Plane tokens_of(int width, int count, const std::function<double(int x, int y)>& value_at) {
  return std::move(to_image([&](int x, int y, int) { return value_at(x, y); }, width, count, 1)[0]);
}

}  // namespace

Plane affine(const Plane& tokens, const Plane& weights, const std::vector<float>& bias) {
  return tokens_of(weights.height(), tokens.height(), [&](int x, int y) {
    double sum = bias[x];
    for (int k = 0; k < tokens.width(); ++k) sum += double{tokens.at(k, y)} * weights.at(k, x);
    return sum;
  });
}

Plane layer_norm(const Plane& tokens, const Plane& terms, double epsilon) {
  const int width = tokens.width();
  return tokens_of(width, tokens.height(), [&](int x, int y) {
    double mean = 0, variance = 0;
    for (int k = 0; k < width; ++k) mean += double{tokens.at(k, y)} / width;
    for (int k = 0; k < width; ++k) variance += std::pow(tokens.at(k, y) - mean, 2) / width;
    return (tokens.at(x, y) - mean) / std::sqrt(variance + epsilon) * terms.at(x, 0) +
           terms.at(x, 1);
  });
}

Plane gelu(const Plane& tokens) {
  return tokens_of(tokens.width(), tokens.height(), [&](int x, int y) {
    return tokens.at(x, y) * (1 + std::erf(tokens.at(x, y) / std::numbers::sqrt2)) / 2;
  });
}

Plane attention(const Plane& queries, const Plane& keys, const Plane& values, int heads) {
  const int width = queries.width() / heads;
  return tokens_of(queries.width(), queries.height(), [&](int x, int y) {
    double sum = 0, weights = 0;
    for (int key = 0; key < keys.height(); ++key) {
      double score = 0;
      for (int k = x / width * width; k < (x / width + 1) * width; ++k)
        score += double{queries.at(k, y)} * keys.at(k, key);
      weights += std::exp(score / std::sqrt(width));
      sum += std::exp(score / std::sqrt(width)) * values.at(x, key);
    }
    return sum / weights;
  });
}

}  // namespace strata::twin
