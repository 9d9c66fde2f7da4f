#include "plugins/gegl/live.h"

#include <algorithm>
#include <map>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "common/image/frame.h"
#include "plugins/gegl/buffer_picture.h"
#include "plugins/gegl/structure_cache.h"
#include "plugins/pixels/gegl_support.h"
#include "plugins/pixels/render.h"

namespace strata::live {
namespace {

// Asking the system for its free memory costs as much as filtering fewer pixels.
constexpr int64_t kLeastCheckedPixels = 1 << 22;
// A local filter works in blocks. Smaller ones are mostly margin, and larger ones leave the cache.
constexpr int kBlockPixels = 768;
constexpr int kBlockMargins = 5;

// It has a quarter of what the user lets GIMP's tile cache have, and lasts as long as the process.
StructureCache& cache() {
  constexpr std::chrono::seconds kPatience{60};
  const auto budget = [] {
    guint64 tile_cache = 0;
    g_object_get(gegl_config(), "tile-cache-size", &tile_cache, nullptr);
    return static_cast<int64_t>(
        std::clamp<guint64>(tile_cache / 4, guint64{320} << 20, guint64{2} << 30));
  };
  static StructureCache& shared = *new StructureCache(budget(), kPatience);
  return shared;
}

// In reading order.
std::vector<Rect> squares_of(const Rect& rect, int side) {
  std::vector<Rect> squares;
  for (int y = rect.y; y < rect.bottom(); y += side) {
    for (int x = rect.x; x < rect.right(); x += side)
      squares.push_back(Rect{x, y, side, side}.intersection(rect));
  }
  return squares;
}

}  // namespace

Filter as_operation(Filter filter) {
  constexpr int kLastRevision = 999;
  filter.name = filter.live.name;
  // Users' files hold the look that this gave.
  filter.revisions.front().neighbours = Neighbours::kByLongerSide;
  if (!filter.live.stores_revision) return filter;
  filter.parameters.push_back(
      {.name = "revision",
       .label = N_("Revision"),
       .tooltip = N_("Which version of the filter's look this is. A saved picture keeps its own."),
       .kind = Kind::kInteger,
       .initial = static_cast<double>(filter.revisions.size()),
       .min = 1,
       .max = kLastRevision,
       .stage = Stage::kSurvey});
  return filter;
}

const Babl* working_format(const Babl* source) {
  const int flags = source == nullptr ? 0 : babl_get_model_flags(source);
  const bool grey = (flags & BABL_MODEL_FLAG_GRAY) != 0;
  if (!grey && (flags & BABL_MODEL_FLAG_RGB) == 0) return babl_format("R'G'B'A float");
  const char* curve = (flags & BABL_MODEL_FLAG_LINEAR) != 0       ? ""
                      : (flags & BABL_MODEL_FLAG_PERCEPTUAL) != 0 ? "~"
                                                                  : "'";
  const std::string colours =
      grey ? format("Y%s", curve) : format("R%sG%sB%s", curve, curve, curve);
  // See Encoding::needs_alpha().
  const bool alpha =
      babl_format_has_alpha(source) != 0 || babl_format_get_space(source) != babl_space("sRGB");
  return host::format_in(source, (colours + (alpha ? "A float" : " float")).c_str());
}

void Session::note_stale(const Rect& rect) {
  const std::lock_guard lock(mutex_);
  stale_ = stale_.joined(rect);
}

void Session::note_all_stale() {
  const std::lock_guard lock(mutex_);
  all_stale_ = true;
}

void Session::note_rendered(const Rect& rect, const Rect& bounds) {
  if (!rect.contains(stale(bounds))) return;
  const std::lock_guard lock(mutex_);
  all_stale_ = false;
  stale_ = {};
}

Rect Session::stale(const Rect& bounds) const {
  const std::lock_guard lock(mutex_);
  return all_stale_ ? bounds : stale_.intersection(bounds);
}

std::shared_ptr<const Session::Surveyed> Session::surveyed() const {
  const std::lock_guard lock(mutex_);
  return surveyed_;
}

void Session::keep(std::shared_ptr<const Surveyed> surveyed) {
  const std::lock_guard lock(mutex_);
  surveyed_ = std::move(surveyed);
}

struct Plan::Job {
  BufferPicture input;
  Rect wanted;
  GeglBuffer* output;
  Fingerprints pixels;
  std::shared_ptr<const Session::Surveyed> surveyed;
};

Plan::Plan(Settings settings, const Rect& bounds, Session& session)
    : settings_(std::move(settings)),
      bounds_(bounds),
      session_(session),
      margin_(std::max(bounds.width, bounds.height)) {
  const Revision& revision = settings_.revision();
  if (settings_.wraps()) return;
  if (revision.reach != nullptr) {
    scope_ = Scope::kLocal;
    // A read starts on the method's grid, and transparent pixels are filled in from another.
    const Reach reach = revision.reach(settings_);
    margin_ = reach.margin + reach.grid + host::Source::kFillGrid;
  } else if (revision.influence != nullptr) {
    scope_ = Scope::kNearlyLocal;
    margin_ = revision.influence(settings_, bounds);
  }
}

Rect Plan::required(const Rect& wanted) const {
  const Rect cells = cells_over(wanted, bounds_);
  if (cells.empty()) return cells;
  return scope_ == Scope::kLocal ? cells_over(cells.grown(margin_), bounds_) : bounds_;
}

Rect Plan::affected(const Rect& changed) const {
  const Rect rect = scope_ == Scope::kGlobal ? bounds_ : changed.grown(margin_);
  session_.note_stale(rect);
  return rect;
}

Rect Plan::rendered(const Rect& wanted) const {
  if (scope_ != Scope::kNearlyLocal) return scope_ == Scope::kLocal ? wanted : bounds_;
  // Its margins are wide, so it would be slow to compute what is stale bit by bit.
  const Rect stale = session_.stale(bounds_);
  return stale.intersection(wanted).empty() ? wanted : stale.joined(wanted);
}

void Plan::prepare_survey(Job& job, const Context& context) const {
  job.surveyed = session_.surveyed();
  const auto same_frame = [&](const Rect& frame) {
    return frame.empty() || frame == visible_frame(job.input);
  };
  if (job.surveyed && same_frame(job.surveyed->survey->frame) &&
      job.surveyed->pixels.area() == bounds_ &&
      job.surveyed->settings.same_through(Stage::kSurvey, settings_) &&
      2 * job.pixels.pixels_unlike(job.surveyed->pixels) < bounds_.area())
    return;
  if (job.pixels.area() != bounds_) job.pixels = Fingerprints(job.input.buffer(), bounds_, context);
  job.surveyed = std::make_shared<const Session::Surveyed>(Session::Surveyed{
      settings_, job.pixels, settings_.revision().survey(job.input, settings_, {}, context)});
  session_.keep(job.surveyed);
}

Split Plan::compute_cells(const Job& job, const Rect& cells, const Context& context) const {
  if (cells.area() > kLeastCheckedPixels || settings_.wraps())
    require_memory(memory_for(settings_, job.input, cells));
  if (scope_ == Scope::kGlobal) {
    const std::unique_ptr<Survey> survey = survey_picture(job.input, settings_, context);
    if (survey && survey->changes_nothing) return {};
    return std::get<Split>(compute({job.input, bounds_, settings_, survey.get()}, context));
  }
  Split result = std::get<Split>(settings_.revision().run(
      {job.input, cells, settings_, job.surveyed ? job.surveyed->survey.get() : nullptr}, context));
  if (result.compact()) return result;
  result.levels[0] = crop_down(std::move(result.levels[0]), cells.within(result.area), context);
  result.area = cells;
  return result;
}

void Plan::render_block(const Job& job, const Rect& block, const Context& context) const {
  const StructureCache::Key key{settings_, bounds_,
                                job.surveyed ? job.surveyed->pixels.of(bounds_) : 0};
  const auto fingerprint = [&](const Rect& cell) { return job.pixels.of(cell.grown(margin_)); };
  StructureCache::Entries entries = cache().find(key, block);
  const auto entry_for = [&](const Rect& cell) -> const StructureCache::Entry* {
    const auto found = std::ranges::find_if(
        entries,
        [&, wanted = fingerprint(cell)](const auto& one) { return one->has(cell, wanted); });
    return found == entries.end() ? nullptr : found->get();
  };
  const std::vector<Rect> cells = squares_of(block, kCellPixels);
  Rect missing;
  for (const Rect& cell : cells) {
    if (entry_for(cell) == nullptr) missing = missing.joined(cell);
  }
  if (!missing.empty()) {
    if (scope_ == Scope::kGlobal) missing = bounds_;
    StructureCache::Entry entry{key, missing, {}, compute_cells(job, missing, context)};
    for (const Rect& cell : squares_of(missing, kCellPixels))
      entry.fingerprints.push_back(fingerprint(cell));
    entries.insert(entries.begin(),
                   std::make_shared<const StructureCache::Entry>(std::move(entry)));
    cache().add(entries.front());
  }

  // Neighbouring cells of one entry are finished together.
  std::vector<std::pair<Rect, const StructureCache::Entry*>> runs;
  for (const Rect& cell : cells) {
    const StructureCache::Entry* entry = entry_for(cell);
    if (runs.empty() || runs.back().second != entry || runs.back().first.y != cell.y ||
        runs.back().first.width >= host::Span::kLength)
      runs.emplace_back(cell, entry);
    runs.back().first = runs.back().first.joined(cell);
  }
  std::map<const StructureCache::Entry*, std::shared_ptr<const Mixer>> mixers;
  for (const auto& [rect, entry] : runs) {
    if (!mixers.contains(entry))
      mixers[entry] = cache().mixer_for(*entry, job.input, settings_, context);
  }
  const bool from_bytes =
      babl_format_get_type(gegl_buffer_get_format(job.input.buffer()), 0) == babl_type("u8");
  context.for_each(static_cast<int>(runs.size()), [&](int i, int /*worker*/) {
    const auto& [run, entry] = runs[i];
    const Rect rect = run.intersection(job.wanted);
    if (entry->result.levels.empty())
      return host::write_buffer(host::read_buffer(job.input.buffer(), rect, job.input.format()),
                                job.output);
    host::write_buffer(host::render_adjusted(job.input.part(rect), entry->result, *mixers.at(entry),
                                             rect, context.serial(), from_bytes ? 255 : 0),
                       job.output);
  });
}

void Plan::render(GeglBuffer* input, const Babl* format, const Rect& wanted,
                  GeglBuffer* output) const {
  if (settings_.from_the_future())
    throw Error(tr("This live filter was made with a newer Strata. Install that to see it."));
  require_size(bounds_.width, bounds_.height);
  const Rect cells = cells_over(wanted, bounds_);
  if (cells.empty()) return;
  const Recycling recycling;
  const Context context(host::gegl_executor());
  Job job{BufferPicture(input, format, bounds_), wanted, output,
          Fingerprints(input, cells_over(cells.grown(margin_), bounds_), context)};
  if (scope_ == Scope::kNearlyLocal) prepare_survey(job, context);

  const std::vector<Rect> blocks =
      scope_ == Scope::kLocal
          ? squares_of(cells,
                       round_up(std::max(kBlockPixels, kBlockMargins * margin_), kCellPixels))
          : std::vector{cells};
  if (std::ssize(blocks) >= 2 * int64_t{context.threads()} && blocks[0].width <= kBlockPixels) {
    context.for_each(static_cast<int>(blocks.size()), [&](int index, int /*worker*/) {
      render_block(job, blocks[index], context.serial());
    });
  } else {
    for (const Rect& block : blocks) render_block(job, block, context);
  }
  session_.note_rendered(wanted, bounds_);
}

}  // namespace strata::live
