#include "common/methods/donation/donation.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/sampling.h"
#include "common/image/statistics.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/methods/donation/blur_measure.h"
#include "common/methods/donation/flat_paint.h"
#include "common/methods/donation/unfit_donor.h"

namespace strata {
namespace {

// A donor is flat if no more than this share of it has detail that is stronger than that.
constexpr float kLeastTexturedShare = 0.05F;
constexpr float kLeastTexture = 1.5e-3F;
// Of a donor with more pixels than kSheets squares of kSheetSide, only such squares are searched.
constexpr int kSheetSide = 768;
constexpr int kSheets = 4;
// Pieces that are larger than the selection would be judged by its surroundings alone, so the σ at
// which they are compared is at most this share of its inner radius.
constexpr float kSoftShareOfRadius = 1.0F / 14;
constexpr float kRoomPieces = 1.5F;  // So many must also fit across the donor.
constexpr float kLeastSoftLimitPixels = 2.5F;
constexpr float kBearableExcess = 1.6F;
// Flat paint keeps its own colours down to a σ of this share of its inner radius, or of so many
// pixels.
constexpr float kPaintShareOfRadius = 0.5F, kLargestPaintPixels = 32;
// Most pieces of a donor that shows the same thing as the target correlate at least so well.
constexpr float kCounterpartCorrelation = 0.96F;

// A part of a donor, at full size.
struct Material {
  int donor;
  Image picture;
  Plane brightness;
  Plane coverage;
  float room;  // The width of its widest clear strip.
  MeasuredBlur loss;
};

std::vector<Material> read_materials(const Picture& target, std::span<const NamedPicture> donors,
                                     const Context& context) {
  std::vector<Material> all;
  const auto add = [&](int donor, Image picture, Plane coverage, int room) {
    Plane plane = brightness(picture, context);
    all.push_back({donor, std::move(picture), std::move(plane), std::move(coverage),
                   static_cast<float>(room)});
  };
  if (donors.empty()) {
    const Rect selected = target.selected();
    const Rect rect =
        target.around(selected, {std::clamp(std::max(selected.width, selected.height), 256, 512)});
    Plane rest = transform(
        context, [](float visible, float chosen) { return chosen > 0 ? 0 : visible; },
        target.visibility(rect), target.coverage(rect));
    bool any = false;
    for (int y = 0; y < rect.height; ++y)
      any = any || *std::max_element(rest.row(y), rest.row(y) + rect.width) > 0;
    if (!any) throw UnfitDonor(UnfitDonor::Cause::kMissing);
    add(-1, target.read(rect, context), std::move(rest),
        std::max({selected.x - rect.x, selected.y - rect.y, rect.right() - selected.right(),
                  rect.bottom() - selected.bottom(), (rect.width + rect.height) / 16}));
  }
  for (int index = 0; index < std::ssize(donors); ++index) {
    const Picture& picture = *donors[index].picture;
    if (std::min(picture.bounds().width, picture.bounds().height) < kSmallestDonor) continue;
    for (const Rect& rect : sample_places(picture, kSheetSide, kSheets))
      add(index, picture.read(rect, context), picture.visibility(rect),
          std::min(rect.width, rect.height));
  }
  if (all.empty()) throw UnfitDonor(UnfitDonor::Cause::kTooSmall);
  return all;
}

bool is_flat(const Material& material, const Context& context) {
  const Plane detail = lost_detail(material.brightness, 2, context);
  double covered = 0, textured = 0;
  for (int y = 0; y < detail.height(); ++y) {
    for (int x = 0; x < detail.width(); ++x) {
      covered += material.coverage.at(x, y);
      if (std::abs(detail.at(x, y)) > kLeastTexture) textured += material.coverage.at(x, y);
    }
  }
  return textured <= kLeastTexturedShare * covered;
}

// Drops the flat materials, and notes how much finer than the target each of the others is.
void measure_blur(const Picture& target, std::vector<Material>& materials, const Context& context) {
  const Context quiet = context.quiet();
  std::erase_if(materials, [&](const Material& material) { return is_flat(material, quiet); });
  if (materials.empty()) throw UnfitDonor(UnfitDonor::Cause::kTooFlat);
  const Rect rect = target.selected();
  const BlurMeasure measure(brightness(target.read(rect, quiet), quiet), target.coverage(rect),
                            quiet);
  context.for_each(static_cast<int>(materials.size()), [&](int i, int /*worker*/) {
    Material& material = materials[i];
    material.loss = measure.against(material.brightness, material.coverage, context.serial());
  });
}

// Twice the area over the outline: a disc's radius, or a stroke's width.
float inner_radius(const Plane& coverage) {
  double area = 0, outline = 1e-3;
  for (int y = 1; y < coverage.height(); ++y) {
    for (int x = 1; x < coverage.width(); ++x) {
      const float own = coverage.at(x, y);
      const float dx = own - coverage.at(x - 1, y), dy = own - coverage.at(x, y - 1);
      area += own;
      outline += std::sqrt(dx * dx + dy * dy);
    }
  }
  return static_cast<float>(2 * area / outline);
}

// Whether enough is left of the selection to compare pieces with, after this blur.
bool is_comparable(const Material& likest, float blur, float radius) {
  const float limit =
      std::max(kLeastSoftLimitPixels,
               std::min(kSoftShareOfRadius * radius, likest.room / (kRoomPieces * kPieceSide)));
  return !likest.loss.flat && blur <= kBearableExcess * limit;
}

float usual_amplitude(const Material& material, const Context& context) {
  return quantile(values_in(fine_amplitude(material.brightness, context), material.coverage), 0.5F);
}

DonorSheet sheet_of(const Material& material, const DonationScales& scales,
                    const Context& context) {
  constexpr float kLargestMisfit = 0.1F;
  DonorSheet sheet{
      .coverage = reduce(material.coverage, scales.reduction(), context, Kernel::kLinear),
      .misfit = std::min(material.loss.misfit, kLargestMisfit)};
  look_sharp(material.brightness, scales, sheet.looks, context);
  look_blurred(material.picture, gaussian_blur(material.brightness, scales.soft, context), scales,
               sheet.looks, context);
  return sheet;
}

// A donor as a whole differs from the target in more than sharpness. Where it has a piece's true
// counterpart, the blur can be measured far better, and the pieces' contrast follows.
void measure_on_counterpart(const Plane& target, const Plane& coverage,
                            std::span<const Material> materials, Graft& graft,
                            const Context& context) {
  constexpr float kLargestMisfit = 0.03F;
  const int reduction = graft.scales.reduction();
  const auto box_of = [reduction](const Piece& piece, int radius) {
    return Rect{piece.x * reduction, piece.y * reduction, 1, 1}.grown(radius * reduction);
  };
  const auto worth = [&](const Piece& piece) {
    const Rect box = box_of(piece, kPieceSide / 2);
    const bool inside = target.bounds().contains(box) && coverage.at(box.x, box.y) > 0.9F &&
                        coverage.at(box.right() - 1, box.bottom() - 1) > 0.9F;
    return inside ? piece.fit.correlation : 0;
  };
  const Piece best = std::ranges::max(graft.pieces, {}, worth);
  if (worth(best) < kCounterpartCorrelation) return;

  const Rect box = box_of(best, kPieceSide);
  const Placement placement(best.fit.pose, reduction);
  const float middle = (box.width + reduction) / 2.0F - 1;
  Plane counterpart(box.width, box.height);
  for (int y = 0; y < box.height; ++y) {
    for (int x = 0; x < box.width; ++x) {
      counterpart.at(x, y) =
          placement.sample(materials[best.fit.pose.donor].brightness, x - middle, y - middle);
    }
  }
  const Plane inside = crop(coverage, box);
  const MeasuredBlur loss =
      BlurMeasure(crop(target, box), inside, context).against(counterpart, inside, context);
  if (loss.misfit > kLargestMisfit || std::isinf(loss.sigma)) return;
  graft.scales.lost = loss.sigma;
  graft.contrast = loss.contrast;
}

}  // namespace

Donation::Donation(const Picture& target, std::span<const NamedPicture> donors, float sigma,
                   const Context& context) {
  const Context quiet = context.quiet();
  std::vector<Material> materials = read_materials(target, donors, quiet);
  measure_blur(target, materials, context.part(0, 0.15));
  const Material& likest =
      *std::ranges::min_element(materials, {}, [](const Material& one) { return one.loss.misfit; });
  const float radius = inner_radius(target.coverage(target.around(target.selected(), {1})));
  const float blur = sigma > 0 ? sigma : likest.loss.sigma;
  if (!is_comparable(likest, blur, radius)) {
    graft_.scales.lost =
        sigma > 0
            ? sigma
            : std::max(1.0F, std::min({blur, kPaintShareOfRadius * radius, kLargestPaintPixels}));
    main_donor_ = likest.donor;
    paint_ = textured_paint(target, donors, graft_.scales.lost, usual_amplitude(likest, quiet),
                            context.part(0.15, 1));
    return;
  }
  const DonationScales scales = graft_.scales = {blur, blur, likest.loss.noise};
  std::vector<DonorSheet> sheets;
  sheets.reserve(materials.size());
  for (const Material& material : materials) sheets.push_back(sheet_of(material, scales, quiet));

  graft_.area = target.around(target.selected(), {kPieceSide * scales.reduction()});
  const Image picture = target.read(graft_.area, quiet);
  const Plane coverage = target.coverage(graft_.area);
  Expectation wanted = expect(picture, coverage, sheets, scales, context.part(0.15, 0.3));
  graft_.pieces = match_pieces(wanted, sheets, context.part(0.3, 0.8));
  graft_.amplitudes = std::move(wanted.looks.amplitudes);
  graft_.lack = std::move(wanted.lack);
  graft_.evidence = std::move(wanted.evidence);
  std::vector<float> contrasts;
  for (const auto& [x, y, fit] : graft_.pieces) {
    if (fit.correlation * graft_.evidence.mirrored(x, y) > kCounterpartCorrelation)
      contrasts.push_back(fit.contrast);
  }
  graft_.counterpart = 2 * contrasts.size() > graft_.pieces.size();
  std::ranges::sort(contrasts);
  if (graft_.counterpart) {
    graft_.contrast = contrasts[contrasts.size() / 2];
    graft_.evidence.fill(1);
    if (sigma == 0)
      measure_on_counterpart(brightness(picture, quiet), coverage, materials, graft_, quiet);
  }

  std::vector<int> counts(materials.size());
  graft_.details.resize(materials.size());
  for (const Piece& piece : graft_.pieces) {
    const int donor = piece.fit.pose.donor;
    if (counts[donor]++ > 0) continue;
    graft_.take_detail(donor, materials[donor].brightness, context.part(0.8, 1));
  }
  main_donor_ = materials[std::ranges::max_element(counts) - counts.begin()].donor;
}

Image Donation::texture(const Picture& target, const Rect& region, const Context& context) const {
  if (!paint_) return Image(graft_.texture(target, region, context));
  const Image paint = target.read(region, context.quiet());
  Image textured = paint.copy();
  lay_patch(*paint_, region, textured);
  return difference(textured, paint, context);
}

}  // namespace strata
