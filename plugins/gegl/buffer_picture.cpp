#include "plugins/gegl/buffer_picture.h"

#include <atomic>
#include <string>

#include "plugins/pixels/gegl_support.h"

namespace strata::live {
namespace {

// Parts that stay in the cache, on the borders of GEGL's tiles.
void for_parts(const Rect& rect, const Context& context,
               const std::function<void(const Rect&)>& task) {
  constexpr int kWidth = host::Span::kLength, kHeight = 64;
  const int left = rect.x & -kWidth, top = rect.y & -kHeight;
  const int columns = divide_up(rect.right() - left, kWidth);
  context.for_each(columns * divide_up(rect.bottom() - top, kHeight), [&](int i, int /*worker*/) {
    task(Rect{left + i % columns * kWidth, top + i / columns * kHeight, kWidth, kHeight}
             .intersection(rect));
  });
}

// The buffer's own, if that differs from the floats only in being whole codes.
const Babl* quickest_format(GeglBuffer* buffer, const Babl* floats) {
  const std::string name = babl_format_get_encoding(floats);
  for (const char* type : {" u8", " u16"}) {
    const Babl* codes = host::format_in(floats, (name.substr(0, name.find(' ')) + type).c_str());
    if (codes == gegl_buffer_get_format(buffer)) return codes;
  }
  return floats;
}

}  // namespace

BufferPicture::BufferPicture(GeglBuffer* buffer, const Babl* format, const Rect& bounds)
    : buffer_(buffer),
      encoding_(format),
      for_reading_(quickest_format(buffer, format)),
      bounds_(bounds) {
  // GEGL's own look-ups take no lock of ours, so the fish is made before any thread needs it.
  host::fish_between(gegl_buffer_get_format(buffer), format);
}

host::Source BufferPicture::part(const Rect& rect) const {
  return {host::read_buffer(buffer_, rect, format()), encoding_};
}

Image BufferPicture::read(const Rect& rect, const Context& context) const {
  Image image(rect.width, rect.height, channels());
  std::atomic<bool> has_holes = false;
  for_parts(rect, context, [&](const Rect& one) {
    const host::Source source(host::read_buffer(buffer_, one, for_reading_.format()), for_reading_);
    if (!source.copy_known(one, rect, image, Context())) has_holes = true;
  });
  return has_holes ? host::with_holes_filled(*this, rect, std::move(image), context)
                   : std::move(image);
}

Plane BufferPicture::visibility(const Rect& rect) const {
  Plane known(rect.width, rect.height);
  for_parts(rect, Context(), [&](const Rect& one) {
    paste(part(one).visibility(one).view(), known, one.x - rect.x, one.y - rect.y);
  });
  return known;
}

}  // namespace strata::live
