#include "common/methods/select/kinship.h"

#include <cmath>
#include <numeric>

#include "common/image/colour.h"
#include "common/methods/select/cells.h"

namespace strata {
namespace {

// Each witness is undecided at the first number. The second is its logits for each unit from there.
constexpr float kKinCosine = 0.62F, kLogitsPerKinCosine = 12.5F;
constexpr float kKinLogSquare = 0.85F, kLogitsPerLogSquare = 2.5F;

// The logarithm of the tone, and the colour differences for each unit of tone.
Colour relative_colour(const Image& colours, const Pin& cell) {
  constexpr float kPedestal = 0.05F, kToneWeight = 0.2F;
  const float tone = std::max(0.0F, colours[0].at(cell.x, cell.y)) + kPedestal;
  return {kToneWeight * std::log(tone), colours[1].at(cell.x, cell.y) / tone,
          colours[2].at(cell.x, cell.y) / tone};
}

}  // namespace

Traits::Traits(const Look& look, const Pins& cells) : meaning(look.meaning_of(cells, purity)) {
  const Image& features = look.likeness().features();
  for (int c = 0; c < features.channels(); ++c) {
    float sum = 0;
    for (const auto& [x, y] : cells) sum += features[c].at(x, y);
    material.features[c] = sum / static_cast<float>(cells.size());
  }
}

float kinship(const Traits& surface, const Traits& piece) {
  const float cosine = std::inner_product(surface.meaning.begin(), surface.meaning.end(),
                                          piece.meaning.begin(), 0.0F);
  return piece.purity * kLogitsPerKinCosine * (cosine - kKinCosine) +
         kLogitsPerLogSquare *
             (kKinLogSquare - std::log1p(square_between(surface.material, piece.material)));
}

float colour_step(const Likeness& likeness, const Pins& cells, const Plane& around, int radius) {
  const Rect box = box_around(cells).grown(radius).intersection(around.bounds());
  Plane own(box.width, box.height, 0);
  for (const auto& [x, y] : cells) own.at(x - box.x, y - box.y) = 1;
  Colour sum{};
  float count = 0, steps = 0;
  for (const auto& [x, y] : cells_in(dilated(own, radius))) {
    if (around.at(box.x + x, box.y + y) <= 0) continue;
    const Colour colour = relative_colour(likeness.colours(), {box.x + x, box.y + y});
    std::ranges::transform(sum, colour, sum.begin(), std::plus());
    ++count;
  }
  if (count == 0) return INFINITY;
  for (const Pin& cell : cells) {
    const Colour colour = relative_colour(likeness.colours(), cell);
    steps += std::hypot(colour[0] - sum[0] / count, colour[1] - sum[1] / count,
                        colour[2] - sum[2] / count);
  }
  return steps / static_cast<float>(cells.size());
}

}  // namespace strata
