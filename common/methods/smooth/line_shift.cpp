#include "common/methods/smooth/line_shift.h"

#include <cmath>
#include <vector>

#include "common/edges/detector.h"
#include "common/image/picture.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/luv.h"
#include "common/kernels/window.h"
#include "common/methods/smooth/line_guide.h"

namespace strata {
namespace {

// The paper leaves these out; they are those of the authors' code.
BilateralWindow bilateral_window(const LineShiftOptions& options, int guide_channels) {
  return {.radius = options.k - 1,
          .sigma_space = static_cast<float>(options.k - 1) / 2,
          .sigma_range = options.sigma_range * std::sqrt(static_cast<float>(guide_channels)),
          .most_cells = 33};
}

Image box_3x3(Image image, const Context& context) {
  std::vector<WindowFilter> filters(context.threads());
  std::vector<Plane> means(context.threads());
  iterate_tiles(image, 1, 1, context,
                [&](const Image& padded, const Rect& tile, Image& out, int worker) {
                  for (int c = 0; c < image.channels(); ++c) {
                    filters[worker].mean(padded[c].view(), 3, means[worker]);
                    paste(means[worker].view(), out[c], tile.x, tile.y);
                  }
                });
  return image;
}

// With no guide, the image guides itself.
void bilateral(Image& image, const Plane* guide, const LineShiftOptions& options,
               const Context& context) {
  auto filters = bilateral_filters(
      bilateral_window(options, guide == nullptr ? image.channels() : 1), context);
  const int margin = filters[0].margin();
  std::vector<Image> guides = per_thread<Image>(context, [] { return Image(0, 0, 1); });
  iterate_tiles(image, margin, 1, context,
                [&](const Image& padded, const Rect& tile, Image& out, int worker) {
                  if (guide != nullptr)
                    copy_mirrored(*guide, tile.grown(margin), guides[worker][0]);
                  filters[worker].apply(padded.views(),
                                        (guide == nullptr ? padded : guides[worker]).views(),
                                        nullptr, tile, out);
                });
}

// How far one iteration looks for its edges, and then with them.
int edge_reach(const LineShiftOptions& options) { return (kEdgeReach + 4) * options.reduction(); }
int pass_reach(const LineShiftOptions& options) {
  return options.k +
         (1 + options.self_guided_passes) * BilateralFilter(bilateral_window(options, 1)).margin();
}

}  // namespace

int line_shift_reach(const LineShiftOptions& options) {
  return options.iterations * (edge_reach(options) + pass_reach(options));
}

int line_shift_grid(const LineShiftOptions& options) { return kEdgeGrid * options.reduction(); }

Plane line_shift_edges(const Forest& forest, const Image& image, const Rect& part,
                       const LineShiftOptions& options, const Context& context) {
  const int factor = options.reduction();
  if (factor == 1)
    return detect_edges(forest,
                        box_3x3(crop(image, image.bounds(), context.quiet()), context.quiet()),
                        part, context);
  const Image small = box_3x3(reduce(image, factor, context.quiet()), context.quiet());
  return crop(
      enlarge(detect_edges(forest, small, context), factor, image.bounds(), context.quiet()), part);
}

Image line_shift_pass(Image image, const Plane& edges, const LineShiftOptions& options,
                      const Context& context, Image* guidance) {
  {
    const Plane lightness = std::move(to_luv(image, context.quiet())[0]);
    Plane guide = line_guide(lightness, edges, options, context.part(0, 0.2));
    bilateral(image, &guide, options, context.part(0.2, 0.4));
    if (guidance != nullptr) *guidance = Image(std::move(guide));
  }
  for (int pass = 0; pass < options.self_guided_passes; ++pass) {
    bilateral(image, nullptr, options, context.part(0.4, 1).step(pass, options.self_guided_passes));
  }
  return image;
}

Image line_shift(const Forest& forest, Image image, Rect wanted, const LineShiftOptions& options,
                 const Context& context, Image* edges, Image* guidance) {
  const Context quiet = context.quiet();
  Plane confidence;
  for (int i = 0; i < options.iterations; ++i) {
    const Context step = context.step(i, options.iterations);
    const int later = (options.iterations - 1 - i) * (edge_reach(options) + pass_reach(options));
    const Rect part = surroundings(wanted, {later + pass_reach(options), line_shift_grid(options)},
                                   image.bounds());
    confidence = line_shift_edges(forest, image, part, options, step.part(0, 0.6));
    image = line_shift_pass(crop_down(std::move(image), part, quiet), confidence, options,
                            step.part(0.6, 1), guidance);
    wanted = wanted.within(part);
  }
  if (edges != nullptr) *edges = crop_down(Image(std::move(confidence)), wanted, quiet);
  if (guidance != nullptr) *guidance = crop_down(std::move(*guidance), wanted, quiet);
  return crop_down(std::move(image), wanted, quiet);
}

}  // namespace strata
