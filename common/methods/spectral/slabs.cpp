#include "common/methods/spectral/slabs.h"

#include <algorithm>

namespace strata {
namespace {

// Smaller slabs would be slower, for their margins.
constexpr int64_t kLeastSlabPixels = 5'000'000;
constexpr int kLeastSlabRows = 800;
// Slabs fade into each other, since each stops solving when it is good enough by itself.
constexpr int kFadeRows = 48;

}  // namespace

std::vector<Image> cut_in_slabs(const Picture& picture, const Rect& area,
                                const FlowOptions& options, std::span<const double> times,
                                const Context& context) {
  const Context quiet = context.quiet();
  const int count = std::max(
      1, std::min(static_cast<int>(area.area() / kLeastSlabPixels), area.height / kLeastSlabRows));
  const int last = static_cast<int>(std::ceil(low_pass_index(std::ranges::max(times))));
  std::vector<Image> cuts(times.size());
  for (Image& cut : cuts) {
    cut = Image(area.width, area.height, picture.channels());
    quiet.for_rows(area.width, area.height, [&](int y) {
      for (Plane& plane : cut) std::fill_n(plane.row(y), area.width, 0.0F);
    });
  }
  // With their margins the slabs are equally high, so each gets the memory of the one before.
  const int rows = divide_up(area.height - 2 * kFlowMargin, count);
  const auto border = [&](int slab) {
    return slab == 0 ? 0 : slab == count ? area.height : kFlowMargin + slab * rows;
  };
  for (int slab = 0; slab < count; ++slab) {
    const int top = border(slab), bottom = border(slab + 1);
    const Rect own{0, top, area.width, bottom - top};
    const Rect seen = own.grown(kFlowMargin).intersection(area.within(area));
    const auto add = [&](std::span<const View> from, float share, Image& to) {
      quiet.for_rows(seen.width, seen.height, [&](int row) {
        const auto past = [&](int line) {
          return std::clamp((seen.y + row - line + 0.5F) / kFadeRows + 0.5F, 0.0F, 1.0F);
        };
        const float weight =
            share * ((slab == 0 ? 1 : past(top)) - (slab + 1 == count ? 0 : past(bottom)));
        for (int c = 0; weight > 0 && c < to.channels(); ++c) {
          const float* values = from[c % from.size()].row(row);
          float* sums = to[c].row(seen.y + row);
          for (int x = 0, width = seen.width; x < width; ++x) sums[x] += weight * values[x];
        }
      });
    };
    LowPasses flow(picture.read(seen.moved(area.x, area.y), quiet), options, false, quiet);
    flow.for_each(last, context.step(slab, count), [&](int index, std::span<const View> low_pass) {
      for (size_t i = 0; i < times.size(); ++i) {
        const float share = share_of(index, static_cast<float>(low_pass_index(times[i])));
        if (share > 0) add(low_pass, share, cuts[i]);
      }
    });
    if (flow.colour().empty()) continue;
    for (Image& cut : cuts) add(flow.colour().views(), 1, cut);
  }
  return cuts;
}

}  // namespace strata
