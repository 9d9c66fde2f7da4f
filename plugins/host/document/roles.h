// The marks by which the layers of a split are known again, whatever they are called. They are
// saved in users' files.
#pragma once

#include "plugins/host/gimp.h"

namespace strata::host {

enum class Role { kNoRole, kSplit, kStructure, kTexture, kPaint, kHelper };

void set_role(LayerRef layer, Role role);
Role role_of(LayerRef layer);

}  // namespace strata::host
