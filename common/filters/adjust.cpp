#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/automatic_settings.h"

namespace strata::filters {

const Filter& adjust() {
  static const Filter filter{
      .name = "adjust",
      .label = N_("_Enhance or Attenuate Texture..."),
      .summary = N_("Make the texture stronger or fainter, without halos at the edges"),
      .help =
          N_("It separates the texture as Split Texture does, and writes one layer in which the "
             "texture is multiplied by the gain."),
      .parameters = {gain_parameter(1.5), measured_size_parameter(), strength_parameter(),
                     colour_parameter(Stage::kMethod)},
      .live = true,
      .planes = automatic_planes,
      .survey = survey_sizes,
      .run = run_automatic};
  return filter;
}

}  // namespace strata::filters
