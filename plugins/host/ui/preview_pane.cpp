#include "plugins/host/ui/preview_pane.h"

#include <algorithm>
#include <utility>

#include "common/base/text.h"

namespace strata::host {
namespace {

// Shown around a selection, so that its border can be seen.
constexpr int kSelectionBorderPixels = 8, kLeastRepairBorderPixels = 200;
constexpr guint kPollMilliseconds = 15;
// The whole picture, which lies under the frames, has about so many pixels each way.
constexpr int kWholePixels = 600;

Sight all_of(const Rect& bounds) {
  Sight sight{bounds};
  while (std::max(bounds.width, bounds.height) >> sight.octaves > 2 * kWholePixels) ++sight.octaves;
  return sight;
}

Rect first_view_of(const Source& source, const Filter& filter) {
  if (filter.selecting == Selecting::kGivesSample) return source.bounds();
  const Rect selected = source.selected();
  // A repair is judged against its surroundings.
  const int beside = filter.selecting == Selecting::kMarksHoles
                         ? std::max({selected.width, selected.height, kLeastRepairBorderPixels})
                         : 0;
  return source.around(selected, {kSelectionBorderPixels + beside});
}

}  // namespace

PreviewPane::Subject::Subject(const std::shared_ptr<const Target>& read)
    : target(read),
      previewer(read->source, space_of(read->image, read->source.encoding().format())) {}

PreviewPane::PreviewPane(Form& form, const std::shared_ptr<const Target>& target)
    : form_(form),
      subject_(std::make_shared<Subject>(target)),
      donors_(*target),
      view_(first_view_of(target->source, form.filter()), target->source),
      bar_(view_),
      box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6)),
      worker_(gegl_executor()) {
  gtk_box_pack_start(GTK_BOX(box_), view_.widget(), TRUE, TRUE, 0);
  pack(box_, {bar_.widget()});
  view_.on_moved = bar_.on_change = [this] { request_soon(); };
}

PreviewPane::~PreviewPane() { close(); }

void PreviewPane::close() {
  closed_ = true;
  worker_.submit({});
  for (guint* source : {&idle_, &timer_}) {
    if (*source != 0) g_source_remove(std::exchange(*source, 0));
  }
}

void PreviewPane::set_target(const std::shared_ptr<const Target>& target) {
  auto subject = std::make_shared<Subject>(target);
  {
    const std::lock_guard lock(mutex_);
    subject_ = std::move(subject);
    post_ = {};
  }
  donors_.emplace(*target);
  view_.set_source(first_view_of(target->source, form_.filter()), target->source);
}

void PreviewPane::settings_changed() {
  bar_.offer_choices(form_.settings());
  request_soon();
}

// A preset changes many settings at once, and a label may not change while sizes are given out.
void PreviewPane::request_soon() {
  if (closed_ || idle_ != 0) return;
  const auto now = +[](gpointer data) -> gboolean {
    auto* self = static_cast<PreviewPane*>(data);
    self->idle_ = 0;
    self->request();
    return FALSE;
  };
  idle_ = g_idle_add_full(G_PRIORITY_HIGH_IDLE, now, this, nullptr);
}

void PreviewPane::request() {
  if (!gtk_widget_get_realized(view_.widget())) return;
  const Viewport& viewport = view_.viewport();
  const Sight sight{viewport.visible(), viewport.octaves(), bar_.shown().value_or(""),
                    bar_.amplification()};
  bar_.show_zoom(viewport.zoom());
  if (!view_.has(PictureView::kWhole)) {
    const Sight whole = all_of(subject_->target->source.bounds());
    view_.show(PictureView::kWhole, subject_->previewer.glimpse(whole), whole.octaves);
  }
  std::optional<Settings> settings;
  std::vector<NamedPicture> donors;
  std::string refusal;
  if (bar_.previews())
    refusal = failure_of([&] { donors = donors_->read(settings.emplace(form_.settings())); });
  if (!refusal.empty()) on_survey(nullptr, refusal);
  if (!bar_.previews() || !refusal.empty()) {
    settings.reset();
    view_.clear(PictureView::kFiltered);
  }
  const bool lacks_original = !view_.has(PictureView::kOriginal);
  worker_.submit([this, subject = subject_, number = ++requests_, settings, donors, sight,
                  lacks_original](const Context& context) {
    if (lacks_original) subject->posted_original = {};
    subject->previewer.use_donors(donors);
    const std::string error = failure_of([&] { work(*subject, settings, sight, context); });
    const std::lock_guard lock(mutex_);
    if (!error.empty() && subject == subject_) post_.finding = {nullptr, error};
    post_.finished = number;
  });
  if (timer_ != 0) return;
  timer_ = g_timeout_add(
      kPollMilliseconds,
      [](gpointer self) -> gboolean { return !static_cast<PreviewPane*>(self)->collect(); }, this);
}

// From the quickest to the truest.
void PreviewPane::work(Subject& subject, const std::optional<Settings>& settings,
                       const Sight& sight, const Context& context) {
  const auto post = [this, &subject]<class Value>(std::optional<Value> Post::*slot, Value value) {
    const std::lock_guard lock(mutex_);
    if (&subject == subject_.get()) post_.*slot = std::move(value);
  };
  if (subject.posted_original.rect != sight.rect ||
      subject.posted_original.octaves != sight.octaves) {
    post(&Post::original, Frame{subject.previewer.original(sight, context.quiet()), sight.octaves});
    subject.posted_original = sight;
  }
  if (!settings) return;
  if (std::optional<Pixels> draft = subject.previewer.draft(*settings, sight, context.quiet()))
    post(&Post::filtered, Frame{std::move(*draft), sight.octaves});
  post(&Post::finding, Finding{subject.previewer.survey(*settings, context.part(0, 0.2))});
  post(&Post::filtered,
       Frame{subject.previewer.render(*settings, sight, context.part(0.2, 1)), sight.octaves});
}

// Shows what has come, and says whether that was all.
bool PreviewPane::collect() {
  std::unique_lock lock(mutex_);
  const Post post = std::exchange(post_, {});
  lock.unlock();
  if (post.original)
    view_.show(PictureView::kOriginal, post.original->pixels, post.original->octaves);
  if (post.filtered && bar_.previews())
    view_.show(PictureView::kFiltered, post.filtered->pixels, post.filtered->octaves);
  if (post.finding) {
    on_survey(post.finding->survey, post.finding->error);
    if (!post.finding->error.empty()) view_.clear(PictureView::kFiltered);
  }
  const bool done = post.finished == requests_;
  bar_.show_status(
      done ? "" : format("%s %d%%", tr("Computing…"), static_cast<int>(100 * worker_.progress())));
  view_.show_progress(done ? std::nullopt : std::optional(worker_.progress()));
  if (done) timer_ = 0;
  return done;
}

}  // namespace strata::host
