#include "plugins/host/ui/preset_bar.h"

#include <algorithm>

#include "common/base/text.h"

namespace strata::host {
namespace {

bool alike(const Settings& a, const Settings& b) {
  constexpr double kRounding = 1e-9;
  return std::ranges::all_of(a.filter().parameters, [&](const Parameter& one) {
    return one.belongs_to_picture() || std::abs(a.real(one.name) - b.real(one.name)) < kRounding;
  });
}

// Nothing if the user cancels.
std::string ask_for_name(GtkWidget* parent, const std::string& offered) {
  GtkWidget* dialog = gimp_dialog_new(
      tr("Save Preset"), "strata-preset", gtk_widget_get_toplevel(parent), GTK_DIALOG_MODAL,
      nullptr, nullptr, tr("_Cancel"), GTK_RESPONSE_CANCEL, tr("_OK"), GTK_RESPONSE_OK, nullptr);
  GtkWidget* entry = gtk_entry_new();
  gtk_entry_set_text(GTK_ENTRY(entry), offered.c_str());
  gtk_entry_set_activates_default(GTK_ENTRY(entry), TRUE);
  gtk_dialog_set_default_response(GTK_DIALOG(dialog), GTK_RESPONSE_OK);
  GtkWidget* row = labelled(tr("_Name"), entry, nullptr);
  gtk_container_set_border_width(GTK_CONTAINER(row), 12);
  pack(gtk_dialog_get_content_area(GTK_DIALOG(dialog)), {row});
  gtk_widget_show_all(row);
  gtk_widget_grab_focus(entry);
  const bool accepted = gimp_dialog_run(GIMP_DIALOG(dialog)) == GTK_RESPONSE_OK;
  g_autofree gchar* name = g_strdup(accepted ? gtk_entry_get_text(GTK_ENTRY(entry)) : "");
  gtk_widget_destroy(dialog);
  return g_strstrip(name);
}

}  // namespace

PresetBar::PresetBar(Form& form)
    : form_(form),
      combo_(gtk_combo_box_text_new()),
      delete_(icon_button(GIMP_ICON_EDIT_DELETE, tr("Delete this preset of yours"),
                          [this] { forget(); })),
      row_(labelled(tr("Preset"), combo_, nullptr)) {
  // A long name must not widen the dialog.
  GList* cells = gtk_cell_layout_get_cells(GTK_CELL_LAYOUT(combo_));
  g_object_set(cells->data, "ellipsize", PANGO_ELLIPSIZE_END, nullptr);
  g_list_free(cells);
  pack(row_, {icon_button(GIMP_ICON_DOCUMENT_SAVE,
                          tr("Save these settings as a preset of your own"), [this] { save(); }),
              delete_});
  connect(combo_, "changed", [this] { choose(); });
  reload();
}

void PresetBar::reload() {
  const Filter& filter = form_.filter();
  presets_ = {{"", tr("Default"), Settings(filter)}};
  std::ranges::move(store::described_presets(filter), std::back_inserter(presets_));
  if (const std::optional<Settings> saved = form_.saved_by_gimp())
    presets_.push_back({"", tr("Saved settings"), *saved});
  tell(failure_of([&] { store::add_own_presets(filter, presets_); }));
  following_ = true;
  gtk_list_store_clear(GTK_LIST_STORE(gtk_combo_box_get_model(GTK_COMBO_BOX(combo_))));
  gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(combo_), tr("Custom"));
  for (const store::NamedSettings& preset : presets_)
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(combo_), preset.label.c_str());
  following_ = false;
  settings_changed();
}

const store::NamedSettings* PresetBar::chosen() const {
  const int active = gtk_combo_box_get_active(GTK_COMBO_BOX(combo_));
  return active < 1 ? nullptr : &presets_[active - 1];
}

void PresetBar::settings_changed() {
  if (following_) return;
  const Settings settings = form_.settings();
  if (chosen() == nullptr || !alike(chosen()->settings, settings)) {
    // The user's own come last, and win.
    int active = static_cast<int>(presets_.size());
    while (active > 0 && !alike(presets_[active - 1].settings, settings)) --active;
    following_ = true;
    gtk_combo_box_set_active(GTK_COMBO_BOX(combo_), active);
    following_ = false;
  }
  gtk_widget_set_sensitive(delete_, chosen() != nullptr && chosen()->own);
}

void PresetBar::choose() {
  const store::NamedSettings* preset = chosen();
  if (following_ || preset == nullptr) return;
  following_ = true;
  form_.assign(preset->settings);
  following_ = false;
  settings_changed();
}

void PresetBar::save() {
  const std::string name =
      ask_for_name(row_, chosen() != nullptr && chosen()->own ? chosen()->name : "");
  if (name.empty()) return;
  tell(failure_of([&] { store::save_preset(name, form_.settings()); }));
  reload();
}

void PresetBar::forget() {
  // The button is about to go grey.
  gtk_widget_grab_focus(combo_);
  tell(failure_of([&] { store::delete_preset(chosen()->name, form_.filter()); }));
  reload();
}

}  // namespace strata::host
