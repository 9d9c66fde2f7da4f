#include "plugins/host/ui/dialog.h"

#include <gdk/gdkkeysyms.h>

#include <algorithm>
#include <optional>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/ui/colour_wheel.h"
#include "plugins/host/ui/controls.h"
#include "plugins/host/ui/help.h"
#include "plugins/host/ui/illustration.h"
#include "plugins/host/ui/preset_bar.h"
#include "plugins/host/ui/preview_pane.h"
#include "plugins/host/ui/spectrum_plot.h"
#include "plugins/host/ui/window_size.h"

namespace strata::host {
namespace {

constexpr int kControlsWidth = 400;

// Lets a long column scroll, so that it never makes the dialog taller than the screen.
GtkWidget* scrolling(GtkWidget* column) {
  GtkWidget* viewport = gtk_viewport_new(nullptr, nullptr);
  gtk_viewport_set_shadow_type(GTK_VIEWPORT(viewport), GTK_SHADOW_NONE);
  gtk_container_add(GTK_CONTAINER(viewport), column);
  GtkWidget* window = gtk_scrolled_window_new(nullptr, nullptr);
  gtk_scrolled_window_set_policy(GTK_SCROLLED_WINDOW(window), GTK_POLICY_NEVER,
                                 GTK_POLICY_AUTOMATIC);
#if GTK_MAJOR_VERSION >= 3
  // Or nothing would show that there are more controls below.
  gtk_scrolled_window_set_overlay_scrolling(GTK_SCROLLED_WINDOW(window), FALSE);
#endif
  gtk_container_add(GTK_CONTAINER(window), viewport);
  // So that Tab never leads to a control that is out of sight.
  gtk_container_set_focus_vadjustment(
      GTK_CONTAINER(column), gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(window)));
  // A strut gives a least size. In GTK 2 a size request would also be the largest.
  GtkWidget* wide = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget* strut = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_widget_set_size_request(strut, kControlsWidth, 0);
  gtk_widget_set_size_request(window, -1, 260);
  gtk_box_pack_start(GTK_BOX(wide), window, TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(wide), strut, FALSE, FALSE, 0);
  return wide;
}

// Those that work wherever the focus is.
void add_keys(GtkWidget* dialog, const Filter& filter, PictureView& view) {
  using Keys = std::pair<const Filter&, PictureView&>;
  const auto on_key = +[](GtkWidget*, GdkEventKey* key, gpointer data) -> gboolean {
    const Keys& keys = *static_cast<Keys*>(data);
    if (key->keyval == GDK_KEY_F1) show_help(keys.first);
    return key->keyval == GDK_KEY_F1 ||
           ((key->state & GDK_CONTROL_MASK) != 0 && keys.second.zoom_by_key(key->keyval));
  };
  g_signal_connect_data(
      dialog, "key-press-event", G_CALLBACK(on_key), new Keys(filter, view),
      [](gpointer data, GClosure*) { delete static_cast<Keys*>(data); }, GConnectFlags{});
}

// OK then does nothing.
void keep_open_while(GtkWidget* dialog, std::function<bool()> holds) {
  using Holds = std::function<bool()>;
  const auto on_response = +[](GtkWidget* self, int response, gpointer data) {
    if (response == GTK_RESPONSE_OK && (*static_cast<Holds*>(data))())
      g_signal_stop_emission_by_name(self, "response");
  };
  g_signal_connect_data(
      dialog, "response", G_CALLBACK(on_response), new Holds(std::move(holds)),
      [](gpointer data, GClosure*) { delete static_cast<Holds*>(data); }, GConnectFlags{});
}

}  // namespace

bool run_dialog(GtkWidget* dialog, Form& form, const ReadTarget& read,
                const std::function<bool()>& run) {
  const Filter& filter = form.filter();
  std::shared_ptr<const Target> target = read(form.settings().merged());
  PreviewPane preview(form, target);
  PresetBar presets(form);
  Controls controls(form);
  std::optional<SpectrumPlot> plot;
  std::optional<Illustration> illustration;
  if (filter.illustration != nullptr)
    controls.add(illustration.emplace(tr(filter.illustration)).widget(), false);
  if (filter.marks != nullptr) controls.add(plot.emplace(form).widget(), illustration.has_value());
  if (filter.legend.text != nullptr) controls.add(colour_wheel(filter.legend), false);
  std::optional<PinBoard> pins;
  if (filter.pointing.hint != nullptr) {
    controls.add_first(pins.emplace(form, target).row());
    preview.view().set_pins(*pins);
  }
  GtkWidget* message = wrapping_label("", kControlsWidth);
  preview.on_survey = [&](const std::shared_ptr<const Survey>& survey, const std::string& error) {
    gtk_label_set_text(GTK_LABEL(message), survey ? survey->finding.c_str() : error.c_str());
    if (!survey) return;
    controls.show(survey);
    if (pins) pins->show(survey);
    if (plot) plot->show(survey);
    if (illustration) illustration->show(survey->illustration);
  };

  GtkWidget* side = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
  pack(side, {presets.widget()});
  gtk_box_pack_start(GTK_BOX(side), scrolling(controls.widget()), TRUE, TRUE, 0);
  pack(side, {message});
  GtkWidget* columns = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_container_set_border_width(GTK_CONTAINER(columns), 8);
  gtk_box_pack_start(GTK_BOX(columns), preview.widget(), TRUE, TRUE, 0);
  pack(columns, {side});
  gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(dialog))), columns, TRUE, TRUE,
                     0);
  gtk_widget_show_all(columns);
  add_help_button(dialog, filter);
  add_keys(dialog, filter, preview.view());
  keep_size(dialog);
  gtk_widget_grab_focus(preview.view().widget());

  const auto follow_merged = [&] {
    const bool merged = form.settings().merged();
    if (merged == target->layers.merged) return;
    std::string refusal;
    try {
      refusal = failure_of([&] { target = read(merged); });
    } catch (const Cancelled&) {
      // The image has been closed, which OK will find too.
      return;
    }
    if (merged != target->layers.merged) {
      tell(refusal);
      return form.set(
          *std::ranges::find(filter.parameters, std::string_view("merged"), &Parameter::name),
          merged ? 0 : 1);
    }
    preview.set_target(target);
    if (pins) pins->set_target(target);
  };
  form.on_change = [&] {
    follow_merged();
    controls.settings_changed();
    presets.settings_changed();
    preview.settings_changed();
    if (plot) plot->settings_changed();
    if (pins) pins->settings_changed();
  };
  form.on_change();
  if (filter.pointing.lack != nullptr) {
    keep_open_while(dialog, [&] {
      const char* lack = filter.pointing.lack(target->source, form.settings());
      if (lack == nullptr) return false;
      gchar* bold = g_markup_printf_escaped("<b>%s</b>", lack);
      gtk_label_set_markup(GTK_LABEL(message), bold);
      g_free(bold);
      gtk_widget_error_bell(dialog);
      return true;
    });
  }
  const bool accepted = run();
  form.on_change = [] {};
  preview.close();
  gtk_widget_destroy(dialog);
  gdk_display_flush(gdk_display_get_default());
  return accepted;
}

}  // namespace strata::host
