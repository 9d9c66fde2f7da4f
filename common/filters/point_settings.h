// What the filters that take clicks on a texture share.
#pragma once

#include <memory>

#include "common/description/pointing.h"
#include "common/methods/select/selector.h"

namespace strata {

Parameter like_parameter(const char* tooltip);
Parameter unlike_parameter();

// For a filter that a click limits to one texture.
Parameter like_parameter();
Pointing one_texture_pointing();

// Adds the settings' points to `options`.
std::shared_ptr<const TextureMask> meant_texture(const Picture& picture, const Settings& settings,
                                                 const Workspace& workspace, SelectOptions options,
                                                 const Context& context);

}  // namespace strata
