// What the writers of overlays share.
#pragma once

#include "common/description/filter.h"
#include "plugins/host/document/insertion.h"

namespace strata::host {

Placement placement_for(const Target& target, std::span<const Overlay> overlays);

// With alpha, or if it is `masked` with a layer mask. Only the tiles of its patches are written.
PendingLayer overlay_layer(const Target& target, const std::string& name, const Overlay& overlay,
                           bool masked);
// The source with these on it.
PendingLayer overlaid_layer(const Target& target, const std::string& name,
                            std::span<const Overlay> overlays, const Context& context);

// Inserts a group of the overlays' layers, the lowest first. Where it stands in for the source, it
// has a copy of that below them. Returns the group and any such copy.
std::vector<LayerRef> insert_overlay_group(const Target& target, Placement placement,
                                           const std::string& name, std::span<PendingLayer> layers,
                                           const Context& context);

}  // namespace strata::host
