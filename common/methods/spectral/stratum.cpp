#include "common/methods/spectral/stratum.h"

#include <algorithm>
#include <utility>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/octave.h"
#include "common/methods/spectral/edge_carry.h"

namespace strata {
namespace {

// So many pixels flow to this index in about a second, and each step costs 1.25 times the last.
constexpr double kAffordablePixels = 750e3;
constexpr int kAffordableIndex = 22;
// Over so many steps the picture's own flow gives way to that of its half.
constexpr float kHandOverSteps = 2;

}  // namespace

void TimeMap::add(int index, std::span<const View> low_pass, const Context& context) {
  if (index < first_ - 1 || index > last_) return;
  const Plane& magnitude = components_.next(low_pass, context);
  const int width = magnitude.width();
  if (index == first_ - 1) {
    time = Plane(width, magnitude.height(), static_cast<float>(first_));
    peak = Plane(width, magnitude.height(), 0);
    before_ = peak.copy();
    return;
  }
  // A feature between two times is shared by two components, in proportion.
  context.for_rows(width, magnitude.height(), [&](int y) {
    for (int x = 0; x < width; ++x) {
      const float earlier = std::exchange(before_.at(x, y), magnitude.at(x, y));
      const float both = earlier + magnitude.at(x, y);
      if (both <= peak.at(x, y)) continue;
      peak.at(x, y) = both;
      time.at(x, y) = static_cast<float>(index) - earlier / both;
    }
  });
}

Image remove_stratum(LowPasses& source, const Plane& surface, float below, float above,
                     TimeMap* map, const Context& context) {
  const int width = surface.width();
  const auto latest = static_cast<float>(low_pass_index(kLatestTime));
  const auto cut = [latest](float component) { return std::clamp(component - 0.5F, 0.0F, latest); };
  const float highest = range_of(surface).max;
  const int last =
      std::max(static_cast<int>(std::ceil(cut(highest + above))), map == nullptr ? 0 : map->last());

  // The image, less the low-pass at the stratum's floor, plus the one at its roof.
  Image rest(width, surface.height(), source.flow_channels());
  for (Plane& plane : rest) plane.fill(0);
  source.for_each(last, context, [&](int index, std::span<const View> low_pass) {
    if (map != nullptr) map->add(index, low_pass, context.quiet());
    const float whole = index == 0 ? 1 : 0;
    context.quiet().for_rows(width, surface.height(), [&](int y) {
      const float* middle = surface.row(y);
      for (int c = 0; c < rest.channels(); ++c) {
        const float* from = low_pass[c].row(y);
        float* to = rest[c].row(y);
        for (int x = 0; x < width; ++x) {
          to[x] += from[x] * (whole - share_of(index, cut(middle[x] - below)) +
                              share_of(index, cut(middle[x] + above)));
        }
      }
    });
  });
  return source.with_colour(std::move(rest), context.quiet());
}

int affordable_index(const Rect& bounds) {
  const double fewer = kAffordablePixels / static_cast<double>(bounds.area());
  return std::clamp(kAffordableIndex + static_cast<int>(std::log(fewer) / std::log(kTimeRatio)),
                    kAffordableIndex, static_cast<int>(component_index(kLatestTime)) - 1);
}

Image texture_under(const Image& picture, const Plane& roof, const FlowOptions& options,
                    const Context& context) {
  const Context quiet = context.quiet();
  const auto last = static_cast<float>(affordable_index(picture.bounds()));
  const auto own = [&](const Context& part) {
    LowPasses flow(picture.copy(), options, false, quiet);
    const Plane reached = transform(
        quiet, [last](float index) { return std::min(index, last); }, roof);
    // A low-pass cuts half a step after its last component.
    return difference(picture, remove_stratum(flow, reached, INFINITY, 0.5F, nullptr, part), quiet);
  };
  const auto [lowest, highest] = range_of(roof);
  if (highest <= last || picture.bounds().area() == 1) return own(context);

  const bool both = lowest < last;
  const Image half = halve(picture, quiet);
  const Plane half_roof = transform(
      quiet, [](float index) { return static_cast<float>(index - kStepsPerOctave); },
      reduce(roof, 2, quiet, Kernel::kLinear));
  Image texture = carry_edges_up(
      picture, half, texture_under(half, half_roof, options, context.part(0, both ? 0.5 : 1)),
      quiet);
  if (!both) return texture;
  const Image early = own(context.part(0.5, 1));
  for (int c = 0; c < texture.channels(); ++c) {
    transform_into(
        texture[c], quiet,
        [last](float late, float sooner, float index) {
          return late + (sooner - late) * std::clamp((last - index) / kHandOverSteps, 0.0F, 1.0F);
        },
        texture[c], early[c], roof);
  }
  return texture;
}

}  // namespace strata
