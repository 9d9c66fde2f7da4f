#include "common/methods/pattern/removal.h"

#include <algorithm>
#include <utility>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/pattern/banding.h"
#include "common/methods/pattern/evidence.h"

namespace strata {
namespace {

// Around a selection, so that it is judged nearly as in the whole picture.
constexpr int kJudgedAroundPixels = 384;
// Hills this wide have their tops inside the largest and surest patch.
constexpr float kHeartBlurCells = 16;
// One print is of one kind.
constexpr float kKindBlurCells = 4;

CoarsePicture coarse_picture_of(const Picture& picture, const Rect& area, const Context& context) {
  const Image reduced = read_reduced(picture, area, CoarsePicture::kOctaves, context.part(0, 0.5));
  return {crop(reduced, {0, 0, round_up(reduced.width(), 2), round_up(reduced.height(), 2)}),
          context.part(0.5, 1)};
}

// Whether the cleaner would leave most of the very thing that it takes most of. Then it disagrees
// with the judge, as on an engraving's lines, and would only smudge them.
bool are_mostly_kept(const std::vector<Peak>& taken, const std::vector<Peak>& all) {
  constexpr float kSameFrequency = 0.01F, kLeastTakenShare = 0.25F;
  if (taken.empty()) return false;
  const Peak main = std::ranges::max(taken, {}, &Peak::amplitude);
  return std::ranges::any_of(all, [&](const Peak& peak) {
    return peak.distance_to(main) < kSameFrequency &&
           main.amplitude < kLeastTakenShare * peak.amplitude;
  });
}

}  // namespace

Patterns::Patterns(const Picture& picture, const PeriodRange& range, const Context& context)
    : bounds_(picture.bounds()),
      area_(picture.around(picture.selected(), {kJudgedAroundPixels, kJudgedCellPixels})),
      range_(range) {
  CoarsePicture coarse = coarse_picture_of(picture, area_, context.part(0, 0.2));
  Image logits = judge(picture, area_, coarse, context.part(0.2, 0.7));
  bands_ = fit_bands(Excerpt(picture, area_), coarse, logits, range, context.part(0.7, 0.8));
  if (!bands_.empty()) {
    // What the judge saw may have gone with them, or have been hidden by them.
    const WithoutWaves even(picture, bands_, area_);
    coarse = coarse_picture_of(even, area_, context.part(0.8, 0.8));
    const Image before = std::exchange(logits, judge(even, area_, coarse, context.part(0.8, 0.85)));
    // But fine bands have streaks that no wave fits, and alone those are too faint to be told.
    transform_into(
        logits[kScreen], context.quiet(),
        [](float now, float then, float dots) { return dots < 0 ? std::max(now, then) : now; },
        logits[kScreen], before[kScreen], before[kDots]);
  }
  fringes_ = Fringes::find(picture, area_, coarse, logits, range, context.part(0.85, 0.9));
  const Rect heart = find_screens(logits, picture.selected(), context.quiet());
  find_peaks(picture, sample_around(heart.empty() ? picture.selected() : heart, bounds_),
             context.part(0.9, 1));
}

Rect Patterns::find_screens(const Image& logits, const Rect& selected, const Context& context) {
  const Plane cells = sure_cells(logits, kScreen);
  if (cells.empty() || range_.shortest >= kLongestEvidencePixels) return {};
  const auto mean_in_cells = [&](const Plane& values, float blur) {
    return gaussian_blur(transform(context, std::multiplies(), values, cells), blur, context);
  };
  const Plane amounts = mean_in_cells(logits[kScreen], kHeartBlurCells);
  const Plane dots = transform(
      context, [](float sum, float weight) { return std::tanh(sum / (2 * weight + 1e-3F)); },
      mean_in_cells(logits[kDots], kKindBlurCells), mean_in_cells(cells, kKindBlurCells));
  const Rect chosen = selected.within(area_).reduced(3);
  Rect heart;
  float most = 0;
  for (int y = chosen.y; y < chosen.bottom(); ++y) {
    for (int x = chosen.x; x < chosen.right(); ++x) {
      if (cells.at(x, y) == 0 || amounts.at(x, y) <= most) continue;
      most = amounts.at(x, y);
      heart = {area_.x + x * kJudgedCellPixels, area_.y + y * kJudgedCellPixels, 1, 1};
      dotted_ = dots.at(x, y) > 0;
    }
  }
  if (!heart.empty()) {
    screens_ = {{grown_and_faded(cells, 1), kJudgedCellPixels, area_, bounds_},
                {dots.copy(), kJudgedCellPixels, area_, bounds_}};
  }
  return heart;
}

void Patterns::find_peaks(const Picture& picture, const Rect& sample, const Context& context) {
  Image pixels = picture.read(sample, context.quiet());
  turn_to_opponent(pixels, context.quiet());
  PeakFinder finder(kSampleSpectrumSide);
  const std::vector<Peak> all = finder.find(pixels, range_);
  spectrum_ = finder.prominence().power().copy();
  if (screens_.shares.empty()) return;

  // Of what the cleaner takes, since lettering may have stronger peaks.
  const WithoutWaves even(picture, bands_, area_);
  const Levelled level(even, fringes_, bounds_);
  pixels = difference(level.read(sample, context.quiet()),
                      cleaned_region(Excerpt(level, sample), sample, screens_, {}, context),
                      context.quiet());
  turn_to_opponent(pixels, context.quiet());
  peaks_ = finder.find(pixels, {.longest = kLongestEvidencePixels});
  if (lie_outside(peaks_, range_) || are_mostly_kept(peaks_, all)) screens_ = {};
  std::erase_if(peaks_, [&](const Peak& peak) { return lie_outside({peak}, range_); });
  std::ranges::stable_sort(peaks_, std::greater(), &Peak::amplitude);
}

Plane Patterns::shares_in(const Rect& rect) const {
  Plane shares = screens_.shares.in(rect);
  if (fringes_)
    transform_into(
        shares, Context(), [](float a, float b) { return std::max(a, b); }, shares,
        fringes_->shares.in(rect));
  const Rect own = rect.within(area_);
  for (const Wave& wave : bands_) {
    // From this depth on, a wave is plain to see.
    constexpr float kPlainDepth = 1.0F / 255;
    transform_into(
        shares, Context(),
        [](float share, float depth) {
          return std::max(share, smooth_step(depth, 0, kPlainDepth));
        },
        shares,
        sample_grid(wave.depths(), wave.nodes, places_of(own.x, own.width, area_.width),
                    places_of(own.y, own.height, area_.height)));
  }
  return shares;
}

Image Patterns::removed_from(const Picture& picture, const Rect& region, float strength,
                             const Context& context) const {
  const WithoutWaves even(picture, bands_, area_);
  return cleaned_region(Levelled(even, fringes_, bounds_), region, screens_, {range_, strength},
                        context);
}

}  // namespace strata
