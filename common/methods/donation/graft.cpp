#include "common/methods/donation/graft.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/low_passes.h"

namespace strata {
namespace {

// Past this, a faint piece is all JPEG blocks.
constexpr float kLargestGain = 2.5F;
// No feature stands out from the texture's amplitude by more than this.
constexpr float kTallestPeak = 16;
// Where a piece is so many times stronger than is wanted, over this σ in working pixels, it has a
// hair or an edge, and gives way to the pieces that it overlaps.
constexpr float kStrongFeature = 2;
constexpr float kFeatureWindow = 1.5F;
// The host weakens what is added by a feathered selection, and that is made up for at most so much.
constexpr float kLargestFeatherGain = 2;
// The σ over which blending's loss of contrast is measured, in working pixels.
constexpr float kBlendWindow = 2.5F;
// A counterpart's detail is not levelled afterwards, and regular strands cancel along a thin line.
constexpr float kCounterpartBlendWindow = 1;

// The pieces' detail in `rect`, faded into each other. `wanted` is its amplitude.
Plane blend_pieces(const Graft& graft, const Rect& rect, const Plane& wanted,
                   const Context& context) {
  const int reduction = graft.scales.reduction();
  const auto scale = static_cast<float>(reduction);
  const int reach = kPieceSide / 2 * reduction;
  // The pieces' weighted sums of their values and of their squares, and of the weights.
  Image sums(rect.width, rect.height, 3);
  for (Plane& plane : sums) plane.fill(0);
  for_tiles(rect, 256, context, [&](const Rect& tile, int /*worker*/) {
    for (const Piece& piece : graft.pieces) {
      const float centre_x = graft.area.x + (piece.x + 0.5F) * scale - 0.5F;
      const float centre_y = graft.area.y + (piece.y + 0.5F) * scale - 0.5F;
      const Rect box = Rect{static_cast<int>(centre_x), static_cast<int>(centre_y), 1, 1}
                           .grown(reach)
                           .intersection(tile);
      if (box.empty()) continue;
      const Placement placement(piece.fit.pose, reduction);
      const Image& detail = graft.details[piece.fit.pose.donor];
      const auto window = [reach](float d) {
        return std::pow(std::max(0.0F, 1 - std::abs(d) / reach), 2.0F);
      };
      for (int y = box.y; y < box.bottom(); ++y) {
        for (int x = box.x; x < box.right(); ++x) {
          const float dx = x - centre_x, dy = y - centre_y;
          const float value = graft.contrast * placement.sample(detail[0], dx, dy);
          float weight = window(dx) * window(dy);
          if (!graft.counterpart) {
            const float excess = placement.sample_softly(detail[1], dx, dy) /
                                 (kStrongFeature * wanted.at(x - rect.x, y - rect.y));
            weight /= 1 + std::pow(excess * excess, 3.0F);
          }
          sums[0].at(x - rect.x, y - rect.y) += weight * value;
          sums[1].at(x - rect.x, y - rect.y) += weight * value * value;
          sums[2].at(x - rect.x, y - rect.y) += weight;
        }
      }
    }
  });
  // Where pieces overlap and disagree, their mean has less contrast than they; that is given back.
  const Context quiet = context.quiet();
  const auto mean = [](float sum, float weight) { return sum / (weight + 1e-12F); };
  const Plane blend = transform(quiet, mean, sums[0], sums[2]);
  const float sigma = (graft.counterpart ? kCounterpartBlendWindow : kBlendWindow) * scale;
  const auto around = [&](const Plane& plane) { return gaussian_blur(plane, sigma, quiet); };
  return transform(
      quiet,
      [](float value, float want, float have) {
        return value * std::min(2.0F, std::sqrt(want / (have + 1e-12F)));
      },
      blend, around(transform(quiet, mean, sums[1], sums[2])),
      around(transform(quiet, std::multiplies(), blend, blend)));
}

// Gives each band of the detail the amplitude that is wanted of it.
Plane level(Plane detail, const Image& wanted, const Plane& whole, const DonationScales& scales,
            const Context& context) {
  const Image bands = lost_bands(std::move(detail), scales, context);
  const auto full = [&](const Plane& small) {
    return enlarge(small, scales.reduction(), bands.bounds(), context, Kernel::kLinear);
  };
  Plane sum(bands.width(), bands.height(), 0);
  for (int band = 0; band < kLostBands; ++band) {
    const Plane gain = transform(
        context,
        [](float want, float have) { return std::min(std::exp(want - have), kLargestGain); },
        wanted[band], log_amplitude(bands[band], scales, context));
    transform_into(
        sum, context, [](float old, float value, float by) { return old + value * by; }, sum,
        bands[band], full(gain));
  }
  return transform(
      context,
      [](float value, float amplitude) {
        const float share = value / (kTallestPeak * amplitude);
        return value / std::sqrt(1 + share * share);
      },
      sum, whole);
}

// A true counterpart shows exactly where the selection has its detail still.
Plane lack_beside(const Plane& own, const Plane& given, const Plane& coverage,
                  const DonationScales& scales, const Context& context) {
  const auto energy = [&](const Plane& detail) {
    return gaussian_blur(
        transform(
            context, [](float value, float chosen) { return value * value * chosen; }, detail,
            coverage),
        kBlendWindow * scales.soft, context);
  };
  return transform(
      context,
      [](float has, float wants) {
        return std::clamp(1.3F - 2 * has / (wants + 1e-12F), 0.0F, 1.0F);
      },
      energy(lost_detail(own, scales.lost, context)), energy(given));
}

}  // namespace

Placement::Placement(const Pose& pose, int reduction)
    : x_((pose.x + 0.5F) * reduction - 0.5F),
      y_((pose.y + 0.5F) * reduction - 0.5F),
      right_(Pose{0, 0, 0, pose.angle, pose.mirrored}.moved(1, 0)),
      down_(Pose{0, 0, 0, pose.angle, pose.mirrored}.moved(0, 1)) {}

float Placement::sample(const Plane& donor, float dx, float dy) const {
  return sample_sharply_at(donor, x_ + dx * right_.x + dy * down_.x,
                           y_ + dx * right_.y + dy * down_.y);
}

float Placement::sample_softly(const Plane& donor, float dx, float dy) const {
  return sample_at(donor, x_ + dx * right_.x + dy * down_.x, y_ + dx * right_.y + dy * down_.y);
}

void Graft::take_detail(int donor, const Plane& brightness, const Context& context) {
  const Context quiet = context.quiet();
  Image& detail = details[donor] = Image(0, 0, 2);
  if (counterpart) {
    detail[0] = lost_detail(brightness, scales.lost, quiet);
    return;
  }
  // Edges outlast the flow, and stay behind.
  LowPasses flow(Image(brightness.copy()), {.tolerance = kDraftTolerance / 2}, false, quiet);
  const std::array times{std::min(3.0, 0.7 + 0.45 * scales.given())};
  detail[0] =
      lost_detail(transform(quiet, std::minus(), brightness, cut_at(flow, times, context)[0][0]),
                  scales.given(), quiet);
  detail[1] = gaussian_blur(transform(
                                quiet, [](float value) { return std::abs(value); }, detail[0]),
                            kFeatureWindow * static_cast<float>(scales.reduction()), quiet);
}

Plane Graft::texture(const Picture& target, const Rect& region, const Context& context) const {
  const Context quiet = context.quiet();
  const int reduction = scales.reduction();
  const int margin = log_amplitude_reach(scales) + static_cast<int>(3 * kBlendWindow) * reduction;
  const Rect rect = surroundings(region, {margin, reduction}, area);
  const Rect small{(rect.x - area.x) / reduction, (rect.y - area.y) / reduction,
                   divide_up(rect.width, reduction), divide_up(rect.height, reduction)};
  const auto full = [&](const Plane& plane) {
    return enlarge(crop(plane, small), reduction, rect.within(rect), quiet, Kernel::kLinear);
  };
  const Image wanted = crop(amplitudes, small);
  const Plane whole = enlarge(
      transform(
          quiet,
          [](float fine, float coarse) { return std::hypot(std::exp(fine), std::exp(coarse)); },
          wanted[0], wanted[1]),
      reduction, rect.within(rect), quiet, Kernel::kLinear);
  Plane detail = blend_pieces(*this, rect, whole, context);
  if (!counterpart) detail = level(std::move(detail), wanted, whole, scales, quiet);

  // The best donor of what the blur has only weakened is the target itself.
  const Plane own = brightness(target.read(rect, quiet), quiet);
  const Plane coverage = target.coverage(rect),
              lacking =
                  counterpart ? lack_beside(own, detail, coverage, scales, quiet) : full(lack);
  transform_into(
      detail, quiet,
      [](float given, float value, float blurred, float share, float told, float chosen) {
        const float feather = 1 / std::max(chosen, 1 / kLargestFeatherGain);
        return given * std::sqrt(share) * (chosen > 0 ? feather : 1) +
               (value - blurred) * share * share * told;
      },
      detail, own, gaussian_blur(own, scales.lost, quiet), lacking, full(evidence), coverage);
  return crop(detail, region.within(rect));
}

}  // namespace strata
