#include "plugins/host/document/source_layers.h"

#include <algorithm>
#include <functional>
#include <iterator>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/support.h"

namespace strata::host {
namespace {

// Goes down from result to source, and takes in what is visible on the way.
void follow_ties(SourceLayers& layers) {
  const std::vector<LayerRef> below = layers_below(layers.top);
  auto next = below.begin();
  for (LayerRef layer = layers.top; const std::optional<std::string> key = tie_of(layer);) {
    const bool shows = layer == layers.own.back();
    if (shows && is_solid(layer) && !gimp_drawable_has_alpha(as_drawable(layer))) return;
    const auto source =
        std::find_if(next, below.end(), [&key](LayerRef one) { return has_key(one, *key); });
    if (source == below.end()) {
      layers.with_backdrop = key->empty();
      break;
    }
    std::copy_if(next, source + 1, std::back_inserter(layers.own), is_visible);
    layer = *source;
    next = source + 1;
  }
  // An overlay whose source is gone or hidden now lies over whatever is there.
  const LayerRef lowest = layers.own.back();
  const ResultKind kind = kind_of(lowest);
  if (kind == ResultKind::kPart || (kind != ResultKind::kPicture && tie_of(lowest)))
    layers.with_backdrop = true;
}

// Whether they look the same when they are merged first, and then laid over what is below.
bool blend_among_themselves(const std::vector<LayerRef>& own) {
  const std::optional<GimpLayerColorSpace> space = normal_space(own.back());
  const bool grounded = is_solid(own.back());
  // Ours lie only where their source is opaque.
  return space && std::ranges::all_of(own, [&](LayerRef layer) {
           return normal_space(layer) == space || (grounded && tie_of(layer));
         });
}

}  // namespace

std::vector<LayerRef> SourceLayers::all() const {
  std::vector<LayerRef> layers = own;
  for (LayerRef layer = own.back(); with_backdrop;) {
    std::ranges::copy_if(layers_below(layer), std::back_inserter(layers), is_visible);
    layer = parent_of(layer);
    if (layer == kNone || !passes_through(layer)) break;
  }
  return layers;
}

std::string SourceLayers::name() const { return merged ? tr("Visible") : name_of(own.back()); }

SourceLayers source_layers(LayerRef selected) {
  const LayerRef parent = parent_of(selected);
  const bool is_part = kind_of(selected) == ResultKind::kPart && parent != kNone &&
                       kind_of(parent) == ResultKind::kOverlay;
  SourceLayers layers = by_itself(is_part ? parent : selected);
  follow_ties(layers);
  if (layers.own.size() > 1 || passes_through(layers.top))
    layers.with_backdrop = layers.with_backdrop || !blend_among_themselves(layers.own);
  return layers;
}

SourceLayers merged_layers(ImageRef image) {
  std::vector<LayerRef> visible = layers_of(image);
  std::erase_if(visible, std::not_fn(is_visible));
  if (visible.empty()) throw Error(tr("No layer is visible. Show one, or turn off Sample merged."));
  return {.top = visible[0], .own = visible, .with_backdrop = true, .merged = true};
}

}  // namespace strata::host
