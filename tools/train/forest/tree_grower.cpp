#include "tools/train/forest/tree_grower.h"

#include <Eigen/Core>
#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <span>

namespace strata::train {
namespace {

constexpr int kPairs = 256;
constexpr int kPixels = kMaskSide * kMaskSide;
constexpr int kSmallestLeaf = 8;
constexpr int kDeepest = 60;
constexpr int kSamplesForPca = 1000;
constexpr int kBins = ForestSamples::kBins;

using Vector = Eigen::VectorXf;
using Vectors = Eigen::MatrixXf;

// The segment with the longest border, against the rest.
Mask mask_of(const Segmentation& label) {
  std::map<uint8_t, int> borders;
  const auto compare = [&](int a, int b) {
    if (label[a] == label[b]) return;
    ++borders[label[a]];
    ++borders[label[b]];
  };
  for (int p = 0; p < kPixels; ++p) {
    if (p % kMaskSide > 0) compare(p, p - 1);
    if (p >= kMaskSide) compare(p, p - kMaskSide);
  }
  Mask mask{};
  if (borders.empty()) return mask;
  const uint8_t chosen =
      std::ranges::max_element(borders, {}, [](const auto& entry) { return entry.second; })->first;
  for (int p = 0; p < kPixels; ++p)
    mask[p / kMaskSide] |= (label[p] == chosen ? 1 : 0) << (p % kMaskSide);
  return mask;
}

class Grower {
 public:
  Grower(const ForestSamples& samples, lab::Random& random) : samples_(samples), random_(random) {}

  void grow(std::span<int> members, int depth) {
    const Analysis analysis = analyse(members);
    const std::optional<Split> split =
        depth < kDeepest && members.size() >= 2 * size_t{kSmallestLeaf}
            ? best_split(members, analysis)
            : std::nullopt;
    if (!split) {
      tree.push_back({.mask = mask_of(samples_.label(analysis.medoid))});
      return;
    }
    tree.push_back({static_cast<uint16_t>(samples_.feature_index(split->feature)),
                    samples_.threshold(split->feature, split->bin)});
    const auto lesser =
        std::stable_partition(
            members.begin(), members.end(),
            [&](int sample) { return samples_.bins(sample)[split->feature] < split->bin; }) -
        members.begin();
    grow(members.first(lesser), depth + 1);
    grow(members.subspan(lesser), depth + 1);
  }

  std::vector<Forest::Decision> tree;

 private:
  struct Analysis {
    std::vector<uint8_t> classes;  // One for each member.
    int medoid;
  };
  struct Split {
    int feature;
    int bin;  // The first of the greater side.
  };

  Analysis analyse(std::span<const int> members) {
    std::array<std::array<uint8_t, 2>, kPairs> pairs{};
    for (auto& pair : pairs) {
      for (uint8_t& pixel : pair) pixel = random_.between(0, kPixels - 1);
    }
    const auto vector_of = [&](int sample) {
      const Segmentation& label = samples_.label(sample);
      Vector vector(kPairs);
      for (int i = 0; i < kPairs; ++i)
        vector[i] = static_cast<float>(label[pairs[i][0]] != label[pairs[i][1]]);
      return vector;
    };
    const int count = static_cast<int>(members.size());
    const int taken = std::min(count, kSamplesForPca);
    const auto member = [&](Eigen::Index i) { return members[i * count / taken]; };
    Vectors centred(kPairs, taken);
    for (int i = 0; i < taken; ++i) centred.col(i) = vector_of(member(i));
    const Vector mean = centred.rowwise().mean();
    centred.colwise() -= mean;

    Eigen::Index nearest = 0;
    Eigen::Index farthest = 0;
    const Eigen::RowVectorXf distances = centred.colwise().squaredNorm();
    distances.minCoeff(&nearest);
    distances.maxCoeff(&farthest);
    Vector axis = centred.col(farthest);
    for (int round = 0; round < 6; ++round)
      axis = (centred * (centred.transpose() * axis)).normalized();

    Analysis analysis{{}, member(nearest)};
    const float middle = axis.dot(mean) + 1e-4F;
    for (const int sample : members)
      analysis.classes.push_back(axis.dot(vector_of(sample)) > middle ? 1 : 0);
    return analysis;
  }

  std::optional<Split> best_split(std::span<const int> members, const Analysis& analysis) const {
    const auto total = static_cast<float>(members.size());
    const auto ones = static_cast<float>(std::ranges::count(analysis.classes, 1));
    if (ones == 0 || ones == total) return std::nullopt;
    // Lowering Gini's impurity is raising the sum, over both sides, of ones² / size.
    float best = ones * ones / total + 1e-3F;
    std::optional<Split> split;

    // One cache line of features at a time, so that the histograms stay in the nearest cache.
    constexpr int kBlock = 64;
    using Lanes = Eigen::Array<float, kBlock, 1>;
    using Histogram = Eigen::Array<int32_t, kBlock, kBins>;
    std::array<Histogram, 2> histograms;
    for (int first = 0; first < ForestSamples::kFeatures; first += kBlock) {
      for (Histogram& histogram : histograms) histogram.setZero();
      for (size_t i = 0; i < members.size(); ++i) {
        if (i + 8 < members.size()) __builtin_prefetch(samples_.bins(members[i + 8]) + first);
        const uint8_t* bins = samples_.bins(members[i]) + first;
        Histogram& histogram = histograms[analysis.classes[i]];
        for (int f = 0; f < kBlock; ++f) ++histogram(f, bins[f]);
      }
      Lanes size = Lanes::Zero();
      Lanes below = Lanes::Zero();
      for (int bin = 1; bin < kBins; ++bin) {
        below += histograms[1].col(bin - 1).cast<float>();
        size += (histograms[0].col(bin - 1) + histograms[1].col(bin - 1)).cast<float>();
        const Lanes allowed = (size.min(total - size) - (kSmallestLeaf - 1)).min(1).max(0);
        const Lanes score = allowed * (below.square() / size.max(1) +
                                       (ones - below).square() / (total - size).max(1));
        if (score.maxCoeff() <= best) continue;
        Eigen::Index feature = 0;
        best = score.maxCoeff(&feature);
        split = {first + static_cast<int>(feature), bin};
      }
    }
    return split;
  }

  const ForestSamples& samples_;
  lab::Random& random_;
};

}  // namespace

std::vector<Forest::Decision> grow_tree(const ForestSamples& samples, lab::Random& random) {
  std::vector<int> members(samples.size());
  std::iota(members.begin(), members.end(), 0);
  Grower grower(samples, random);
  grower.grow(members, 0);
  return std::move(grower.tree);
}

}  // namespace strata::train
