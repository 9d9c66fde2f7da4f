#include "common/description/result.h"

#include "common/image/tiling.h"

namespace strata {

int64_t Result::bytes() const {
  int64_t sum = 0;
  const auto add = [&sum](const Image& image) {
    for (const Plane& plane : image)
      sum += plane.stride() * plane.height() * int64_t{sizeof(float)};
  };
  for (const Image& level : levels) add(level);
  for (const auto& [id, map] : maps) add(map);
  for (const auto* list : {&excesses, &enhanceable}) {
    for (const Reduced& reduced : *list) add(reduced.image);
  }
  return sum;
}

void Result::spell_out(const Rect& rect, Doubler& doubler, Result& out) const {
  const Rect inside = rect.within(area);
  out.area = rect;
  out.levels.resize(level_count());
  for (size_t i = 0; i < levels.size(); ++i)
    copy_mirrored(levels[i], inside, out.levels[excesses.size() + i]);
  for (size_t i = 0; i < excesses.size(); ++i) {
    Image& level = out.levels[i];
    level.reshape(0, 0, excesses[i].image.channels());
    for (int c = 0; c < level.channels(); ++c) {
      doubler.enlarge_onto(out.levels.back()[c].view(), 1, excesses[i].image[c],
                           excesses[i].octaves, inside, level[c]);
    }
  }
  out.enhanceable.resize(enhanceable.size());
  for (size_t i = 0; i < enhanceable.size(); ++i) {
    Image& shares = out.enhanceable[i].image;
    shares.reshape(0, 0, 1);
    doubler.enlarge(enhanceable[i].image[0], enhanceable[i].octaves, inside, shares[0]);
  }
}

Result spelled_out(Result result, const std::optional<Rect>& part) {
  if (!result.compact()) return result;
  Result out{.maps = std::move(result.maps), .texture_size = result.texture_size};
  if (part) {
    for (auto& [id, map] : out.maps) map = crop(map, part->within(result.area));
  }
  Doubler doubler;
  result.spell_out(part.value_or(result.area), doubler, out);
  return out;
}

}  // namespace strata
