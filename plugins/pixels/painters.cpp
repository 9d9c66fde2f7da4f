#include "plugins/pixels/painters.h"

#include <algorithm>

#include "plugins/pixels/masking.h"
#include "plugins/pixels/overlays.h"
#include "plugins/pixels/render.h"

namespace strata::host {
namespace {

struct Painters {
  const Source& source;
  const Settings& settings;
  const std::string& shown;
  const Context& context;

  Painter operator()(const Split& split) const {
    const Parts textures = textures_of(settings);
    const auto texture = std::ranges::find(textures, shown, &Part::id);
    const size_t layer = texture == textures.end() ? 0 : texture - textures.begin() + 1;
    const Image* map = split.maps.contains(shown) ? &split.maps.at(shown) : nullptr;
    const auto mixer = shown == kResultId ? mixer_for(split) : nullptr;
    return [=, &whole = source, &split](const Rect& rect, const Context& inner) {
      std::optional<Source> limited;
      const Source& own =
          split.mask.values.empty() ? whole : limited.emplace(masked(whole, split.mask, rect));
      if (map != nullptr) return render_map(own, *map, split.area, rect, inner);
      if (mixer) return render_adjusted(own, split, *mixer, rect, inner);
      return std::move(render_split(own, split, rect, inner)[layer]);
    };
  }

  Painter operator()(const Addition& addition) const {
    return [&own = source, &split = addition.split, mixer = mixer_for(addition.split),
            added = shown == kResultId](const Rect& rect, const Context& inner) {
      return added ? render_adjusted(own, split, *mixer, rect, inner)
                   : render_addition(own, split, *mixer, rect, inner);
    };
  }

  Painter operator()(const Maps& maps) const {
    return [&own = source, &maps, id = shown](const Rect& rect, const Context& inner) {
      return render_map(own, maps.images.at(id), maps.area, rect, inner);
    };
  }

  Painter operator()(const Mending& mending) const { return overlaid({&mending.overlay, 1}); }
  Painter operator()(const Retouch& retouch) const { return overlaid(retouch.overlays); }
  // It leaves the pixels as they are.
  Painter operator()(const Selection& /*selection*/) const { return overlaid({}); }

  std::shared_ptr<const Mixer> mixer_for(const Split& split) const {
    return std::make_shared<Mixer>(source, split, settings, context);
  }

  Painter overlaid(std::span<const Overlay> overlays) const {
    return [&own = source, overlays](const Rect& rect, const Context& /*inner*/) {
      return render_overlaid(own, overlays, rect);
    };
  }
};

}  // namespace

Painter painter_for(const Source& source, const Result& result, const Settings& settings,
                    const std::string& shown, const Context& context) {
  return std::visit(Painters{source, settings, shown, context}, result);
}

}  // namespace strata::host
