#include "common/methods/skin/evening.h"

#include "common/image/pointwise.h"
#include "common/methods/skin/spots.h"
#include "common/methods/split/texture.h"

namespace strata {
namespace {

constexpr int kEvenTilePixels = 512;
// The size of pores in face widths, and in pixels at least.
constexpr float kPoreFaces = 0.012F, kLeastPorePixels = 3;

Image pores_in(const Picture& picture, const Complexion& complexion, const Rect& rect,
               const Context& context) {
  const SplitOptions options{.size = std::max(kLeastPorePixels, kPoreFaces * complexion.face),
                             .strength = 0.5F,
                             .pixels = picture.bounds().area()};
  const Rect area = picture.around(rect, {0, split_reach(options).grid});
  return crop(split_texture(picture, area, options, context), rect.within(area));
}

}  // namespace

std::vector<Patch> even_out(const Picture& picture, const Complexion& complexion,
                            const EvenOptions& options, const Rect& region,
                            const Context& context) {
  const Rect& window = complexion.window;
  std::vector<Patch> patches;
  for (int y = window.y; y < window.bottom(); y += kEvenTilePixels) {
    for (int x = window.x; x < window.right(); x += kEvenTilePixels) {
      const Rect rect =
          Rect{x, y, kEvenTilePixels, kEvenTilePixels}.intersection(window).intersection(region);
      const Pin first = complexion.cell_of({rect.x, rect.y}),
                last = complexion.cell_of({rect.right(), rect.bottom()});
      if (!rect.empty() &&
          range_of(crop(complexion.skin,
                        Rect{first.x, first.y, last.x - first.x, last.y - first.y}.grown(2)))
                  .max > 0)
        patches.push_back({rect});
    }
  }
  context.for_each(static_cast<int>(patches.size()), [&](int index, int /*worker*/) {
    Patch& patch = patches[index];
    const Context serial = context.serial();
    patch.share = transform(
        serial, [](float share) { return std::clamp(share, 0.0F, 1.0F); },
        complexion.enlarged(complexion.skin, patch.rect));
    patch.image = picture.read(patch.rect, serial);
    if (options.pores != 1) {
      const Image pores = pores_in(picture, complexion, patch.rect, serial);
      for (int c = 0; c < pores.channels(); ++c)
        transform_into(
            patch.image[c], serial,
            [more = options.pores - 1](float value, float fine) { return value + more * fine; },
            patch.image[c], pores[c]);
    }
    lift_marks(complexion, complexion.blotches, options.evenness, patch.rect, patch.image);
  });
  return patches;
}

}  // namespace strata
