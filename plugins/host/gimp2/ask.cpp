#include "plugins/host/gimp2/ask.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/base/text.h"
#include "plugins/host/ui/dialog.h"

namespace strata::host {
namespace {

constexpr int kResponseReset = 1;
constexpr int kSliderWidth = 110;

class WidgetForm final : public Form {
 public:
  explicit WidgetForm(Settings settings) : settings_(std::move(settings)) {}

  Settings values() const override { return settings_; }
  void set(const Parameter& parameter, double value) override {
    const auto setter = setters_.find(&parameter);
    if (setter == setters_.end()) return changed(parameter, value);
    setter->second(value);
  }

  GtkWidget* control(const Parameter& parameter, GtkSizeGroup* labels) override {
    GtkWidget* widget = parameter.kind == Kind::kToggle  ? check_box(parameter)
                        : parameter.kind == Kind::kLayer ? layer_chooser(parameter, labels)
                        : !parameter.choices.empty()     ? combo_box(parameter, labels)
                                                         : tied_slider(parameter, labels);
    gimp_help_set_help_data(widget, tr(parameter.tooltip), nullptr);
    set(parameter, settings_.real(parameter.name));
    return widget;
  }

  Slider slider(const Parameter& parameter, GtkSizeGroup* labels) override {
    GtkWidget* table = gtk_table_new(1, 3, FALSE);
    gtk_table_set_col_spacings(GTK_TABLE(table), 6);
    auto* adjustment = GTK_ADJUSTMENT(gimp_scale_entry_new(
        GTK_TABLE(table), 0, 0, tr(parameter.label), kSliderWidth, 6, parameter.initial,
        parameter.min, parameter.slider_end(), parameter.step(), 5 * parameter.step(),
        parameter.kind == Kind::kInteger ? 0 : parameter.digits, FALSE, parameter.min,
        parameter.max, tr(parameter.tooltip), nullptr));
    if (labels != nullptr)
      gtk_size_group_add_widget(labels, GTK_WIDGET(GIMP_SCALE_ENTRY_LABEL(adjustment)));
    return {table, adjustment};
  }

 private:
  void changed(const Parameter& parameter, double value) {
    settings_.set(parameter.name, value);
    on_change();
  }

  GtkWidget* check_box(const Parameter& parameter) {
    auto* button = GTK_TOGGLE_BUTTON(gtk_check_button_new_with_mnemonic(tr(parameter.label)));
    setters_[&parameter] = [button](double on) { gtk_toggle_button_set_active(button, on != 0); };
    connect(button, "toggled", [this, &parameter, button] {
      changed(parameter, gtk_toggle_button_get_active(button));
    });
    return GTK_WIDGET(button);
  }

  GtkWidget* combo_box(const Parameter& parameter, GtkSizeGroup* labels) {
    GtkComboBox* combo = choice_combo_box(
        parameter, [this, &parameter](double value) { changed(parameter, value); });
    setters_[&parameter] = [&parameter, combo](double value) {
      gtk_combo_box_set_active(combo, parameter.choice_of(value));
    };
    return labelled(tr(parameter.label), GTK_WIDGET(combo), labels);
  }

  GtkWidget* layer_chooser(const Parameter& parameter, GtkSizeGroup* labels) {
    GtkWidget* combo = layer_combo_box(gimp_layer_combo_box_new(nullptr, nullptr), parameter);
    setters_[&parameter] = [combo](double id) {
      // The layer of the last values may be gone.
      gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(combo), layer_from_id(static_cast<int>(id)));
    };
    connect(combo, "changed", [this, &parameter, combo] { changed(parameter, chosen_in(combo)); });
    return labelled(tr(parameter.label), combo, labels);
  }

  GtkWidget* tied_slider(const Parameter& parameter, GtkSizeGroup* labels) {
    const bool whole = parameter.kind == Kind::kInteger;
    const Slider made = slider(parameter, labels);
    GtkAdjustment* adjustment = made.adjustment;
    setters_[&parameter] = [adjustment](double value) {
      gtk_adjustment_set_value(adjustment, value);
    };
    connect(adjustment, "value-changed", [this, &parameter, adjustment, whole] {
      const double value = gtk_adjustment_get_value(adjustment);
      changed(parameter,
              std::clamp(whole ? std::round(value) : value, parameter.min, parameter.max));
    });
    return made.widget;
  }

  Settings settings_;
  std::map<const Parameter*, std::function<void(double)>> setters_;
};

}  // namespace

std::optional<Settings> ask(const Settings& settings, const ReadTarget& read) {
  const Filter& filter = settings.filter();
  const std::string procedure = filter.procedure();
  gimp_ui_init(procedure.c_str(), TRUE);
  GtkWidget* dialog =
      gimp_dialog_new(plain_label(filter.label).c_str(), procedure.c_str(), nullptr,
                      GtkDialogFlags{}, nullptr, procedure.c_str(), tr("_Reset"), kResponseReset,
                      tr("_Cancel"), GTK_RESPONSE_CANCEL, tr("_OK"), GTK_RESPONSE_OK, nullptr);
  gtk_dialog_set_alternative_button_order(GTK_DIALOG(dialog), kResponseReset, GTK_RESPONSE_OK,
                                          GTK_RESPONSE_CANCEL, -1);
  gimp_window_set_transient(GTK_WINDOW(dialog));

  WidgetForm form(settings);
  const bool accepted = run_dialog(dialog, form, read, [&] {
    int response = gimp_dialog_run(GIMP_DIALOG(dialog));
    for (; response == kResponseReset; response = gimp_dialog_run(GIMP_DIALOG(dialog))) {
      for (const Parameter& parameter : filter.parameters) form.set(parameter, parameter.initial);
    }
    // A number that is still being typed counts when it loses the focus.
    gtk_window_set_focus(GTK_WINDOW(dialog), nullptr);
    return response == GTK_RESPONSE_OK;
  });
  return accepted ? std::optional(form.settings()) : std::nullopt;
}

}  // namespace strata::host
