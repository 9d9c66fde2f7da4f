#include "common/legacy/first_structure.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/legacy/automatic.h"

namespace strata::legacy {

FirstStructure first_structure(const Picture& picture, const Rect& region,
                               const TextureSizes& sizes, const FirstOptions& given,
                               const Context& context) {
  const Network& network = Network::installed<kFirstNetwork>();
  // A measured size is the middle of a range, and real texture has coarser parts too.
  const auto limit_for = [&](float size) {
    return given.size_is_given ? 1.2F * size
                               : std::max(1.5F * size, 10.0F * (1 << sizes.spare_octaves()));
  };
  FirstStructure result;
  const AutomaticOptions options{
      .limit = [&](float x,
                   float y) { return limit_for(sizes.at(result.area.x + x, result.area.y + y)); },
      .smallest_limit = limit_for(sizes.smallest()),
      .largest_limit = limit_for(sizes.largest()),
      .spare_octaves = sizes.spare_octaves(),
      .strength = given.strength};
  result.area = picture.around(region, {automatic_reach(options), automatic_grid(options)});
  const Image image = picture.read(result.area, context.quiet());
  result.image = automatic_structure(network, image, options, context);

  if (given.brightness_only) {
    const Context quiet = context.quiet();
    const Plane texture =
        transform(quiet, std::minus(), brightness(image, quiet), brightness(result.image, quiet));
    for (int c = 0; c < image.channels(); ++c)
      transform_into(result.image[c], quiet, std::minus(), image[c], texture);
  }
  return result;
}

}  // namespace strata::legacy
