#include "common/network/pretrained/sam_decoder.h"

#include <cmath>
#include <numbers>

#include "common/image/pin.h"
#include "common/image/tiling.h"

namespace strata {
namespace {

constexpr int kMaskPixelsPerToken = kSamTokenPixels / kSamMaskPixels;
// The rows of the tables.
enum OutputToken { kOverlapToken = 1, kFirstMaskToken };
constexpr int kNoPointToken = 4;

// In a token's 4×4 pixels of the mask, as SamEmbedding nests them.
Pin mask_pixel(const TokenGrid& grid, int token, int half, int quarter) {
  return {token % grid.width * kMaskPixelsPerToken + half % 2 * 2 + quarter % 2,
          token / grid.width * kMaskPixelsPerToken + half / 2 * 2 + quarter / 2};
}

}  // namespace

SamDecoder::SamDecoder(SamEmbedding embedding, const WeightFile& file)
    : embedding_(std::move(embedding)),
      frequencies_(file.table("frequencies")),
      output_tokens_(file.table("output_tokens")),
      point_tokens_(file.table("point_tokens")),
      no_prior_(file.table("no_prior")),
      prior_layers_{file.matrix("prior0"), file.matrix("prior1"), file.matrix("prior2")},
      prior_norms_{file.norm("prior0.norm", TransformerBlock::kEpsilon),
                   file.norm("prior1.norm", TransformerBlock::kEpsilon)},
      transformer_(file),
      doublings_{file.matrix("doubling0"), file.matrix("doubling1")},
      doubling_norm_(file.norm("doubling0.norm", TransformerBlock::kEpsilon)),
      overlaps_(file, "overlaps") {
  for (int mask = 0; mask < SamAnswer::kMasks; ++mask)
    classifiers_.emplace_back(file, "classifier" + std::to_string(mask));

  // A place's phases are those of its column plus those of its row.
  const TokenGrid& grid = embedding_.grid;
  const int count = frequencies_.width();
  Plane columns(2 * count, grid.width), row(2 * count, 1);
  for (int x = 0; x < grid.width; ++x) write_place((x + 0.5F) / grid.width, 0.5F, columns.row(x));
  places_.reshape(2 * count, grid.tokens.height());
  for (int y = 0; y < grid.height; ++y) {
    write_place(0.5F, (y + 0.5F) / grid.height, row.row(0));
    for (int x = 0; x < grid.width; ++x) {
      const float *a = columns.row(x), *b = row.row(0);
      float* __restrict to = places_.row(y * grid.width + x);
      for (int i = 0; i < count; ++i) {
        to[i] = a[i] * b[count + i] + a[count + i] * b[i];
        to[count + i] = a[count + i] * b[count + i] - a[i] * b[i];
      }
    }
  }
}

Rect SamDecoder::mask_bounds() const {
  return {0, 0, kMaskPixelsPerToken * embedding_.grid.width,
          kMaskPixelsPerToken * embedding_.grid.height};
}

// Tancik et al.'s Fourier features.
void SamDecoder::write_place(float x, float y, float* token) const {
  for (int i = 0; i < frequencies_.width(); ++i) {
    const float phase = 2 * std::numbers::pi_v<float> *
                        ((2 * x - 1) * frequencies_.at(i, 0) + (2 * y - 1) * frequencies_.at(i, 1));
    token[i] = std::sin(phase);
    token[frequencies_.width() + i] = std::cos(phase);
  }
}

Plane SamDecoder::prompt_of(std::span<const SamPoint> points) const {
  int next = output_tokens_.height();
  Plane prompt(output_tokens_.width(), next + static_cast<int>(points.size()) + 1),
      place(prompt.width(), 1);
  paste(output_tokens_.view(), prompt, 0, 0);
  for (const auto& [x, y, kind] : points) {
    write_place(x, y, place.row(0));
    paste(sum_of(place.view(), rows_of(point_tokens_.view(), kind, 1)).view(), prompt, 0, next++);
  }
  paste(rows_of(point_tokens_.view(), kNoPointToken, 1), prompt, 0, next);
  return prompt;
}

// Two 2×2 convolutions of stride 2, and a 1×1.
Plane SamDecoder::embed_prior(const Plane& prior, int first, int rows) const {
  const int width = prior_layers_[0].outputs();
  Plane pixels(4, rows), halves(4 * width, rows);
  for (int half = 0; half < 4; ++half) {
    for (int i = 0; i < 4 * rows; ++i) {
      const auto [x, y] = mask_pixel(embedding_.grid, first + i / 4, half, i % 4);
      pixels.at(i % 4, i / 4) = prior.at(x, y);
    }
    paste(gelu(prior_norms_[0](prior_layers_[0](pixels))).view(), halves, half * width, 0);
  }
  return prior_layers_[2](gelu(prior_norms_[1](prior_layers_[1](halves))));
}

void SamDecoder::write_masks(const View& tokens, int first, const Matrix& classifier,
                             Image& logits) const {
  Plane halves = copy_of(rows_of(embedding_.halves.view(), first, tokens.height));
  doublings_[0].add(tokens, halves);
  const int width = doublings_[1].inputs(), finer = doublings_[1].outputs();
  for (int half = 0; half < 4; ++half) {
    Plane quarters =
        copy_of(embedding_.quarters.view().part({half * finer, first, finer, tokens.height}));
    doublings_[1].add(gelu(doubling_norm_(columns_of(halves.view(), half * width, width))).view(),
                      quarters);
    const Plane said = classifier(gelu(std::move(quarters)));
    for (int i = 0; i < 4 * tokens.height; ++i) {
      const auto [x, y] = mask_pixel(embedding_.grid, first + i / 4, half, i % 4);
      for (int mask = 0; mask < SamAnswer::kMasks; ++mask)
        logits[mask].at(x, y) = said.at(i % 4 * SamAnswer::kMasks + mask, i / 4);
    }
  }
}

SamAnswer SamDecoder::answer(std::span<const SamPoint> points, const Plane* prior,
                             const Context& context) const {
  const Context quiet = context.quiet();
  const Plane& embedded = embedding_.grid.tokens;
  Plane picture =
      from_batches(embedded.width(), embedded.height(), quiet, [&](int first, int rows) {
        const View own = rows_of(embedded.view(), first, rows);
        return prior == nullptr ? sum_of(own, no_prior_.view())
                                : sum_of(own, embed_prior(*prior, first, rows).view());
      });
  const Plane tokens = transformer_.run(prompt_of(points), picture, places_, quiet);

  SamAnswer answer{Image(mask_bounds().width, mask_bounds().height, SamAnswer::kMasks)};
  const Plane overlaps = overlaps_(rows_of(tokens.view(), kOverlapToken, 1));
  // It gives every mask's logit for four pixels at once.
  Plane classifier(doublings_[1].outputs(), 4 * SamAnswer::kMasks, 0);
  for (int mask = 0; mask < SamAnswer::kMasks; ++mask) {
    answer.overlaps[mask] = 1 / (1 + std::exp(-overlaps.at(mask, 0)));
    const Plane weights = classifiers_[mask](rows_of(tokens.view(), kFirstMaskToken + mask, 1));
    for (int pixel = 0; pixel < 4; ++pixel)
      paste(weights.view(), classifier, pixel * weights.width(), pixel * SamAnswer::kMasks + mask);
  }
  const Matrix matrix = Matrix::of_rows(classifier.view());
  for_batches(picture.height(), quiet, [&](int first, int rows) {
    write_masks(rows_of(picture.view(), first, rows), first, matrix, answer.logits);
  });
  return answer;
}

}  // namespace strata
