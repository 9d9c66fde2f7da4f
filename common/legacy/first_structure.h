// The steps of strata:adjust, which is the first release's Enhance or Attenuate Texture.
#pragma once

#include "common/legacy/texture_size.h"

namespace strata::legacy {

struct FirstOptions {
  bool size_is_given;
  float strength;
  bool brightness_only;
};

struct FirstStructure {
  Rect area;  // At least the region.
  Image image;
};

FirstStructure first_structure(const Picture& picture, const Rect& region,
                               const TextureSizes& sizes, const FirstOptions& given,
                               const Context& context);

}  // namespace strata::legacy
