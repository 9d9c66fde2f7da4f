#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/methods/pattern/cleaning.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/spotting.h"
#include "common/methods/pattern/windows.h"
#include "tools/lab/metrics.h"
#include "tools/train/pattern/pages.h"
#include "tools/train/shared/feed.h"
#include "tools/train/shared/rolling_pool.h"
#include "tools/train/shared/window.h"

namespace strata::train {
namespace {

// As much as one tile of the evidence holds. Some pictures are half as large.
constexpr int kScanSide = 448;
constexpr int kCleanerSide = 128;

class PrintFeed : public Feed {
 protected:
  PrintFeed(const Sources& sources, uint64_t seed)
      : artwork_(sources.photos, sources.bsds, sources.gathered, Context()), seed_(seed << 40) {}

  lab::Random random_for(int64_t number) const { return lab::Random(seed_ + 2 * number); }
  Scan scan_for(int64_t index, float pattern_share, float small_share,
                double least_patterned = 0) const {
    lab::Random random(seed_ + 2 * index + 1);
    const int side = random.chance(small_share) ? kScanSide / 2 : kScanSide;
    for (;;) {
      Scan scan = make_scan(artwork_, side, random.chance(pattern_share), random);
      if (lab::mean(scan.patterned) >= least_patterned) return scan;
    }
  }

 private:
  Artwork artwork_;
  uint64_t seed_;
};

// The pattern's root mean square around each spot.
Plane pattern_depths(const Scan& scan) {
  Plane energy(scan.picture.width(), scan.picture.height(), 0);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        energy, Context(), [](float sum, float a, float b) { return sum + (a - b) * (a - b) / 3; },
        energy, scan.picture[c], scan.truth[c]);
  }
  return transform(
      Context(), [](float mean) { return std::sqrt(std::max(mean, 0.0F)); },
      gaussian_blur(energy, kSpotPixels / 2.0F, Context()));
}

class SpotterFeed final : public PrintFeed {
 public:
  SpotterFeed(const Sources& sources, uint64_t seed) : PrintFeed(sources, 2 * seed) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random = random_for(number);
    const Item& item =
        pool_.pick(number, random, [this](int64_t index) { return item_for(index); });
    // The same symmetry for the pixels and for the spots.
    lab::Random same = random;
    const Window pixels(item.grey.bounds(), kScanSide, random),
        spots(item.labels.bounds(), kScanSide / kSpotPixels, same);
    encode_for_spotter(pixels.of(item.grey), pixels.of(item.evidence), input_);
    arrays["input"].assign(input_);
    arrays["labels"].assign(spots.of(item.labels));
  }

 private:
  struct Item {
    Plane grey, evidence;
    Image labels;  // Whether a spot has a pattern, how much that counts, and whether it is dots.
  };

  Item item_for(int64_t index) const {
    // A pattern fainter than the first does not show, and one past the second does.
    constexpr std::array kShowsBetween{0.5F / 255, 1.5F / 255};
    const Scan scan = scan_for(index, 0.5F, 0);
    Image grey = scan.picture.copy();
    turn_to_opponent(grey, Context());
    grey = Image(std::move(grey[0]));
    // That of a small picture is vaguer.
    const int side = index % 8 == 0 ? kScanSide / 2 : kScanSide;
    Image evidence = image_like(grey);
    for_tiles(grey.bounds(), side, Context(), [&](const Rect& tile, int /*worker*/) {
      const Image part = crop(grey, tile);
      paste(notch_evidence(ImagePicture(part), part.bounds(), Context())[0].view(), evidence[0],
            tile.x, tile.y);
    });
    Item item{std::move(grey[0]), std::move(evidence[0]),
              Image(kScanSide / kSpotPixels, kScanSide / kSpotPixels, 3)};
    // Sand alone is too like noise to be looked for.
    const float counts = scan.sandy ? 0 : 1;
    item.labels[2].fill(scan.dots ? 1 : 0);
    const Plane depths = pattern_depths(scan),
                near = gaussian_blur(scan.patterned, kSpotPixels, Context());
    for (int y = 0; y < item.labels.height(); ++y) {
      for (int x = 0; x < item.labels.width(); ++x) {
        const int u = x * kSpotPixels + kSpotPixels / 2, v = y * kSpotPixels + kSpotPixels / 2;
        const bool inside = near.at(u, v) > 0.35F;
        item.labels[0].at(x, y) = inside ? 1 : 0;
        // Just beside a pattern it hardly matters, since the cleaner finds the edge.
        item.labels[1].at(x, y) =
            inside ? counts * smooth_step(depths.at(u, v), kShowsBetween[0], kShowsBetween[1])
                   : 1 - smooth_step(near.at(u, v), 0, 0.1F);
      }
    }
    return item;
  }

  RollingPool<Item> pool_{600, 6};
  Tensor input_;
};

class CleanerFeed final : public PrintFeed {
 public:
  CleanerFeed(const Sources& sources, uint64_t seed) : PrintFeed(sources, 2 * seed + 1) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random = random_for(number);
    const Item& item =
        pool_.pick(number, random, [this](int64_t index) { return item_for(index); });
    const Window window = window_in(item, random);
    const Image scan = window.of(item.scan.picture), truth = window.of(item.scan.truth);
    // The spotter is not always right about that.
    const float dots = random.chance(0.15F) ? random.uniform(-1, 1)
                                            : random.uniform(0.5F, 1) * (item.scan.dots ? 1 : -1);
    cleaning_.encode(scan, window.of(item.evidence), dots, input_);
    arrays["input"].assign(input_);
    std::vector parts{&scan, &truth};
    for (const Cleaning::Ladder* ladder : {&cleaning_.lights(), &cleaning_.evidence()}) {
      for (const Image& rung : *ladder) parts.push_back(&rung);
    }
    arrays["parts"].assign_blocks(parts);
    arrays["units"].assign(Image(cleaning_.units().copy()));
    arrays["dots"].assign(Image(Plane(1, 1, item.scan.dots ? 1 : 0)));
    const Image patterned(window.of(item.scan.patterned));
    arrays["patterned"].assign_blocks({&patterned});
  }

 private:
  struct Item {
    Scan scan;
    Image evidence;
  };

  Item item_for(int64_t index) const {
    Item item{scan_for(index, 1, 0.08F, 0.04)};
    item.evidence =
        notch_evidence(ImagePicture(item.scan.picture), item.scan.picture.bounds(), Context());
    return item;
  }

  // The spotter keeps the cleaner from most places that have no pattern.
  static Window window_in(const Item& item, lab::Random& random) {
    const int most_tries = random.chance(0.12F) ? 1 : 10;
    const Plane& patterned = item.scan.patterned;
    for (int tries = 1;; ++tries) {
      const Window window(patterned.bounds(), kCleanerSide, random, true);
      const Rect rect = window.rect();
      if (tries == most_tries || patterned.at(rect.x + random.between(0, kCleanerSide - 1),
                                              rect.y + random.between(0, kCleanerSide - 1)) > 0)
        return window;
    }
  }

  RollingPool<Item> pool_{300, 40};
  Cleaning cleaning_;
  Tensor input_;
};

}  // namespace

std::unique_ptr<Feed> spotter_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<SpotterFeed>(sources, seed);
}

std::unique_ptr<Feed> cleaner_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<CleanerFeed>(sources, seed);
}

}  // namespace strata::train
