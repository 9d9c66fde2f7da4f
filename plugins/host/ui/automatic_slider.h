#pragma once

#include "plugins/host/ui/form.h"

namespace strata::host {

// For a setting whose 0 means automatic: a switch, and a slider that shows the value in force.
// Moving the slider turns the switch off.
class AutomaticSlider {
 public:
  AutomaticSlider(Form& form, const Parameter& parameter, GtkSizeGroup* labels);

  GtkWidget* widget() const { return box_; }
  // `survey` is the latest, or null.
  void follow(const Settings& settings, const Survey* survey);

 private:
  void choose(double value);

  Form& form_;
  const Parameter& parameter_;
  Form::Slider slider_;
  GtkWidget* switch_;
  GtkWidget* box_;
  bool following_ = false;
};

}  // namespace strata::host
