// SAM's prompt encoder and mask decoder, which answer a few points on one picture.
#pragma once

#include "common/network/pretrained/sam_encoder.h"
#include "common/network/pretrained/two_way.h"

namespace strata {

struct SamPoint {
  // The corners are those of a box around the thing. The order is that of the weights.
  enum Kind { kOutside, kInside, kUpperLeft, kLowerRight };

  float x, y;  // As shares of the picture's sides.
  Kind kind;
};

struct SamAnswer {
  // The first is for a prompt that leaves no doubt, and the others are what else it may mean.
  static constexpr int kMasks = 4;

  Image logits;
  std::array<float, kMasks> overlaps;  // That it expects of each with the truth.
};

class SamDecoder {
 public:
  explicit SamDecoder(SamEmbedding embedding)
      : SamDecoder(std::move(embedding), WeightFile(kSam)) {}

  Rect mask_bounds() const;
  // `prior` may be null, or has the logits of an earlier answer.
  SamAnswer answer(std::span<const SamPoint> points, const Plane* prior,
                   const Context& context) const;

 private:
  SamDecoder(SamEmbedding embedding, const WeightFile& file);

  void write_place(float x, float y, float* token) const;
  Plane prompt_of(std::span<const SamPoint> points) const;
  Plane embed_prior(const Plane& prior, int first, int rows) const;
  void write_masks(const View& tokens, int first, const Matrix& classifier, Image& logits) const;

  SamEmbedding embedding_;
  Plane frequencies_, output_tokens_, point_tokens_, no_prior_, places_;
  std::array<Matrix, 3> prior_layers_;
  std::array<LayerNorm, 2> prior_norms_;
  TwoWayTransformer transformer_;
  std::array<Matrix, 2> doublings_;
  LayerNorm doubling_norm_;
  std::vector<Perceptron> classifiers_;
  Perceptron overlaps_;
};

}  // namespace strata
