#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

class GeglExecutor final : public Executor {
 public:
  // Fixed, because scratch memory is counted out by it.
  GeglExecutor() { g_object_get(gegl_config(), "threads", &threads_, nullptr); }

  int threads() const override { return threads_; }

  void run(int workers, const std::function<void(int)>& work) override {
    const auto* job = &work;
    gegl_parallel_distribute(
        workers,
        [](gint worker, gint /*count*/, gpointer data) {
          (**static_cast<decltype(job)*>(data))(worker);
        },
        static_cast<gpointer>(&job));
  }

 private:
  int threads_ = 1;
};

}  // namespace

Executor& gegl_executor() {
  static GeglExecutor executor;
  return executor;
}

Pixels read_buffer(GeglBuffer* buffer, const Rect& rect, const Babl* format) {
  Pixels pixels(rect, format);
  read_buffer_into(buffer, rect, pixels);
  return pixels;
}

void read_buffer_into(GeglBuffer* buffer, const Rect& rect, Pixels& pixels, int x, int y) {
  const GeglRectangle area{x + rect.x, y + rect.y, rect.width, rect.height};
  gegl_buffer_get(buffer, &area, 1, pixels.format(), pixels.at(rect.x, rect.y), pixels.stride(),
                  GEGL_ABYSS_NONE);
}

void write_buffer(const Pixels& pixels, GeglBuffer* buffer) {
  const Rect& rect = pixels.rect();
  const GeglRectangle area{rect.x, rect.y, rect.width, rect.height};
  gegl_buffer_set(buffer, &area, 0, pixels.format(), pixels.data(), pixels.stride());
}

}  // namespace strata::host
