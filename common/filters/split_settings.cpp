#include "common/filters/split_settings.h"

#include <cmath>

#include "common/base/text.h"
#include "common/image/frame.h"
#include "common/image/pointwise.h"

namespace strata {
namespace {

// Above the automatic size of the largest layer.
constexpr int kLargestTexturePixels = 999;

}  // namespace

Parameter texture_size_parameter() {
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

Parts three_scales() {
  return {{"fine", tr("Fine")}, {"medium", tr("Medium")}, {"coarse", tr("Coarse")}};
}

SplitOptions split_options(const SplitMethod& method, const Settings& settings, const Rect& bounds,
                           float known_size) {
  const bool automatic = settings.integer("size") == 0;
  return {.size = !automatic       ? settings.single("size")
                  : known_size > 0 ? known_size
                                   : method.automatic_size(bounds),
          .strength = settings.single("strength"),
          .own_scales = automatic,
          .pixels = bounds.area()};
}

void survey_split(const SplitMethod& method, const Picture& picture, const Settings& settings,
                  const Workspace& workspace, Survey& survey) {
  if (method.ignores_margins)
    survey.frame = settings.wraps() ? picture.bounds() : visible_frame(picture);
  survey.size =
      split_options(method, settings, survey.frame.empty() ? picture.bounds() : survey.frame,
                    workspace.automatic_size)
          .size;
  if (workspace.automatic_size > 0)
    survey.size = std::min<double>(survey.size, kLargestTexturePixels);
}

std::optional<Settings> shrunk_size(const Settings& settings, const Rect& bounds, int octaves,
                                    Workspace& workspace) {
  // A finer texture does not show at that zoom.
  constexpr float kLeastDraftPixels = 4;
  const SplitOptions options =
      split_options(kNewestSplit, settings, bounds, workspace.automatic_size);
  const float size = options.size / static_cast<float>(1 << octaves);
  if (size < kLeastDraftPixels) return {};
  workspace.automatic_size = size;
  return options.own_scales ? settings : Settings(settings).set("size", std::round(size));
}

Split run_split(const SplitMethod& method, const Request& request, const Division& division,
                const Context& context) {
  const Rect& frame = request.survey->frame;
  const Excerpt picture(request.picture, frame.empty() || request.settings.wraps()
                                             ? request.picture.bounds()
                                             : frame);
  SplitOptions options = split_options(method, request.settings, frame);
  options.size = static_cast<float>(request.survey->size);
  Rect region = request.region.intersection(picture.bounds());
  if (region.empty()) region = {picture.bounds().x, picture.bounds().y, 1, 1};
  const Context quiet = context.quiet();
  Split result{.area = picture.around(region, {division.scales ? scales_reach(options.size) : 0,
                                               method.reach(options).grid}),
               .texture_size = options.size};
  Image texture = method.texture(picture, result.area, options, context.part(0, 0.9));
  if (division.brightness_only) {
    const Plane grey = brightness(texture, quiet);
    for (Plane& plane : texture) paste(grey.view(), plane, 0, 0);
  }
  if (division.scales) result.excesses = coarser_scales(texture, options.size, quiet);
  if (division.noise != nullptr)
    result.enhanceable =
        scale_energies(texture, result.excesses, options.size, method.judging, quiet);
  // The structure takes the texture's memory.
  Image& structure = result.levels.emplace_back(std::move(texture));
  update_from(picture, result.area, structure, context.part(0.9, 1), std::minus());
  if (division.noise != nullptr)
    compare_with_noise(result.enhanceable, structure, result.area, options.size, *division.noise,
                       method.judging, quiet);
  return result;
}

int split_planes(const Settings& /*settings*/, int channels) { return 2 * channels + 1; }

}  // namespace strata
