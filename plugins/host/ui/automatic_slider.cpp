#include "plugins/host/ui/automatic_slider.h"

#include <algorithm>
#include <cmath>

#include "common/base/text.h"

namespace strata::host {
namespace {

// 0 if it is not known yet.
double found_for(const Parameter& parameter, const Settings& settings, const Survey* survey) {
  if (survey == nullptr) return 0;
  if (parameter.kind == Kind::kInteger) return survey->size;
  for (const Mark& mark : settings.filter().marks(settings, *survey)) {
    if (std::string_view(mark.parameter) == parameter.name) return mark.time;
  }
  return 0;
}

}  // namespace

AutomaticSlider::AutomaticSlider(Form& form, const Parameter& parameter, GtkSizeGroup* labels)
    : form_(form),
      parameter_(parameter),
      slider_(form.slider(parameter, labels)),
      switch_(gtk_check_button_new_with_label(tr("Automatic"))),
      box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 2)) {
  gtk_widget_set_tooltip_text(switch_, tr("The filter chooses this, and shows what it chose."));
  GtkWidget* under = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  gtk_box_pack_end(GTK_BOX(under), switch_, FALSE, FALSE, 0);
  pack(box_, {slider_.widget, under});
  connect(slider_.adjustment, "value-changed", [this] {
    if (!following_) choose(gtk_adjustment_get_value(slider_.adjustment));
  });
  connect(switch_, "toggled", [this] {
    if (following_) return;
    if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(switch_)) != 0)
      return form_.set(parameter_, 0);
    choose(gtk_adjustment_get_value(slider_.adjustment));
  });
}

void AutomaticSlider::choose(double value) {
  const double units = parameter_.kind == Kind::kInteger ? 1 : std::pow(10, parameter_.digits);
  form_.set(parameter_, std::clamp(std::round(value * units) / units, 1 / units, parameter_.max));
}

void AutomaticSlider::follow(const Settings& settings, const Survey* survey) {
  const double given = settings.real(parameter_.name);
  const double value = given > 0 ? given : found_for(parameter_, settings, survey);
  // To the digits that its field shows, or the field would round it when it loses the focus.
  const double units = parameter_.kind == Kind::kInteger ? 1 : std::pow(10, parameter_.digits);
  following_ = true;
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(switch_), given == 0);
  if (value > 0) gtk_adjustment_set_value(slider_.adjustment, std::round(value * units) / units);
  following_ = false;
}

}  // namespace strata::host
