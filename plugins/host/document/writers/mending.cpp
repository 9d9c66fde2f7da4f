#include "plugins/host/document/filling.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/overlaying.h"
#include "plugins/host/document/rewriting.h"
#include "plugins/host/document/writers/writers.h"
#include "plugins/pixels/overlays.h"
#include "plugins/pixels/transfer.h"

namespace strata::host {
namespace {

// Whether the selected layer is one of ours that can take the patches. One that is locked or faded
// is left as the user has it.
bool collects(const Target& target, Placement placement) {
  const LayerRef layer = target.selected;
  const Rect selected = target.source.selected().moved(target.extent.x, target.extent.y);
  return layer == target.layers.top && kind_of(layer) == ResultKind::kRepair && !is_group(layer) &&
         !has_locked_pixels(layer) && !has_locked_alpha(layer) && !has_live_filters(layer) &&
         extent_of(as_drawable(layer)).contains(selected) &&
         (target.layers.alone() || (placement == Placement::kOver && is_solid(layer)));
}

void mend_in_place(const Target& target, const Overlay& overlay) {
  const DrawableRef drawable = as_drawable(target.selected);
  const Rect extent = extent_of(drawable);
  const Babl* format = gimp_drawable_get_format(drawable);
  // Patches may overlap, so all are read before one is written.
  std::vector<Pixels> parts;
  const Ref<GeglBuffer> buffer = buffer_of(drawable);
  for (const Patch& patch : *overlay.patches) {
    for_stripes(patch.rect.intersection(target.source.selected()), [&](const Rect& stripe) {
      Pixels& pixels = parts.emplace_back(read_buffer(
          buffer.get(), stripe.moved(target.extent.x, target.extent.y).within(extent), format));
      Image planes = planes_of(pixels);
      OverlayPixels(target.source, overlay, stripe).lay_over(planes);
      store_planes(planes, pixels);
    });
  }
  Insertion insertion(target);
  rewrite(target.selected, parts);
  insertion.finish(target.selected);
}

}  // namespace

Written write_result(const Mending& mending, const Target& target, const Settings& settings,
                     const Context& context) {
  const Part part = written_layers(settings).at(0);
  const std::span overlays(&mending.overlay, 1);
  const Placement placement = placement_for(target, overlays);
  if (collects(target, placement)) {
    mend_in_place(target, mending.overlay);
    return {{{target.selected, part.id}}};
  }
  PendingLayer layer = placement == Placement::kOver
                           ? overlay_layer(target, part.label, mending.overlay, false)
                           : overlaid_layer(target, part.label, overlays, context);
  Insertion insertion(target, placement);
  const LayerRef made = insertion.add(std::move(layer));
  insertion.settle(made, ResultKind::kRepair);
  insertion.finish(made);
  return {{{made, part.id}}};
}

}  // namespace strata::host
