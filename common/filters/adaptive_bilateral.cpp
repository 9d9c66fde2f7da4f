#include "common/methods/smooth/adaptive_bilateral.h"

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"

namespace strata::filters {
namespace {

AdaptiveBilateralOptions options_from(const Settings& settings) {
  const int radius = window_for(settings.integer("size")) / 2;
  const auto or_automatic = [&](const char* name, float share) {
    return settings.real(name) > 0 ? settings.single(name) : share * static_cast<float>(radius);
  };
  return {.radius = radius,
          .iterations = settings.integer("iterations"),
          .sigma_blur = or_automatic("probe", 0.55F),
          .sigma_space = or_automatic("spread", 0.6F),
          .sigma_range = settings.single("tolerance"),
          .sigma_j = settings.single("caution")};
}

Reach reach(const Settings& settings) { return {adaptive_bilateral_reach(options_from(settings))}; }

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const AdaptiveBilateralOptions options = options_from(settings);
  Split result{.area = request.picture.around(request.region, reach(settings))};
  Image image = request.picture.read(result.area, context.quiet());
  Image* descriptor = settings.toggle("descriptor") ? &result.maps["descriptor"] : nullptr;
  result.levels.push_back(
      strata::adaptive_bilateral(std::move(image), options, context, descriptor));
  return result;
}

}  // namespace

const Filter& adaptive_bilateral() {
  static const Filter filter{
      .name = "adaptive-bilateral",
      .label = N_("_Adaptive Bilateral..."),
      .summary = N_("Separate texture from structure; quick, and gentle on faces beside cloth"),
      .help = N_("It first finds where the texture is, then blurs freely there and keeps edges "
                 "everywhere else. It is the filter of Liu, Luo and Zhu."),
      .menu = Menu::kMethods,
      .parameters =
          {size_parameter(9),
           iterations_parameter(2),
           output_parameter(),
           gain_parameter(),
           tolerance_parameter(0.05),
           {.name = "caution",
            .label = N_("Caut_ion"),
            .tooltip = N_("Higher values treat less of the picture as texture, which protects "
                          "fine detail."),
            .initial = 0.33,
            .min = 0.01,
            .max = 2,
            .slider_max = 1,
            .advanced = true},
           {.name = "spread",
            .label = N_("Smoothi_ng radius"),
            .tooltip = N_("How far colours are blended, in pixels. 0 follows the texture size."),
            .max = 100,
            .slider_max = 25,
            .digits = 1,
            .advanced = true},
           {.name = "probe",
            .label = N_("_Detection radius"),
            .tooltip = N_("A pattern counts as texture if a blur of this many pixels wipes it "
                          "out. 0 follows the texture size."),
            .max = 100,
            .slider_max = 25,
            .digits = 1,
            .advanced = true},
           map_parameter("descriptor", N_("Texture map"), N_("Add the te_xture map as a layer"),
                         N_("Adds a hidden layer that is white where there is texture. It makes a "
                            "good mask.")),
           added_in(2, wrap_parameter()),
           added_in(3, mask_parameter()),
           added_in(4, merged_parameter())},
      .presets = {{"remove", N_("Remove texture"), {{"output", "adjusted"}}},
                  {"flatten",
                   N_("Flatten for painting"),
                   {{"output", "adjusted"}, {"size", "45"}}}},
      .live = {"adaptive-bilateral"},
      .revisions = {{.planes = [](const Settings&, int channels) { return channels + 3; },
                     .reach = reach,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
