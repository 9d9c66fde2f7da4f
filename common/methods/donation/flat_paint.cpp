#include "common/methods/donation/flat_paint.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/distance.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"
#include "common/methods/repair/repair.h"

namespace strata {
namespace {

constexpr float kFineSigma = 1.5F;
// That amplitude shows flat paint only so far from its border.
constexpr int kFlatReachPixels = 6;
// A place is flat that has less than this share of the donors' amplitude.
constexpr float kFlatShare = 0.4F;
// A step up to this at the paint's border was not meant, and is smoothed away.
constexpr float kLargestUnmeantStep = 0.1F;

// The target with a part of its selection.
class FlatPart final : public Picture {
 public:
  FlatPart(const Picture& target, const Plane& part) : target_(target), part_(part) {}

  Rect bounds() const override { return target_.bounds(); }
  int channels() const override { return target_.channels(); }
  Rect selected() const override { return target_.selected(); }
  Image read(const Rect& rect, const Context& context) const override {
    return target_.read(rect, context);
  }
  Plane visibility(const Rect& rect) const override { return target_.visibility(rect); }
  Plane coverage(const Rect& rect) const override {
    Plane out(rect.width, rect.height, 0);
    if (const Rect both = rect.intersection(selected()); !both.empty())
      paste(part_.view().part(both.within(selected())), out, both.x - rect.x, both.y - rect.y);
    return out;
  }

 private:
  const Picture& target_;
  const Plane& part_;
};

// A selection that was drawn loosely has sharp pixels in it too, and those stay.
Plane flat_part(const Image& paint, const Plane& coverage, float amplitude,
                const Context& context) {
  const Plane calm = transform(
      context,
      [amplitude](float own, float chosen) { return own < kFlatShare * amplitude ? chosen : 0; },
      fine_amplitude(brightness(paint, context), context), coverage);
  // What is calm for only a few pixels is a part of the texture.
  WindowFilter window;
  Plane cores, flat;
  window.min(crop(calm, calm.bounds().grown(kFlatReachPixels / 2)).view(), kFlatReachPixels + 1,
             cores);
  const int reach = 3 * kFlatReachPixels / 2;
  window.max(crop(cores, cores.bounds().grown(reach)).view(), 2 * reach + 1, flat);
  const bool any = range_of(flat).max > 0;
  return transform(
      context,
      [any](float own, float chosen) { return chosen > 0 && (own > 0 || !any) ? 1.0F : 0.0F; },
      flat, coverage);
}

}  // namespace

Plane fine_amplitude(const Plane& brightness, const Context& context) {
  return gaussian_blur(transform(
                           context, [](float own, float mean) { return std::abs(own - mean); },
                           brightness, gaussian_blur(brightness, kFineSigma, context)),
                       kFineSigma, context);
}

Patch textured_paint(const Picture& target, std::span<const NamedPicture> donors, float sigma,
                     float amplitude, const Context& context) {
  const Context quiet = context.quiet();
  const Rect rect = target.selected();
  const Image paint = target.read(rect, quiet);
  Patch all{rect, paint.copy(), flat_part(paint, target.coverage(rect), amplitude, quiet)};
  const FlatPart part(target, all.share);
  for (const Patch& patch : repair(part, {.donors = donors, .guided = true}, context))
    lay_patch(patch, rect, all.image);

  const Rect around = target.around(rect, {1});
  const Plane depth = crop(depth_in(part.coverage(around)), rect.within(around)),
              weights = gaussian_blur(all.share, sigma, quiet);
  for (int c = 0; c < paint.channels(); ++c) {
    // A Gaussian takes only a part of what is near its own size, so it is taken again from the
    // rest.
    Plane lack(rect.width, rect.height, 0);
    for (int round = 0; round < 2; ++round) {
      const Plane rest = transform(
          quiet,
          [](float own, float repaired, float found, float share) {
            return share * (own - repaired - found);
          },
          paint[c], all.image[c], lack, all.share);
      transform_into(
          lack, quiet,
          [](float found, float sum, float weight) { return found + sum / (weight + 1e-9F); }, lack,
          gaussian_blur(rest, sigma, quiet), weights);
    }
    transform_into(
        all.image[c], quiet,
        [sigma](float repaired, float more, float deep) {
          const float near = std::max(0.0F, 1 - deep / sigma);
          return repaired + more -
                 near * near * std::clamp(more, -kLargestUnmeantStep, kLargestUnmeantStep);
        },
        all.image[c], lack, depth);
  }
  return all;
}

}  // namespace strata
