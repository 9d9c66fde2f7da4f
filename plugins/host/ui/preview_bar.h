// The two rows of controls under the preview.
#pragma once

#include <optional>
#include <string>

#include "plugins/host/ui/picture_view.h"

namespace strata::host {

class PreviewBar {
 public:
  explicit PreviewBar(PictureView& view);

  GtkWidget* widget() const { return box_; }

  bool previews() const;
  // The id of a preview choice; nothing while they are being changed.
  std::optional<std::string> shown() const;
  float amplification() const;

  void offer_choices(const Settings& settings);
  void show_zoom(double zoom);
  void show_status(const std::string& text);

  std::function<void()> on_change = [] {};

 private:
  GtkWidget* zoom_row(PictureView& view);

  GtkWidget* box_;
  GtkWidget* enabled_;
  GtkWidget* chooser_;
  GtkWidget* amplifier_;
  GtkWidget* amplifier_row_;
  GtkWidget* zoom_;
  GtkWidget* status_;
  std::vector<Part> choices_;
  std::optional<Settings> offered_for_;
};

}  // namespace strata::host
