#include "common/description/wrapping.h"

#include <algorithm>
#include <cmath>

namespace strata {
namespace {

// A method's grid, or what it has fitted to the picture, need not repeat with the tile. So the
// first columns and rows fade in from what the method makes of them beyond the far border.
constexpr int kFadePixels = 32;
// About how far around a region a method works that states no reach.
constexpr int kUsualMarginPixels = 128;

// `own` is the tile, and `fade` has the numbers of columns and rows that fade.
void fade_in(Plane& plane, const Rect& own, const Rect& fade) {
  const auto share = [](int place, int count) {
    const float t = (static_cast<float>(place) + 0.5F) / static_cast<float>(count);
    return t * t * (3 - 2 * t);
  };
  for (int y = 0; y < plane.height(); ++y) {
    for (int i = std::max(0, -own.x); i < fade.width; ++i) {
      float& value = plane.at(own.x + i, y);
      value = std::lerp(plane.at(own.right() + i, y), value, share(i, fade.width));
    }
  }
  for (int i = std::max(0, -own.y); i < fade.height; ++i) {
    for (int x = 0; x < plane.width(); ++x) {
      float& value = plane.at(x, own.y + i);
      value = std::lerp(plane.at(x, own.bottom() + i), value, share(i, fade.height));
    }
  }
}

// The numbers of columns and rows that fade, where the region has any of them.
Rect fade_for(const Rect& own, const Rect& region) {
  const Rect most{0, 0, std::min(kFadePixels, own.width / 2),
                  std::min(kFadePixels, own.height / 2)};
  return {0, 0, region.x < own.x + most.width ? most.width : 0,
          region.y < own.y + most.height ? most.height : 0};
}

// The region, and as far beyond the far borders as what it fades in from.
Rect extended(const Rect& own, const Rect& region) {
  const Rect fade = fade_for(own, region);
  return {region.x, region.y, fade.width > 0 ? own.right() + fade.width - region.x : region.width,
          fade.height > 0 ? own.bottom() + fade.height - region.y : region.height};
}

}  // namespace

int64_t wrapped_pixels(const Settings& settings, const Rect& tile, const Rect& region) {
  const Revision& revision = settings.revision();
  const int margin = revision.reach != nullptr       ? revision.reach(settings).margin
                     : revision.influence != nullptr ? revision.influence(settings, tile)
                                                     : kUsualMarginPixels;
  const Rect seen = extended(tile, region)
                        .grown(margin)
                        .intersection(among_neighbours(tile, revision.neighbours));
  // The region is cut out of a copy.
  return std::max(seen.area(), 2 * region.area());
}

Split run_wrapped(const Request& request, const Context& context) {
  const Rect own = request.picture.bounds(), region = request.region;
  const Rect fade = fade_for(own, region), wanted = extended(own, region);
  const Revision& revision = request.settings.revision();
  const TiledPicture tiled(request.picture, revision.neighbours);
  // The margin around what is wanted can be many times as large.
  Split result =
      spelled_out(std::get<Split>(revision.run(
                      {tiled, wanted, request.settings, request.survey, request.memo}, context)),
                  wanted);

  const auto fold = [&](Image& image) {
    for (Plane& plane : image) {
      fade_in(plane, own.within(result.area), fade);
      plane = crop(plane, region.within(result.area));
    }
  };
  for (Image& level : result.levels) fold(level);
  for (auto& [id, map] : result.maps) fold(map);
  for (Reduced& share : result.enhanceable) fold(share.image);
  result.area = region;
  return result;
}

}  // namespace strata
