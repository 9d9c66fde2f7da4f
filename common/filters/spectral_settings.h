// The parameters and the survey that the spectral filters share.
#pragma once

#include <vector>

#include "common/description/filter.h"
#include "common/methods/spectral/spectrum.h"

namespace strata {

inline constexpr int kMostBands = 8;

Parameter bands_parameter();
// A time of the flow; 0 is automatic.
Parameter time_parameter(const char* name, const char* label, const char* tooltip);
// cut-1 … cut-8, of which those up to `bands` are shown.
void add_cut_parameters(std::vector<Parameter>& parameters);
Parameter quality_parameter();
// What Isolate Varying Texture and its older version share.
std::vector<Parameter> stratum_parameters();

FlowOptions flow_options(const Settings& settings);

std::unique_ptr<Survey> survey_spectrum(const Picture& picture, const Settings& settings,
                                        const Workspace& workspace, const Context& context);

// The user's cuts and the automatic ones, in rising order.
std::vector<Mark> cut_marks(const Settings& settings, const Survey& survey);
std::vector<double> cut_times(const Request& request);

// The flow of the request's region and a margin, which also goes into `area`. A preview gets
// the one that it had before.
std::shared_ptr<LowPasses> flow_for(const Request& request, const FlowOptions& options,
                                    const Reach& more, Rect& area, const Context& context);

}  // namespace strata
