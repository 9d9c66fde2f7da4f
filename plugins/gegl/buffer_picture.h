#pragma once

#include <gegl.h>

#include "plugins/pixels/source.h"

namespace strata::live {

// An operation's input, which is read as it is asked for and never held whole.
class BufferPicture final : public Picture {
 public:
  BufferPicture(GeglBuffer* buffer, const Babl* format, const Rect& bounds);

  Rect bounds() const override { return bounds_; }
  int channels() const override { return encoding_.channels(); }
  Image read(const Rect& rect, const Context& context) const override;
  Plane visibility(const Rect& rect) const override;

  GeglBuffer* buffer() const { return buffer_; }
  const Babl* format() const { return encoding_.format(); }
  host::Source part(const Rect& rect) const;

 private:
  GeglBuffer* buffer_;
  host::Encoding encoding_;
  host::Encoding for_reading_;  // The same values, with less to convert.
  Rect bounds_;
};

}  // namespace strata::live
