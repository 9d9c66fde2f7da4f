// Makes a result's layers and gives them their pixels, before they are in the image.
#pragma once

#include <functional>
#include <span>

#include "plugins/host/document/pending_layer.h"
#include "plugins/host/document/target.h"

namespace strata::host {

// Where the source lies.
PendingLayer blank_layer(const Target& target, const std::string& name, bool alpha);
// For a layer that is the source but in written_area(). Outside that it has its pixels already.
PendingLayer picture_layer(const Target& target, const std::string& name);
Rect written_area(const Target& target);

// Calls `task` for the rows of GIMP's tiles that `rect` covers.
void for_stripes(const Rect& rect, const std::function<void(const Rect&)>& task);

// Gives a stripe of each layer, on any thread.
using RenderStripe = std::function<std::vector<Pixels>(const Rect&)>;
// Writes `rect` of the layers, stripe by stripe, so that none is ever held whole.
void fill_layers(std::span<const PendingLayer> layers, const Rect& rect, const RenderStripe& render,
                 const Context& context);
void fill_layer(const PendingLayer& layer, const Rect& rect,
                const std::function<Pixels(const Rect&)>& render, const Context& context);

}  // namespace strata::host
