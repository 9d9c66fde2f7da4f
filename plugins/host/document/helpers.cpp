#include "plugins/host/document/helpers.h"

#include <array>

#include "common/base/text.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/support.h"

namespace strata::host {
namespace {

// The textures are shown so many times as strong as they are in the picture.
constexpr double kHelperContrast = 6;

// As the eye sees it, which a profile may have moved from what was asked for.
double grey_of(LayerRef layer) {
  const Encoding encoding(gimp_drawable_get_format(as_drawable(layer)));
  std::array<float, 4> values{};
  encoding.unpack(
      read_buffer(buffer_of(as_drawable(layer)).get(), {0, 0, 1, 1}, encoding.format()).data(),
      values.data(), 1);
  encoding.to_perceptual(values.data(), 1);
  return values[0];
}

}  // namespace

std::array<LayerRef, 2> insert_helpers(Insertion& insertion, LayerRef group, LayerRef structure,
                                       Curve curve) {
  const Rect extent = extent_of(as_drawable(structure));
  const ImageRef image = gimp_item_get_image(as_item(structure));
  PendingLayer empty(new_layer(image, tr("Paint"), extent, true));
  set_native_mode(empty.get(), GIMP_LAYER_MODE_NORMAL, curve);
  set_role(empty.get(), Role::kPaint);
  const LayerRef paint = insertion.add_to(group, 0, std::move(empty));

  PendingLayer hidden(new_group(image));
  require(gimp_item_set_name(as_item(hidden.get()), tr("Show texture (helper)")) &&
          gimp_layer_set_mode(hidden.get(), GIMP_LAYER_MODE_PASS_THROUGH) &&
          gimp_item_set_visible(as_item(hidden.get()), FALSE));
  const LayerRef helper = insertion.add_to(group, 0, std::move(hidden));
  const auto add = [&](PendingLayer layer, GimpLayerMode mode, double opacity) {
    set_native_mode(layer.get(), mode, Curve::kPerceptual);
    require(gimp_layer_set_opacity(layer.get(), 100 * opacity));
    insertion.add_to(helper, 0, std::move(layer));
  };

  PendingLayer copy(gimp_layer_new_from_drawable(as_drawable(structure), image));
  require(gimp_item_set_name(as_item(copy.get()), tr("Less the structure")));
  clear_marks(copy.get());
  set_role(copy.get(), Role::kHelper);
  add(std::move(copy), GIMP_LAYER_MODE_GRAIN_EXTRACT, 1);
  // (v − a) · contrast leaves the middle grey where it is.
  PendingLayer white(new_layer(image, tr("Brightness"), extent, false));
  fill_with_grey(white.get(), 1);
  add(std::move(white), GIMP_LAYER_MODE_SUBTRACT, 0.5 - 0.5 / kHelperContrast);
  PendingLayer dark(new_layer(image, tr("Contrast"), extent, false));
  fill_with_grey(dark.get(), 0.5 / kHelperContrast);
  const double opacity = (kHelperContrast - 1) / (1 / grey_of(dark.get()) - 1);
  add(std::move(dark), GIMP_LAYER_MODE_DIVIDE, std::min(1.0, opacity));
  gimp_item_set_expanded(as_item(helper), FALSE);
  return {paint, helper};
}

}  // namespace strata::host
