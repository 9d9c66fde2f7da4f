// What Split Texture and Enhance or Attenuate Texture share.
#pragma once

#include "common/description/filter.h"

namespace strata {

Parameter measured_size_parameter();
Parameter strength_parameter();

std::unique_ptr<Survey> survey_sizes(const Picture& picture, const Settings& settings,
                                     const Context& context);
Result run_automatic(const Request& request, const Context& context);
int automatic_planes(const Settings& settings, int channels);

}  // namespace strata
