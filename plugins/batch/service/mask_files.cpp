#include "plugins/batch/service/mask_files.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/image/statistics.h"
#include "plugins/batch/service/exporting.h"
#include "plugins/host/document/target.h"
#include "plugins/host/support.h"

namespace strata::batch {

using namespace host;

namespace {

// A file whose greys are all this dark holds the numbers of labels.
constexpr float kHighestLabel = 16.5F / 255;
// Less than this between the channels is a JPEG's noise, and from the second on it is solid paint.
constexpr float kLeastPaint = 0.25F, kSolidPaint = 0.5F;
// Paint of one colour varies by no more than this.
constexpr float kMostPaintSpread = 0.1F;

struct MaskFile {
  Plane highest, lowest, alpha;  // The first two are of the channels.
};

MaskFile read_mask_file(const std::filesystem::path& file) {
  const ScratchImage loaded(load_picture(file));
  const Source source = read_alone(layer_to_filter(loaded.get(), file, [](const std::string&) {}));
  const Plane blank(source.bounds().width, source.bounds().height, 0);
  MaskFile read{blank.copy(), blank.copy(), blank.copy()};
  for_spans(source.bounds(), Context(), [&](int x, int y, int length) {
    Span span;
    source.load(x, y, length, span);
    for (int i = 0; i < length; ++i) {
      if (span.known[i] <= 0) continue;
      const auto [least, most] =
          std::minmax({span.native[0][i], span.native[source.channels() / 2][i],
                       span.native[source.channels() - 1][i]});
      read.highest.at(x + i, y) = std::clamp(most, 0.0F, 1.0F);
      read.lowest.at(x + i, y) = std::clamp(least, 0.0F, 1.0F);
      read.alpha.at(x + i, y) = span.alpha[i];
    }
  });
  return read;
}

Plane selected_by(MaskFile file) {
  const Context context;
  const auto shown = [&](const Plane& plane) {
    return transform(context, std::multiplies(), plane, file.alpha);
  };
  const auto scaled = [&](const Plane& plane, float full) {
    return transform(
        context, [full](float value) { return std::min(1.0F, value / full); }, plane);
  };
  const Plane bright = shown(file.highest),
              paint = shown(transform(context, std::minus(), file.highest, file.lowest));
  const float brightest = range_of(bright).max, colourful = range_of(paint).max;
  const Plane darker = shown(transform(
      context, [=](float value) { return brightest - value; }, file.highest));
  if (range_of(file.alpha).min < 1 && range_of(darker).max <= kMostPaintSpread)
    return std::move(file.alpha);
  if (colourful >= kLeastPaint) {
    const bool on_white = total_of(shown(file.lowest)) >
                          total_of(transform(context, std::minus(), file.alpha, bright));
    return scaled(on_white ? paint : bright, std::min(colourful, kSolidPaint));
  }
  return scaled(bright, brightest <= kHighestLabel ? std::numeric_limits<float>::min() : 1);
}

}  // namespace

Plane load_masks(const std::vector<std::filesystem::path>& files) {
  Plane all;
  for (const std::filesystem::path& file : files) {
    Plane mask = selected_by(read_mask_file(file));
    // To GIMP that would be no selection, and so the whole picture.
    if (range_of(mask).max == 0)
      throw Error(tr("The selection is black all over. Make it white where the filter is to act."));
    if (!all.empty() && all.bounds() != mask.bounds())
      throw Error(tr("The selections have different sizes. Give each the size of the picture."));
    if (!all.empty())
      transform_into(
          mask, Context(), [](float a, float b) { return std::min(1.0F, a + b); }, mask, all);
    all = std::move(mask);
  }
  return all;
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
