#include "plugins/pixels/overlays.h"

#include "common/base/text.h"
#include "plugins/host/document/filling.h"
#include "plugins/host/document/writers/writers.h"

namespace strata::host {
namespace {

// Only the tiles that a patch touches are written.
PendingLayer overlay_layer(const Target& target, const Part& part, const Overlay& overlay,
                           bool masked) {
  PendingLayer layer = blank_layer(target, part.label, true);
  if (masked) {
    set_native_mode(layer.get(),
                    overlay.adds ? GIMP_LAYER_MODE_GRAIN_MERGE : GIMP_LAYER_MODE_NORMAL,
                    target.source.encoding().curve());
  }
  const Ref<GeglBuffer> buffer = buffer_of(as_drawable(layer.get()));
  std::optional<MaskWriter> mask;
  if (masked) mask.emplace(add_black_mask(layer.get()));
  for (const Patch& patch : *overlay.patches) {
    for_stripes(patch.rect, [&](const Rect& stripe) {
      const OverlayPixels pixels(target.source, overlay, stripe);
      write_buffer(pixels.pixels(masked), buffer.get());
      if (mask) mask->write(pixels.share(), stripe);
    });
  }
  return layer;
}

}  // namespace

Written write_result(const Mending& mending, const Target& target, const Settings& settings,
                     const Context& /*context*/) {
  const Part part = written_layers(settings).at(0);
  PendingLayer layer = overlay_layer(target, part, mending.overlay, false);
  Insertion insertion(target);
  const LayerRef made = insertion.add(std::move(layer));
  insertion.finish(made);
  return {{{made, part.id}}};
}

Written write_result(const Retouch& retouch, const Target& target, const Settings& settings,
                     const Context& context) {
  const Parts parts = written_layers(settings);
  if (settings.adjusted()) {
    PendingLayer layer =
        picture_layer(target, format(tr("%s (adjusted)"), name_of(target.layer).c_str()));
    fill_layer(
        layer, written_area(target.source),
        [&](const Rect& stripe) {
          return render_overlaid(target.source, retouch.overlays, stripe);
        },
        context);
    const bool keeps_source = is_hidden_by_copy(target);
    Insertion insertion(target);
    const LayerRef made = insertion.add(std::move(layer));
    insertion.stand_in(made, keeps_source);
    insertion.finish(made);
    return {{{made, parts[0].id}}};
  }
  std::vector<PendingLayer> layers;
  for (size_t i = 0; i < parts.size(); ++i) {
    layers.push_back(overlay_layer(target, parts[i], retouch.overlays[i], true));
    context.checkpoint((i + 1.0) / static_cast<double>(parts.size()));
  }
  Insertion insertion(target);
  const LayerRef group =
      insertion.add_group(format(tr("%s (retouch)"), name_of(target.layer).c_str()));
  // What adds must reach the source below the group.
  require(gimp_layer_set_mode(group, GIMP_LAYER_MODE_PASS_THROUGH));
  Written written{{{group}}};
  for (size_t i = 0; i < parts.size(); ++i)
    written.layers.push_back({insertion.add_to(group, 0, std::move(layers[i])), parts[i].id});
  insertion.finish(group);
  return written;
}

}  // namespace strata::host
