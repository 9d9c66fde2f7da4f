#include "common/filters/automatic_settings.h"

#include <algorithm>
#include <cmath>

#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/legacy/automatic.h"
#include "common/legacy/texture_size.h"

namespace strata {
namespace {

using namespace legacy;

struct Sizes : Survey {
  explicit Sizes(TextureSizes measured) : sizes(std::move(measured)) {}
  TextureSizes sizes;
};

}  // namespace

Parameter measured_size_parameter() {
  return automatic_size_parameter(
      N_("The width in pixels of one thread, dot or tile. Patterns up to this "
         "size become texture; larger shapes stay. 0 measures it, place by place."));
}

Parameter strength_parameter() {
  return {
      .name = "strength",
      .label = N_("S_trength"),
      .tooltip = N_("How readily small, irregular details count as texture. Lower values keep more "
                    "of them in the structure."),
      .initial = 0.25};
}

std::unique_ptr<Survey> survey_sizes(const Picture& picture, const Settings& settings,
                                     const Context& context) {
  if (settings.real("size") > 0)
    return std::make_unique<Sizes>(TextureSizes(picture, settings.single("size"), context));
  auto survey = std::make_unique<Sizes>(TextureSizes(picture, context));
  const TextureSizes& sizes = survey->sizes;
  const auto pixels = [](float size) { return static_cast<int>(std::lround(size)); };
  if (!sizes.found()) {
    survey->finding = tr("No clear texture was found.");
  } else if (sizes.largest() < 1.6F * sizes.smallest()) {
    survey->finding = format(tr("Texture size found: %d px"), pixels(sizes.typical()));
  } else {
    survey->finding = format(tr("Texture size found: %d to %d px"), pixels(sizes.smallest()),
                             pixels(sizes.largest()));
  }
  return survey;
}

Result run_automatic(const Request& request, const Context& context) {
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

  if (settings.has("channels") && settings.is("channels", "brightness")) {
    const Context quiet = context.quiet();
    const Plane texture =
        transform(quiet, std::minus(), brightness(image, quiet), brightness(structure, quiet));
    for (int c = 0; c < image.channels(); ++c)
      transform_into(structure[c], quiet, std::minus(), image[c], texture);
  }
  return result;
}

int automatic_planes(const Settings& /*settings*/, int channels) { return 3 * channels + 3; }

}  // namespace strata
