#include "common/split/refinement.h"

#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/split/refinement.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

#ifndef STRATA_NETWORK_REFINEMENT_SHARED
#define STRATA_NETWORK_REFINEMENT_SHARED
namespace strata {

// The input's channels. Colours are opponent ones: brightness first.
enum RefinerChannel {
  kBrightDetail = 0,  // One for each of the 2×2.
  kColourSteps = 4,   // Across and down, for each of the two colour differences.
  kHalfTexture = 8,
  kHalfEdges = 11,  // The finest detail of the half-size structure.
  kBrightness = 14,
  kLogAmplitude = 15,
};

}  // namespace strata
#endif

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

using VecColour = std::array<Vec, 3>;

// A quarter of an 8-bit code. A smaller amplitude is not scaled up any further.
constexpr float kLeastAmplitude = 0.001F;

HWY_INLINE VecColour opponent_of(const VecColour& rgb, int channels) {
  if (channels == 1) return {rgb[0], splat(0), splat(0)};
  const Vec outer = hn::Add(rgb[0], rgb[2]);
  return {hn::Mul(hn::Add(outer, rgb[1]), splat(1.0F / 3)), hn::Sub(rgb[0], rgb[2]),
          hn::MulSub(outer, splat(0.5F), rgb[1])};
}

HWY_INLINE VecColour opponent_at(const Image& image, int x, int y) {
  VecColour rgb{};
  for (int c = 0; c < image.channels(); ++c) rgb[c] = load(image[c].row(y) + x);
  return opponent_of(rgb, image.channels());
}

}  // namespace

// out = a − b.
void subtract_planes(const Plane& a, const Plane& b, Plane& out) {
  for (int y = 0; y < out.height(); ++y) {
    for (int x = 0; x < out.width(); x += lanes())
      store(hn::Sub(load(a.row(y) + x), load(b.row(y) + x)), out.row(y) + x);
  }
}

// `structure` has a margin that the others lack.
void gather_features(const Image& detail, const Image& texture, const Image& structure,
                     const Image& shading, Image& features, Plane& energy) {
  const int channels = detail.channels();
  const int margin = (structure.width() - texture.width()) / 2;
  for (int y = 0; y < energy.height(); ++y) {
    for (int x = 0; x < energy.width(); x += lanes()) {
      std::array<Vec, kLogAmplitude> values;
      std::array<VecColour, 4> block{};
      for (int row = 0; row < 2; ++row) {
        for (int c = 0; c < channels; ++c) {
          hn::LoadInterleaved2(Floats(), detail[c].row(2 * y + row) + 2 * x, block[2 * row][c],
                               block[2 * row + 1][c]);
        }
      }
      for (int pixel = 0; pixel < 4; ++pixel) {
        block[pixel] = opponent_of(block[pixel], channels);
        values[kBrightDetail + pixel] = block[pixel][0];
      }
      for (int c = 1; c < 3; ++c) {
        const Vec falling = hn::Sub(block[3][c], block[0][c]);
        const Vec rising = hn::Sub(block[1][c], block[2][c]);
        values[kColourSteps + 2 * c - 2] = hn::Mul(hn::Add(falling, rising), splat(0.25F));
        values[kColourSteps + 2 * c - 1] = hn::Mul(hn::Sub(falling, rising), splat(0.25F));
      }
      const VecColour grain = opponent_at(texture, x, y), soft = opponent_at(shading, x, y);
      const VecColour sharp = opponent_at(structure, x + margin, y + margin);
      for (int c = 0; c < 3; ++c) {
        values[kHalfTexture + c] = hn::Mul(grain[c], splat(0.5F));
        values[kHalfEdges + c] = hn::Sub(sharp[c], soft[c]);
      }
      values[kBrightness] = hn::Sub(sharp[0], splat(0.5F));
      Vec sum = splat(0);
      for (int i = 0; i < kBrightness; ++i) sum = hn::MulAdd(values[i], values[i], sum);
      store(hn::Mul(sum, splat(0.25F)), energy.row(y) + x);
      for (int i = 0; i <= kBrightness; ++i) store(values[i], features[i].row(y) + x);
    }
  }
}

// `amplitude` comes in squared.
void interleave_features(const Image& features, Plane& amplitude, Tensor& input) {
  constexpr int kChannels = kRefiner.inputs;
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); x += lanes()) {
      const int count = std::min(lanes(), input.width() - x);
      const Vec squared = first_lanes(load(amplitude.row(y) + x), count);
      store(hn::Sqrt(squared), amplitude.row(y) + x);
      const Vec floored = hn::Add(squared, splat(kLeastAmplitude * kLeastAmplitude));
      const Vec scale = inverse_root(floored);
      std::array<std::array<float, kMaxLanes>, kChannels> block;
      for (int i = 0; i < kBrightness; ++i)
        store(hn::Mul(load(features[i].row(y) + x), scale), block[i].data());
      store(load(features[kBrightness].row(y) + x), block[kBrightness].data());
      // From −0.7 at the least amplitude to 0.7 at 1.
      store(hn::MulAdd(logarithm(floored), splat(0.1F), splat(0.7F)), block[kLogAmplitude].data());
      float* to = input.at(x, y);
      for (int pixel = 0; pixel < count; ++pixel) {
        for (int i = 0; i < kChannels; ++i) *to++ = block[i][pixel];
      }
    }
  }
}

// Row y of the output gives two rows of `texture`, to which the share and the correction are added.
void add_refinement(const Tensor& output, const Image& detail, const Plane& amplitude, int y,
                    Image& texture) {
  for (int x = 0; x < output.width(); x += lanes()) {
    std::array<std::array<float, kMaxLanes>, kRefiner.outputs> block{};
    const float* from = output.at(x, y);
    for (int pixel = 0; pixel < std::min(lanes(), output.width() - x); ++pixel) {
      for (int i = 0; i < kRefiner.outputs; ++i) block[i][pixel] = *from++;
    }
    const Vec scale = hn::Mul(load(amplitude.row(y) + x), splat(Refinement::kCorrectionGain));
    std::array<Vec, 4> gates;
    std::array<VecColour, 4> changes;
    for (int pixel = 0; pixel < 4; ++pixel) {
      const Vec open = load(block[12 + pixel].data());
      gates[pixel] = hn::MulAdd(hn::Mul(open, splat(0.5F)),
                                inverse_root(hn::MulAdd(open, open, splat(1))), splat(0.5F));
      const auto said = [&](int c) HWY_ATTR { return load(block[3 * pixel + c].data()); };
      const Vec outer = hn::MulAdd(said(2), splat(1.0F / 3), said(0));
      changes[pixel] = {detail.channels() == 1 ? said(0) : hn::MulAdd(said(1), splat(0.5F), outer),
                        hn::Sub(outer, said(2)), hn::NegMulAdd(said(1), splat(0.5F), outer)};
    }
    for (int row = 0; row < 2; ++row) {
      for (int c = 0; c < detail.channels(); ++c) {
        std::array<Vec, 2> dropped, sums;
        float* to = texture[c].row(2 * y + row) + 2 * x;
        hn::LoadInterleaved2(Floats(), detail[c].row(2 * y + row) + 2 * x, dropped[0], dropped[1]);
        hn::LoadInterleaved2(Floats(), to, sums[0], sums[1]);
        for (int i = 0; i < 2; ++i) {
          sums[i] = hn::MulAdd(gates[2 * row + i], dropped[i],
                               hn::MulAdd(scale, changes[2 * row + i][c], sums[i]));
        }
        hn::StoreInterleaved2(sums[0], sums[1], Floats(), to);
      }
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(subtract_planes);
HWY_EXPORT(gather_features);
HWY_EXPORT(interleave_features);
HWY_EXPORT(add_refinement);

void Refinement::encode(const Image& part, const Image& half, const Image& half_texture,
                        const Rect& rect, Tensor& input) {
  rect_ = rect;
  const int channels = part.channels();
  const Rect blocks{rect.x / 2, rect.y / 2, rect.width / 2, rect.height / 2};
  // The kernels take two vectors of a full-size row at a time.
  const Rect padded{rect.x, rect.y, round_up(rect.width, 2 * kMaxLanes), rect.height};
  for (Image* image : {&detail_, &enlarged_texture_, &shading_}) image->reshape(0, 0, channels);
  copy_mirrored(half_texture, blocks, texture_);
  copy_mirrored(half, blocks.grown(edge_blur_.margin()), structure_);
  for (int c = 0; c < channels; ++c) {
    copy_mirrored(part[c], padded.within(padded), detail_[c]);
    doubler_.enlarge(half[c], 1, padded, scratch_);
    HWY_DYNAMIC_DISPATCH(subtract_planes)(detail_[c], scratch_, detail_[c]);
    doubler_.enlarge(half_texture[c], 1, padded, enlarged_texture_[c]);
    copy_mirrored(half_texture[c], blocks.grown(edge_blur_.margin()), scratch_);
    HWY_DYNAMIC_DISPATCH(subtract_planes)(structure_[c], scratch_, structure_[c]);
    edge_blur_.apply(structure_[c].view(), shading_[c]);
  }
  features_.reshape(blocks.width, blocks.height, kLogAmplitude);
  energy_.reshape(blocks.width, blocks.height);
  HWY_DYNAMIC_DISPATCH(gather_features)
  (detail_, texture_, structure_, shading_, features_, energy_);
  copy_mirrored(energy_, energy_.bounds().grown(amplitude_blur_.margin()), scratch_);
  amplitude_blur_.apply(scratch_.view(), amplitude_);
  input.reshape(blocks.width, blocks.height, kRefiner.inputs);
  HWY_DYNAMIC_DISPATCH(interleave_features)(features_, amplitude_, input);
}

void Refinement::decode(const Tensor& output, const Rect& part, Image& texture) {
  const Rect inside = part.within(rect_);
  for (int y = inside.y / 2; 2 * y < inside.bottom(); ++y)
    HWY_DYNAMIC_DISPATCH(add_refinement)(output, detail_, amplitude_, y, enlarged_texture_);
  for (int c = 0; c < texture.channels(); ++c)
    paste(enlarged_texture_[c].view().part(inside), texture[c], part.x, part.y);
}

}  // namespace strata
#endif
