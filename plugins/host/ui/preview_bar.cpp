#include "plugins/host/ui/preview_bar.h"

#include <gdk/gdkkeysyms.h>

#include <algorithm>
#include <array>

#include "common/base/text.h"
#include "plugins/pixels/previewer.h"

namespace strata::host {
namespace {

constexpr std::array kAmplifications{1, 2, 4, 8, 16};

// The original shows for as long as the mouse button or the space bar is down.
GtkWidget* hold_button(PictureView& view) {
  GtkWidget* button = gtk_button_new_with_label(tr("Original"));
  gtk_widget_set_tooltip_text(
      button, tr("Hold this to see the unfiltered picture, or hold the space bar in the preview."));
  const auto on_event = +[](GtkWidget*, GdkEvent* event, gpointer data) -> gboolean {
    const bool key = event->type == GDK_KEY_PRESS || event->type == GDK_KEY_RELEASE;
    const bool space = key && event->key.keyval == GDK_KEY_space;
    const bool leaves = event->type == GDK_FOCUS_CHANGE && event->focus_change.in == 0;
    if (space || leaves || event->type == GDK_BUTTON_PRESS || event->type == GDK_BUTTON_RELEASE) {
      static_cast<PictureView*>(data)->hold_original(event->type == GDK_KEY_PRESS ||
                                                     event->type == GDK_BUTTON_PRESS);
    }
    return space;
  };
  g_signal_connect(button, "event", G_CALLBACK(on_event), &view);
  return button;
}

}  // namespace

PreviewBar::PreviewBar(PictureView& view)
    : box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4)),
      enabled_(gtk_check_button_new_with_mnemonic(tr("_Preview"))),
      chooser_(gtk_combo_box_text_new()),
      amplifier_(gtk_combo_box_text_new()),
      amplifier_row_(labelled(tr("Amplif_y"), amplifier_, nullptr)),
      zoom_(gtk_label_new("")),
      status_(gtk_label_new("")) {
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(enabled_), TRUE);
  for (const int factor : kAmplifications)
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(amplifier_), format("%d×", factor).c_str());
  gtk_combo_box_set_active(GTK_COMBO_BOX(amplifier_), 0);
  gtk_widget_set_tooltip_text(amplifier_, tr("Makes faint texture visible, in the preview only."));
  gtk_label_set_ellipsize(GTK_LABEL(status_), PANGO_ELLIPSIZE_END);
  gtk_label_set_xalign(GTK_LABEL(status_), 1);

  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  pack(row, {enabled_, labelled(tr("Sho_w"), chooser_, nullptr), amplifier_row_});
  gtk_box_pack_start(GTK_BOX(row), status_, TRUE, TRUE, 0);
  pack(box_, {zoom_row(view), row});

  connect(enabled_, "toggled", [this] { on_change(); });
  connect(amplifier_, "changed", [this] { on_change(); });
  connect(chooser_, "changed", [this] {
    const std::optional<std::string> id = shown();
    gtk_widget_set_sensitive(amplifier_row_, id && offered_for_ && is_texture(*offered_for_, *id));
    on_change();
  });
}

GtkWidget* PreviewBar::zoom_row(PictureView& view) {
  GtkWidget* compare = gtk_toggle_button_new_with_label(tr("Before and after"));
  gtk_widget_set_tooltip_text(
      compare, tr("Divides the preview. Drag the line, or move it with Shift and the arrow keys."));
  connect(compare, "toggled", [&view, compare] {
    view.set_divided(gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(compare)) != 0);
  });
  gtk_label_set_width_chars(GTK_LABEL(zoom_), 6);

  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
  pack(row, {button(tr("Fit"), tr("Show the whole picture (Ctrl+0)"), [&view] { view.fit(); }),
             button("100%", tr("Show each pixel as one (Ctrl+1, or double-click the preview)"),
                    [&view] { view.actual_size(); }),
             icon_button(GIMP_ICON_ZOOM_OUT, tr("Zoom out (Ctrl+minus, or Ctrl and the wheel)"),
                         [&view] { view.step(-1); }),
             icon_button(GIMP_ICON_ZOOM_IN, tr("Zoom in (Ctrl+plus, or Ctrl and the wheel)"),
                         [&view] { view.step(1); }),
             zoom_});
  gtk_box_pack_end(GTK_BOX(row), hold_button(view), FALSE, FALSE, 0);
  gtk_box_pack_end(GTK_BOX(row), compare, FALSE, FALSE, 0);
  return row;
}

bool PreviewBar::previews() const {
  return gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(enabled_)) != 0;
}

std::optional<std::string> PreviewBar::shown() const {
  const int active = gtk_combo_box_get_active(GTK_COMBO_BOX(chooser_));
  return active < 0 ? std::nullopt : std::optional(choices_[active].id);
}

float PreviewBar::amplification() const {
  return static_cast<float>(kAmplifications[gtk_combo_box_get_active(GTK_COMBO_BOX(amplifier_))]);
}

void PreviewBar::offer_choices(const Settings& settings) {
  const std::vector<Part> choices = preview_choices(settings);
  const bool same_mode = offered_for_ && offered_for_->adjusted() == settings.adjusted();
  offered_for_ = settings;
  if (same_mode && std::ranges::equal(choices, choices_, {}, &Part::id, &Part::id)) return;
  // A split's result looks like its source, so there the structure says more.
  const std::string usual = settings.adjusted() ? kResultId : "structure";
  auto found = std::ranges::find(choices, same_mode ? shown().value_or(usual) : usual, &Part::id);
  if (found == choices.end()) found = std::ranges::find(choices, usual, &Part::id);

  gtk_combo_box_set_active(GTK_COMBO_BOX(chooser_), -1);
  for (size_t i = 0; i < choices_.size(); ++i)
    gtk_combo_box_text_remove(GTK_COMBO_BOX_TEXT(chooser_), 0);
  choices_ = choices;
  for (const Part& choice : choices_)
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(chooser_), choice.label.c_str());
  gtk_combo_box_set_active(GTK_COMBO_BOX(chooser_),
                           found == choices.end() ? 0 : static_cast<int>(found - choices.begin()));
}

void PreviewBar::show_zoom(double zoom) {
  gtk_label_set_text(GTK_LABEL(zoom_), format("%.*f%%", zoom < 0.1 ? 1 : 0, 100 * zoom).c_str());
}

void PreviewBar::show_status(const std::string& text) {
  if (text != gtk_label_get_text(GTK_LABEL(status_)))
    gtk_label_set_text(GTK_LABEL(status_), text.c_str());
}

}  // namespace strata::host
