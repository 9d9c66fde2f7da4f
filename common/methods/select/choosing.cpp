#include "common/methods/select/choosing.h"

#include "common/image/pointwise.h"
#include "common/methods/select/cells.h"
#include "common/methods/select/kinship.h"
#include "common/methods/select/matching.h"
#include "common/methods/select/surface.h"

namespace strata {
namespace {

// SAM is asked about so many other pieces of a surface. More find little, and make a click slow.
constexpr int kAskedPieces = 4;
// Of the matcher beside SAM, in a further click. Alone, SAM lets go of most of a wide texture.
constexpr float kRevisingMatchWeight = 0.4F;
// What a further click changes is another material if it has less kinship with the rest.
constexpr float kOtherMaterialKinship = -3;
// So many stand for a scribble.
constexpr int kScribbleClicks = 3;
// An object holds this much of the surface at its click.
constexpr float kLeastHeldShare = 0.8F;
// It frames what is narrower than two of so many parts of it. So many such places are shown to SAM,
// whose answer counts if it is this sure, and has no more than this share far outside.
constexpr int kFramedPartsAcross = 6;
constexpr size_t kFramedClicks = 3;
constexpr double kLeastWholeSureness = 0.5, kMostShareBeyond = 0.1;
// A hole in it is closed if so many would fit into it, unless SAM is this sure.
constexpr int kHolesPerObject = 10;
constexpr float kSureHoleLogit = -2;

Plane matched_by(const Likeness& likeness, std::span<const Click> clicks) {
  std::vector<Prototype> like, unlike;
  for (const auto& [pixel, inside] : clicks)
    (inside ? like : unlike).push_back(prototype_at(likeness, pixel));
  return match(likeness, like, unlike, 0);
}

// Such as a van's windows. SAM joins them once it is shown places on them.
Plane with_what_it_frames(const Look& look, std::span<const Click> given, Plane logits,
                          const Context& context) {
  const Rect box = box_around(cells_in(logits));
  const int radius = std::max(1, std::min(box.width, box.height) / kFramedPartsAcross);
  std::vector<Pins> framed = pieces_of(
      eroded(without(eroded(dilated(logits, radius), radius), logits), std::max(1, radius / 4)), 1);
  if (framed.empty() || range_of(islands_on_border(logits, kBackgroundBorder)).max > 0)
    return logits;
  std::ranges::stable_sort(framed, std::greater(), &Pins::size);
  std::vector<Click> clicks(given.begin(), given.end());
  for (const Pins& piece : std::span(framed).first(std::min(kFramedClicks, framed.size())))
    clicks.push_back({look.likeness().middle_of(piece[piece.size() / 2])});
  const Region whole = object_region(look.ask(clicks, nullptr, context));
  // The sky between a tree's boughs reaches far beyond them.
  const Pins cells = cells_in(whole.logits);
  const auto beyond = std::ranges::count_if(cells, [near = box.grown(2 * radius)](const Pin& cell) {
    return !near.contains({cell.x, cell.y, 1, 1});
  });
  if (whole.sureness < kLeastWholeSureness || beyond > kMostShareBeyond * cells.size())
    return logits;
  return joined(logits, whole.logits);
}

// SAM may see no further than a van's door handle, where the paint tells better.
Plane object_around(const Look& look, const SamAnswer& answer, std::span<const Click> clicks,
                    const Plane& surface, const Context& context) {
  const Plane own = island_at(surface, look.likeness().cell_of(clicks[0].pixel));
  Region region = object_region(answer);
  const Pins cells = cells_in(own);
  if (!cells.empty() && overlap_of(common_to(region.logits, own), own) < kLeastHeldShare)
    region = object_region(look.ask_in(box_around(cells), context));
  Plane logits = joined(settled(look, clicks, std::move(region), context).logits, own);
  if (!cells.empty()) logits = with_what_it_frames(look, clicks, std::move(logits), context);
  const size_t area = cells_in(logits).size();
  for (const Pins& hole : pieces_of(negated(logits), 1)) {
    if (hole.size() > area / kHolesPerObject || mean_in(logits, hole) < kSureHoleLogit) continue;
    for (const auto& [x, y] : hole) logits.at(x, y) = 1;
  }
  return logits;
}

Chosen chosen_by(const Look& look, const std::vector<Click>& clicks, const Meaning& meaning,
                 Plane matched, Extent extent, const Context& context) {
  const SamAnswer answer = look.ask(clicks, nullptr, context);
  if (extent == Extent::kPart)
    return {settled(look, clicks, part_region(answer), context).logits, std::move(matched)};
  const Plane evidence = evidence_from(look.cosines_to(meaning), matched);
  Region region = settled(
      look, clicks, likeliest_region(look, clicks[0].pixel, answer, evidence, nullptr), context);
  region.logits = with_evidence(region.logits, evidence);
  const Pins core = cells_in(common_to(region.logits, evidence));
  Plane logits = with_other_pieces(look, region, core, matched, kAskedPieces, context);
  open_holes(look, core, matched, logits);
  if (extent == Extent::kObject)
    return {object_around(look, answer, clicks, logits, context), std::move(matched)};
  return {std::move(logits), std::move(matched)};
}

Plane matched_under(const Likeness& likeness, const Plane& marked) {
  const std::vector<Prototype> prototypes = prototypes_under(likeness, marked);
  return prototypes.empty() ? Plane(marked.width(), marked.height(), -kSureLogit)
                            : match(likeness, prototypes, {}, 0);
}

}  // namespace

Chosen chosen_at(const Look& look, const Pin& pixel, Extent extent, const Context& context) {
  const std::vector clicks{Click{pixel}};
  return chosen_by(look, clicks, look.meaning_at(pixel), matched_by(look.likeness(), clicks),
                   extent, context);
}

std::vector<Click> clicks_under(const Look& look, const Plane& marked) {
  // What has strayed is unlike the rest, or near an outline.
  const Plane matched = matched_under(look.likeness(), marked);
  Pins cells = cells_in(common_to(marked, eroded(matched, 2)));
  if (cells.empty()) cells = cells_in(marked);
  const Rect box = box_around(cells);
  if (box.width > box.height) std::ranges::stable_sort(cells, {}, &Pin::x);
  std::vector<Click> clicks;
  for (size_t i = 0; i < kScribbleClicks && !cells.empty(); ++i)
    clicks.push_back(
        {look.likeness().middle_of(cells[(2 * i + 1) * cells.size() / (2 * kScribbleClicks)])});
  return clicks;
}

Chosen chosen_under(const Look& look, const Plane& marked, Extent extent, const Context& context) {
  const std::vector<Click> clicks = clicks_under(look, marked);
  Plane matched = matched_under(look.likeness(), marked);
  if (clicks.empty()) return {matched.copy(), std::move(matched)};
  return chosen_by(look, clicks, Traits(look, cells_in(marked)).meaning, std::move(matched), extent,
                   context);
}

Chosen revised(const Look& look, const Plane& logits, std::span<const Click> clicks, Extent extent,
               const Context& context) {
  const Click& last = clicks.back();
  Plane matched = matched_by(look.likeness(), clicks);
  if (extent != Extent::kSurface && last.inside)
    return {joined(logits, chosen_at(look, last.pixel, extent, context).logits),
            std::move(matched)};

  // From here on, above 0 is the click's own side.
  const float sign = last.inside ? 1 : -1,
              weight = extent == Extent::kSurface ? kRevisingMatchWeight : 0;
  const auto sided = [&](const Plane& plane) {
    return last.inside ? plane.copy() : negated(plane);
  };
  const Plane before = sided(logits);
  Plane said = transform(
      Context(), [=](float own, float other) { return sign * (own + weight * limited(other)); },
      look.ask(clicks, &logits, context).logits[0], matched);
  const Pins changed = cells_in(eroded(without(said, before), 1)),
             chosen = last.inside ? cells_in(before) : cells_in(negated(joined(before, said)));
  if (extent == Extent::kSurface && !changed.empty() && !chosen.empty() &&
      kinship(Traits(look, chosen), Traits(look, changed)) < kOtherMaterialKinship) {
    said = with_other_pieces(look, {joined(said, before), 1}, changed, sided(matched), 0, context);
  }
  return {sided(joined(before, said)), std::move(matched)};
}

}  // namespace strata
