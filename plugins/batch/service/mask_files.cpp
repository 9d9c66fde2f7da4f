#include "plugins/batch/service/mask_files.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "plugins/batch/service/exporting.h"
#include "plugins/host/document/target.h"
#include "plugins/host/support.h"

namespace strata::batch {

using namespace host;

Plane load_mask(const std::filesystem::path& file) {
  const ScratchImage loaded(load_picture(file));
  const Source source = read_alone(layer_to_filter(loaded.get(), file, [](const std::string&) {}));
  Plane mask(source.bounds().width, source.bounds().height);
  for_spans(source.bounds(), Context(), [&](int x, int y, int length) {
    Span span;
    source.load(x, y, length, span);
    for (int i = 0; i < length; ++i) {
      float sum = 0;
      for (int c = 0; c < source.channels(); ++c) sum += span.native[c][i];
      const float grey = std::clamp(sum / static_cast<float>(source.channels()), 0.0F, 1.0F);
      mask.at(x + i, y) = span.known[i] > 0 ? grey * span.alpha[i] : 0;
    }
  });
  // To GIMP that would be no selection, and so the whole picture.
  if (range_of(mask).max == 0)
    throw Error(tr("The selection is black all over. Make it white where the filter is to act."));
  return mask;
}

void select_mask(ImageRef image, const Plane& mask) {
  const Rect canvas = canvas_of(image);
  if (canvas != mask.bounds()) {
    throw Error(format(tr("The selection has %d × %d pixels, and this picture %d × %d. Give one of "
                          "the same size."),
                       mask.width(), mask.height(), canvas.width, canvas.height));
  }
  apply_to_selection(image, GIMP_CHANNEL_OP_REPLACE, canvas,
                     [&mask](const Rect& strip) { return crop(mask, strip); });
}

void export_mask(ImageRef image, const Plane& mask, int quality,
                 const std::filesystem::path& path) {
  const bool deep = gimp_image_get_precision(image) >= GIMP_PRECISION_U16_LINEAR;
  const ScratchImage grey(gimp_image_new_with_precision(mask.width(), mask.height(), GIMP_GRAY,
                                                        deep ? kCurved16Bits : kCurved8Bits));
  const LayerRef layer = new_layer(grey.get(), "Mask", mask.bounds(), false);
  require(gimp_image_insert_layer(grey.get(), layer, kNone, 0));
  const Encoding encoding(gimp_drawable_get_format(as_drawable(layer)));
  Pixels pixels(mask.bounds(), encoding.format());
  for (int y = 0; y < mask.height(); ++y) encoding.pack(mask.row(y), pixels.at(0, y), mask.width());
  write_buffer(pixels, buffer_of(as_drawable(layer)).get());
  export_alone(grey.get(), layer, false, quality, path, [](const std::string&) {});
}

}  // namespace strata::batch
