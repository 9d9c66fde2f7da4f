#include "plugins/host/ui/help.h"

#include "common/base/data_folder.h"
#include "common/base/text.h"

namespace strata::host {

void show_help(const Filter& filter) {
  const std::string page = glib_name(data_folder() / "manual" / format("%s.html", filter.name));
  if (g_file_test(page.c_str(), G_FILE_TEST_EXISTS) == 0)
    return tell(format(tr("The manual is not installed: there is no %s."), page.c_str()));
  g_autofree gchar* uri = g_filename_to_uri(page.c_str(), nullptr, nullptr);
  if (g_app_info_launch_default_for_uri(uri, nullptr, nullptr) == 0)
    tell(format(tr("No browser could be started. The manual's page is %s."), page.c_str()));
}

void add_help_button(GtkWidget* dialog, const Filter& filter) {
  GtkWidget* help =
      button(tr("Help"), tr("Open the manual (F1)"), [&filter] { show_help(filter); });
  gtk_widget_show(help);
#if GTK_MAJOR_VERSION >= 3
  if (GtkWidget* bar = gtk_dialog_get_header_bar(GTK_DIALOG(dialog)))
    return gtk_header_bar_pack_start(GTK_HEADER_BAR(bar), help);
#endif
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  GtkWidget* buttons = gtk_dialog_get_action_area(GTK_DIALOG(dialog));
  G_GNUC_END_IGNORE_DEPRECATIONS
  gtk_container_add(GTK_CONTAINER(buttons), help);
  gtk_button_box_set_child_secondary(GTK_BUTTON_BOX(buttons), help, TRUE);
}

}  // namespace strata::host
