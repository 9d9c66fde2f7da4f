// What the plug-ins and the GEGL operations both take from GEGL and GLib.
#pragma once

#include <gegl.h>

#include <memory>

#include "common/image/context.h"
#include "plugins/pixels/encoding.h"

namespace strata::host {

struct Unref {
  void operator()(gpointer object) const { g_object_unref(object); }
};
template <class Object>
using Ref = std::unique_ptr<Object, Unref>;

// GEGL's thread pool, so that GIMP's preference for the number of threads holds.
Executor& gegl_executor();

Pixels read_buffer(GeglBuffer* buffer, const Rect& rect, const Babl* format);
// `rect` lies inside the pixels, whose origin is at (x, y) of the buffer.
void read_buffer_into(GeglBuffer* buffer, const Rect& rect, Pixels& pixels, int x = 0, int y = 0);
void write_buffer(const Pixels& pixels, GeglBuffer* buffer);

}  // namespace strata::host
