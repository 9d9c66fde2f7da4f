#include "common/legacy/spotted/presence.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"
#include "common/legacy/spotted/patches.h"
#include "common/legacy/spotted/spotting.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/windows.h"
#include "common/network/tiles.h"

namespace strata::legacy {
namespace {

// Around a selection, so that its evidence is as good as the whole picture's.
constexpr int kSurroundingPixels = 256;
constexpr int kSpotterTilePixels = 1152;
// What the spotter sees farther away hardly moves it.
constexpr int kSpotterMarginPixels = 64;
// It is sure of nothing in a narrower picture than this, unless that is mirrored all round.
constexpr int kLeastSpottedPixels = 256;

// Patches grow by so many spots each way, and then fade.
constexpr int kGrowthSpots = 1;
// Samples that lie closer than the spots cannot miss one.
constexpr int kSampleStep = kSpotPixels / 2;

Image grey_of(const Picture& picture, const Rect& area, const Context& context) {
  Image grey(area.width, area.height, 1);
  for_tiles(area, 256, context, [&](const Rect& tile, int /*worker*/) {
    Image pixels = picture.read(tile, context.serial());
    turn_to_opponent(pixels, Context());
    transform_into(
        pixels[0], Context(), [](float value) { return std::min(1.0F, std::max(0.0F, value)); },
        pixels[0]);
    paste(pixels[0].view(), grey[0], tile.x - area.x, tile.y - area.y);
  });
  return grey;
}

Image spot_logits(const Plane& grey, const Plane& evidence, const Context& context) {
  const Network& spotter = Network::installed<kSpotter>();
  const auto tiles = NetworkTiles::as_stored(
      {kSpotterMarginPixels, kSpotterBlockPixels * spotter.reach().grid}, kSpotterTilePixels);
  Image logits(divide_up(grey.width(), kSpotPixels), divide_up(grey.height(), kSpotPixels), 2);
  tiles.run(grey.bounds(), grey.bounds(), context, [&](const NetworkTile& one) {
    const Rect tile = one.part;
    Rect seen = one.seen;
    if (grey.width() < kLeastSpottedPixels)
      seen = seen.joined({-kLeastSpottedPixels / 2, seen.y, 3 * kLeastSpottedPixels / 2, 1});
    if (grey.height() < kLeastSpottedPixels)
      seen = seen.joined({seen.x, -kLeastSpottedPixels / 2, 1, 3 * kLeastSpottedPixels / 2});
    const Rect own = tile.within(seen);
    std::vector<Tensor> tensors(1);
    encode_for_spotter(crop(grey, seen), crop(evidence, seen), tensors[0]);
    spotter.run(tensors, one.context);
    for (int y = 0; y < tile.height; y += kSpotPixels) {
      for (int x = 0; x < tile.width; x += kSpotPixels) {
        const float* said = tensors.back().at((own.x + x) / kSpotPixels, (own.y + y) / kSpotPixels);
        for (int c = 0; c < 2; ++c)
          logits[c].at((tile.x + x) / kSpotPixels, (tile.y + y) / kSpotPixels) = said[c];
      }
    }
  });
  return logits;
}

Plane grown_and_faded(const Plane& patches) {
  WindowFilter window;
  Plane grown, faded;
  window.max(crop(patches, patches.bounds().grown(kGrowthSpots + 2)).view(), 2 * kGrowthSpots + 3,
             grown);
  window.mean(grown.view(), 3, faded);
  return faded;
}

}  // namespace

Presence::Presence(const Picture& picture, const Context& context) : bounds_(picture.bounds()) {
  const Rect area = picture.around(picture.selected(), {kSurroundingPixels, kSpotPixels});
  const Image grey = grey_of(picture, area, context.part(0, 0.1));
  const Image evidence = notch_evidence(ImagePicture(grey), grey.bounds(), context.part(0.1, 0.6));
  const Image logits = spot_logits(grey[0], evidence[0], context.part(0.6, 1));
  Patches found = sure_patches(logits);
  const Plane& patches = found.inside;
  if (patches.empty()) return;

  // Hills this wide have their tops inside the largest and surest patch.
  constexpr float kHeartBlurSpots = 16;
  const Plane amounts = gaussian_blur(
      transform(
          context.quiet(), [](float patch, float logit) { return patch * std::max(logit, 0.1F); },
          patches, logits[0]),
      kHeartBlurSpots, context.quiet());
  const Rect chosen = picture.selected().within(area);
  float most = 0;
  for (int y = chosen.y / kSpotPixels; y < divide_up(chosen.bottom(), kSpotPixels); ++y) {
    for (int x = chosen.x / kSpotPixels; x < divide_up(chosen.right(), kSpotPixels); ++x) {
      if (patches.at(x, y) == 0 || amounts.at(x, y) <= most) continue;
      most = amounts.at(x, y);
      heart_ = {area.x + x * kSpotPixels, area.y + y * kSpotPixels, 1, 1};
    }
  }
  if (heart_.empty()) return;
  constexpr float kMiddle = (kSpotPixels - 1) / 2.0F;
  nodes_ = {area.x - bounds_.x + kMiddle, area.y - bounds_.y + kMiddle, kSpotPixels};
  shares_ = grown_and_faded(patches);
  dots_ = std::move(found.dots);
}

Plane Presence::in(const Rect& rect) const {
  if (empty()) return {rect.width, rect.height, 0};
  const Rect own = rect.within(bounds_);
  return sample_grid(shares_, nodes_, places_of(own.x, own.width, bounds_.width),
                     places_of(own.y, own.height, bounds_.height));
}

Plane Presence::sampled(const Plane& spots, const Rect& rect) const {
  const auto places = [](int first, int count, int length) {
    Places all;
    for (int i = 0; i < count + kSampleStep; i += kSampleStep)
      all.push_back(places_of(first + std::min(i, count - 1), 1, length)[0]);
    return all;
  };
  const Rect own = rect.within(bounds_);
  return sample_grid(spots, nodes_, places(own.x, own.width, bounds_.width),
                     places(own.y, own.height, bounds_.height));
}

float Presence::dots_in(const Rect& rect) const {
  const Plane dots = sampled(dots_, rect.grown(kSpotPixels * (kGrowthSpots + 3)));
  float sum = 0, weight = 1e-6F;
  for (int y = 0; y < dots.height(); ++y) {
    for (int x = 0; x < dots.width(); ++x) {
      sum += dots.at(x, y) * std::abs(dots.at(x, y));
      weight += std::abs(dots.at(x, y));
    }
  }
  return sum / weight;
}

Rect Presence::bounds_in(const Rect& rect) const {
  if (empty()) return {};
  const Plane shares = sampled(shares_, rect);
  Rect found;
  for (int y = 0; y < shares.height(); ++y) {
    for (int x = 0; x < shares.width(); ++x) {
      if (shares.at(x, y) > 0)
        found = found.joined({rect.x + x * kSampleStep, rect.y + y * kSampleStep, 1, 1});
    }
  }
  return found.empty() ? found : found.grown(kSampleStep).intersection(rect);
}

}  // namespace strata::legacy
