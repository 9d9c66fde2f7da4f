// What Split Texture and Enhance or Attenuate Texture share.
#pragma once

#include <array>

#include "common/description/filter.h"
#include "common/methods/split/scales.h"
#include "common/methods/split/texture.h"

namespace strata {

Parameter texture_size_parameter();
Parameter strength_parameter();

// Fine, medium and coarse.
Parts three_scales();

// One look of the method.
struct SplitMethod {
  float (*automatic_size)(const Rect& bounds);
  Reach (*reach)(const SplitOptions&);
  int (*influence)(const SplitOptions&);
  Image (*texture)(const Picture&, const Rect& wanted, const SplitOptions&, const Context&);
  bool ignores_margins;
  Judging judging;
};

// That of the filters that write pixels, and of new live ones.
inline constexpr SplitMethod kNewestSplit{automatic_size, split_reach, split_influence,
                                          split_texture,  true,        Judging::kClosely};

// Fills in the size and the frame.
void survey_split(const SplitMethod& method, const Picture& picture, const Settings& settings,
                  const Workspace& workspace, Survey& survey);
// `known_size` is the workspace's automatic one.
SplitOptions split_options(const SplitMethod& method, const Settings& settings, const Rect& bounds,
                           float known_size = 0);
std::optional<Settings> shrunk_size(const Settings& settings, const Rect& bounds, int octaves,
                                    Workspace& workspace);

// What the two filters ask of the method, beyond the size and the strength.
struct Division {
  bool scales = false;
  bool brightness_only = false;
  const NoiseLevel* noise = nullptr;  // If it is not to be enhanced.
};

Split run_split(const SplitMethod& method, const Request& request, const Division& division,
                const Context& context);
int split_planes(const Settings& settings, int channels);

}  // namespace strata
