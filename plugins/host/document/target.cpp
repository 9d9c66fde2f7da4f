#include "plugins/host/document/target.h"

#include <optional>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/document/reading.h"
#include "plugins/host/document/roles.h"
#include "plugins/host/support.h"

namespace strata::host {
namespace {

[[noreturn]] void refuse_floating_selection() {
  throw Error(tr("The layer is a floating selection. Anchor it, or make it a new layer."));
}

// Whether a copy of the layer, as GIMP makes it, can be the start of a result.
bool can_be_copied(const SourceLayers& layers) { return layers.alone() && is_plain(layers.top); }

bool suits_demand(const SourceLayers& layers, const LayerReader& reader, Selecting selecting,
                  const Rect& chosen) {
  constexpr int kLeastLayersPerSelection = 4;
  const Encoding encoding(reader.format());
  const Rect& extent = reader.extent();
  if (chosen.empty() || !reader.keeps_to_extent() ||
      (encoding.needs_alpha() && !encoding.has_alpha()))
    return false;
  // Dust may lie all over the layer.
  return selecting == Selecting::kMarksHoles ||
         (selecting == Selecting::kLimits && can_be_copied(layers) &&
          kLeastLayersPerSelection * chosen.intersection(extent).area() < extent.area());
}

struct Seen {
  Pixels pixels;
  Rect extent;
  std::shared_ptr<const LayerReader> reader;  // If the pixels are yet to be read.
};

// With an empty `chosen`, all is read.
Seen read_layers(ImageRef image, const SourceLayers& layers, Selecting selecting,
                 const Rect& chosen) {
  auto reader = std::make_shared<LayerReader>(image, layers);
  if (suits_demand(layers, *reader, selecting, chosen)) {
    const Rect& extent = reader->extent();
    return {Pixels(extent.within(extent), reader->format()), extent, reader};
  }
  Pixels pixels = reader->read_all();
  return {std::move(pixels), reader->extent()};
}

// A result that still hides its source wholly is all there is to read, and GIMP has it ready.
std::optional<Seen> read_opaque_result(ImageRef image, const SourceLayers& layers) {
  if (layers.alone() || layers.merged || kind_of(layers.top) != ResultKind::kPicture ||
      !is_solid(layers.top))
    return {};
  Seen seen = read_layers(image, by_itself(layers.top), Selecting::kLimits, {});
  if (alpha_in(seen.pixels, seen.pixels.rect()) != Alpha::kOpaque) return {};
  return seen;
}

}  // namespace

LayerRef checked_layer(ImageRef image, std::span<const DrawableRef> drawables) {
  if (image == kNone || drawables.empty() || drawables[0] == kNone) {
    throw Error(tr("No layer is selected. Select the layer to filter."));
  }
  if (drawables.size() > 1) throw Error(tr("Several layers are selected. Select only one."));
  const ItemRef item = as_item(drawables[0]);
  if (!gimp_item_is_layer(item)) {
    throw Error(tr("A channel or a layer mask is selected. Select a layer instead."));
  }
  if (base_type_of(image) == GIMP_INDEXED) {
    throw Error(tr("The image is indexed. Convert it with Image > Mode > RGB."));
  }
  const LayerRef layer = as_layer(item);
  if (!is_part_of(image, layer)) {
    throw Error(tr("The layer is not part of this image. Insert it into the image first."));
  }
  if (gimp_layer_is_floating_sel(layer)) refuse_floating_selection();
  return layer;
}

Source read_alone(LayerRef layer) {
  return Source(LayerReader(gimp_item_get_image(as_item(layer)), by_itself(layer)).read_all());
}

void require_present(ImageRef image, LayerRef layer) {
  if (!is_open(image)) throw Cancelled();
  if (!is_part_of(image, layer))
    throw Error(tr("The layer has been deleted. Select another, and run the filter again."));
}

void require_present(const Target& target) {
  require_present(target.image, target.selected);
  for (const LayerRef layer : target.layers.own) require_present(target.image, layer);
}

Target read_target(ImageRef image, LayerRef layer, const Reading& reading) {
  const auto [selecting, merged, whole] = reading;
  if (merged && gimp_image_get_floating_sel(image) != kNone) refuse_floating_selection();
  if (!merged && is_group(layer) && layers_of(image, layer).empty())
    throw Error(tr("The layer group is empty. Select a layer with pixels."));
  const Rect chosen = selection_bounds(image).value_or(Rect());
  bool has_selection = !chosen.empty();

  SourceLayers layers = merged ? merged_layers(image) : source_layers(layer);
  std::optional<Seen> opaque = read_opaque_result(image, layers);
  if (opaque) layers = by_itself(layers.top);
  auto [pixels, extent, reader] =
      opaque ? std::move(*opaque) : read_layers(image, layers, selecting, whole ? Rect() : chosen);
  const Rect selected = chosen.intersection(extent);
  if (selecting == Selecting::kGivesSample && selected.empty()) has_selection = false;
  if (has_selection && selected.empty()) {
    throw Error(tr("The selection does not touch the layer. Move it, or use Select > None."));
  }
  Source source = has_selection ? Source(std::move(pixels), selected.within(extent),
                                         read_selection(image, selected))
                                : Source(std::move(pixels));
  if (reader) {
    source.fetch_on_demand([from = reader](const Rect& rect, Pixels& to) {
      const std::lock_guard lock(pipe_mutex());
      from->read_into(rect, to);
    });
  }
  double across = 0, down = 0;
  if (gimp_image_get_resolution(image, &across, &down) && across == down)
    source.set_pixels_per_inch(across);
  return {image, layer, layers, extent, std::move(source), reader && can_be_copied(layers)};
}

}  // namespace strata::host
