#include "plugins/host/document/filling.h"
#include "plugins/host/document/writers/writers.h"
#include "plugins/pixels/render.h"

namespace strata::host {

Written write_result(const Maps& maps, const Target& target, const Settings& settings,
                     const Context& context) {
  const Source& source = target.source;
  // A grey image cannot hold their colours.
  const bool apart = source.channels() == 1;
  const ImageRef image =
      apart ? gimp_image_new_with_precision(target.extent.width, target.extent.height, GIMP_RGB,
                                            gimp_image_get_precision(target.image))
            : target.image;
  require(image != kNone);

  const Parts parts = written_layers(settings);
  std::vector<PendingLayer> layers;
  Written written;
  for (const Part& part : parts) {
    layers.emplace_back(
        new_layer(image, part.label, apart ? source.bounds() : target.extent, false));
    written.layers.push_back({layers.back().get(), part.id});
  }
  const auto render = [&](const Rect& stripe) {
    std::vector<Pixels> rendered;
    rendered.reserve(parts.size());
    for (const Part& part : parts)
      rendered.push_back(
          render_map(source, maps.images.at(part.id), maps.area, stripe, context.quiet()));
    return rendered;
  };
  fill_layers(layers, written_area(target), render, context);

  if (apart) {
    for (size_t i = layers.size(); i-- > 0; layers[i].release()) layers[i].insert(image, kNone, 0);
    return written;
  }
  Insertion insertion(target);
  for (size_t i = layers.size(); i-- > 0;) insertion.add(std::move(layers[i]));
  insertion.finish(written.layers[0].layer);
  return written;
}

}  // namespace strata::host
