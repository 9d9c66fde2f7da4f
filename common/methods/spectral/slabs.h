// The flow has five planes for each channel. A large picture is cut slab by slab, so that they are
// never there for all of it.
#pragma once

#include "common/image/picture.h"
#include "common/methods/spectral/low_passes.h"

namespace strata {

// The flow has no strict reach. Past this, what it carries is too faint to see.
inline constexpr int kFlowMargin = 96;

// For each time, all that is coarser in `area` of the picture, in its colours.
std::vector<Image> cut_in_slabs(const Picture& picture, const Rect& area,
                                const FlowOptions& options, std::span<const double> times,
                                const Context& context);

}  // namespace strata
