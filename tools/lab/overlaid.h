#pragma once

#include "common/description/filter.h"
#include "common/image/pointwise.h"

namespace strata::lab {

// The picture as a filter with overlays leaves it, where all that they cover is selected.
inline Image overlaid(const Picture& picture, const Settings& settings, const Context& context,
                      const Workspace& workspace = {}) {
  const Result result = apply(picture, settings, context, workspace);
  const Rect all = picture.bounds();
  const Image source = picture.read(all, context);
  Image image = source.copy();
  const std::vector<Part> parts = settings.filter().textures(settings);
  for (size_t i = 0; i < parts.size(); ++i) {
    Image own = (parts[i].adds ? source : image).copy();
    for (const Patch& patch : *result.overlays[i]) lay_patch(patch, all, own);
    for (int c = 0; c < image.channels(); ++c) {
      transform_into(
          image[c], context,
          [adds = parts[i].adds](float below, float value, float old) {
            return adds ? below + (value - old) : value;
          },
          image[c], own[c], source[c]);
    }
  }
  return image;
}

}  // namespace strata::lab
