#include "plugins/batch/service/exporting.h"

#include <algorithm>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/service/files.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

using namespace host;

struct Range {
  bool past_limits = false;
  bool translucent = false;
};

Range range_of(const Pixels& pixels) {
  // Half a code of 8 bits.
  constexpr float kSlack = 0.002F;
  const Encoding encoding(pixels.format());
  const Rect& rect = pixels.rect();
  Range range;
  if (encoding.bounded() && !encoding.has_alpha()) return range;
  std::vector<float> row(static_cast<size_t>(rect.width) * encoding.components());
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    encoding.unpack(pixels.at(rect.x, y), row.data(), rect.width);
    for (size_t i = 0; i < row.size(); i += encoding.components()) {
      for (int c = 0; c < encoding.channels(); ++c) {
        range.past_limits |= row[i + c] > 1 + kSlack || row[i + c] < -kSlack;
      }
      range.translucent |= encoding.has_alpha() && row[i + encoding.channels()] < 1 - kSlack;
    }
  }
  return range;
}

void tell_of_losses(const Pixels& pixels, Format format, const Notify& notify) {
  if (format == Format::kTiff || format == Format::kExr) return;
  const Range range = range_of(pixels);
  if (range.past_limits) {
    notify(tr("Values above 1 or below 0 were clipped. --format tif and --format exr keep them."));
  }
  if (range.translucent && format == Format::kJpeg) {
    notify(tr(
        "JPEG has no transparency, so the picture was put on white. Any other --format keeps it."));
  }
}

void require_room(const Rect& rect, Format format) {
  constexpr int kLongestWebpPixels = 16383;
  constexpr int kLongestJpegPixels = 65500;
  const int longest = format == Format::kWebp ? kLongestWebpPixels : kLongestJpegPixels;
  if ((format == Format::kWebp || format == Format::kJpeg) &&
      std::max(rect.width, rect.height) > longest) {
    throw Error(strata::format(
        tr("This format holds at most %d pixels a side. Use --format png or --format tif."),
        longest));
  }
}

// An EXR file has no profile, and is read as linear light in sRGB's primaries.
void drop_profile(ImageRef image) {
  if (!Ref<GimpColorProfile>(gimp_image_get_color_profile(image))) return;
  if (gimp_image_get_precision(image) != GIMP_PRECISION_FLOAT_LINEAR) {
    require(gimp_image_convert_precision(image, GIMP_PRECISION_FLOAT_LINEAR));
  }
  const Ref<GimpColorProfile> linear(base_type_of(image) == GIMP_GRAY
                                         ? gimp_color_profile_new_d65_gray_linear()
                                         : gimp_color_profile_new_rgb_srgb_linear());
  require(gimp_image_convert_color_profile(
      image, linear.get(), GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, FALSE));
}

}  // namespace

void export_alone(ImageRef image, LayerRef layer, bool alpha, int quality,
                  const std::filesystem::path& path, const Notify& notify, const Amend& amend) {
  const Format format = format_of(path).value_or(Format::kPng);
  // A duplicate shares the pixels, and brings the precision, profile and metadata along.
  const ScratchImage scratch(gimp_image_duplicate(image));
  const ImageRef copy = scratch.get();
  if (layer == kNone) {
    layer = gimp_layer_new_from_visible(image, copy, "Visible");
    // A layer that is in no image would outlive the copy.
    require(layer != kNone && gimp_image_insert_layer(copy, layer, kNone, 0));
  }
  const std::vector<LayerRef> others = layers_of(copy);
  {
    Pixels pixels = with_alpha(read_pixels(as_drawable(layer)), alpha);
    if (amend) amend(pixels);
    require_room(pixels.rect(), format);
    tell_of_losses(pixels, format, notify);
    const LayerRef only = new_layer(copy, "Layer", pixels.rect(), alpha);
    write_buffer(pixels, buffer_of(as_drawable(only)).get());
    require(gimp_image_insert_layer(copy, only, kNone, 0));
  }
  for (const LayerRef other : others) gimp_image_remove_layer(copy, other);
  gimp_image_resize_to_layers(copy);

  if (format == Format::kJpeg && alpha) require(gimp_image_flatten(copy) != kNone);
  // WebP has no grey, and a grey profile would not fit its pixels.
  if (format == Format::kWebp && base_type_of(copy) == GIMP_GRAY)
    require(gimp_image_convert_rgb(copy));
  if (format == Format::kExr) drop_profile(copy);
  export_image(copy, layers_of(copy).front(), format, quality, path);
}

}  // namespace strata::batch
