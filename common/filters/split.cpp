#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/automatic_settings.h"

namespace strata::filters {

const Filter& split() {
  static const Filter filter{
      .name = "split",
      .label = N_("_Split Texture..."),
      .summary = N_("Separate the texture from the picture's shapes and shading, as two layers"),
      .help = N_("It needs no settings. Paint on the Texture layer, fade it with its opacity, or "
                 "duplicate it to enhance; the edges stay sharp in the Structure layer."),
      .parameters = {measured_size_parameter(), strength_parameter()},
      .planes = automatic_planes,
      .survey = survey_sizes,
      .run = run_automatic};
  return filter;
}

}  // namespace strata::filters
