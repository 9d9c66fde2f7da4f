// GIMP 2.10's side of the calls that differ between the two APIs.
#pragma once

#include <libgimp/gimp.h>

namespace strata::host {

using ImageRef = gint32;
using LayerRef = gint32;
using DrawableRef = gint32;
using ChannelRef = gint32;
using ItemRef = gint32;

inline constexpr gint32 kNone = -1;

inline gint32 as_item(gint32 id) { return id; }
inline gint32 as_drawable(gint32 id) { return id; }
inline gint32 as_channel(gint32 id) { return id; }
inline gint32 as_mask(gint32 id) { return id; }
inline gint32 as_layer(gint32 id) { return id; }
inline gint32 drawable_from_id(int id) { return id; }
inline gint32 layer_from_id(int id) {
  return gimp_item_is_valid(id) && gimp_item_is_layer(id) ? id : kNone;
}
inline int id_of(gint32 layer) { return layer; }

// 2.10 has no curve per profile: its "perceptual" space holds the stored values.
inline constexpr GimpLayerColorSpace kProfileCurveSpace = GIMP_LAYER_COLOR_SPACE_RGB_PERCEPTUAL;
inline constexpr GimpPrecision kCurved8Bits = GIMP_PRECISION_U8_GAMMA,
                               kCurved16Bits = GIMP_PRECISION_U16_GAMMA;

}  // namespace strata::host
