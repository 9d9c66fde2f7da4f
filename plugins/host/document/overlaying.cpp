#include "plugins/host/document/overlaying.h"

#include "common/base/text.h"
#include "plugins/host/document/filling.h"
#include "plugins/pixels/overlays.h"

namespace strata::host {

Placement placement_for(const Target& target, std::span<const Overlay> overlays) {
  const bool possible = can_lie_over(target);
  if (possible && !target.source.encoding().has_alpha()) return Placement::kOver;
  bool fits = true;
  for (const Overlay& overlay : overlays) {
    for (const Patch& patch : *overlay.patches) {
      for_stripes(patch.rect, [&](const Rect& stripe) {
        fits = fits && possible && OverlayPixels(target.source, overlay, stripe).fits_over_source();
      });
    }
  }
  return fits ? Placement::kOver : Placement::kInstead;
}

PendingLayer overlay_layer(const Target& target, const std::string& name, const Overlay& overlay,
                           bool masked) {
  PendingLayer layer = blank_layer(target, name, true);
  set_native_mode(layer.get(), overlay.adds ? GIMP_LAYER_MODE_GRAIN_MERGE : GIMP_LAYER_MODE_NORMAL,
                  target.source.encoding().curve());
  const DrawableRef mask = masked ? new_mask(layer.get()) : kNone;
  {
    const Ref<GeglBuffer> buffer = buffer_of(as_drawable(layer.get()));
    std::optional<MaskWriter> shares;
    if (masked) shares.emplace(mask);
    for (const Patch& patch : *overlay.patches) {
      for_stripes(patch.rect, [&](const Rect& stripe) {
        const OverlayPixels pixels(target.source, overlay, stripe);
        write_buffer(pixels.pixels(masked), buffer.get());
        if (shares) shares->write(pixels.share(), stripe);
      });
    }
  }
  if (masked) attach_mask(layer.get(), mask);
  return layer;
}

PendingLayer overlaid_layer(const Target& target, const std::string& name,
                            std::span<const Overlay> overlays, const Context& context) {
  PendingLayer layer = picture_layer(target, name);
  fill_layer(
      layer, written_area(target),
      [&](const Rect& stripe) { return render_overlaid(target.source, overlays, stripe); },
      context);
  return layer;
}

std::vector<LayerRef> insert_overlay_group(const Target& target, Placement placement,
                                           const std::string& name, std::span<PendingLayer> layers,
                                           const Context& context) {
  std::optional<PendingLayer> copy;
  if (placement == Placement::kInstead)
    copy.emplace(overlaid_layer(target, tr("Picture"), {}, context));
  for (const PendingLayer& layer : layers) {
    set_kind(layer.get(), ResultKind::kPart);
    // The copy alone then says how opaque the group is.
    if (copy)
      require(gimp_layer_set_composite_mode(layer.get(), GIMP_LAYER_COMPOSITE_CLIP_TO_BACKDROP));
  }

  Insertion insertion(target, placement);
  std::vector<LayerRef> made{insertion.add_group(name)};
  const LayerRef group = made[0];
  if (copy) {
    made.push_back(insertion.add_to(group, 0, std::move(*copy)));
  } else {
    // What adds must reach the source below the group.
    require(gimp_layer_set_mode(group, GIMP_LAYER_MODE_PASS_THROUGH));
  }
  insertion.settle(group, ResultKind::kOverlay);
  for (PendingLayer& layer : layers) insertion.add_to(group, 0, std::move(layer));
  insertion.finish(group);
  return made;
}

}  // namespace strata::host
