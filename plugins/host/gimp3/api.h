// GIMP 3's side of the calls that differ between the two APIs.
#pragma once

#include <libgimp/gimp.h>

#include <cstddef>

namespace strata::host {

using ImageRef = GimpImage*;
using LayerRef = GimpLayer*;
using DrawableRef = GimpDrawable*;
using ChannelRef = GimpChannel*;
using ItemRef = GimpItem*;

inline constexpr std::nullptr_t kNone = nullptr;

inline GimpItem* as_item(gpointer object) { return static_cast<GimpItem*>(object); }
inline GimpDrawable* as_drawable(gpointer object) { return static_cast<GimpDrawable*>(object); }
inline GimpChannel* as_channel(gpointer object) { return static_cast<GimpChannel*>(object); }
inline GimpLayerMask* as_mask(gpointer object) { return static_cast<GimpLayerMask*>(object); }
inline GimpLayer* as_layer(gpointer object) { return static_cast<GimpLayer*>(object); }
inline GimpDrawable* drawable_from_id(int id) { return gimp_drawable_get_by_id(id); }
inline GimpLayer* layer_from_id(int id) { return id > 0 ? gimp_layer_get_by_id(id) : nullptr; }
inline int id_of(GimpLayer* layer) { return gimp_item_get_id(as_item(layer)); }

inline constexpr GimpLayerColorSpace kProfileCurveSpace = GIMP_LAYER_COLOR_SPACE_RGB_NON_LINEAR;
inline constexpr GimpPrecision kCurved8Bits = GIMP_PRECISION_U8_NON_LINEAR,
                               kCurved16Bits = GIMP_PRECISION_U16_NON_LINEAR;

}  // namespace strata::host
