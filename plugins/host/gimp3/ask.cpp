#include "plugins/host/gimp3/ask.h"

#include "common/base/text.h"
#include "plugins/host/gimp3/config.h"
#include "plugins/host/ui/dialog.h"

namespace strata::host {
namespace {

class ConfigForm final : public Form {
 public:
  ConfigForm(const Filter& filter, GimpProcedureConfig* config) : filter_(filter), config_(config) {
    handlers_.push_back(connect(config, "notify", [this] { on_change(); }));
  }
  ~ConfigForm() override {
    for (const gulong handler : handlers_) g_signal_handler_disconnect(config_, handler);
  }

  Settings values() const override { return settings_from(filter_, config_); }
  void set(const Parameter& parameter, double value) override {
    set_in_config(config_, parameter, value);
  }

  std::optional<Settings> saved_by_gimp() const override {
    const Ref<GFile> file(gimp_directory_file(
        "plug-in-settings", format("%s.default", G_OBJECT_TYPE_NAME(config_)).c_str(), nullptr));
    const Ref<GimpProcedureConfig> saved(
        gimp_procedure_create_config(gimp_procedure_config_get_procedure(config_)));
    if (gimp_config_deserialize_file(GIMP_CONFIG(saved.get()), file.get(), nullptr, nullptr) == 0)
      return {};
    return settings_from(filter_, saved.get());
  }

  GtkWidget* control(const Parameter& parameter, GtkSizeGroup* labels) override {
    GObject* config = G_OBJECT(config_);
    if (parameter.kind == Kind::kToggle) {
      return gimp_prop_check_button_new(config, parameter.name, tr(parameter.label));
    }
    if (parameter.kind == Kind::kLayer) {
      GtkWidget* combo =
          layer_combo_box(gimp_layer_combo_box_new(nullptr, nullptr, nullptr), parameter);
      const auto follow = [this, &parameter, combo] {
        gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(combo),
                                      settings().integer(parameter.name));
      };
      follow();
      handlers_.push_back(connect(config, "notify", follow));
      connect(combo, "changed", [this, &parameter, combo] {
        if (chosen_in(combo) != settings().integer(parameter.name))
          set(parameter, chosen_in(combo));
      });
      return labelled(tr(parameter.label), combo, labels);
    }
    if (parameter.kind == Kind::kChoice) {
      return labelled(tr(parameter.label), gimp_prop_choice_combo_box_new(config, parameter.name),
                      labels);
    }
    if (!parameter.choices.empty()) {
      GtkComboBox* combo = choice_combo_box(parameter, [this, &parameter](double value) {
        if (value != settings().real(parameter.name)) set(parameter, value);
      });
      const auto follow = [this, &parameter, combo] {
        gtk_combo_box_set_active(combo, parameter.choice_of(settings().real(parameter.name)));
      };
      follow();
      handlers_.push_back(connect(config, "notify", follow));
      return labelled(tr(parameter.label), GTK_WIDGET(combo), labels);
    }
    GtkWidget* scale =
        gimp_prop_spin_scale_new(config, parameter.name, parameter.step(), 5 * parameter.step(),
                                 parameter.kind == Kind::kInteger ? 0 : parameter.digits);
    gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(scale), parameter.min, parameter.slider_end());
    return scale;
  }

  Slider slider(const Parameter& parameter, GtkSizeGroup* /*labels*/) override {
    GtkAdjustment* adjustment = gtk_adjustment_new(parameter.initial, parameter.min, parameter.max,
                                                   parameter.step(), 5 * parameter.step(), 0);
    GtkWidget* scale = gimp_spin_scale_new(adjustment, tr(parameter.label),
                                           parameter.kind == Kind::kInteger ? 0 : parameter.digits);
    gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(scale), parameter.min, parameter.slider_end());
    gtk_widget_set_tooltip_text(scale, tr(parameter.tooltip));
    return {scale, adjustment};
  }

 private:
  const Filter& filter_;
  GimpProcedureConfig* config_;
  std::vector<gulong> handlers_;
};

// Load Saved Settings and Save Settings. libgimp has no switch for them.
void hide_own_buttons(GtkWidget* dialog) {
  gtk_container_foreach(
      GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(dialog))),
      [](GtkWidget* child, gpointer) {
        if (GTK_IS_BUTTON_BOX(child)) gtk_widget_hide(child);
      },
      nullptr);
}

}  // namespace

std::optional<Settings> ask(const Filter& filter, GimpProcedure* procedure,
                            GimpProcedureConfig* config, const ReadTarget& read) {
  gimp_ui_init(filter.procedure().c_str());
  GtkWidget* dialog =
      gimp_procedure_dialog_new(procedure, config, plain_label(filter.label).c_str());
  hide_own_buttons(dialog);
  ConfigForm form(filter, config);
  const bool accepted = run_dialog(dialog, form, read, [dialog] {
    return gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog));
  });
  return accepted ? std::optional(form.settings()) : std::nullopt;
}

}  // namespace strata::host
