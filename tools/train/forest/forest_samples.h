// The patches that one tree learns from.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/edges/channels.h"
#include "tools/lab/patterns.h"
#include "tools/train/shared/bsds.h"

namespace strata::train {

using Segmentation = std::array<uint8_t, static_cast<size_t>(kMaskSide) * kMaskSide>;

class ForestSamples {
 public:
  static constexpr int kBins = 64;
  // A quarter of the features, in whole cache lines.
  static constexpr int kFeatures = Channels::kFeatures / 4 / 64 * 64;

  // Half the patches lie on a drawn boundary, and half away from it.
  ForestSamples(const std::vector<Photo>& photos, int count, lab::Random& random);

  int size() const { return static_cast<int>(labels_.size()); }
  const Segmentation& label(int sample) const { return labels_[sample]; }
  // The bin of each of this tree's features.
  const uint8_t* bins(int sample) const { return &bins_[static_cast<size_t>(sample) * kFeatures]; }

  int feature_index(int feature) const { return features_[feature].index; }
  // The value at which a bin begins.
  float threshold(int feature, int bin) const;

 private:
  // Bins are even in the signed square root of the value.
  struct Binned {
    int index;
    Channels::Feature offsets;
    float low = 0;
    float bins_per_unit = 1;
  };

  void choose_bins(const std::vector<Photo>& photos, lab::Random& random);
  void add_patches(const Photo& photo, int count, lab::Random& random);

  std::vector<Binned> features_;
  std::vector<uint8_t> bins_;
  std::vector<Segmentation> labels_;
};

}  // namespace strata::train
