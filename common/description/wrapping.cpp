#include "common/description/wrapping.h"

#include <algorithm>
#include <cmath>

#include "common/image/tiled_picture.h"

namespace strata {
namespace {

// A method's grid, or what it has fitted to the picture, need not repeat with the tile. So the
// first columns and rows fade in from what the method makes of them beyond the far border.
constexpr int kFadePixels = 32;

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

}  // namespace

Result run_wrapped(const Request& request, const Context& context) {
  const Rect own = request.picture.bounds(), region = request.region;
  const Rect most{0, 0, std::min(kFadePixels, own.width / 2),
                  std::min(kFadePixels, own.height / 2)};
  const Rect fade{0, 0, region.x < own.x + most.width ? most.width : 0,
                  region.y < own.y + most.height ? most.height : 0};
  const Rect extended{region.x, region.y,
                      fade.width > 0 ? own.right() + fade.width - region.x : region.width,
                      fade.height > 0 ? own.bottom() + fade.height - region.y : region.height};
  const TiledPicture tiled(request.picture);
  Result result = spelled_out(request.settings.revision().run(
      {tiled, extended, request.settings, request.survey, request.memo}, context));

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
