#include "common/methods/select/surface.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/methods/select/cells.h"
#include "common/methods/select/kinship.h"

namespace strata {
namespace {

constexpr float kEvidenceWeight = 0.25F;
// DINOv2 is undecided at this share of the core's own cosine to its mean.
constexpr float kAlikeShare = 0.68F, kLogitsPerMeanCosine = 20;
// A place is worth asking about if it would be alike with this logit from the matcher.
constexpr float kLeastCountedMatch = -1;
// A piece is no smaller than the first, and SAM is not asked about one that is thinner than the
// second.
constexpr int kLeastPieceCells = 10;
constexpr float kLeastAskedDepthCells = 3;
// The kinship that a piece needs beside a sure outline, which SAM has drawn for a reason; and what
// it needs more if only the matcher has found it.
constexpr float kOutlineLogits = 5, kUnaskedLogits = 1;
// Where SAM has drawn none, the matcher knows whether the surface goes on without a seam, as a
// gravel path does into the distance.
constexpr float kLeastSureness = 0.15F, kSeamlessWeight = 0.7F;
// The same holds for a piece of which so many fit into a background.
constexpr int kGapsPerBackground = 15;
// A plain surface goes on behind a post or a branch of this width if the colour does. That is worth
// so many logits.
constexpr int kPostCells = 14;
constexpr std::array kGoingOnSteps{0.04F, 0.07F};
constexpr float kGoingOnLogits = 5;
constexpr int kHoleRimCells = 4;
// A hole has less kinship than the first, and a larger step of colour than the second. DINOv2 tells
// a sleeve from a chest too.
constexpr float kHoleKinship = -0.5F, kHoleColourStep = 0.1F;

Plane evidence_for_pieces(const Look& look, const Traits& surface, const Pins& core,
                          const Plane& matched) {
  const Plane cosines = look.cosines_to(surface.meaning);
  const float usual = mean_in(cosines, core);
  return transform(
      Context(),
      [usual](float cosine, float logit) {
        return kLogitsPerMeanCosine * (cosine - kAlikeShare * usual) +
               std::max(+kLeastCountedMatch, limited(logit));
      },
      cosines, matched);
}

// From 0 to 1: about how much of a side of the piece lies in the set.
float contact_of(const Pins& piece, const Plane& set) {
  constexpr float kRimCells = 1.5F;
  const auto touching = static_cast<float>(
      std::ranges::count_if(piece, [&](const Pin& cell) { return set.at(cell.x, cell.y) > 0; }));
  return std::min(1.0F, touching / (kRimCells * std::sqrt(static_cast<float>(piece.size()))));
}

void clear_around(const Heart& heart, Plane& set) {
  const Rect box = Rect{heart.cell.x, heart.cell.y, 1, 1}
                       .grown(static_cast<int>(2 * heart.depth))
                       .intersection(set.bounds());
  for (int y = box.y; y < box.bottom(); ++y) std::fill_n(&set.at(box.x, y), box.width, 0.0F);
}

}  // namespace

Plane with_evidence(const Plane& logits, const Plane& evidence) {
  return transform(
      Context(), [](float own, float other) { return own + kEvidenceWeight * limited(other); },
      logits, evidence);
}

Plane with_other_pieces(const Look& look, const Region& region, const Pins& core,
                        const Plane& matched, int asks, const Context& context) {
  Plane logits = region.logits.copy();
  if (core.empty()) return logits;
  Traits surface(look, core);
  Plane near = dilated(logits, 2);
  // The outline of a background is only the hull of what stands before it.
  const size_t largest_gap =
      cells_in(islands_on_border(near, kBackgroundBorder)).size() / kGapsPerBackground;
  const auto margin_of = [&](const Pins& piece) {
    const float contact = contact_of(piece, near),
                seamless = kSeamlessWeight * mean_in(matched, piece);
    const float outline = piece.size() < largest_gap ? seamless
                          : region.sureness < kLeastSureness
                              ? contact * seamless
                              : -contact * kOutlineLogits * region.sureness;
    const float step = colour_step(look.likeness(), piece, logits, kPostCells);
    return kinship(surface, Traits(look, piece)) + outline +
           (1 - contact) * kGoingOnLogits *
               (1 - smooth_step(step, kGoingOnSteps[0], kGoingOnSteps[1]));
  };

  const Plane evidence = evidence_for_pieces(look, surface, core, matched);
  Plane left = without(common_to(evidence, look.likeness().visibility()), near);
  for (int ask = 0; ask < asks; ++ask) {
    const Heart heart = heart_of(left);
    if (heart.depth < kLeastAskedDepthCells) break;
    const Click click{look.likeness().middle_of(heart.cell)};
    const Plane found =
        with_evidence(likeliest_region(look, click.pixel, look.ask({&click, 1}, nullptr, context),
                                       evidence, &logits)
                          .logits,
                      evidence);
    const Plane more = without(found, logits);
    if (const Pins piece = cells_in(more); std::ssize(piece) >= kLeastPieceCells) {
      // One that is refused may come with a higher tolerance.
      const float margin = margin_of(piece);
      logits = joined(
          logits,
          transform(
              Context(), [margin](float own) { return margin > 0 ? own : std::min(own, margin); },
              found));
      // What has no outline may have begun with a single pebble.
      if (margin > 0 && region.sureness < kLeastSureness) {
        surface = Traits(look, cells_in(logits));
        near = dilated(logits, 2);
      }
    }
    left = without(left, dilated(more, 1));
    clear_around(heart, left);
  }

  for (const Pins& piece :
       pieces_of(dilated(eroded(without(matched, logits), 1), 1), kLeastPieceCells)) {
    if (margin_of(piece) <= kUnaskedLogits) continue;
    for (const auto& [x, y] : piece) logits.at(x, y) = matched.at(x, y);
  }
  return logits;
}

void open_holes(const Look& look, const Pins& core, const Plane& matched, Plane& logits) {
  if (core.empty()) return;
  const Traits surface(look, core);
  const Plane agreed = common_to(logits, matched), disputed = without(logits, matched);
  // A thread of cells along the outline is no hole, and must not join two.
  for (const Pins& piece :
       pieces_of(common_to(disputed, dilated(eroded(disputed, 1), 2)), kLeastPieceCells)) {
    if (kinship(surface, Traits(look, piece)) >= kHoleKinship ||
        colour_step(look.likeness(), piece, agreed, kHoleRimCells) <= kHoleColourStep)
      continue;
    for (const auto& [x, y] : piece) logits.at(x, y) = matched.at(x, y) - 1;
  }
}

}  // namespace strata
