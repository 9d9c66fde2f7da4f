#include "common/filters/point_settings.h"

#include <cmath>

#include "common/base/text.h"
#include "common/methods/select/element_size.h"
#include "common/methods/split/texture.h"

namespace strata {
namespace {

Meant texture_with_size(const Picture& picture, const Settings& settings,
                        const Workspace& workspace, const Context& context) {
  const auto mask = meant_texture(picture, settings, workspace, {}, context);
  return {mask, std::max(automatic_size(picture.bounds()),
                         std::round(element_size(picture, *mask, context.quiet())))};
}

}  // namespace

Parameter like_parameter(const char* tooltip) {
  return {.name = "like",
          .label = N_("Like this"),
          .tooltip = tooltip,
          .kind = Kind::kPoints,
          .stage = Stage::kSurvey};
}

Parameter like_parameter() {
  return like_parameter(
      N_("Points on the texture that is meant. The filter then works on that alone, wherever it "
         "shows, and its result has a layer mask."));
}

Pointing one_texture_pointing() {
  return {N_("Click a texture in the preview to work on it alone. Ctrl+click leaves one out."),
          nullptr, texture_with_size};
}

Parameter unlike_parameter() {
  return {.name = "unlike",
          .label = N_("Unlike this"),
          .tooltip = N_("Points on what is not meant."),
          .kind = Kind::kPoints,
          .stage = Stage::kSurvey};
}

std::shared_ptr<const TextureMask> meant_texture(const Picture& picture, const Settings& settings,
                                                 const Workspace& workspace, SelectOptions options,
                                                 const Context& context) {
  options.like = settings.points("like");
  options.unlike = settings.points("unlike");
  return workspace.learn<Selector>(picture, context.part(0, 0.9))
      ->select(picture, options, context.part(0.9, 1));
}

}  // namespace strata
