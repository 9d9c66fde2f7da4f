#include "tools/train/forest/forest_samples.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/luv.h"
#include "common/kernels/window.h"
#include "tools/lab/textures.h"

namespace strata::train {
namespace {

using lab::Random;

constexpr int kPad = kPatchSide / 2;
constexpr int kVariants = 4;

float signed_root(float value) { return std::copysign(std::sqrt(std::abs(value)), value); }

// Mirrors a plane left to right, or not, and adds a margin. The sides become even.
Plane prepared(const Plane& plane, bool flip, int margin) {
  const Rect even{flip ? plane.width() : 0, 0, round_up(plane.width(), 2),
                  round_up(plane.height(), 2)};
  return crop(plane, even.grown(margin));
}

// As the detector may meet it: under a texture, in grey, or after line shift's 3×3 box.
Image vary(const Image& photo, bool flip, Random& random) {
  Image image = random.chance(0.08F) ? Image(brightness(photo, Context())) : photo.copy();
  const bool textured = random.chance(0.22F);
  if (textured) {
    const lab::TextureKind* kind = nullptr;
    const auto kinds = lab::texture_kinds();
    while (kind == nullptr || kind->held_out)
      kind = &kinds[random.between(0, static_cast<int>(kinds.size()) - 1)];
    const Plane texture =
        lab::make_texture(*kind, image.width(), image.height(), random.scale(3, 13), random);
    const float amplitude = random.scale(0.03F, 0.12F);
    for (Plane& plane : image) {
      transform_into(
          plane, Context(),
          [=](float v, float t) { return std::clamp(v + amplitude * (0.5F + v) * t, 0.0F, 1.0F); },
          plane, texture);
    }
  }
  const int box = random.chance(textured ? 0.8F : 0.15F) ? 3 : 1;
  for (Plane& plane : image) {
    const Plane padded = prepared(plane, flip, kPad + box / 2);
    WindowFilter().mean(padded.view(), box, plane);
  }
  return image;
}

Channels channels_of(const Image& padded) {
  Channels channels;
  channels.compute(to_luv(padded, Context()));
  return channels;
}

}  // namespace

ForestSamples::ForestSamples(const std::vector<Photo>& photos, int count, Random& random) {
  std::vector<int> indices(Channels::kFeatures);
  std::iota(indices.begin(), indices.end(), 0);
  for (int i = 0; i < kFeatures; ++i)
    std::swap(indices[i], indices[random.between(i, Channels::kFeatures - 1)]);
  std::sort(indices.begin(), indices.begin() + kFeatures);
  for (int i = 0; i < kFeatures; ++i)
    features_.push_back({indices[i], Channels::feature(indices[i])});

  choose_bins(photos, random);
  bins_.reserve(static_cast<size_t>(count) * kFeatures);
  for (const Photo& photo : photos) {
    for (int i = 0; i < kVariants; ++i)
      add_patches(photo, count / kVariants / static_cast<int>(photos.size()), random);
  }
}

float ForestSamples::threshold(int feature, int bin) const {
  const float root =
      features_[feature].low + static_cast<float>(bin) / features_[feature].bins_per_unit;
  return root * std::abs(root);
}

void ForestSamples::choose_bins(const std::vector<Photo>& photos, Random& random) {
  std::vector<std::vector<float>> values(kFeatures);
  for (int round = 0; round < 40; ++round) {
    const Image& photo = photos[random.between(0, static_cast<int>(photos.size()) - 1)].image;
    const Channels channels = channels_of(vary(photo, false, random));
    for (int i = 0; i < 50; ++i) {
      const int x = 2 * random.between(0, photo.width() / 2 - 1);
      const float* patch = channels.patch(x, 2 * random.between(0, photo.height() / 2 - 1));
      for (int f = 0; f < kFeatures; ++f) {
        values[f].push_back(
            signed_root(patch[features_[f].offsets.plus] - patch[features_[f].offsets.minus]));
      }
    }
  }
  for (int f = 0; f < kFeatures; ++f) {
    std::ranges::sort(values[f]);
    features_[f].low = values[f][2];
    features_[f].bins_per_unit = kBins / (values[f][values[f].size() - 3] - values[f][2] + 1e-6F);
  }
}

void ForestSamples::add_patches(const Photo& photo, int count, Random& random) {
  const bool flip = random.chance(0.5F);
  const Channels channels = channels_of(vary(photo.image, flip, random));
  const int drawings = static_cast<int>(photo.drawings.size());
  for (const Drawing& drawing : photo.drawings) {
    const Plane segments = prepared(drawing.segments, flip, 0);
    Plane near;
    WindowFilter().max(prepared(drawing.boundaries, flip, 6).view(), 13, near);
    // The places whose mask lies inside the photo, away from a boundary and near one.
    std::array<std::vector<std::pair<int, int>>, 2> places;
    constexpr int kHalf = kMaskSide / 2;
    for (int y = kHalf; y < photo.image.height() - kHalf; y += 2) {
      for (int x = kHalf; x < photo.image.width() - kHalf; x += 2)
        places[near.at(x, y) > 0 ? 1 : 0].emplace_back(x, y);
    }
    for (auto& list : places) {
      const int wanted = std::min(count / drawings / 2, static_cast<int>(list.size()));
      for (int i = 0; i < wanted; ++i) {
        std::swap(list[i], list[random.between(i, static_cast<int>(list.size()) - 1)]);
        const auto [x, y] = list[i];
        Segmentation& label = labels_.emplace_back();
        for (int p = 0; p < kMaskSide * kMaskSide; ++p) {
          label[p] = static_cast<uint8_t>(
              static_cast<int>(segments.at(x - kHalf + p % kMaskSide, y - kHalf + p / kMaskSide)));
        }
        // With the padding, the patch around (x, y) has its corner there.
        const float* patch = channels.patch(x, y);
        for (const Binned& feature : features_) {
          const float root =
              signed_root(patch[feature.offsets.plus] - patch[feature.offsets.minus]);
          bins_.push_back(static_cast<uint8_t>(
              std::clamp((root - feature.low) * feature.bins_per_unit, 0.0F, kBins - 1.0F)));
        }
      }
    }
  }
}

}  // namespace strata::train
