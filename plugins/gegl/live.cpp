#include "plugins/gegl/live.h"

#include <algorithm>
#include <numeric>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/gegl/structure_cache.h"
#include "plugins/pixels/gegl_support.h"
#include "plugins/pixels/render.h"

namespace strata::live {
namespace {

// A quarter of what the user lets GIMP's tile cache have.
StructureCache& cache() {
  static StructureCache shared([] {
    guint64 tile_cache = 0;
    g_object_get(gegl_config(), "tile-cache-size", &tile_cache, nullptr);
    return static_cast<int64_t>(
        std::clamp<guint64>(tile_cache / 4, guint64{320} << 20, guint64{2} << 30));
  }());
  return shared;
}

}  // namespace

Filter as_operation(Filter filter) {
  constexpr int kLastRevision = 999;
  filter.name = filter.live.name;
  if (filter.live.revision == 0) return filter;
  filter.parameters.push_back(
      {.name = "revision",
       .label = N_("Revision"),
       .tooltip = N_("Which version of the filter's look this is. A saved picture keeps its own."),
       .kind = Kind::kInteger,
       .initial = static_cast<double>(filter.live.revision),
       .min = 1,
       .max = kLastRevision,
       .stage = Stage::kSurvey});
  return filter;
}

const Babl* working_format(const Babl* source) {
  const int flags = source == nullptr ? 0 : babl_get_model_flags(source);
  const bool grey = (flags & BABL_MODEL_FLAG_GRAY) != 0;
  if (!grey && (flags & BABL_MODEL_FLAG_RGB) == 0) return babl_format("R'G'B'A float");
  const char* name = grey ? "Y'A float" : "R'G'B'A float";
  if ((flags & BABL_MODEL_FLAG_LINEAR) != 0) name = grey ? "YA float" : "RGBA float";
  if ((flags & BABL_MODEL_FLAG_PERCEPTUAL) != 0) name = grey ? "Y~A float" : "R~G~B~A float";
  return host::format_in(source, name);
}

Plan::Plan(Settings settings, const Rect& bounds)
    : settings_(std::move(settings)),
      bounds_(bounds),
      local_(settings_.filter().reach != nullptr && !settings_.wraps()),
      reach_(local_ ? settings_.filter().reach(settings_) : Reach{}),
      cell_side_(local_ ? round_up(std::max(256, 5 * reach_.margin), 128)
                        : std::max(bounds.width, bounds.height)) {
  reach_.grid = std::lcm(reach_.grid, host::Source::kFillGrid);
}

Rect Plan::cells_over(const Rect& rect) const {
  const Rect inside = rect.intersection(bounds_).within(bounds_);
  if (inside.empty()) return {};
  const int left = inside.x / cell_side_ * cell_side_;
  const int top = inside.y / cell_side_ * cell_side_;
  return Rect{left, top, round_up(inside.right(), cell_side_) - left,
              round_up(inside.bottom(), cell_side_) - top}
      .moved(bounds_.x, bounds_.y)
      .intersection(bounds_);
}

Rect Plan::required(const Rect& wanted) const {
  const Rect cells = cells_over(wanted);
  return cells.empty() ? cells : surroundings(cells, reach_, bounds_);
}

// Colour under transparent pixels is filled in from a little farther than the filter reaches.
Rect Plan::affected(const Rect& changed) const {
  return local_ ? changed.grown(reach_.margin + host::Source::kFillGrid) : bounds_;
}

Rect Plan::rendered(const Rect& wanted) const { return local_ ? wanted : bounds_; }

void Plan::render_cell(GeglBuffer* input, const Babl* format, const Rect& cell, const Rect& wanted,
                       GeglBuffer* output, const Context& context) const {
  const Rect area = surroundings(cell, reach_, bounds_);
  const Filter& filter = settings_.filter();
  // A cell of a local filter is small, and asking the system costs as much as filtering it.
  if (area.area() > 1 << 22) require_memory(area.area() * babl_format_get_bytes_per_pixel(format));
  const host::Source source(host::read_buffer(input, area, format, context));
  StructureCache::Key key{settings_, format, area, cell, fingerprint(source.pixels(), context)};
  std::shared_ptr<const Result> result = cache().find(key);
  if (!result) {
    if (area.area() > 1 << 22)
      require_memory(memory_for(settings_, area.area(), source.channels()));
    Result fresh = local_ ? filter.run({source, cell, settings_, nullptr}, context)
                          : apply(source, settings_, context);
    if (fresh.area != cell) fresh.levels[0] = crop(fresh.levels[0], cell.within(fresh.area));
    fresh.area = cell;
    result = std::make_shared<const Result>(std::move(fresh));
    cache().add(std::move(key), result);
  }
  const std::vector<Part> textures = filter.textures(settings_);
  for_tiles(cell.intersection(wanted), 256, context, [&](const Rect& tile, int /*worker*/) {
    host::write_buffer(host::render_adjusted(source, *result, textures, tile, context.serial()),
                       output);
  });
}

void Plan::render(GeglBuffer* input, const Babl* format, const Rect& wanted,
                  GeglBuffer* output) const {
  if (settings_.has("revision") && settings_.integer("revision") > settings_.filter().live.revision)
    throw Error(tr("This live filter was made with a newer Strata. Install that to see it."));
  require_size(bounds_.width, bounds_.height);
  const Rect cells = cells_over(wanted);
  const int columns = divide_up(cells.width, cell_side_);
  const int count = columns * divide_up(cells.height, cell_side_);
  const Context context(host::gegl_executor());
  // GEGL's own look-ups take no lock of ours, so the cells' formats and fishes are made here first.
  host::fish_between(gegl_buffer_get_format(input), host::Encoding(format).format());
  const auto one = [&](int index, const Context& inner) {
    const Rect cell{cells.x + index % columns * cell_side_, cells.y + index / columns * cell_side_,
                    cell_side_, cell_side_};
    render_cell(input, format, cell.intersection(bounds_), wanted, output, inner);
  };
  if (count >= 2 * context.threads() && cell_side_ <= 512) {
    context.for_each(count, [&](int index, int /*worker*/) { one(index, context.serial()); });
  } else {
    for (int index = 0; index < count; ++index) one(index, context);
  }
}

}  // namespace strata::live
