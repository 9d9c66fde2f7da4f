#include "common/methods/skin/complexion.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/kernels/distance.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/line_smoothing.h"
#include "common/kernels/octave.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

constexpr int kReadTilePixels = 1536;
// Between these chances a cell becomes skin. What is doubtful is left alone.
constexpr float kLeastSkinChance = 0.4F, kSureSkinChance = 0.8F;
// The reader was told that its sitters' own blotches are clean skin, so it finds only a share of
// any.
constexpr float kBlotchGain = 2.5F;
// A plain surface's unevenness lies between Gaussians of these shares of the width.
constexpr float kFinestCreaseShare = 0.003F, kWidestCreaseShare = 0.08F;
// A far higher step of density from cell to cell is no crease, but the outline of something else.
constexpr float kSteepestCrease = 0.09F;

// Like a Gaussian that stops at those outlines, and at the border of what is chosen.
Image evened_within_outlines(const Image& densities, const Plane& chosen, float sigma) {
  constexpr int kPasses = 3;
  std::array<Plane, 2> ties;
  for (int way = 0; way < 2; ++way) {
    const Rect next = chosen.bounds().moved(1 - way, way);
    ties[way] = transform(Context(), std::multiplies(), chosen, crop(chosen, next));
    for (const Plane& plane : densities) {
      transform_into(
          ties[way], Context(),
          [](float tie, float a, float b) {
            return std::min(
                tie, std::exp(-std::min(40.0F,
                                        (a - b) * (a - b) / (kSteepestCrease * kSteepestCrease))));
          },
          ties[way], plane, crop(plane, next));
    }
  }
  Image even = densities.copy();
  for (int pass = 0; pass < kPasses; ++pass) {
    smooth_rows(even, ties[0], sigma * sigma / (2 * kPasses));
    smooth_columns(even, ties[1], sigma * sigma / (2 * kPasses));
  }
  return even;
}

Image reduced_by(const Picture& picture, const Rect& rect, double step, const Context& context) {
  const int octaves = std::ilogb(step);
  const auto side = [step](int pixels) { return static_cast<int>(std::ceil(pixels / step)); };
  return resample(read_reduced(picture, rect, octaves, context), side(rect.width),
                  side(rect.height), std::ldexp(step, -octaves), Kernel::kCubic, context.quiet());
}

// The mean of the pixels that are neither among the darkest nor the very lightest, and so no brow,
// no frame and no glint.
Colour usual_colour(const Image& image) {
  const Plane tones = brightness(image, Context());
  const std::vector<float> all = values_in(tones, Plane(tones.width(), tones.height(), 1));
  const Plane counted = transform(
      Context(),
      [least = quantile(all, 0.35F), most = quantile(all, 0.9F)](float tone) {
        return tone >= least && tone <= most;
      },
      tones);
  Colour colour;
  for (int c = 0; c < 3; ++c)
    colour[c] = static_cast<float>(
        total_of(transform(Context(), std::multiplies(), image[c % image.channels()], counted)) /
        total_of(counted));
  return colour;
}

Image reader_outputs(const Image& picture, const Colour& sample, const Context& context) {
  const Network& reader = Network::installed<kSkinReader>();
  const NetworkTiles tiles(reader, 2, kReadTilePixels);
  Image outputs(divide_up(picture.width(), 2), divide_up(picture.height(), 2), kSkinOutputs);
  tiles.run(picture.bounds(), picture.bounds(), context, [&](const NetworkTile& tile) {
    const Rect seen = tile.seen, cells = tile.part.reduced(1);
    std::vector<Tensor> tensors(1);
    encode_for_reader(crop(picture, seen), sample, tensors[0]);
    reader.run(tensors, tile.context);
    for (int c = 0; c < kSkinOutputs; ++c) {
      for (int y = cells.y; y < cells.bottom(); ++y) {
        for (int x = cells.x; x < cells.right(); ++x)
          outputs[c].at(x, y) = tensors.back().at(x - seen.x / 2, y - seen.y / 2)[c];
      }
    }
  });
  return outputs;
}

}  // namespace

Pin Complexion::pixel_of(int x, int y) const {
  return {std::min(window.right() - 1, window.x + static_cast<int>((x + 0.5) * cell_pixels)),
          std::min(window.bottom() - 1, window.y + static_cast<int>((y + 0.5) * cell_pixels))};
}

Pin Complexion::cell_of(const Pin& pixel) const {
  return {static_cast<int>(std::floor((pixel.x - window.x + 0.5) / cell_pixels)),
          static_cast<int>(std::floor((pixel.y - window.y + 0.5) / cell_pixels))};
}

Plane Complexion::enlarged(const Plane& cells, const Rect& rect, const Pin& first) const {
  return resample_part(cells, first, rect.within(window), 1 / cell_pixels, Kernel::kCubic,
                       Context());
}

Complexion read_complexion(const Picture& picture, const Rect& window, float face,
                           const Rect& sample, const Context& context) {
  const double step = std::max(1.0F, face / kReadFacePixels);
  Image outputs = reader_outputs(reduced_by(picture, window, step, context.part(0, 0.3)),
                                 usual_colour(reduced_by(picture, sample, step, context.quiet())),
                                 context.part(0.3, 1));
  Complexion complexion{window, 2 * step, face};
  complexion.skin = transform(
      Context(),
      [](float logit) {
        return std::clamp(
            (1 / (1 + std::exp(-logit)) - kLeastSkinChance) / (kSureSkinChance - kLeastSkinChance),
            0.0F, 1.0F);
      },
      outputs[kSkinLogit]);
  for (const auto& [first, marks] : {std::pair{kSpotMarks, &complexion.spots},
                                     {kMoleMarks, &complexion.moles},
                                     {kBlotchMarks, &complexion.blotches}}) {
    *marks = Image(0, 0, picture.channels());
    // Grey is about what the green would be.
    for (int c = 0; c < picture.channels(); ++c)
      (*marks)[c] = transform(
          Context(), [](float value) { return kMarkUnit * value; },
          outputs[first + (picture.channels() == 1 ? 1 : c)]);
  }
  for (Plane& plane : complexion.blotches)
    transform_into(
        plane, Context(), [](float value) { return kBlotchGain * value; }, plane);
  return complexion;
}

void take_as_plain(const Picture& picture, Complexion& complexion, const Context& context) {
  const Context quiet = context.quiet();
  complexion.skin.fill(1);
  Plane chosen = complexion.skin.copy();
  for (int y = 0; y < chosen.height(); ++y) {
    const Plane row = picture.coverage(
        {complexion.window.x, complexion.pixel_of(0, y).y, complexion.window.width, 1});
    for (int x = 0; x < chosen.width(); ++x)
      chosen.at(x, y) = row.at(complexion.pixel_of(x, y).x - complexion.window.x, 0);
  }
  const Image small = crop(reduced_by(picture, complexion.window, complexion.cell_pixels, context),
                           chosen.bounds());
  const auto cells = static_cast<float>(complexion.face / complexion.cell_pixels);
  // What lies outside the selection must not shine in.
  const Plane weights = gaussian_blur(chosen, kFinestCreaseShare * cells, quiet);
  Image fine(0, 0, small.channels());
  for (int c = 0; c < small.channels(); ++c) {
    const Plane density = transform(quiet, density_of, small[c]);
    fine[c] = transform(
        quiet,
        [](float sum, float weight, float own) { return (sum + 1e-6F * own) / (weight + 1e-6F); },
        gaussian_blur(transform(quiet, std::multiplies(), density, chosen),
                      kFinestCreaseShare * cells, quiet),
        weights, density);
  }
  const Image form = evened_within_outlines(fine, chosen, kWidestCreaseShare * cells);
  // A crease that stopped at the selection's border would draw that.
  const Plane fade = transform(
      quiet,
      [width = kWidestCreaseShare / 2 * cells](float depth) {
        return std::min(1.0F, depth / width);
      },
      depth_in(chosen));
  for (int c = 0; c < small.channels(); ++c) {
    complexion.blotches[c] = transform(
        quiet, [](float own, float even, float share) { return share * (own - even); }, fine[c],
        form[c], fade);
    complexion.spots[c].fill(0);
    complexion.moles[c].fill(0);
  }
}

}  // namespace strata
