#include "common/methods/select/prototypes.h"

#include <cmath>
#include <numeric>

#include "common/image/pointwise.h"

namespace strata {
namespace {

// The matcher is trained so that two places match with the logit 5 − 5 log(1 + d²).
constexpr float kSameLogit = 5, kLogitSlope = 5;
constexpr int kShiftRounds = 2;
// A mean is taken over every so many cells each way.
constexpr int kMeanStride = 2;
// A mean that has drifted so far that the click matches it with less is of another surface.
constexpr float kLeastOwnLogit = 1.5F;
// A scribble strays over outlines. What has less than this share of it was not meant.
constexpr float kLeastScribbleShare = 0.08F;
constexpr int kScribbleSurfaces = 5;

float logit_at(float square) { return kSameLogit - kLogitSlope * std::log1p(square); }

// The sigmoid of that.
float chance_at(float square) {
  static_assert(kLogitSlope == 5);
  const float base = 1 + square, squared = base * base;
  return 1 / (1 + squared * squared * base * std::exp(-kSameLogit));
}

void squares_in_row(const Image& features, int y, const Prototype& prototype, float* squares) {
  const int width = features.width();
  std::fill_n(squares, width, 0.0F);
  for (int c = 0; c < features.channels(); ++c) {
    const float *row = features[c].row(y), own = prototype.features[c];
    for (int x = 0; x < width; ++x) squares[x] += (row[x] - own) * (row[x] - own);
  }
}

// One round of mean shift, over the cells that `weights` marks. Returns their weight.
float shift(const Image& features, const Plane& weights, int stride, Prototype& prototype) {
  const int width = features.width();
  Plane sums(width, features.channels() + 1, 0);
  std::vector<float> shares(width);
  for (int y = prototype.cell.y % stride; y < features.height(); y += stride) {
    squares_in_row(features, y, prototype, shares.data());
    const float* weight = weights.row(y);
    for (int x = 0; x < width; ++x) shares[x] = weight[x] * chance_at(shares[x]);
    for (int c = 0; c <= features.channels(); ++c) {
      const float* row = c < features.channels() ? features[c].row(y) : nullptr;
      float* sum = sums.row(c);
      for (int x = 0; x < width; ++x) sum[x] += row == nullptr ? shares[x] : shares[x] * row[x];
    }
  }
  const auto total = [&](int c) { return std::reduce(sums.row(c), sums.row(c) + width); };
  const float weight = total(features.channels());
  for (int c = 0; weight > 0 && c < features.channels(); ++c)
    prototype.features[c] = total(c) / weight;
  return weight;
}

}  // namespace

float square_between(const Prototype& a, const Prototype& b) {
  float square = 0;
  for (size_t c = 0; c < a.features.size(); ++c)
    square += (a.features[c] - b.features[c]) * (a.features[c] - b.features[c]);
  return square;
}

Plane squares_to(const Image& features, const Prototype& prototype) {
  Plane squares(features.width(), features.height());
  for (int y = 0; y < squares.height(); ++y) squares_in_row(features, y, prototype, squares.row(y));
  return squares;
}

Prototype cell_prototype(const Image& features, const Pin& cell) {
  Prototype prototype{.cell = cell};
  for (int c = 0; c < features.channels(); ++c)
    prototype.features[c] = features[c].at(cell.x, cell.y);
  return prototype;
}

Prototype prototype_at(const Likeness& likeness, const Pin& pixel) {
  const Prototype clicked = cell_prototype(likeness.features(), likeness.cell_of(pixel));
  Prototype prototype = clicked;
  for (int round = 0; round < kShiftRounds; ++round) {
    Prototype next = prototype;
    shift(likeness.features(), likeness.visibility(), kMeanStride, next);
    if (logit_at(square_between(next, clicked)) < kLeastOwnLogit) break;
    prototype = next;
  }
  return prototype;
}

std::vector<Prototype> prototypes_under(const Likeness& likeness, const Plane& weights) {
  const Image& features = likeness.features();
  Plane left = weights.copy();
  std::vector<Prototype> prototypes;
  float whole = 0;
  for (int round = 0; round < kScribbleSurfaces; ++round) {
    // Of a few cells spread over what is left, the one that most of it is like.
    constexpr int kCandidates = 8;
    Pins marked;
    for (int y = 0; y < left.height(); ++y) {
      for (int x = 0; x < left.width(); ++x) {
        if (round == 0) whole += left.at(x, y);
        if (left.at(x, y) > 0) marked.push_back({x, y});
      }
    }
    Prototype best;
    float most = 0;
    for (size_t i = 0; i < kCandidates && !marked.empty(); ++i) {
      Prototype candidate =
          cell_prototype(features, marked[(2 * i + 1) * marked.size() / (2 * kCandidates)]);
      if (const float weight = shift(features, left, 1, candidate); weight > most) {
        most = weight;
        best = candidate;
      }
    }
    if (most == 0 || (round > 0 && most < kLeastScribbleShare * whole)) break;
    prototypes.push_back(best);
    transform_into(
        left, Context(),
        [](float weight, float square) { return chance_at(square) > 0.5F ? 0 : weight; }, left,
        squares_to(features, best));
  }
  return prototypes;
}

}  // namespace strata
