#include "common/filters/split_settings.h"

#include <cmath>

#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/split/scales.h"

namespace strata {

Parameter texture_size_parameter() {
  // Above the automatic size of the largest layer.
  constexpr int kLargestTexturePixels = 999;
  Parameter size = automatic_size_parameter(
      N_("The width in pixels of one thread, dot or tile. Patterns up to this size become texture; "
         "larger shapes stay. 0 takes what looks like texture when the picture fits the screen."));
  size.max = kLargestTexturePixels;
  size.slider_max = kLargestSize;
  return size;
}

Parameter strength_parameter() {
  return {
      .name = "strength",
      .label = N_("Include small de_tails"),
      .tooltip = N_("How readily small, irregular details count as texture. Lower values keep more "
                    "of them in the structure."),
      .initial = 0.25};
}

std::vector<Part> three_scales() {
  return {{"fine", tr("Fine")}, {"medium", tr("Medium")}, {"coarse", tr("Coarse")}};
}

float size_in_force(const SplitTuning& tuning, const Settings& settings, const Rect& bounds) {
  return settings.integer("size") > 0 ? settings.single("size") : automatic_size(tuning, bounds);
}

std::optional<Settings> shrunk_size(const Settings& settings, const Rect& bounds, int octaves) {
  // A finer texture does not show at that zoom.
  constexpr float kLeastDraftPixels = 4;
  const float size =
      std::round(size_in_force(kNewestSplit, settings, bounds) / static_cast<float>(1 << octaves));
  if (size < kLeastDraftPixels) return {};
  return Settings(settings).set("size", size);
}

Result run_split(const SplitTuning& tuning, const Request& request, const Division& division,
                 const Context& context) {
  const Picture& picture = request.picture;
  const SplitOptions options{.tuning = tuning,
                             .size = static_cast<float>(request.survey->size),
                             .strength = request.settings.single("strength")};
  const Context quiet = context.quiet();
  Result result{.area = picture.around(
                    request.region,
                    {division.scales ? scales_reach(options.size) : 0, split_reach(options).grid})};
  Image texture = split_texture(picture, result.area, options, context.part(0, 0.9));
  if (division.brightness_only) {
    const Plane grey = brightness(texture, quiet);
    for (Plane& plane : texture) paste(grey.view(), plane, 0, 0);
  }
  if (division.scales) result.excesses = coarser_scales(texture, options.size, quiet);
  if (division.noise != nullptr)
    result.enhanceable = scale_energies(texture, result.excesses, options.size, quiet);
  // The structure takes the texture's memory.
  Image& structure = result.levels.emplace_back(std::move(texture));
  update_from(picture, result.area, structure, context.part(0.9, 1), std::minus());
  if (division.noise != nullptr)
    compare_with_noise(result.enhanceable, structure, options.size, *division.noise, quiet);
  return result;
}

int split_planes(const Settings& /*settings*/, int channels) { return 2 * channels + 1; }

}  // namespace strata
