#include "common/methods/smooth/patch_shift.h"

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"

namespace strata::filters {
namespace {

PatchShiftOptions options_from(const Settings& settings) {
  return {.k = window_for(settings.integer("size")),
          .iterations = settings.integer("iterations"),
          .sigma_range = settings.single("tolerance"),
          .sharpness = settings.single("sharpness")};
}

Reach reach(const Settings& settings) { return {patch_shift_reach(options_from(settings))}; }

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const PatchShiftOptions options = options_from(settings);
  Split result{.area = request.picture.around(request.region, reach(settings))};
  Image image = request.picture.read(result.area, context.quiet());
  Image* guidance = settings.toggle("guidance") ? &result.maps["guidance"] : nullptr;
  result.levels.push_back(strata::patch_shift(std::move(image), options, context, guidance));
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
      .menu = Menu::kMethods,
      .parameters = {size_parameter(5), iterations_parameter(3), output_parameter(),
                     gain_parameter(), tolerance_parameter(0.05), sharpness_parameter(5),
                     guidance_parameter(), added_in(2, wrap_parameter()),
                     added_in(3, mask_parameter()), added_in(4, merged_parameter())},
      .presets =
          {{"remove", N_("Remove texture"), {{"output", "adjusted"}}},
           {"flatten",
            N_("Flatten for painting"),
            {{"output", "adjusted"}, {"size", "15"}, {"iterations", "4"}, {"tolerance", "0.04"}}}},
      .live = {"patch-shift"},
      .revisions = {{.planes = [](const Settings&, int channels) { return channels + 2; },
                     .reach = reach,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
