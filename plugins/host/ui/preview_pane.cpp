#include "plugins/host/ui/preview_pane.h"

#include <algorithm>
#include <new>
#include <utility>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/host/ui/source_view.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

// Large enough to judge texture by, while the dialog still fits a 1366×768 screen.
constexpr int kPreviewWidth = 680;
constexpr int kPreviewHeight = 460;
constexpr guint kPollMilliseconds = 15;

// What went wrong in `work`, or nothing.
std::string failure_of(const std::function<void()>& work) {
  try {
    work();
    return "";
  } catch (const Error& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return out_of_memory_message();
  }
}

}  // namespace

PreviewPane::PreviewPane(Form& form, const Target& target)
    : form_(form),
      donors_(target),
      box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4)),
      preview_(
          source_view(target.source, space_of(target.image, target.source.encoding().format()))),
      chooser_(gtk_combo_box_text_new()),
      status_(gtk_label_new("")),
      previewer_(target.source, space_of(target.image, target.source.encoding().format())),
      worker_(gegl_executor()) {
  const Rect selected = target.source.selected();
  constexpr int kFrame = 4;
  gtk_widget_set_size_request(gtk_widget_get_parent(gimp_preview_get_area(GIMP_PREVIEW(preview_))),
                              std::min(selected.width, kPreviewWidth) + kFrame,
                              std::min(selected.height, kPreviewHeight) + kFrame);
  gtk_label_set_ellipsize(GTK_LABEL(status_), PANGO_ELLIPSIZE_END);
  gtk_label_set_xalign(GTK_LABEL(status_), 0);

  GtkWidget* controls = gimp_preview_get_controls(GIMP_PREVIEW(preview_));
  gtk_box_pack_start(GTK_BOX(controls), labelled(tr("Sho_w"), chooser_, nullptr), FALSE, FALSE, 6);
  gtk_box_pack_start(GTK_BOX(controls), status_, TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(box_), preview_, TRUE, TRUE, 0);

  connect(preview_, "invalidated", [this] { request(); });
  connect(chooser_, "changed", [this] { request(); });
}

PreviewPane::~PreviewPane() {
  if (timer_ != 0) g_source_remove(timer_);
}

void PreviewPane::settings_changed() {
  offer_choices(form_.settings());
  request();
}

void PreviewPane::offer_choices(const Settings& settings) {
  const std::vector<Part> choices = preview_choices(settings);
  if (was_adjusted_ == settings.adjusted() &&
      std::ranges::equal(choices, choices_, {}, &Part::id, &Part::id)) {
    return;
  }
  // A split's result looks like its source, so there the structure says more.
  const int active = gtk_combo_box_get_active(GTK_COMBO_BOX(chooser_));
  const std::string usual = settings.adjusted() ? "result" : "structure";
  const std::string shown = was_adjusted_ == settings.adjusted() ? choices_[active].id : usual;
  auto found = std::ranges::find(choices, shown, &Part::id);
  if (found == choices.end()) found = std::ranges::find(choices, usual, &Part::id);

  for (size_t i = 0; i < choices_.size(); ++i)
    gtk_combo_box_text_remove(GTK_COMBO_BOX_TEXT(chooser_), 0);
  choices_ = choices;
  was_adjusted_ = settings.adjusted();
  for (const Part& choice : choices_) {
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(chooser_), choice.label.c_str());
  }
  gtk_combo_box_set_active(GTK_COMBO_BOX(chooser_),
                           found == choices.end() ? 0 : static_cast<int>(found - choices.begin()));
}

Rect PreviewPane::visible() const {
  Rect rect;
  gimp_preview_get_position(GIMP_PREVIEW(preview_), &rect.x, &rect.y);
  gimp_preview_get_size(GIMP_PREVIEW(preview_), &rect.width, &rect.height);
  return rect;
}

void PreviewPane::request() {
  const int active = gtk_combo_box_get_active(GTK_COMBO_BOX(chooser_));
  const Rect rect = visible();
  if (active < 0 || rect.empty() || !gimp_preview_get_update(GIMP_PREVIEW(preview_))) return;

  Settings settings = form_.settings();
  const std::string refusal = failure_of([&] { donors_.attach(settings); });
  worker_.submit([this, number = ++requests_, settings, rect, refusal,
                  shown = choices_[active].id](const Context& context) {
    Frame frame{.request = number, .error = refusal};
    if (refusal.empty()) {
      frame.error =
          failure_of([&] { frame.pixels = previewer_.render(settings, rect, shown, context); });
    }
    if (frame.error.empty()) frame.survey = previewer_.survey();
    const std::lock_guard lock(mutex_);
    finished_ = std::move(frame);
  });
  if (timer_ != 0) return;
  timer_ = g_timeout_add(
      kPollMilliseconds,
      [](gpointer self) -> gboolean { return !static_cast<PreviewPane*>(self)->collect(); }, this);
}

// Draws the frame that was asked for last, if it is ready, and says whether it was.
bool PreviewPane::collect() {
  std::unique_lock lock(mutex_);
  const std::optional<Frame> frame = std::exchange(finished_, std::nullopt);
  lock.unlock();
  if (!frame || frame->request != requests_) {
    gtk_label_set_text(GTK_LABEL(status_), tr("Computing…"));
    return false;
  }
  timer_ = 0;
  gtk_label_set_text(GTK_LABEL(status_), "");
  on_frame(frame->survey, frame->error);
  if (!frame->error.empty()) gimp_preview_draw(GIMP_PREVIEW(preview_));
  if (frame->pixels.rect() == visible() && gimp_preview_get_update(GIMP_PREVIEW(preview_)))
    show_in(gimp_preview_get_area(GIMP_PREVIEW(preview_)), frame->pixels);
  return true;
}

}  // namespace strata::host
