// The dialog's preview, which asks for frames and shows them as they come.
#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "common/image/latest_only.h"
#include "plugins/host/document/donors.h"
#include "plugins/host/ui/preview_bar.h"
#include "plugins/pixels/previewer.h"

namespace strata::host {

// Frames are computed on another thread, which never touches GTK or libgimp. The last frame stays
// on screen until the next is ready.
class PreviewPane {
 public:
  PreviewPane(Form& form, const std::shared_ptr<const Target>& target);
  ~PreviewPane();

  GtkWidget* widget() const { return box_; }
  PictureView& view() { return view_; }
  void set_target(const std::shared_ptr<const Target>& target);
  void settings_changed();
  // Before the widgets are destroyed.
  void close();

  // What the filter has measured, if anything, or why it failed.
  std::function<void(const std::shared_ptr<const Survey>&, const std::string& error)> on_survey;

 private:
  // All that goes with one source. The other thread holds on to it while it works.
  struct Subject {
    explicit Subject(const std::shared_ptr<const Target>& read);

    std::shared_ptr<const Target> target;
    Previewer previewer;
    Sight posted_original;  // Only for the other thread.
  };
  struct Frame {
    Pixels pixels;
    int octaves;
  };
  struct Finding {
    std::shared_ptr<const Survey> survey;
    std::string error;
  };
  // What the other thread has made since it was last looked at.
  struct Post {
    std::optional<Frame> original, filtered;
    std::optional<Finding> finding;
    int finished = 0;  // The number of a request.
  };

  void request_soon();
  void request();
  void work(Subject& subject, const std::optional<Settings>& settings, const Sight& sight,
            const Context& context);
  bool collect();

  Form& form_;
  std::shared_ptr<Subject> subject_;  // It changes under the mutex.
  std::optional<DonorReader> donors_;
  PictureView view_;
  PreviewBar bar_;
  GtkWidget* box_;
  bool closed_ = false;
  int requests_ = 0;
  guint idle_ = 0;
  guint timer_ = 0;

  std::mutex mutex_;
  Post post_;
  LatestOnly worker_;  // Last, so that it stops before what it uses is gone.
};

}  // namespace strata::host
