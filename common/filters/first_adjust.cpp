// The first release's Enhance or Attenuate Texture, for the live filters that users stored with it.
#include <algorithm>
#include <cmath>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/automatic_settings.h"
#include "common/image/pointwise.h"
#include "common/legacy/automatic.h"
#include "common/legacy/texture_size.h"

namespace strata::filters {
namespace {

using namespace legacy;

struct Sizes : Survey {
  explicit Sizes(TextureSizes measured) : sizes(std::move(measured)) {}
  TextureSizes sizes;
};

std::unique_ptr<Survey> survey_sizes(const Picture& picture, const Settings& settings,
                                     const Context& context) {
  if (settings.real("size") > 0)
    return std::make_unique<Sizes>(TextureSizes(picture, settings.single("size"), context));
  return std::make_unique<Sizes>(TextureSizes(picture, context));
}

Result run(const Request& request, const Context& context) {
  const Network& network = Network::installed<kFirstNetwork>();
  const Settings& settings = request.settings;
  const TextureSizes& sizes = static_cast<const Sizes&>(*request.survey).sizes;
  // A measured size is the middle of a range, and real texture has coarser parts too.
  const auto limit_for = [&](float size) {
    return settings.real("size") > 0 ? 1.2F * size
                                     : std::max(1.5F * size, 10.0F * (1 << sizes.spare_octaves()));
  };
  Result result;
  const AutomaticOptions options{
      .limit = [&](float x,
                   float y) { return limit_for(sizes.at(result.area.x + x, result.area.y + y)); },
      .smallest_limit = limit_for(sizes.smallest()),
      .largest_limit = limit_for(sizes.largest()),
      .spare_octaves = sizes.spare_octaves(),
      .strength = settings.single("strength")};
  result.area =
      request.picture.around(request.region, {automatic_reach(options), automatic_grid(options)});
  const Image image = request.picture.read(result.area, context.quiet());
  Image& structure =
      result.levels.emplace_back(automatic_structure(network, image, options, context));

  if (settings.is("channels", "brightness")) {
    const Context quiet = context.quiet();
    const Plane texture =
        transform(quiet, std::minus(), brightness(image, quiet), brightness(structure, quiet));
    for (int c = 0; c < image.channels(); ++c)
      transform_into(structure[c], quiet, std::minus(), image[c], texture);
  }
  return result;
}

}  // namespace

const Filter& first_adjust() {
  static const Filter filter{
      .name = "adjust",
      .label = N_("Older version"),
      .summary = N_("For files that were saved with it; Live Texture does better on photos"),
      .help = "",
      .parameters =
          {gain_parameter(1.5),
           automatic_size_parameter(
               N_("The width in pixels of one thread, dot or tile. Patterns up to this "
                  "size become texture; larger shapes stay. 0 measures it, place by place.")),
           strength_parameter(), colour_parameter(Stage::kMethod)},
      .live = {"adjust"},
      .planes = [](const Settings&, int channels) { return 3 * channels + 3; },
      .survey = survey_sizes,
      .run = run};
  return filter;
}

}  // namespace strata::filters
