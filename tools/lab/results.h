// Results as the tests and the benchmarks look at them.
#pragma once

#include "common/description/filter.h"
#include "common/image/pointwise.h"

namespace strata::lab {

// Of a filter that splits or adds texture.
inline Split split_in(Result result) {
  auto* addition = std::get_if<Addition>(&result);
  return std::move(addition != nullptr ? addition->split : std::get<Split>(result));
}

inline Split apply_split(const Picture& picture, const Settings& settings, const Context& context,
                         const Workspace& workspace = {}) {
  return split_in(apply(picture, settings, context, workspace));
}

// The picture as a filter with overlays leaves it, where all that they cover is selected.
inline Image overlaid(const Picture& picture, const Settings& settings, const Context& context,
                      const Workspace& workspace = {}) {
  const Result result = apply(picture, settings, context, workspace);
  const Rect all = picture.bounds();
  const Image source = picture.read(all, context);
  Image image = source.copy();
  const auto* mending = std::get_if<Mending>(&result);
  for (const Overlay& overlay :
       mending != nullptr ? std::vector{mending->overlay} : std::get<Retouch>(result).overlays) {
    Image own = (overlay.adds ? source : image).copy();
    for (const Patch& patch : *overlay.patches) lay_patch(patch, all, own);
    for (int c = 0; c < image.channels(); ++c) {
      transform_into(
          image[c], context,
          [adds = overlay.adds](float below, float value, float old) {
            return adds ? below + (value - old) : value;
          },
          image[c], own[c], source[c]);
    }
  }
  return image;
}

}  // namespace strata::lab
