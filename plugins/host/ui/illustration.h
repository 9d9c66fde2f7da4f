// Shows the picture that a survey has made of what it found.
#pragma once

#include <memory>

#include "plugins/host/ui/form.h"

namespace strata::host {

class Illustration {
 public:
  explicit Illustration(const char* tooltip);

  GtkWidget* widget() const { return area_; }
  void show(const Image& image);

 private:
  void draw(cairo_t* cairo) const;

  GtkWidget* area_;
  std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface_;
};

}  // namespace strata::host
