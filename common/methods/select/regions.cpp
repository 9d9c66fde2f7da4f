#include "common/methods/select/regions.h"

#include "common/image/statistics.h"
#include "common/methods/select/cells.h"

namespace strata {
namespace {

// DINOv2 is undecided at this cosine between two places.
constexpr float kAlikeCosine = 0.42F, kLogitsPerCosine = 17;
// In units of overlap: what SAM's own rating of an answer is worth, and being its first.
constexpr float kRatingWorth = 0.1F, kFirstAnswerWorth = 0.1F;
// An answer's overlap times its stability must reach this share of that of the evidence's island.
constexpr float kLeastShareOfIsland = 0.12F;
// A less stable answer is asked for again.
constexpr float kLeastStability = 0.7F;

double area_above(const Plane& logits, float level) {
  return total_of(transform(
      Context(), [level](float logit) { return logit > level; }, logits));
}

// Kirillov et al.'s: how little the mask changes with its threshold.
float stability_of(const Plane& logits) {
  return static_cast<float>(area_above(logits, 1) / std::max(1.0, area_above(logits, -1)));
}

Region region_of(const SamAnswer& answer, int mask) {
  return {answer.logits[mask].copy(), answer.overlaps[mask] * stability_of(answer.logits[mask])};
}

// The first answer is left out, since it repeats one of the others.
int largest_answer(const SamAnswer& answer) {
  return std::ranges::max(std::array{1, 2, 3}, {},
                          [&](int mask) { return area_above(answer.logits[mask], 0); });
}

}  // namespace

Plane evidence_from(const Plane& cosines, const Plane& matched) {
  return transform(
      Context(),
      [](float cosine, float logit) {
        return kLogitsPerCosine * (cosine - kAlikeCosine) + limited(logit);
      },
      cosines, matched);
}

Region likeliest_region(const Look& look, const Pin& pixel, const SamAnswer& answer,
                        const Plane& evidence, const Plane* taken) {
  const auto untaken = [taken](const Plane& logits) {
    return taken == nullptr ? logits.copy() : without(logits, *taken);
  };
  const Pin cell = look.likeness().cell_of(pixel);
  Plane island = island_at(untaken(evidence), cell);
  // A first region may have several pieces.
  const Plane& wanted = taken == nullptr ? evidence : island;
  std::array<float, SamAnswer::kMasks> scores{kFirstAnswerWorth};
  for (int mask = 0; mask < SamAnswer::kMasks; ++mask)
    scores[mask] += overlap_of(untaken(answer.logits[mask]), wanted) +
                    kRatingWorth * (answer.overlaps[mask] - 1);
  const auto best = static_cast<int>(std::ranges::max_element(scores) - scores.begin());
  if (island.at(cell.x, cell.y) > 0 && scores[best] * stability_of(answer.logits[best]) <
                                           kLeastShareOfIsland * overlap_of(island, wanted))
    return {std::move(island)};
  return region_of(answer, best);
}

Region object_region(const SamAnswer& answer) { return region_of(answer, largest_answer(answer)); }

Region part_region(const SamAnswer& answer) {
  const int largest = largest_answer(answer);
  return region_of(answer, std::ranges::max(std::array{1, 2, 3}, {}, [&](int mask) {
                     return mask == largest ? -1 : answer.overlaps[mask];
                   }));
}

Region settled(const Look& look, std::span<const Click> clicks, Region region,
               const Context& context) {
  if (region.sureness > 0 && stability_of(region.logits) < kLeastStability)
    region.logits = std::move(look.ask(clicks, &region.logits, context).logits[0]);
  return region;
}

}  // namespace strata
