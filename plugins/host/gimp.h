// libgimp, as the rest of the host sees it. Calls that have one name in both APIs are made
// directly; the others are declared here, and gimp2/ and gimp3/ each implement them.
#pragma once

#include <string>
#include <vector>

#if STRATA_GIMP_API == 3
#include "plugins/host/gimp3/api.h"
#else
#include "plugins/host/gimp2/api.h"
#endif

#include "common/description/filter.h"
#include "common/image/rect.h"

namespace strata::host {

// In the image's coordinates.
Rect extent_of(DrawableRef drawable);
GimpImageBaseType base_type_of(ImageRef image);
// The space that the image's numbers are in.
const Babl* space_of(ImageRef image, const Babl* format);
int preferred_threads();

// The top-level layers, or those of `group`; the topmost first.
std::vector<LayerRef> layers_of(ImageRef image, LayerRef group = kNone);
LayerRef new_group(ImageRef image);
// Black, of the canvas's size, and not inserted.
ChannelRef new_channel(ImageRef image);
void select_layer(ImageRef image, LayerRef layer);

std::vector<std::string> parasite_names(LayerRef layer);
// With a grey of sRGB. GIMP then keeps one tile for all of the layer.
void fill_with_grey(LayerRef layer, double grey);

// False once the user has closed it.
bool is_open(ImageRef image);
// Also where the layer's visibility is locked. The lock stays.
void set_visible(LayerRef layer, bool visible);

// Whether it is nothing but pixels: no group, no text, no lock, no link and no mask.
bool is_plain(LayerRef layer);

// Live filters, which only GIMP 3 has.
bool has_live_filters(LayerRef layer);
void hide_live_filters(LayerRef layer);

}  // namespace strata::host
