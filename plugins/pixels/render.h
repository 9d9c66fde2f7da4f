// From a filter's result to the pixels of its layers. The preview and the final render both come
// through here.
#pragma once

#include <vector>

#include "common/description/mixer.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// Texture layers are opaque, but for what lies outside a selection. No integer code is neutral, so
// only transparency lets the structure be exactly the source there.
Encoding texture_encoding(const Source& source);

// Each function renders `rect`, whose selected and visible part lies inside result.area.

// The structure, then each texture. In Linear light they add up to the source exactly.
std::vector<Pixels> render_split(const Source& source, const Split& result, const Rect& rect,
                                 const Context& context);

// The structure plus each texture times its gain. `dither_codes` is the largest code of the
// precision that this will end in, if that is not the source's.
Pixels render_adjusted(const Source& source, const Split& result, const Mixer& mixer,
                       const Rect& rect, const Context& context, int dither_codes = 0);

// A Linear light layer that turns the source into its adjusted self. It is transparent wherever
// nothing is to change.
Pixels render_addition(const Source& source, const Split& result, const Mixer& mixer,
                       const Rect& rect, const Context& context);

// A map that lies in `area`, as perceptual floats; black outside the selection.
Pixels render_map(const Source& source, const Image& map, const Rect& area, const Rect& rect,
                  const Context& context);

}  // namespace strata::host
