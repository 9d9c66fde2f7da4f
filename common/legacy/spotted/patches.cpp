#include "common/legacy/spotted/patches.h"

#include <cmath>
#include <vector>

namespace strata::legacy {
namespace {

// A patch is all that hangs together above the first logit. It counts if it has a spot above the
// second: where the spotter is nowhere sure, it is looking at a thing that repeats.
constexpr float kLikelyLogit = -0.5F, kSureLogit = 3;
// A screen may be one small tint on a page. It has so many sure spots, a square of 64 px, and they
// are this share of its patch.
constexpr int kLeastDotSpots = 64;
constexpr double kLeastSureShare = 0.15;
// A paper's texture or banding is sure over this share of a picture, and a shirt's weave is not.
constexpr double kLeastOverlaidShare = 0.15;

struct FoundPatch {
  std::vector<std::pair<int, int>> spots;
  int sure = 0;
  float dots = 0;
};

// Marks its spots in `inside`.
FoundPatch patch_around(int left, int top, const Image& logits, Plane& inside) {
  FoundPatch patch;
  double kinds = 0;
  for (std::vector<std::pair<int, int>> waiting{{left, top}}; !waiting.empty();) {
    const auto [x, y] = waiting.back();
    waiting.pop_back();
    if (!inside.bounds().contains({x, y, 1, 1}) || inside.at(x, y) > 0 ||
        logits[0].at(x, y) <= kLikelyLogit)
      continue;
    inside.at(x, y) = 1;
    patch.spots.emplace_back(x, y);
    waiting.insert(waiting.end(), {{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}});
    if (logits[0].at(x, y) <= kSureLogit) continue;
    ++patch.sure;
    kinds += logits[1].at(x, y);
  }
  patch.dots = static_cast<float>(std::tanh(kinds / patch.sure / 2));
  return patch;
}

}  // namespace

Patches sure_patches(const Image& logits) {
  Patches all{Plane(logits.width(), logits.height(), 0), Plane(logits.width(), logits.height(), 0)};
  const int64_t spots = logits.bounds().area();
  int64_t covered = 0;
  bool screened = false;
  for (int top = 0; top < logits.height(); ++top) {
    for (int left = 0; left < logits.width(); ++left) {
      if (logits[0].at(left, top) <= kSureLogit || all.inside.at(left, top) > 0) continue;
      const FoundPatch patch = patch_around(left, top, logits, all.inside);
      for (const auto& [x, y] : patch.spots) all.dots.at(x, y) = patch.dots;
      covered += patch.sure;
      screened = screened || (patch.dots > 0 && patch.sure >= kLeastDotSpots &&
                              patch.sure >= kLeastSureShare * patch.spots.size());
    }
  }
  return screened || covered >= kLeastOverlaidShare * spots ? std::move(all) : Patches();
}

}  // namespace strata::legacy
