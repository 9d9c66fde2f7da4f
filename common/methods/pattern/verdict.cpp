#include "common/methods/pattern/verdict.h"

#include "common/image/pin.h"
#include "common/kernels/window.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/limits.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

// The judge sees far, so its tiles are large, and the threads share each.
constexpr int kJudgeTilePixels = 4096;
// It has learnt from no narrower pictures than this, so those are mirrored all round.
constexpr int kLeastJudgedPixels = 256;

// A patch is all that hangs together above this logit. A print must have no holes where the judge
// wavers, and the cleaner has its own say at each pixel.
constexpr float kPatchLogit = -1;
// Its weight is the sum of what its logits have over the first number, and it counts from the
// second on. That is a square of 64 px in which the judge is quite sure. A small picture needs
// less.
constexpr float kDoubtLogit = 2, kLeastPatchWeight = 128;
constexpr double kLeastWeightPerCell = 0.15;

Image grey_in(const Picture& picture, const Rect& area, const Context& context) {
  Image grey(area.width, area.height, 1);
  for_tiles(area, 256, context, [&](const Rect& tile, int /*worker*/) {
    Image pixels = Clamped(picture).read(tile, context.serial());
    turn_to_opponent(pixels, Context());
    paste(pixels[0].view(), grey[0], tile.x - area.x, tile.y - area.y);
  });
  return grey;
}

// Takes it out of `left`.
std::vector<Pin> take_patch(const Pin& start, Plane& left) {
  std::vector<Pin> patch;
  for (std::vector waiting{start}; !waiting.empty();) {
    const auto [x, y] = waiting.back();
    waiting.pop_back();
    if (!left.bounds().contains({x, y, 1, 1}) || left.at(x, y) <= kPatchLogit) continue;
    left.at(x, y) = kPatchLogit;
    patch.push_back({x, y});
    waiting.insert(waiting.end(), {{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}});
  }
  return patch;
}

}  // namespace

Image judge(const Picture& picture, const Rect& area, const CoarsePicture& coarse,
            const Context& context) {
  const Image grey = grey_in(picture, area, context.part(0, 0.1));
  const Image evidence = notch_evidence(ImagePicture(grey), grey.bounds(), context.part(0.1, 0.6));
  const Network& network = Network::installed<kJudge>();
  Image logits(divide_up(area.width, kJudgedCellPixels), divide_up(area.height, kJudgedCellPixels),
               kJudged);
  const Context quiet = context.quiet();
  NetworkTiles(network, kJudgedCellPixels, kJudgeTilePixels)
      .run(grey.bounds(), grey.bounds(), context.serial(), [&](const NetworkTile& tile) {
        constexpr int kFirst = -kLeastJudgedPixels / 2,
                      kLength = 3 * kLeastJudgedPixels / 2 - kFirst;
        Rect seen = tile.seen;
        if (area.width < kLeastJudgedPixels) seen = {kFirst, seen.y, kLength, seen.height};
        if (area.height < kLeastJudgedPixels) seen = {seen.x, kFirst, seen.width, kLength};
        std::vector<Tensor> tensors(1);
        encode_for_judge(grey[0], evidence[0], coarse, seen, tensors[0], quiet);
        network.run(tensors, quiet);
        const Rect cells = tile.part.reduced(3), around = seen.reduced(3);
        for (int y = cells.y; y < cells.bottom(); ++y) {
          for (int x = cells.x; x < cells.right(); ++x) {
            for (int c = 0; c < kJudged; ++c)
              logits[c].at(x, y) = tensors.back().at(x - around.x, y - around.y)[c];
          }
        }
        context.checkpoint(0.6 + 0.4 * tile.part.bottom() / area.height);
      });
  return logits;
}

Plane sure_cells(const Image& logits, Judged kind) {
  Plane left = logits[kind].copy(), dotted(left.width(), left.height(), 0), all = dotted.copy();
  size_t covered = 0;
  bool has_dots = false;
  for (int top = 0; top < left.height(); ++top) {
    for (int first = 0; first < left.width(); ++first) {
      if (left.at(first, top) <= kDoubtLogit) continue;
      const std::vector<Pin> patch = take_patch({first, top}, left);
      float weight = 0, dots = 0;
      for (const auto& [x, y] : patch) {
        weight += std::max(0.0F, logits[kind].at(x, y) - kDoubtLogit);
        dots += kind == kScreen ? logits[kDots].at(x, y) : 0;
      }
      if (weight < std::min<double>(kLeastPatchWeight, kLeastWeightPerCell * left.bounds().area()))
        continue;
      covered += std::ranges::count_if(
          patch, [&](const Pin& cell) { return logits[kind].at(cell.x, cell.y) > 0; });
      has_dots = has_dots || dots > 0;
      for (const auto& [x, y] : patch) {
        if (kind != kScreen && logits[kind].at(x, y) <= 0) continue;
        all.at(x, y) = 1;
        dotted.at(x, y) = dots > 0 ? 1 : 0;
      }
    }
  }
  if (covered >= kLeastOverlaidShare * left.bounds().area()) return all;
  return has_dots ? std::move(dotted) : Plane();
}

CellMap::CellMap(Plane cells, int side, const Rect& area, const Rect& bounds)
    : cells_(std::move(cells)),
      nodes_{area.x - bounds.x + (side - 1) / 2.0F, area.y - bounds.y + (side - 1) / 2.0F,
             static_cast<float>(side)},
      bounds_(bounds) {}

Plane CellMap::in(const Rect& rect, int step) const {
  if (empty()) return {divide_up(rect.width, step), divide_up(rect.height, step), 0};
  const auto places = [step](int first, int count, int length) {
    const Places pixels = places_of(first, count, length);
    Places middles;
    for (int i = 0; i < count; i += step) middles.push_back(pixels[i] + (step - 1) / 2.0F);
    return middles;
  };
  const Rect own = rect.within(bounds_);
  return sample_grid(cells_, nodes_, places(own.x, own.width, bounds_.width),
                     places(own.y, own.height, bounds_.height));
}

Rect CellMap::bounds_in(const Rect& rect) const {
  // Samples that lie closer than the cells cannot miss one.
  constexpr int kStep = kJudgedCellPixels / 2;
  const Plane samples = in(rect, kStep);
  Rect found;
  for (int y = 0; y < samples.height(); ++y) {
    for (int x = 0; x < samples.width(); ++x) {
      if (samples.at(x, y) > 0)
        found = found.joined({rect.x + x * kStep, rect.y + y * kStep, kStep, kStep});
    }
  }
  return found.empty() ? found : found.grown(kStep).intersection(rect);
}

Plane grown_and_faded(const Plane& cells, int growth) {
  WindowFilter window;
  Plane grown, faded;
  window.max(crop(cells, cells.bounds().grown(3 * growth)).view(), 4 * growth + 1, grown);
  window.mean(grown.view(), 2 * growth + 1, faded);
  return faded;
}

}  // namespace strata
