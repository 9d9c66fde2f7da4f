#include "common/base/text.h"
#include "plugins/host/document/filling.h"
#include "plugins/host/document/overlaying.h"
#include "plugins/host/document/writers/writers.h"
#include "plugins/pixels/render.h"

namespace strata::host {

Written write_result(const Addition& addition, const Target& target, const Settings& settings,
                     const Context& context) {
  const Source& source = target.source;
  const Part part = written_layers(settings).at(0);
  PendingLayer layer = blank_layer(target, part.label, true);
  set_native_mode(layer.get(), GIMP_LAYER_MODE_LINEAR_LIGHT, source.encoding().curve());
  const Mixer mixer(source, addition.split, settings, context.quiet());
  const auto render = [&](const Rect& stripe) {
    return render_addition(source, addition.split, mixer, stripe, context.quiet());
  };
  fill_layer(layer, written_area(target), render, context);

  Written written{{{layer.get(), part.id}}};
  if (placement_for(target, source.selected()) == Placement::kInstead) {
    const std::string name = format(tr("%s (retouch)"), target.layers.name().c_str());
    for (const LayerRef more :
         insert_overlay_group(target, Placement::kInstead, name, {&layer, 1}, context.quiet()))
      written.layers.push_back({more});
    return written;
  }
  Insertion insertion(target);
  const LayerRef made = insertion.add(std::move(layer));
  insertion.settle(made, ResultKind::kOverlay);
  insertion.finish(made);
  return written;
}

}  // namespace strata::host
