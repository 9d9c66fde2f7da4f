// The dialog's preview, with its choice of what to show.
#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "common/image/latest_only.h"
#include "plugins/host/document/donors.h"
#include "plugins/host/ui/form.h"
#include "plugins/pixels/previewer.h"

namespace strata::host {

// Frames are computed on another thread, which never touches GTK or libgimp. The last frame stays
// on screen until the next is ready.
class PreviewPane {
 public:
  PreviewPane(Form& form, const Target& target);
  ~PreviewPane();

  GtkWidget* widget() const { return box_; }
  void settings_changed();

  // With each frame: what the filter has measured, if anything, or why it failed.
  std::function<void(const std::shared_ptr<const Survey>&, const std::string& error)> on_frame;

 private:
  struct Frame {
    int request = 0;
    Pixels pixels;
    std::string error;
    std::shared_ptr<const Survey> survey;
  };

  Rect visible() const;
  void offer_choices(const Settings& settings);
  void request();
  bool collect();

  Form& form_;
  DonorReader donors_;
  GtkWidget* box_;
  GtkWidget* preview_;
  GtkWidget* chooser_;
  GtkWidget* status_;
  std::vector<Part> choices_;
  std::optional<bool> was_adjusted_;
  int requests_ = 0;
  guint timer_ = 0;

  std::mutex mutex_;
  std::optional<Frame> finished_;
  Previewer previewer_;
  LatestOnly worker_;  // Last, so that it stops before what it uses is gone.
};

}  // namespace strata::host
