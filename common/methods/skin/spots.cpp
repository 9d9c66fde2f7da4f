#include "common/methods/skin/spots.h"

#include <cmath>

#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/islands.h"
#include "common/kernels/window.h"
#include "common/methods/repair/repair.h"

namespace strata {
namespace {

// A mark reaches as far as it has the first density, and counts if it somewhere has the second.
constexpr float kMarkRimDensity = 0.012F, kLeastMarkDensity = 0.03F;
// Its patch fades out over so many cells beyond that.
constexpr int kMarkFadeCells = 2;
// Its core has at least this share of its largest density.
constexpr float kCoreShare = 0.35F;
// A core is repaired if it has so many times the fine detail of its surroundings left.
constexpr float kRoughCoreRatio = 1.6F;
// In face widths: the σ below which detail is fine, and the radius that a click takes.
constexpr float kFineFaces = 0.006F, kClickFaces = 0.014F;

struct Blemish {
  Rect cells;
  Plane density;       // The green's, and 0 outside the mark.
  const Image* marks;  // Null where there is nothing but the user's word.
  bool goes;
};

const Plane& greens_of(const Image& marks) { return marks[marks.channels() / 2]; }

// An image in memory whose pixels above 0 in a mask are selected.
class Wound final : public Picture {
 public:
  Wound(const Image& image, const Plane& core, const Plane& skin)
      : image_(image), core_(core), skin_(skin) {}

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    return crop(image_, rect, context);
  }
  // Only skin may be drawn on.
  Plane visibility(const Rect& rect) const override { return crop(skin_, rect); }
  Plane selection(const Rect& rect) const override { return crop(core_, rect); }

 private:
  const Image& image_;
  const Plane &core_, &skin_;
};

bool is_pinned(const Complexion& complexion, const Blemish& mark, const Pins& pins) {
  return std::ranges::any_of(pins, [&](const Pin& pin) {
    const Pin cell = complexion.cell_of(pin);
    const Rect near = Rect{cell.x, cell.y, 1, 1}.grown(1).intersection(mark.cells);
    return !near.empty() && range_of(crop(mark.density, near.within(mark.cells))).max > 0;
  });
}

void add_marks(const Complexion& complexion, const Image& marks, bool go,
               const SpotOptions& options, std::vector<Blemish>& all) {
  const Plane& density = greens_of(marks);
  const Islands islands(transform(
      Context(), [](float own, float skin) { return own * skin - kMarkRimDensity; }, density,
      complexion.skin));
  for (int i = 0; i < std::ssize(islands.all()); ++i) {
    const Rect& cells = islands.all()[i].bounds;
    Blemish mark{cells, Plane(cells.width, cells.height), &marks};
    for (int y = cells.y; y < cells.bottom(); ++y) {
      for (int x = cells.x; x < cells.right(); ++x)
        mark.density.at(x - cells.x, y - cells.y) = islands.at(x, y) == i ? density.at(x, y) : 0;
    }
    if (range_of(mark.density).max < kLeastMarkDensity) continue;
    mark.goes = (go || is_pinned(complexion, mark, options.take)) &&
                !is_pinned(complexion, mark, options.keep);
    all.push_back(std::move(mark));
  }
}

std::vector<Blemish> marks_of(const Complexion& complexion, const SpotOptions& options) {
  std::vector<Blemish> marks;
  add_marks(complexion, complexion.moles, !options.keeps_moles, options, marks);
  add_marks(complexion, complexion.spots, true, options, marks);
  for (const Pin& pin : options.take) {
    const Pin cell = complexion.cell_of(pin);
    if (!complexion.skin.bounds().contains({cell.x, cell.y, 1, 1}) ||
        complexion.skin.at(cell.x, cell.y) == 0 ||
        std::ranges::any_of(
            marks, [&](const Blemish& mark) { return is_pinned(complexion, mark, {pin}); }))
      continue;
    const double radius = std::max(1.0, kClickFaces * complexion.face / complexion.cell_pixels);
    const Rect cells = Rect{cell.x, cell.y, 1, 1}
                           .grown(static_cast<int>(radius))
                           .intersection(complexion.skin.bounds());
    Blemish mark{cells, Plane(cells.width, cells.height), nullptr, true};
    for (int y = 0; y < cells.height; ++y) {
      for (int x = 0; x < cells.width; ++x)
        mark.density.at(x, y) =
            std::hypot(cells.x + x - cell.x, cells.y + y - cell.y) <= radius ? 1 : 0;
    }
    marks.push_back(std::move(mark));
  }
  return marks;
}

// A scab, a pale head or a glint is finer than the reader's cells, and outlasts the lifting.
bool is_rough(const Image& image, const Plane& core, const Plane& skin, float sigma) {
  const Context context;
  const Plane tone = brightness(image, context);
  const Plane squares = transform(
      context, [](float own, float mean) { return (own - mean) * (own - mean); }, tone,
      gaussian_blur(tone, sigma, context));
  const auto mean_in = [&](const Plane& weights) {
    return total_of(transform(context, std::multiplies(), squares, weights)) /
           (total_of(weights) + 1e-6);
  };
  return mean_in(core) >
         kRoughCoreRatio * kRoughCoreRatio *
             mean_in(transform(
                 context, [](float own, float inside) { return own * (1 - inside); }, skin, core));
}

// No two marks have quite one colour, and what the lifting leaves would show as a grey or green
// ghost. So the mark's tone is led to that around it, but by no more than it was lifted.
void blend_in(const Plane& density, const Plane& skin, float sigma, Image& image) {
  const Context context;
  const Image tones = gaussian_blur(image, sigma, context);
  Image around = tones.copy();
  const Plane known = transform(
      context, [](float own, float share) { return own < kMarkRimDensity && share > 0.5F; },
      density, skin);
  if (range_of(known).max == 0) return;
  fill_unknown(around, known, context);
  for (int c = 0; c < image.channels(); ++c) {
    transform_into(
        image[c], context,
        [](float value, float tone, float wanted, float own) {
          const float most = std::max(0.0F, own) * (std::abs(tone) + kDensityOffset);
          return value + std::clamp(wanted - tone, -most, most);
        },
        image[c], tones[c], around[c], density);
  }
}

void repair_core(const Plane& core, const Plane& skin, Image& image) {
  const Plane drawn_on = transform(
      Context(), [](float own, float inside) { return own > 0.5F || inside > 0; }, skin, core);
  try {
    for (const Patch& patch : repair(Wound(image, core, drawn_on), {}, Context()))
      lay_patch(patch, image.bounds(), image);
  } catch (const NothingToDrawFrom&) {
    // The lifting is then all that can be done.
    return;
  }
}

Rect pixels_of(const Picture& picture, const Complexion& complexion, const Rect& cells) {
  const Pin first = complexion.pixel_of(cells.x, cells.y),
            last = complexion.pixel_of(cells.right(), cells.bottom());
  return Rect{first.x, first.y, last.x - first.x + 1, last.y - first.y + 1}
      .intersection(complexion.window)
      .intersection(picture.bounds());
}

Patch heal(const Picture& picture, const Complexion& complexion, const Blemish& mark,
           float amount) {
  const Context context;
  const int reach = std::max(mark.cells.width, mark.cells.height) / 2 + 3 * kMarkFadeCells;
  const Rect cells = mark.cells.grown(reach), rect = pixels_of(picture, complexion, cells);
  Plane density(cells.width, cells.height, 0);
  paste(mark.density.view(), density, reach, reach);
  const auto full = [&](const Plane& own) {
    return complexion.enlarged(own, rect, {cells.x, cells.y});
  };

  Image image = picture.read(rect, context);
  if (mark.marks != nullptr) lift_marks(complexion, *mark.marks, 1, rect, image);
  const Plane skin = complexion.enlarged(complexion.skin, rect);
  if (mark.marks != nullptr) blend_in(full(density), skin, kFineFaces * complexion.face, image);
  const Plane core = transform(
      context,
      [least = kCoreShare * range_of(density).max](float own, float share) {
        return own > least && share > 0.5F;
      },
      full(density), skin);
  if (mark.marks == nullptr || is_rough(image, core, skin, kFineFaces * complexion.face))
    repair_core(core, skin, image);

  const Plane inside = transform(
      context, [](float own) { return own > 0; }, density);
  WindowFilter window;
  Plane wide, soft;
  window.max(crop(inside, inside.bounds().grown(kMarkFadeCells)).view(), kMarkFadeCells + 1, wide);
  window.mean(wide.view(), kMarkFadeCells + 1, soft);
  const Plane share = transform(
      context,
      [by = mark.goes ? amount : 0](float own, float on_skin) {
        return by * std::clamp(own, 0.0F, 1.0F) * std::clamp(on_skin, 0.0F, 1.0F);
      },
      full(soft), skin);
  const Rect own = pixels_of(picture, complexion, mark.cells.grown(kMarkFadeCells + 1));
  return {own, crop(image, own.within(rect)), crop(share, own.within(rect))};
}

}  // namespace

bool has_mark(const Complexion& complexion, bool moles, const Pin& pixel) {
  std::vector<Blemish> marks;
  add_marks(complexion, moles ? complexion.moles : complexion.spots, true, {}, marks);
  return std::ranges::any_of(
      marks, [&](const Blemish& mark) { return is_pinned(complexion, mark, {pixel}); });
}

void lift_marks(const Complexion& complexion, const Image& marks, float amount, const Rect& rect,
                Image& image) {
  // The reader's cells are few, so the exponential is taken there.
  const Pin first = complexion.cell_of({rect.x, rect.y}),
            last = complexion.cell_of({rect.right(), rect.bottom()});
  const Rect cells = Rect{first.x, first.y, last.x - first.x, last.y - first.y}.grown(3);
  for (int c = 0; c < image.channels(); ++c) {
    const Plane gains = transform(
        Context(), [amount](float density) { return std::expm1(amount * density); },
        crop(marks[c], cells));
    transform_into(
        image[c], Context(),
        [](float value, float gain) {
          return value + gain * (std::max(value, 0.0F) + kDensityOffset);
        },
        image[c], complexion.enlarged(gains, rect, {cells.x, cells.y}));
  }
}

std::vector<Patch> heal_spots(const Picture& picture, const Complexion& complexion,
                              const SpotOptions& options, const Rect& region,
                              const Context& context) {
  std::vector<Blemish> marks = marks_of(complexion, options);
  std::erase_if(marks, [&](const Blemish& mark) {
    return pixels_of(picture, complexion, mark.cells.grown(kMarkFadeCells + 1))
        .intersection(region)
        .empty();
  });
  std::vector<Patch> patches(marks.size());
  context.for_each(static_cast<int>(marks.size()), [&](int index, int /*worker*/) {
    patches[index] = heal(picture, complexion, marks[index], options.amount);
  });
  return patches;
}

}  // namespace strata
