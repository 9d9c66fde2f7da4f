#include "plugins/pixels/miniature.h"

#include <algorithm>
#include <numeric>

namespace strata::host {
namespace {

// The means of the squares of `from`, whose corner lies at (left, top) of the grid that `to` has.
// What it lacks of a square does not count.
void paste_means(const View& from, int left, int top, int octaves, Plane& to) {
  std::vector<float> sums(from.width);
  for (int y = 0; y < from.height;) {
    const int row = (top + y) >> octaves, end = std::min(from.height, ((row + 1) << octaves) - top);
    const int rows = end - y;
    std::ranges::fill(sums, 0);
    for (; y < end; ++y)
      std::transform(sums.begin(), sums.end(), from.row(y), sums.begin(), std::plus());
    for (int x = 0; x < from.width;) {
      const int column = (left + x) >> octaves;
      const int next = std::min(from.width, ((column + 1) << octaves) - left);
      to.at(column, row) = std::accumulate(sums.begin() + x, sums.begin() + next, 0.0F) /
                           static_cast<float>(rows * (next - x));
      x = next;
    }
  }
}

// The smallest rectangle of whole squares that holds `rect`, in the reduced picture.
Rect squares_over(const Rect& rect, int octaves) {
  const int left = rect.x >> octaves << octaves, top = rect.y >> octaves << octaves;
  return Rect{left, top, rect.right() - left, rect.bottom() - top}.reduced(octaves);
}

// Calls `task` for parts of `rect` that end where squares do, and are small enough for the cache.
void for_whole_squares(
    const Rect& rect, int octaves, const Context& context,
    const std::function<void(const Rect& part, int left, int top, int worker)>& task) {
  const Rect small = squares_over(rect, octaves);
  for_tiles(small, std::max(kMaxLanes, 256 >> octaves), context, [&](const Rect& tile, int worker) {
    const Rect part =
        Rect{tile.x << octaves, tile.y << octaves, tile.width << octaves, tile.height << octaves}
            .intersection(rect);
    task(part, part.x - (small.x << octaves), part.y - (small.y << octaves), worker);
  });
}

// `rect` of a plane that lies in `area`.
Plane shrink_plane(const Plane& plane, const Rect& area, const Rect& rect, int octaves,
                   const Context& context) {
  const Rect squares = squares_over(rect, octaves);
  Plane small(squares.width, squares.height);
  for_whole_squares(rect, octaves, context,
                    [&](const Rect& part, int left, int top, int /*worker*/) {
                      paste_means(plane.view().part(part.within(area)), left, top, octaves, small);
                    });
  return small;
}

MapImages shrink_maps(const MapImages& maps, const Rect& area, const Rect& rect, int octaves,
                      const Context& context) {
  MapImages small;
  for (const auto& [id, map] : maps) {
    Image& image = small[id] = Image(0, 0, map.channels());
    for (int c = 0; c < map.channels(); ++c)
      image[c] = shrink_plane(map[c], area, rect, octaves, context);
  }
  return small;
}

Split shrink_split(const Split& result, const Rect& rect, int octaves, const Context& context) {
  Split small{.area = squares_over(rect, octaves),
              .maps = shrink_maps(result.maps, result.area, rect, octaves, context),
              .texture_size = result.texture_size / static_cast<float>(1 << octaves)};
  const auto image = [&](int channels) {
    return Image(small.area.width, small.area.height, channels);
  };
  for (int i = 0; i < result.level_count(); ++i)
    small.levels.push_back(image(result.levels[0].channels()));
  for (size_t i = 0; i < result.enhanceable.size(); ++i) small.enhanceable.push_back({image(1)});
  if (const ResultMask& mask = result.mask; !mask.values.empty())
    small.mask = {small.area, shrink_plane(mask.values, mask.area, rect, octaves, context)};

  std::vector<Split> parts(context.threads());
  std::vector<Doubler> doublers(context.threads());
  for_whole_squares(rect, octaves, context, [&](const Rect& part, int left, int top, int worker) {
    const auto add = [&](const Image& from, Image& to) {
      for (int c = 0; c < from.channels(); ++c)
        paste_means(from[c].view(), left, top, octaves, to[c]);
    };
    Split& spelled = parts[worker];
    result.spell_out(part, doublers[worker], spelled);
    for (size_t i = 0; i < spelled.levels.size(); ++i) add(spelled.levels[i], small.levels[i]);
    for (size_t i = 0; i < spelled.enhanceable.size(); ++i)
      add(spelled.enhanceable[i].image, small.enhanceable[i].image);
  });
  return small;
}

}  // namespace

const Babl* miniature_format(const Babl* format) {
  return format_in(babl_format_get_space(format),
                   Encoding(format).channels() == 1 ? "Y~A float" : "R~G~B~A float");
}

void shrink_into(const Source& source, const Rect& rect, int octaves, Pixels& out,
                 const Context& context) {
  const Rect small = rect.reduced(octaves);
  const int channels = source.channels(), side = 1 << octaves;
  context.for_rows(rect.width << octaves, small.height, [&](int row) {
    const int top = rect.y + (row << octaves), rows = std::min(side, rect.bottom() - top);
    // Colours are weighted by their alpha, which comes last.
    Plane sums(rect.width, channels + 1, 0);
    Span span;
    for (int y = top; y < top + rows; ++y) {
      for (int x = 0; x < rect.width; x += Span::kLength) {
        source.load(rect.x + x, y, std::min(Span::kLength, rect.width - x), span);
        for (int c = 0; c <= channels; ++c) {
          float* to = sums.row(c) + x;
          for (int i = 0, length = span.length; i < length; ++i)
            to[i] += span.alpha[i] * (c < channels ? span.perceptual[c][i] : 1);
        }
      }
    }
    auto* to = reinterpret_cast<float*>(out.at(small.x, small.y + row));
    for (int x = 0; x < rect.width; x += side) {
      const int columns = std::min(side, rect.width - x);
      const auto sum = [&](int c) {
        return std::accumulate(sums.row(c) + x, sums.row(c) + x + columns, 0.0F);
      };
      const float alpha = sum(channels);
      for (int c = 0; c < channels; ++c) *to++ = alpha > 0 ? sum(c) / alpha : 0;
      *to++ = alpha / static_cast<float>(rows * columns);
    }
  });
}

Source shrink(const Source& source, const Rect& rect, int octaves, const Context& context) {
  Pixels pixels(rect.reduced(octaves), miniature_format(source.encoding().format()));
  shrink_into(source, rect, octaves, pixels, context);
  const Rect selected = source.selected().intersection(rect);
  if (!source.has_selection()) return Source(std::move(pixels));
  if (selected.empty()) {
    const Rect corner{pixels.rect().x, pixels.rect().y, 1, 1};
    return {std::move(pixels), corner, Plane(1, 1, 0)};
  }
  const Rect small = squares_over(selected, octaves);
  Plane selection(small.width, small.height);
  for_whole_squares(selected, octaves, context.quiet(),
                    [&](const Rect& part, int left, int top, int /*worker*/) {
                      paste_means(source.coverage(part).view(), left, top, octaves, selection);
                    });
  return {std::move(pixels), small, std::move(selection)};
}

std::optional<Result> shrink(const Result& result, const Rect& rect, int octaves,
                             const Context& context) {
  if (const auto* split = std::get_if<Split>(&result))
    return shrink_split(*split, rect, octaves, context);
  if (const auto* addition = std::get_if<Addition>(&result))
    return Addition{shrink_split(addition->split, rect, octaves, context)};
  if (const auto* maps = std::get_if<Maps>(&result))
    return Maps{squares_over(rect, octaves),
                shrink_maps(maps->images, maps->area, rect, octaves, context)};
  return {};
}

}  // namespace strata::host
