#include "plugins/pixels/previewer.h"

#include <algorithm>

#include "common/base/memory.h"
#include "common/description/pointing.h"
#include "common/image/resample.h"
#include "plugins/pixels/masking.h"
#include "plugins/pixels/miniature.h"
#include "plugins/pixels/painters.h"
#include "plugins/pixels/render.h"
#include "plugins/pixels/texture_code.h"

namespace strata::host {
namespace {

bool shows_mask(const Sight& sight) { return sight.shown == kTintId || sight.shown == kMaskId; }

// Around `from`, which becomes `to`.
void amplify(Pixels& small, float from, float to, float factor) {
  const int components = babl_format_get_n_components(small.format());
  auto* values = reinterpret_cast<float*>(small.data());
  for (int64_t i = 0; i < small.rect().area(); ++i, values += components) {
    for (int c = 0; c + 1 < components; ++c) values[c] = to + factor * (values[c] - from);
  }
}

// The value that leaves the picture as it is, as the eye sees it.
float neutral_in(const Encoding& encoding) {
  float value = kNeutralTexture;
  encoding.to_perceptual(&value, 1);
  return value;
}

}  // namespace

bool is_texture(const Settings& settings, const std::string& shown) {
  const Parts textures = textures_of(settings);
  return std::ranges::count(textures, shown, &Part::id) > 0;
}

Pixels Previewer::frame_of(const Pixels& small, const Context& context) const {
  // A coloured map of a grey image is in sRGB.
  const bool own_space = Encoding(small.format()).channels() == source_.channels();
  std::string encoding = babl_format_get_encoding(small.format());
  // GIMP 2.10's formats claim sRGB's curve for numbers that have the profile's.
  if (babl_format_get_space(source_.encoding().format()) != space_ &&
      source_.encoding().curve() == Curve::kProfile)
    std::ranges::replace(encoding, '~', '\'');
  const Rect& rect = small.rect();
  Pixels frame(rect, format_in(nullptr, "R'G'B'A float"));
  const Babl* fish =
      fish_between(format_in(own_space ? space_ : nullptr, encoding.c_str()), frame.format());
  context.quiet().for_rows(rect.width, rect.height, [&](int row) {
    babl_process(fish, small.at(rect.x, rect.y + row), frame.at(rect.x, rect.y + row), rect.width);
  });
  return frame;
}

Pixels Previewer::glimpse(const Sight& sight) const {
  const Pixels& from = source_.pixels(sight.rect);
  Pixels picked(sight.rect.reduced(sight.octaves), from.format());
  const Rect rect = picked.rect();
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x)
      std::copy_n(from.at(x << sight.octaves, y << sight.octaves), from.pixel_bytes(),
                  picked.at(x, y));
  }
  return frame_of(shrink(Source(std::move(picked)), rect, 0, Context()).pixels(rect), Context());
}

const Source& Previewer::miniature(const Sight& sight, const Context& context) {
  if (small_source_ && small_sight_.rect == sight.rect && small_sight_.octaves == sight.octaves)
    return *small_source_;
  Source small = shrink(source_, sight.rect, sight.octaves, context);
  small_computed_.reset();
  small_sight_ = sight;
  return small_source_.emplace(std::move(small));
}

Pixels Previewer::original(const Sight& sight, const Context& context) {
  const Source& small = miniature(sight, context);
  return frame_of(small.pixels(small.bounds()), context);
}

const std::shared_ptr<const Survey>& Previewer::survey(const Settings& settings,
                                                       const Context& context) {
  if (settings.revision().survey != nullptr &&
      !(surveyed_with_ && settings.same_through(Stage::kSurvey, *surveyed_with_))) {
    survey_ = survey_picture(source_, settings, context, {.donors = donors_, .learnt = &learnt_});
    surveyed_with_ = settings;
    computed_.reset();
    memo_.clear();
  }
  return survey_;
}

// It is never empty.
Rect Previewer::region_of(const Sight& sight) const {
  const Rect selected = source_.selected(), region = sight.rect.intersection(selected);
  return region.empty() ? Rect{selected.x, selected.y, 1, 1} : region;
}

Pixels Previewer::mask_frame(const Settings& settings, const Sight& sight, bool rough,
                             const Context& context) {
  const Survey* found = survey(settings, context.part(0, 0.5)).get();
  const Source& small = miniature(sight, context.quiet());
  const Rect rect = small.bounds();
  const Context rest = context.part(0.5, 1);
  const Plane mask =
      rough          ? found->meant->roughly(sight.rect, sight.octaves)
      : found->meant ? found->meant->at(source_, sight.rect, sight.octaves, rest)
                     : reduce(take_mask(compute({source_, region_of(sight), settings, found}, rest))
                                  .in(sight.rect),
                              1 << sight.octaves, context.quiet(), Kernel::kLinear);
  Pixels frame = frame_of(small.pixels(rect), context);
  paint_mask(with_selection(mask, small, settings), sight.shown == kMaskId, frame);
  return frame;
}

// `sight` is in the pixels of `source`.
Pixels Previewer::finish(const Source& source, const Result& result, const Settings& settings,
                         const Sight& sight, const Context& context) const {
  const int rows = std::max(32, 1 << sight.octaves);
  const Painter paint_view = [&](const Rect& rect, const Context& inner) {
    return render_map(source, settings.filter().view.paint(source, rect, *survey_, inner), rect,
                      rect, inner);
  };
  const Painter paint = sight.shown == kViewId
                            ? paint_view
                            : painter_for(source, result, settings, sight.shown, context.quiet());
  const auto strip = [&](int index) {
    const Rect rect = Rect{sight.rect.x, sight.rect.y + index * rows, sight.rect.width, rows};
    return Source(paint(rect.intersection(sight.rect), context.serial()));
  };
  const Encoding encoding = strip(0).encoding();
  Pixels small(sight.rect.reduced(sight.octaves), miniature_format(encoding.format()));
  context.for_each(divide_up(sight.rect.height, rows), [&](int index, int /*worker*/) {
    const Source layer = strip(index);
    shrink_into(layer, layer.bounds(), sight.octaves, small, context.serial());
  });
  if (is_texture(settings, sight.shown))
    amplify(small, neutral_in(encoding), neutral_in(source_.encoding()), sight.amplification);
  return frame_of(small, context);
}

std::optional<Pixels> Previewer::draft(const Settings& settings, const Sight& sight,
                                       const Context& context) {
  if (shows_mask(sight)) {
    const bool known = surveyed_with_ && settings.same_through(Stage::kSurvey, *surveyed_with_);
    if (known || !survey(settings, context)->meant) return {};
    return mask_frame(settings, sight, true, context);
  }
  const Rect region = region_of(sight);
  if (sight.octaves == 0 || !sight.rect.contains(region)) return {};
  const Source& small = miniature(sight, context);
  if (!small_computed_ || !small_computed_->serves(settings, region)) {
    const Filter& filter = settings.filter();
    if (filter.shrunk == nullptr || (computed_ && computed_->serves(settings, region))) return {};
    // The points are in the full picture, and so is their texture looked for.
    Settings plain = settings;
    Workspace sized;
    const Survey* pointed = limited_by_points(settings) ? survey(settings, context).get() : nullptr;
    if (pointed != nullptr) {
      plain.set_points("like", {}).set_points("unlike", {});
      sized.automatic_size = static_cast<float>(pointed->size);
    }
    const std::optional<Settings> shrunk =
        filter.shrunk(plain, source_.bounds(), sight.octaves, sized);
    if (!shrunk) return {};
    Result result = apply(small, *shrunk, context, sized);
    if (pointed != nullptr) {
      std::get<Split>(result).mask = {
          small.bounds(), pointed->meant->at(source_, sight.rect, sight.octaves, context)};
    }
    small_computed_.emplace(Computed{settings, region, std::move(result)});
    small_is_exact_ = false;
  }
  // It is quick, and while a slider moves each would be cancelled by the next.
  return finish(small, small_computed_->result, settings,
                {small.bounds(), 0, sight.shown, sight.amplification}, context.uninterruptible());
}

Pixels Previewer::render(const Settings& settings, const Sight& sight, const Context& context) {
  // For a larger region the memo, which may hold every step of a flow, would take too much memory.
  constexpr int64_t kMostMemoPixels = 1 << 20;
  const Recycling recycling;
  if (shows_mask(sight)) return mask_frame(settings, sight, false, context);
  const Rect region = region_of(sight);
  const Survey* found = survey(settings, context).get();
  if (!computed_ || !computed_->serves(settings, region)) {
    computed_.reset();
    const bool remembers = region.area() <= kMostMemoPixels;
    if (!remembers || settings.wraps()) require_memory(memory_for(settings, source_, region));
    computed_.emplace(
        Computed{settings, region,
                 compute({source_, region, settings, found, remembers ? &memo_ : nullptr},
                         context.part(0, 0.9))});
  }
  const Result& result = computed_->result;
  if (sight.octaves > 0 && sight.rect.contains(region)) {
    miniature(sight, context.quiet());
    if (!small_computed_ || !small_computed_->serves(settings, region) || !small_is_exact_) {
      if (std::optional<Result> small = shrink(result, region, sight.octaves, context.quiet()))
        small_computed_.emplace(Computed{settings, region, std::move(*small)});
      small_is_exact_ = true;
    }
  }
  return finish(source_, result, settings, sight, context.part(0.9, 1));
}

}  // namespace strata::host
