#include "common/image/sampling.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"

namespace strata {

std::vector<Rect> sample_places(const Picture& picture, int side, int count, int reduction) {
  const Rect selected = picture.selected();
  const int full_side = side * reduction;
  const int lack = std::max(0, full_side - std::min(selected.width, selected.height));
  const Rect region = picture.around(selected, {lack / 2});
  if (region.area() <= int64_t{count} * full_side * full_side) return {region};

  const int width = std::min(full_side, region.width);
  const int height = std::min(full_side, region.height);
  const int columns = std::clamp(static_cast<int>(std::lround(std::sqrt(
                                     static_cast<double>(count) * region.width / region.height))),
                                 1, count);
  const int rows = count / columns;
  const auto start = [](int index, int of, int size, int whole) {
    return std::clamp(static_cast<int>((index + 0.5) * whole / of) - size / 2, 0, whole - size);
  };
  std::vector<Rect> places;
  places.reserve(count);
  for (int i = 0; i < columns * rows; ++i) {
    places.push_back({region.x + start(i % columns, columns, width, region.width),
                      region.y + start(i / columns, rows, height, region.height), width, height});
  }
  return places;
}

void for_samples(const Picture& picture, const std::vector<Rect>& places, int reduction,
                 const Context& context, const SampleVisit& visit) {
  const auto read = [&](int place, const Context& inner) {
    const Rect& rect = places[place];
    const Context quiet = inner.quiet();
    Sample sample{rect, picture.read(rect, quiet), picture.coverage(rect)};
    if (reduction > 1) {
      sample.image = reduce(sample.image, reduction, quiet);
      sample.weights = reduce(sample.weights, reduction, quiet, Kernel::kLinear);
    }
    transform_into(
        sample.weights, quiet, [](float coverage) { return coverage + 0.01F; }, sample.weights);
    visit(place, std::move(sample), inner);
  };
  if (places.size() == 1) return read(0, context);
  context.for_each(static_cast<int>(places.size()),
                   [&](int place, int /*worker*/) { read(place, context.serial()); });
}

}  // namespace strata
