#include "plugins/host/document/filling.h"

#include <future>

#include "plugins/host/document/roles.h"
#include "plugins/host/support.h"

namespace strata::host {

PendingLayer blank_layer(const Target& target, const std::string& name, bool alpha) {
  return PendingLayer(new_layer(target.image, name, target.extent, alpha));
}

PendingLayer picture_layer(const Target& target, const std::string& name) {
  if (!target.copies_layer) return blank_layer(target, name, target.source.encoding().has_alpha());
  // It shares the source's tiles until they are written.
  PendingLayer copy(gimp_layer_new_from_drawable(as_drawable(target.layers.top), target.image));
  const LayerRef layer = copy.get();
  reset_mode(layer);
  require(gimp_item_set_name(as_item(layer), name.c_str()) && gimp_layer_set_opacity(layer, 100) &&
          gimp_item_set_visible(as_item(layer), TRUE));
  clear_marks(layer);
  return copy;
}

Rect written_area(const Target& target) {
  return target.copies_layer ? target.source.selected() : target.source.bounds();
}

void for_stripes(const Rect& rect, const std::function<void(const Rect&)>& task) {
  const int rows = static_cast<int>(gimp_tile_height());
  for (int top = rect.y / rows * rows; !rect.empty() && top < rect.bottom(); top += rows)
    task(Rect{rect.x, top, rect.width, rows}.intersection(rect));
}

void fill_layers(std::span<const PendingLayer> layers, const Rect& rect, const RenderStripe& render,
                 const Context& context) {
  std::vector<Ref<GeglBuffer>> buffers;
  for (const PendingLayer& layer : layers) buffers.push_back(buffer_of(as_drawable(layer.get())));
  std::vector<Rect> stripes;
  for_stripes(rect, [&stripes](const Rect& stripe) { stripes.push_back(stripe); });
  if (stripes.empty()) return;
  // To hand pixels to GIMP is mostly to wait for it, so the next stripe is rendered meanwhile.
  auto next = std::async(std::launch::deferred, render, stripes[0]);
  for (size_t done = 1; done <= stripes.size(); ++done) {
    const std::vector<Pixels> rendered = next.get();
    if (done < stripes.size()) next = std::async(std::launch::async, render, stripes[done]);
    for (size_t layer = 0; layer < buffers.size(); ++layer) {
      const std::lock_guard lock(pipe_mutex());
      write_buffer(rendered[layer], buffers[layer].get());
    }
    context.checkpoint(static_cast<double>(done) / static_cast<double>(stripes.size()));
  }
}

void fill_layer(const PendingLayer& layer, const Rect& rect,
                const std::function<Pixels(const Rect&)>& render, const Context& context) {
  const auto render_one = [&render](const Rect& stripe) {
    std::vector<Pixels> one;
    one.push_back(render(stripe));
    return one;
  };
  fill_layers({&layer, 1}, rect, render_one, context);
}

}  // namespace strata::host
