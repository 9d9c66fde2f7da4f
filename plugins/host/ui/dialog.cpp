#include "plugins/host/ui/dialog.h"

#include <optional>
#include <utility>
#include <vector>

#include "common/base/text.h"
#include "plugins/host/ui/colour_wheel.h"
#include "plugins/host/ui/illustration.h"
#include "plugins/host/ui/preview_pane.h"
#include "plugins/host/ui/spectrum_plot.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

constexpr int kControlsWidth = 400;

// The controls, with the advanced ones folded away.
class Controls {
 public:
  explicit Controls(Form& form) : form_(form), box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6)) {
    const Ref<GtkSizeGroup> labels(gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL));
    GtkWidget* advanced = nullptr;
    for (const Parameter& parameter : form.settings().filter().parameters) {
      if (parameter.advanced && advanced == nullptr) {
        advanced = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
      }
      GtkWidget* control = form.control(parameter, labels.get());
      gtk_box_pack_start(GTK_BOX(parameter.advanced ? advanced : box_), control, FALSE, FALSE, 0);
      controls_.emplace_back(&parameter, control);
    }
    if (advanced == nullptr) return;
    GtkWidget* expander = gtk_expander_new_with_mnemonic(tr("_Advanced"));
    gtk_container_set_border_width(GTK_CONTAINER(advanced), 4);
    gtk_container_add(GTK_CONTAINER(expander), advanced);
    gtk_box_pack_start(GTK_BOX(box_), expander, FALSE, FALSE, 6);
  }

  GtkWidget* widget() const { return box_; }

  void settings_changed() {
    const Settings settings = form_.settings();
    for (const auto& [parameter, control] : controls_) {
      gtk_widget_set_visible(control, !parameter->shown || parameter->shown(settings));
      gtk_widget_set_sensitive(control, !parameter->applies || parameter->applies(settings));
    }
  }

 private:
  Form& form_;
  GtkWidget* box_;
  std::vector<std::pair<const Parameter*, GtkWidget*>> controls_;
};

// Lets a long column scroll, so that it never makes the dialog taller than the preview does.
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
  // A strut gives a least size. In GTK 2 a size request would also be the largest.
  GtkWidget* wide = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget* strut = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_widget_set_size_request(strut, kControlsWidth, 0);
  gtk_widget_set_size_request(window, -1, 260);
  gtk_box_pack_start(GTK_BOX(wide), window, TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(wide), strut, FALSE, FALSE, 0);
  return wide;
}

GtkWidget* message_label() {
  GtkWidget* label = gtk_label_new("");
  gtk_label_set_line_wrap(GTK_LABEL(label), TRUE);
#if GTK_MAJOR_VERSION >= 3
  gtk_label_set_max_width_chars(GTK_LABEL(label), 42);
#else
  // GTK 2 wraps at the width that is asked for, and not at the one that the label gets.
  gtk_widget_set_size_request(label, kControlsWidth, -1);
#endif
  gtk_label_set_xalign(GTK_LABEL(label), 0);
  return label;
}

}  // namespace

bool run_dialog(GtkWidget* dialog, Form& form, const Target& target,
                const std::function<bool()>& run) {
  PreviewPane preview(form, target);
  Controls controls(form);

  const Settings initial = form.settings();
  const Filter& filter = initial.filter();
  GtkWidget* side = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
  std::optional<SpectrumPlot> plot;
  if (filter.marks != nullptr)
    gtk_box_pack_start(GTK_BOX(side), plot.emplace(form).widget(), FALSE, FALSE, 0);
  if (filter.writes == Writes::kMaps)
    gtk_box_pack_start(GTK_BOX(side), colour_wheel(), FALSE, FALSE, 0);
  std::optional<Illustration> illustration;
  if (filter.illustration != nullptr)
    gtk_box_pack_start(GTK_BOX(side), illustration.emplace(tr(filter.illustration)).widget(), FALSE,
                       FALSE, 0);
  GtkWidget* message = message_label();
  gtk_box_pack_start(GTK_BOX(side), scrolling(controls.widget()), TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(side), message, FALSE, FALSE, 0);
  // What was found goes with its picture.
  if (illustration) gtk_box_reorder_child(GTK_BOX(side), message, 1);
  preview.on_frame = [&](const std::shared_ptr<const Survey>& survey, const std::string& error) {
    gtk_label_set_text(GTK_LABEL(message), survey ? survey->finding.c_str() : error.c_str());
    if (plot && survey) plot->show(survey);
    if (illustration && survey) illustration->show(survey->illustration);
  };

  GtkWidget* columns = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_container_set_border_width(GTK_CONTAINER(columns), 8);
  gtk_box_pack_start(GTK_BOX(columns), preview.widget(), TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(columns), side, FALSE, FALSE, 0);
  gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(dialog))), columns, TRUE, TRUE,
                     0);
  gtk_widget_show_all(columns);

  form.on_change = [&] {
    controls.settings_changed();
    preview.settings_changed();
    if (plot) plot->settings_changed();
  };
  form.on_change();
  const bool accepted = run();
  form.on_change = [] {};
  gtk_widget_destroy(dialog);
  gdk_display_flush(gdk_display_get_default());
  return accepted;
}

}  // namespace strata::host
