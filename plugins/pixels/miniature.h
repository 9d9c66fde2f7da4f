// Pixels and results as a preview shows them from afar: each pixel is the mean of a square whose
// side is 2 to the power of `octaves`. A corner lies on that grid.
#pragma once

#include "common/description/result.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// Perceptual floats with alpha, in the space of `format`.
const Babl* miniature_format(const Babl* format);

// Writes `rect` of the source into its place in `out`, which has the miniature format.
void shrink_into(const Source& source, const Rect& rect, int octaves, Pixels& out,
                 const Context& context);

// `rect` of the source, with its selection.
Source shrink(const Source& source, const Rect& rect, int octaves, const Context& context);
// `rect` of a result. Nothing for a kind that is quick to show as it is.
std::optional<Result> shrink(const Result& result, const Rect& rect, int octaves,
                             const Context& context);

}  // namespace strata::host
