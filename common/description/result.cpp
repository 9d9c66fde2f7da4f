#include "common/description/result.h"

#include "common/image/tiling.h"

namespace strata {

Plane ResultMask::in(const Rect& rect) const {
  Plane mask(rect.width, rect.height, values.empty() ? 1 : 0);
  if (const Rect part = rect.intersection(area); !values.empty() && !part.empty())
    paste(values.view().part(part.within(area)), mask, part.x - rect.x, part.y - rect.y);
  return mask;
}

int64_t Split::bytes() const {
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

void Split::spell_out(const Rect& rect, Doubler& doubler, Split& out) const {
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

Split spelled_out(Split split, const std::optional<Rect>& part) {
  if (!split.compact()) return split;
  Split out{.maps = std::move(split.maps),
            .mask = std::move(split.mask),
            .texture_size = split.texture_size};
  if (part) {
    for (auto& [id, map] : out.maps) map = crop(map, part->within(split.area));
  }
  Doubler doubler;
  split.spell_out(part.value_or(split.area), doubler, out);
  return out;
}

ResultMask take_mask(Result&& result) {
  return std::visit(
      [](auto& kind) {
        ResultMask mask;
        if constexpr (requires { kind.mask; }) mask = std::move(kind.mask);
        return mask;
      },
      result);
}

}  // namespace strata
