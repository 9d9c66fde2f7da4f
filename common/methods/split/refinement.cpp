#include "common/methods/split/refinement.h"

#include <algorithm>

#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/split/refinement.cpp"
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
// The network's say sets in where the structure's finest detail is this strong, as at a step of two
// codes, and this share of the texture, which would hide it. It is whole at twice that.
constexpr float kFaintestEdge = 0.0012F, kHiddenShare = 0.05F;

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

// `structure` has a margin that the others lack. The features come with the half-size texture in
// them, as RGB. The planes get sums of squares: of all features, of the edges, and of that texture.
void gather_features(const Image& detail, const Image& structure, const Image& shading,
                     Image& features, Plane& energy, Plane& edges, Plane& grains) {
  const int channels = detail.channels();
  const int margin = (structure.width() - shading.width()) / 2;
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
      VecColour grain{};
      for (int c = 0; c < channels; ++c) grain[c] = load(features[kHalfTexture + c].row(y) + x);
      grain = opponent_of(grain, channels);
      const VecColour soft = opponent_at(shading, x, y);
      const VecColour sharp = opponent_at(structure, x + margin, y + margin);
      for (int c = 0; c < 3; ++c) {
        values[kHalfTexture + c] = hn::Mul(grain[c], splat(0.5F));
        values[kHalfEdges + c] = hn::Sub(sharp[c], soft[c]);
      }
      values[kBrightness] = hn::Sub(sharp[0], splat(0.5F));
      const auto squares = [&](int first, int end) HWY_ATTR {
        Vec sum = splat(0);
        for (int i = first; i < end; ++i) sum = hn::MulAdd(values[i], values[i], sum);
        return sum;
      };
      store(hn::Mul(squares(0, kBrightness), splat(0.25F)), energy.row(y) + x);
      store(squares(kHalfEdges, kBrightness), edges.row(y) + x);
      store(hn::Mul(squares(kHalfTexture, kHalfEdges), splat(4)), grains.row(y) + x);
      for (int i = 0; i <= kBrightness; ++i) store(values[i], features[i].row(y) + x);
    }
  }
}

// `say` comes in as the edges' mean square.
void weigh_edges(const Plane& grains, Plane& say) {
  for (int y = 0; y < say.height(); ++y) {
    for (int x = 0; x < say.width(); x += lanes()) {
      const Vec unseen = hn::MulAdd(load(grains.row(y) + x), splat(kHiddenShare * kHiddenShare),
                                    splat(kFaintestEdge * kFaintestEdge));
      const Vec over = hn::Sub(hn::Sqrt(hn::Div(load(say.row(y) + x), unseen)), splat(1));
      store(hn::Min(hn::Max(over, splat(0)), splat(1)), say.row(y) + x);
    }
  }
}

// `amplitude` comes in squared.
void interleave_features(const Image& features, const Stencil& stencil, Plane& amplitude,
                         Tensor& input) {
  constexpr int kChannels = kRefiner.inputs;
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); x += lanes()) {
      const int count = std::min(lanes(), input.width() - x);
      const Vec squared = first_lanes(load(amplitude.row(y) + x), count);
      store(hn::Sqrt(squared), amplitude.row(y) + x);
      if (!stencil.opens(input, {x, y, count, 1})) continue;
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

// Row y of the output gives two rows of `texture`, which come in as the remainder.
void add_refinement(const Tensor& output, const Image& detail, const Plane& amplitude,
                    const Plane& says, int y, Image& texture) {
  for (int x = 0; x < says.width(); x += lanes()) {
    const Vec say = first_lanes(load(says.row(y) + x), says.width() - x);
    const auto heard = hn::Gt(say, splat(0));
    if (hn::AllFalse(Floats(), heard)) continue;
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
                                inverse_root(hn::MulAdd(open, open, splat(1))), splat(-0.5F));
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
          const Vec change =
              hn::MulAdd(gates[2 * row + i], dropped[i], hn::Mul(scale, changes[2 * row + i][c]));
          sums[i] = hn::IfThenElse(heard, hn::MulAdd(say, change, sums[i]), sums[i]);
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

HWY_EXPORT(gather_features);
HWY_EXPORT(weigh_edges);
HWY_EXPORT(interleave_features);
HWY_EXPORT(add_refinement);

namespace {

// The cells in which the network has a say, and one more all round for it to see.
Plane refined_cells(const Plane& say) {
  constexpr int kSide = kRefinerGrain / 2;
  Plane cells(say.width() / kSide, say.height() / kSide, 0);
  std::vector<float> sums(say.width());
  for (int row = 0; row < cells.height(); ++row) {
    std::ranges::fill(sums, 0);
    for (int y = row * kSide; y < (row + 1) * kSide; ++y)
      std::transform(sums.begin(), sums.end(), say.row(y), sums.begin(), std::plus());
    for (int column = 0; column < cells.width(); ++column) {
      if (*std::max_element(&sums[column * kSide], &sums[column * kSide] + kSide) == 0) continue;
      const Rect around = Rect{column, row, 1, 1}.grown(1).intersection(cells.bounds());
      for (int y = around.y; y < around.bottom(); ++y)
        std::fill_n(&cells.at(around.x, y), around.width, 1.0F);
    }
  }
  return cells;
}

}  // namespace

void Refinement::average(Plane& plane) {
  copy_mirrored(plane, plane.bounds().grown(amplitude_blur_.margin()), scratch_);
  amplitude_blur_.apply(scratch_.view(), plane);
}

void Refinement::encode(const Image& part, const Image& half, const Image& half_texture,
                        const Rect& rect, Tensor& input) {
  rect_ = rect;
  const int channels = part.channels();
  const Rect blocks{rect.x / 2, rect.y / 2, rect.width / 2, rect.height / 2};
  const int margin = edge_blur_.margin();
  const Rect around = blocks.grown(margin), whole = rect.within(rect);
  for (Image* image : {&detail_, &remainder_, &structure_, &shading_})
    image->reshape(0, 0, channels);
  features_.reshape(blocks.width, blocks.height, kLogAmplitude);
  for (int c = 0; c < channels; ++c) {
    add_scaled(mirrored_view(half[c], around, scratch_), -1,
               mirrored_view(half_texture[c], around, spare_), structure_[c]);
    edge_blur_.apply(structure_[c].view(), shading_[c]);
    copy_mirrored(half_texture[c], blocks, features_[kHalfTexture + c]);
    const View pixels = mirrored_view(part[c], whole, scratch_);
    doubler_.enlarge_onto(pixels, -1, half[c], 1, rect, detail_[c]);
    doubler_.enlarge_onto(pixels, -1, structure_[c], 1, whole.moved(2 * margin, 2 * margin),
                          remainder_[c]);
  }
  for (Plane* plane : {&amplitude_, &say_, &grain_}) plane->reshape(blocks.width, blocks.height);
  HWY_DYNAMIC_DISPATCH(gather_features)
  (detail_, structure_, shading_, features_, amplitude_, say_, grain_);
  average(amplitude_);
  if (at_edges_) {
    average(say_);
    average(grain_);
    HWY_DYNAMIC_DISPATCH(weigh_edges)(grain_, say_);
  } else {
    say_.fill(1);
  }
  stencil_ = Stencil(refined_cells(say_));
  input.reshape(blocks.width, blocks.height, kRefiner.inputs);
  HWY_DYNAMIC_DISPATCH(interleave_features)(features_, stencil_, amplitude_, input);
}

void Refinement::decode(const Tensor& output, const Rect& part, Image& texture) {
  const Rect inside = part.within(rect_);
  for (int y = inside.y / 2; 2 * y < inside.bottom(); ++y)
    HWY_DYNAMIC_DISPATCH(add_refinement)(output, detail_, amplitude_, say_, y, remainder_);
  for (int c = 0; c < texture.channels(); ++c)
    paste(remainder_[c].view().part(inside), texture[c], part.x, part.y);
}

}  // namespace strata
#endif
