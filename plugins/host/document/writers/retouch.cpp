#include "common/base/text.h"
#include "plugins/host/document/overlaying.h"
#include "plugins/host/document/writers/writers.h"

namespace strata::host {

Written write_result(const Retouch& retouch, const Target& target, const Settings& settings,
                     const Context& context) {
  const Parts parts = written_layers(settings);
  const std::string source = target.layers.name();
  if (settings.adjusted()) {
    PendingLayer layer = overlaid_layer(target, format(tr("%s (adjusted)"), source.c_str()),
                                        retouch.overlays, context);
    Insertion insertion(target, placement_for(target, target.source.bounds()));
    const LayerRef made = insertion.add(std::move(layer));
    insertion.settle(made, ResultKind::kPicture);
    insertion.finish(made);
    return {{{made, parts[0].id}}};
  }

  std::vector<PendingLayer> layers;
  Written written;
  for (size_t i = 0; i < parts.size(); ++i) {
    layers.push_back(overlay_layer(target, parts[i].label, retouch.overlays[i], true));
    written.layers.push_back({layers.back().get(), parts[i].id});
    context.checkpoint((i + 1.0) / static_cast<double>(parts.size()));
  }
  const std::vector<LayerRef> more =
      insert_overlay_group(target, placement_for(target, retouch.overlays),
                           format(tr("%s (retouch)"), source.c_str()), layers, context.quiet());
  written.layers.insert(written.layers.begin(), {more[0]});
  if (more.size() > 1) written.layers.push_back({more[1]});
  return written;
}

}  // namespace strata::host
