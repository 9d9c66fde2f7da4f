#include "plugins/host/ui/window_size.h"

#include <algorithm>

#include "plugins/store/user_file.h"

namespace strata::host {
namespace {

constexpr const char* kSizeFile = "dialog.ini";
constexpr const char* kSizeGroup = "window";
constexpr Rect kUsualSize{0, 0, 1500, 960};
// For the title bar and a panel.
constexpr int kSpareWidth = 40, kSpareHeight = 80;

Rect monitor_of(GtkWidget* window) {
  GdkScreen* screen = gtk_widget_get_screen(window);
  GdkRectangle area;
  int x = 0, y = 0;
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  gdk_display_get_pointer(gdk_screen_get_display(screen), nullptr, &x, &y, nullptr);
  gdk_screen_get_monitor_geometry(screen, gdk_screen_get_monitor_at_point(screen, x, y), &area);
  G_GNUC_END_IGNORE_DEPRECATIONS
  return {0, 0, area.width - kSpareWidth, area.height - kSpareHeight};
}

}  // namespace

// A size that cannot be read or written is not worth a message.
void keep_size(GtkWidget* window) {
  Rect size;
  failure_of([&] {
    const store::UserFile file(kSizeFile);
    size.width = g_key_file_get_integer(file.keys(), kSizeGroup, "width", nullptr);
    size.height = g_key_file_get_integer(file.keys(), kSizeGroup, "height", nullptr);
  });
  size = (size.empty() ? kUsualSize : size).intersection(monitor_of(window));
  gtk_window_set_resizable(GTK_WINDOW(window), TRUE);
  gtk_window_set_default_size(GTK_WINDOW(window), size.width, size.height);

  // Once it is hidden, GTK no longer knows.
  const auto last = std::make_shared<Rect>(size);
  connect(window, "size-allocate",
          [window, last] { gtk_window_get_size(GTK_WINDOW(window), &last->width, &last->height); });
  connect(window, "destroy", [last, size] {
    if (*last == size) return;
    failure_of([&] {
      const store::UserFile file(kSizeFile);
      g_key_file_set_integer(file.keys(), kSizeGroup, "width", last->width);
      g_key_file_set_integer(file.keys(), kSizeGroup, "height", last->height);
      file.save();
    });
  });
}

}  // namespace strata::host
