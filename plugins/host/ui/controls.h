// A filter's settings: how much of the texture, then what counts as texture, then the advanced
// ones.
#pragma once

#include <list>
#include <utility>
#include <vector>

#include "plugins/host/ui/automatic_slider.h"

namespace strata::host {

class Controls {
 public:
  explicit Controls(Form& form);

  GtkWidget* widget() const { return box_; }
  // For what the filter has found: under the usual settings, or among the advanced ones.
  void add(GtkWidget* widget, bool advanced);
  // Ahead of the usual settings.
  void add_first(GtkWidget* widget);

  void settings_changed();
  void show(std::shared_ptr<const Survey> survey);

 private:
  Form& form_;
  GtkWidget* box_;
  GtkWidget* usual_;
  GtkWidget* advanced_ = nullptr;
  std::vector<std::pair<const Parameter*, GtkWidget*>> controls_;
  std::list<AutomaticSlider> automatic_;
  std::shared_ptr<const Survey> survey_;
  Settings before_;
};

}  // namespace strata::host
