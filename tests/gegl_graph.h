// A GEGL graph of a buffer and one operation, for the tests and the benchmark of the module.
#pragma once

#include <gegl.h>

#include <string>
#include <utility>

#include "common/image/plane.h"
#include "plugins/pixels/gegl_support.h"
#include "tools/lab/patterns.h"

namespace strata {

inline void start_gegl_with_module() {
  static bool started = false;
  if (std::exchange(started, true)) return;
  g_setenv("GEGL_PATH", STRATA_GEGL_PATH, TRUE);
  // GEGL hides operations whose licence the program does not accept.
  g_object_set(gegl_config(), "application-license", "GPL3", nullptr);
  gegl_init(nullptr, nullptr);
}

// RGBA floats, opaque unless the image has a fourth channel.
inline host::Pixels interleaved(const Image& image, int x = 0, int y = 0) {
  host::Pixels pixels(image.bounds().moved(x, y), babl_format("R'G'B'A float"));
  auto* to = reinterpret_cast<float*>(pixels.data());
  for (int v = 0; v < image.height(); ++v) {
    for (int u = 0; u < image.width(); ++u) {
      for (int c = 0; c < 4; ++c) *to++ = c < image.channels() ? image[c].at(u, v) : 1;
    }
  }
  return pixels;
}

inline Image planes_of(const host::Pixels& pixels, int channels = 4) {
  const Rect& rect = pixels.rect();
  return lab::draw(rect.width, rect.height, channels, [&](int x, int y, int c) {
    return reinterpret_cast<const float*>(pixels.at(rect.x + x, rect.y + y))[c];
  });
}

class GeglGraph {
 public:
  GeglGraph(const std::string& filter, const host::Pixels& pixels) : root_(gegl_node_new()) {
    const GeglRectangle extent = to_gegl(pixels.rect());
    buffer_.reset(gegl_buffer_new(&extent, pixels.format()));
    write(pixels);
    node_ = gegl_node_new_child(root_.get(), "operation", ("strata:" + filter).c_str(), nullptr);
    gegl_node_link(gegl_node_new_child(root_.get(), "operation", "gegl:buffer-source", "buffer",
                                       buffer_.get(), nullptr),
                   node_);
  }

  GeglNode* node() const { return node_; }
  void write(const host::Pixels& pixels) { host::write_buffer(pixels, buffer_.get()); }

  // Renders what is not in the node's cache, as GIMP's projection does. `out` holds `rect`, or is
  // null.
  void render(const Rect& rect, host::Pixels* out) const {
    const GeglRectangle area = to_gegl(rect);
    gegl_node_blit(node_, 1, &area, gegl_buffer_get_format(buffer_.get()),
                   out == nullptr ? nullptr : out->at(rect.x, rect.y),
                   out == nullptr ? GEGL_AUTO_ROWSTRIDE : out->stride(), GEGL_BLIT_CACHE);
  }

 private:
  static GeglRectangle to_gegl(const Rect& rect) {
    return {rect.x, rect.y, rect.width, rect.height};
  }

  host::Ref<GeglBuffer> buffer_;
  host::Ref<GeglNode> root_;
  GeglNode* node_;
};

}  // namespace strata
