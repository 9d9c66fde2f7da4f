#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/pattern/cleaning.h"
#include "common/pattern/evidence.h"
#include "common/pattern/spotting.h"
#include "common/pattern/windows.h"
#include "tools/train/feed.h"
#include "tools/train/print/pages.h"
#include "tools/train/window.h"

namespace strata::train {
namespace {

// As much as one tile of the evidence holds. Some pictures are half as large.
constexpr int kScanSide = 448;
constexpr int kCleanerSide = 128;

// A scan costs as much as several steps of learning, so it serves for a while. Example n is cut
// from one of the `size` scans from n / `uses` on.
template <class Item>
class RollingPool {
 public:
  RollingPool(int size, int uses) : size_(size), uses_(uses) {}

  template <class Make>
  const Item& pick(int64_t number, lab::Random& random, const Make& make) {
    const int64_t oldest = number / uses_, index = oldest + random.between(0, size_ - 1);
    items_.erase(items_.begin(), items_.lower_bound(oldest));
    const auto found = items_.find(index);
    return found != items_.end() ? found->second : items_[index] = make(index);
  }

 private:
  int size_, uses_;
  std::map<int64_t, Item> items_;
};

class PrintFeed : public Feed {
 protected:
  PrintFeed(const Sources& sources, uint64_t seed)
      : artwork_(sources.photos, sources.bsds, sources.gathered, Context()), seed_(seed << 40) {}

  lab::Random random_for(int64_t number) const { return lab::Random(seed_ + 2 * number); }
  Scan scan_for(int64_t index, float pattern_share, float small_share) const {
    lab::Random random(seed_ + 2 * index + 1);
    const int side = random.chance(small_share) ? kScanSide / 2 : kScanSide;
    return make_scan(artwork_, side, random.chance(pattern_share), random);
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
    Image labels;  // Whether a spot has a pattern, and how much that counts.
  };

  Item item_for(int64_t index) const {
    // A pattern fainter than the first does not show, and one past the second does.
    constexpr std::array kShowsBetween{0.5F / 255, 1.5F / 255};
    const Scan scan = scan_for(index, 0.5F, 0);
    Image grey = scan.picture.copy();
    turn_to_opponent(grey, Context());
    grey = Image(std::move(grey[0]));
    Image evidence = notch_evidence(ImagePicture(grey), grey.bounds(), Context());
    Item item{std::move(grey[0]), std::move(evidence[0]),
              Image(kScanSide / kSpotPixels, kScanSide / kSpotPixels, 2)};
    const Plane depths = pattern_depths(scan),
                near = gaussian_blur(scan.patterned, kSpotPixels, Context());
    for (int y = 0; y < item.labels.height(); ++y) {
      for (int x = 0; x < item.labels.width(); ++x) {
        const int u = x * kSpotPixels + kSpotPixels / 2, v = y * kSpotPixels + kSpotPixels / 2;
        const bool inside = near.at(u, v) > 0.35F;
        item.labels[0].at(x, y) = inside ? 1 : 0;
        // Just beside a pattern it hardly matters, since the cleaner finds the edge.
        item.labels[1].at(x, y) =
            inside ? smooth_step(depths.at(u, v), kShowsBetween[0], kShowsBetween[1])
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
    Image evidence = window.of(item.evidence);
    cleaning_.encode(scan, evidence, input_);
    arrays["input"].assign(input_);
    turn_from_opponent(evidence, Context());
    const auto& lights = cleaning_.lights();
    arrays["parts"].assign_blocks(
        {&scan, &truth, &evidence, &lights[0], &lights[1], &lights[2], &lights[3]});
    const Image patterned(window.of(item.scan.patterned));
    arrays["patterned"].assign_blocks({&patterned});
  }

 private:
  struct Item {
    Scan scan;
    Image evidence;
  };

  Item item_for(int64_t index) const {
    Item item{scan_for(index, 0.95F, 0.08F)};
    item.evidence =
        notch_evidence(ImagePicture(item.scan.picture), item.scan.picture.bounds(), Context());
    return item;
  }

  // The spotter keeps the cleaner from most places that have no pattern.
  static Window window_in(const Item& item, lab::Random& random) {
    constexpr int kTries = 4;
    const Plane& patterned = item.scan.patterned;
    for (int tries = 1;; ++tries) {
      const Window window(patterned.bounds(), kCleanerSide, random, true);
      const Rect rect = window.rect();
      if (tries == kTries || patterned.at(rect.x + random.between(0, kCleanerSide - 1),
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
