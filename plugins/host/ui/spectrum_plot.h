// The plot of a picture's spectrum, with cuts that can be dragged.
#pragma once

#include <memory>
#include <vector>

#include "plugins/host/ui/form.h"

namespace strata::host {

class SpectrumPlot {
 public:
  explicit SpectrumPlot(Form& form);

  GtkWidget* widget() const { return area_; }
  void show(std::shared_ptr<const Survey> survey);
  void settings_changed() { gtk_widget_queue_draw(area_); }

 private:
  std::vector<Mark> marks() const;
  double x_of(double time) const;
  void draw(cairo_t* cairo) const;
  bool handle(const GdkEvent& event);
  void set(const char* name, double time);

  Form& form_;
  GtkWidget* area_;
  std::shared_ptr<const Survey> survey_;
  int dragged_ = -1;
};

}  // namespace strata::host
