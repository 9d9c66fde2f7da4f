#include "common/methods/smooth/line_shift.h"

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"

namespace strata::filters {
namespace {

LineShiftOptions options_from(const Settings& settings) {
  return {.k = window_for(settings.integer("size")),
          .iterations = settings.integer("iterations"),
          .orientations = settings.integer("directions"),
          .sharpness = settings.single("sharpness"),
          .sigma_range = settings.single("tolerance"),
          .self_guided_passes = settings.integer("finishing")};
}

Reach reach(const Settings& settings) {
  return {line_shift_reach(options_from(settings)), line_shift_grid(options_from(settings))};
}

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const Forest& forest = Forest::installed();
  const LineShiftOptions options = options_from(settings);
  const Rect seen = request.picture.around(request.region, reach(settings));
  Split result{.area = request.region};
  const auto map = [&](const char* name) {
    return settings.toggle(name) ? &result.maps[name] : nullptr;
  };
  result.levels.push_back(strata::line_shift(forest, request.picture.read(seen, context.quiet()),
                                             result.area.within(seen), options, context,
                                             map("edges"), map("guidance")));
  return result;
}

}  // namespace

const Filter& line_shift() {
  static const Filter filter{
      .name = "line-shift",
      .label = N_("_Line Shift..."),
      .summary = N_("Separate texture from structure; keeps corners and thin strips"),
      .help =
          N_("A trained detector finds the outlines of objects, and each pixel is smoothed with "
             "the help of short lines that stay clear of them. It is the method of Liu and Lu."),
      .menu = Menu::kMethods,
      .parameters = {size_parameter(5),
                     iterations_parameter(1),
                     output_parameter(),
                     gain_parameter(),
                     tolerance_parameter(0.05),
                     sharpness_parameter(30),
                     {.name = "directions",
                      .label = N_("D_irections"),
                      .tooltip =
                          N_("More directions follow curved shapes better, and take longer."),
                      .kind = Kind::kInteger,
                      .initial = 6,
                      .min = 2,
                      .max = 16,
                      .advanced = true},
                     {.name = "finishing",
                      .label = N_("_Finishing passes"),
                      .tooltip =
                          N_("These clear away what is left of the texture, and crisp the edges."),
                      .kind = Kind::kInteger,
                      .initial = 2,
                      .max = 5,
                      .advanced = true},
                     edges_parameter(),
                     guidance_parameter(),
                     added_in(2, wrap_parameter()),
                     added_in(3, mask_parameter()),
                     added_in(4, merged_parameter())},
      .presets = {{"remove", N_("Remove texture"), {{"output", "adjusted"}}},
                  {"flatten",
                   N_("Flatten for painting"),
                   {{"output", "adjusted"}, {"size", "21"}}}},
      .live = {"line-shift"},
      .revisions = {{.planes = [](const Settings&, int channels) { return 2 * channels + 3; },
                     .reach = reach,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
