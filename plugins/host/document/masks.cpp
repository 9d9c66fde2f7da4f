#include "plugins/host/document/masks.h"

#include "plugins/host/support.h"

namespace strata::host {
namespace {

constexpr int kMaskStripRows = 128;

// The first use of one of its simple conversions costs babl 0.1.98 a trial on 350 MB.
Encoding mask_encoding(GeglBuffer* buffer) {
  const Babl* stored = gegl_buffer_get_format(buffer);
  return Encoding(Encoding(stored).curve() == Curve::kLinear ? stored
                                                             : format_in(nullptr, "Y float"));
}

void write_mask(DrawableRef mask, const Rect& wanted, const MaskStrips& strips) {
  const Rect extent = extent_of(mask), rect = wanted.intersection(extent.within(extent));
  MaskWriter writer(mask);
  for (int top = rect.y; !rect.empty() && top < rect.bottom(); top += kMaskStripRows) {
    const Rect strip = Rect{rect.x, top, rect.width, kMaskStripRows}.intersection(rect);
    writer.write(strips(strip), strip);
  }
}

Plane read_mask(DrawableRef mask, const Rect& rect) {
  Plane values(rect.width, rect.height);
  const Ref<GeglBuffer> buffer = buffer_of(mask);
  const Encoding encoding = mask_encoding(buffer.get());
  for (int top = 0; top < rect.height; top += kMaskStripRows) {
    const Rect strip = Rect{rect.x, rect.y + top, rect.width, kMaskStripRows}.intersection(rect);
    const Pixels pixels = read_buffer(buffer.get(), strip, encoding.format());
    for (int y = 0; y < strip.height; ++y)
      encoding.unpack(pixels.at(strip.x, strip.y + y), values.row(top + y), strip.width);
  }
  return values;
}

}  // namespace

// The values are stored as they are. A channel of 8 bits claims a curve, which GIMP then ignores.
MaskWriter::MaskWriter(DrawableRef mask)
    : buffer_(buffer_of(mask)), encoding_(gegl_buffer_get_format(buffer_.get())) {}

void MaskWriter::write(const Plane& values, const Rect& rect) {
  Pixels pixels(rect, encoding_.format());
  for (int y = 0; y < rect.height; ++y)
    encoding_.pack(values.row(y), pixels.at(rect.x, rect.y + y), rect.width);
  write_buffer(pixels, buffer_.get());
}

std::optional<Rect> selection_bounds(ImageRef image) {
  gboolean any = FALSE;
  int left = 0, top = 0, right = 0, bottom = 0;
  gimp_selection_bounds(image, &any, &left, &top, &right, &bottom);
  return any ? std::optional(Rect{left, top, right - left, bottom - top}) : std::nullopt;
}

Plane read_selection(ImageRef image, const Rect& rect) {
  return read_mask(as_drawable(gimp_image_get_selection(image)), rect);
}

Plane read_layer_mask(LayerRef layer) {
  const Rect extent = extent_of(as_drawable(layer));
  return read_mask(as_drawable(gimp_layer_get_mask(layer)), extent.within(extent));
}

void apply_to_selection(ImageRef image, GimpChannelOps operation, const Rect& rect,
                        const MaskStrips& strips) {
  const ChannelRef channel = new_channel(image);
  require(channel != kNone);
  write_mask(as_drawable(channel), rect, strips);
  const UndoGroup undo(image);
  // The channel stays out of the image, where it would take the place of the selected layers.
  const bool selected = gimp_channel_combine_masks(as_channel(gimp_image_get_selection(image)),
                                                   channel, operation, 0, 0);
  gimp_item_delete(as_item(channel));
  require(selected);
}

DrawableRef new_mask(LayerRef layer) {
  const auto mask = gimp_layer_create_mask(layer, GIMP_ADD_MASK_BLACK);
  require(mask != kNone);
  return as_drawable(mask);
}

void attach_mask(LayerRef layer, DrawableRef mask) {
  require(gimp_layer_add_mask(layer, as_mask(mask)));
  gimp_layer_set_edit_mask(layer, FALSE);
}

void add_mask(LayerRef layer, const Rect& rect, const MaskStrips& strips) {
  const DrawableRef mask = new_mask(layer);
  write_mask(mask, rect, strips);
  attach_mask(layer, mask);
}

void copy_mask(LayerRef from, LayerRef to) {
  const auto original = gimp_layer_get_mask(from);
  if (original == kNone) return;
  const DrawableRef mask = new_mask(to);
  const Rect extent = extent_of(as_drawable(from));
  const Rect place = extent.within(extent_of(as_drawable(to)));
  const GeglRectangle all{0, 0, extent.width, extent.height};
  const GeglRectangle there{place.x, place.y, place.width, place.height};
  gegl_buffer_copy(buffer_of(as_drawable(original)).get(), &all, GEGL_ABYSS_NONE,
                   buffer_of(mask).get(), &there);
  attach_mask(to, mask);
  gimp_layer_set_apply_mask(to, gimp_layer_get_apply_mask(from));
  gimp_layer_set_show_mask(to, gimp_layer_get_show_mask(from));
}

}  // namespace strata::host
