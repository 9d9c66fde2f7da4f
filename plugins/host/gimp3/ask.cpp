#include "plugins/host/gimp3/ask.h"

#include "common/base/text.h"
#include "plugins/host/dialog.h"
#include "plugins/host/gimp3/config.h"

namespace strata::host {
namespace {

class ConfigForm final : public Form {
 public:
  ConfigForm(const Filter& filter, GimpProcedureConfig* config) : filter_(filter), config_(config) {
    handler_ = connect(config, "notify", [this] { on_change(); });
  }
  ~ConfigForm() override { g_signal_handler_disconnect(config_, handler_); }

  Settings settings() const override { return settings_from(filter_, config_); }
  void set(const Parameter& parameter, double value) override {
    set_in_config(config_, parameter, value);
  }

  GtkWidget* control(const Parameter& parameter, GtkSizeGroup* labels) override {
    GObject* config = G_OBJECT(config_);
    if (parameter.kind == Kind::kToggle) {
      return gimp_prop_check_button_new(config, parameter.name, tr(parameter.label));
    }
    if (parameter.kind == Kind::kChoice) {
      return labelled(tr(parameter.label), gimp_prop_choice_combo_box_new(config, parameter.name),
                      labels);
    }
    GtkWidget* scale =
        gimp_prop_spin_scale_new(config, parameter.name, step_of(parameter), 5 * step_of(parameter),
                                 parameter.kind == Kind::kInteger ? 0 : parameter.digits);
    gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(scale), parameter.min, parameter.slider_end());
    return scale;
  }

  GtkWidget* preview(LayerRef layer) override {
    return gimp_drawable_preview_new_from_drawable(as_drawable(layer));
  }

 private:
  const Filter& filter_;
  GimpProcedureConfig* config_;
  gulong handler_;
};

}  // namespace

bool ask(const Filter& filter, GimpProcedure* procedure, GimpProcedureConfig* config,
         const Target& target) {
  gimp_ui_init(filter.procedure().c_str());
  GtkWidget* dialog = gimp_procedure_dialog_new(procedure, config, plain_label(filter.label).c_str());
  ConfigForm form(filter, config);
  return run_dialog(dialog, form, target,
                    [dialog] { return gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog)); });
}

}  // namespace strata::host
