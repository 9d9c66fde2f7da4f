#include "common/filters/automatic_settings.h"

#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/smooth/automatic.h"
#include "common/smooth/scales.h"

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
      .label = N_("S_trength"),
      .tooltip = N_("How readily small, irregular details count as texture. Lower values keep more "
                    "of them in the structure."),
      .initial = 0.25};
}

std::vector<Part> three_scales() {
  return {{"fine", tr("Fine")}, {"medium", tr("Medium")}, {"coarse", tr("Coarse")}};
}

SizeSurvey::SizeSurvey(const Picture& picture, const Settings& settings)
    : size(settings.single("size")) {
  if (size > 0) return;
  size = automatic_size(picture.bounds());
  finding = format(tr("Automatic texture size: %d px"), static_cast<int>(size));
}

Result run_automatic(const Request& request, const Division& division, const Context& context) {
  const Picture& picture = request.picture;
  const AutomaticOptions options{.size = static_cast<const SizeSurvey&>(*request.survey).size,
                                 .strength = request.settings.single("strength")};
  const Reach reach = automatic_reach(options);
  const Context quiet = context.quiet();
  Result result{.area =
                    picture.around(request.region,
                                   {division.scales ? scales_reach(options.size) : 0, reach.grid})};
  const Rect seen = picture.around(result.area, reach);
  Image& structure = result.levels.emplace_back(picture.read(seen, context.part(0, 0.1)));
  Image texture =
      automatic_texture(structure, result.area.within(seen), options, context.part(0.1, 0.95));
  if (seen != result.area) structure = crop(structure, result.area.within(seen), quiet);

  if (division.brightness_only) {
    const Plane grey = brightness(texture, quiet);
    for (Plane& plane : texture) paste(grey.view(), plane, 0, 0);
  }
  for (int c = 0; c < texture.channels(); ++c)
    transform_into(structure[c], quiet, std::minus(), structure[c], texture[c]);
  if (division.scales) result.excesses = coarser_scales(texture, options.size, context);
  if (division.noise != nullptr)
    result.enhanceable =
        clear_of_noise(texture, result.excesses, structure, options.size, *division.noise, context);
  return result;
}

int automatic_planes(const Settings& /*settings*/, int channels) { return 3 * channels + 1; }

}  // namespace strata
