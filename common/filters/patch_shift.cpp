#include "common/smooth/patch_shift.h"

#include "common/base/text.h"
#include "common/catalogue.h"

namespace strata::filters {
namespace {

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const PatchShiftOptions options{.k = window_for(settings.integer("size")),
                                  .iterations = settings.integer("iterations"),
                                  .sigma_range = settings.single("tolerance"),
                                  .sharpness = settings.single("sharpness")};
  Result result{.area = request.picture.around(request.region, patch_shift_reach(options))};
  const Image image = request.picture.read(result.area, context.quiet());
  Image* guidance = settings.toggle("guidance") ? &result.maps["guidance"] : nullptr;
  result.levels.push_back(strata::patch_shift(image, options, context, guidance));
  return result;
}

}  // namespace

const Filter& patch_shift() {
  static const Filter filter{
      .name = "patch-shift",
      .label = N_("_Patch Shift..."),
      .summary = N_("Separate texture from structure; quick, and good on mosaics and weaves"),
      .help = N_("Each pixel is smoothed with the help of the nearby patch that is clearest of "
                 "edges. It is the bilateral texture filter of Cho, Lee, Kang and Lee."),
      .in_methods_menu = true,
      .parameters =
          {size_parameter(5),
           iterations_parameter(3),
           output_parameter(),
           gain_parameter(),
           tolerance_parameter(0.05),
           {.name = "sharpness",
            .label = N_("Edge s_harpness"),
            .tooltip = N_("Higher values keep fainter edges crisp, but can make steps in smooth "
                          "shading."),
            .initial = 5,
            .max = 50,
            .slider_max = 20,
            .digits = 1,
            .advanced = true},
           guidance_parameter()},
      .local = true,
      .planes = [](const Settings&, int channels) { return 3 * channels; },
      .run = run};
  return filter;
}

}  // namespace strata::filters
