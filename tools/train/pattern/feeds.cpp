#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/pattern/cleaning.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/judging.h"
#include "common/methods/pattern/levelling.h"
#include "common/methods/pattern/windows.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/train/pattern/grids.h"
#include "tools/train/pattern/pages.h"
#include "tools/train/pattern/ripples.h"
#include "tools/train/shared/feed.h"

namespace strata::train {
namespace {

// The first fills two tiles of the evidence each way, and the second one.
constexpr int kJudgedSide = 704, kCleanedSide = 448;
constexpr int kLevelledCoarseSide = 224;
// A pattern fainter than the first does not show, and one past the second does.
constexpr std::array kShowsBetween{0.5F / 255, 1.5F / 255};

class PrintFeed : public Feed {
 protected:
  PrintFeed(const Sources& sources, uint64_t seed)
      : artwork_(sources.photos, sources.gathered, Context()), seed_(seed << 40) {}

  lab::Random random_for(int64_t number) const { return lab::Random(seed_ + number); }

  Artwork artwork_;

 private:
  uint64_t seed_;
};

Image quartered(const Image& image) { return halve(halve(image, Context()), Context()); }

// What is too fine for the leveller, and `share` of the rest.
Image remainder_of(const Image& relief, float share) {
  Image rest = quartered(relief);
  for (int c = 0; c < 3; ++c) {
    Plane fine;
    Doubler().enlarge_onto(relief[c].view(), share - 1, rest[c], CoarsePicture::kOctaves,
                           relief.bounds(), fine);
    rest[c] = std::move(fine);
  }
  return rest;
}

void round_to_codes(Image& image) {
  for (Plane& plane : image)
    transform_into(
        plane, Context(), [](float value) { return std::nearbyint(255 * value) / 255; }, plane);
}

Plane cell_means(const Plane& plane) {
  return std::move(block_means(block_means(block_means(Image(plane.copy()))))[0]);
}

// The root mean square of the difference, under a Gaussian of so many of the judge's cells.
Plane cell_depths(const Image& one, const Image& other, float blur) {
  Plane energy(one.width(), one.height(), 0);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        energy, Context(), [](float sum, float a, float b) { return sum + (a - b) * (a - b) / 3; },
        energy, one[c], other[c]);
  }
  return transform(
      Context(), [](float mean) { return std::sqrt(std::max(mean, 0.0F)); },
      gaussian_blur(cell_means(energy), blur, Context()));
}

// That of a small picture is vaguer.
Image evidence_in_pieces(const Image& image, int side) {
  Image evidence = image_like(image);
  for_tiles(image.bounds(), side, Context(), [&](const Rect& tile, int /*worker*/) {
    const Image part = crop(image, tile),
                found = notch_evidence(ImagePicture(part), part.bounds(), Context());
    for (int c = 0; c < image.channels(); ++c) paste(found[c].view(), evidence[c], tile.x, tile.y);
  });
  return evidence;
}

// What the judge is to say, and how much that counts.
struct Answers {
  explicit Answers(const Scan& scan)
      : labels(kCells, kCells, kJudged), weights(kCells, kCells, kJudged) {
    for (Plane& plane : labels) plane.fill(0);
    // A display has moiré of its own.
    for (Plane& plane : weights) plane.fill(scan.displayed ? 0 : 1);
    // Sand alone is too like noise to be looked for.
    mark(kScreen, scan.patterned, cell_depths(scan.picture, scan.truth, 0.5F),
         scan.sandy ? 0.1F : 1, 1);
    labels[kDots].fill(scan.dots ? 1 : 0);
    transform_into(weights[kDots], Context(), std::multiplies(), labels[kScreen], weights[kScreen]);
  }

  void mark(Judged kind, const Plane& area, const Plane& depths, float counts, float rim) {
    const Plane near = gaussian_blur(cell_means(area), rim, Context());
    transform_into(
        labels[kind], Context(), [](float share) { return share > 0.35F; }, near);
    // Just beside a pattern it hardly matters, since the other networks find the edge.
    transform_into(
        weights[kind], Context(),
        [=](float share, float depth) {
          return share > 0.35F ? counts * smooth_step(depth, kShowsBetween[0], kShowsBetween[1])
                               : 1 - smooth_step(share, 0, 0.1F);
        },
        near, depths);
  }

  // Lays it over the picture.
  void add(const Ripple& ripple, Image& picture) {
    const Image before = picture.copy();
    Image fine = picture.copy();
    ripple.lay(ripple.relief, picture);
    ripple.lay(remainder_of(ripple.relief, 0), fine);
    mark(ripple.moire ? kMoire : kBands, ripple.area,
         transform(
             Context(), [](float depth) { return 1.5F * depth; }, cell_depths(picture, before, 3)),
         1, 2);
    // Grey moiré is much like bands, and both go to the leveller.
    Plane& other = weights[ripple.moire ? kBands : kMoire];
    transform_into(
        other, Context(), [](float weight, float label) { return weight * (1 - 0.9F * label); },
        other, labels[ripple.moire ? kMoire : kBands]);
    const Plane depths = cell_depths(fine, before, 2);
    transform_into(
        weights[kScreen], Context(),
        [](float weight, float label, float depth) {
          return label > 0
                     ? weight
                     : weight *
                           std::abs(2 * smooth_step(depth, kShowsBetween[0] / 2, kShowsBetween[1]) -
                                    1);
        },
        weights[kScreen], labels[kScreen], depths);
    transform_into(
        weights[kDots], Context(),
        [](float weight, float label, float depth, float dots) {
          return label == 0 && dots == 0 && depth > kShowsBetween[1] ? 1 : weight;
        },
        weights[kDots], labels[kScreen], depths, labels[kDots]);
    transform_into(
        labels[kScreen], Context(),
        [](float label, float depth) {
          return label > 0 || depth > (kShowsBetween[0] / 2 + kShowsBetween[1]) / 2;
        },
        labels[kScreen], depths);
  }

  static constexpr int kCells = kJudgedSide / kJudgedCellPixels;
  Image labels, weights;
};

class JudgeFeed final : public PrintFeed {
 public:
  JudgeFeed(const Sources& sources, uint64_t seed) : PrintFeed(sources, 3 * seed) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random = random_for(number);
    Scan scan = make_scan(artwork_, kJudgedSide, random.chance(0.36F), random);
    Answers answers(scan);
    const bool screened = lab::mean(scan.patterned) > 0;
    if (!scan.bitonal && random.chance(scan.displayed ? 0.6F : screened ? 0.06F : 0.34F)) {
      answers.add(Ripple(kJudgedSide, 1, random.chance(scan.displayed ? 0.45F : 0.3F), random),
                  scan.picture);
      round_to_codes(scan.picture);
      if (random.chance(0.4F))
        scan.picture = lab::through_jpeg(scan.picture, random.between(65, 97));
    }
    // The filter mirrors a small picture all round.
    const Rect all = scan.picture.bounds();
    const int side =
        random.chance(0.88F) ? kJudgedSide : kJudgedCellPixels * random.between(10, 56);
    const Rect own{0, 0, side, side};
    scan.picture = crop_down(std::move(scan.picture), own, Context());
    const CoarsePicture coarse(quartered(scan.picture), Context());
    turn_to_opponent(scan.picture, Context());
    const Image grey(std::move(scan.picture[0]));
    const Image evidence = notch_evidence(ImagePicture(grey), own, Context());
    Tensor input;
    encode_for_judge(grey[0], evidence[0], coarse, all, input, Context());
    arrays["input"].assign(input);
    arrays["labels"].assign(crop(crop(answers.labels, own.reduced(3)), all.reduced(3)));
    arrays["weights"].assign(crop(crop(answers.weights, own.reduced(3)), all.reduced(3)));
  }
};

class LevellerFeed final : public PrintFeed {
 public:
  LevellerFeed(const Sources& sources, uint64_t seed) : PrintFeed(sources, 3 * seed + 1) {}

  void make(int64_t number, Arrays& arrays) override {
    // What is wider than this cannot be told from the picture's own colours.
    constexpr float kWidestBlurPixels = 20;
    lab::Random random = random_for(number);
    Image picture = content(random), truth = picture.copy();
    if (random.chance(0.93F)) {
      const Ripple ripple(2 * kLevelledCoarseSide, 2, random.chance(0.5F), random);
      const Image relief = halve(ripple.relief, Context());
      ripple.lay(relief, picture);
      if (ripple.moire) ripple.lay(gaussian_blur(relief, kWidestBlurPixels, Context()), truth);
    }
    if (random.chance(0.1F)) {
      for (Image* image : {&picture, &truth}) {
        const Plane grey = brightness(*image, Context());
        for (Plane& plane : *image) plane = grey.copy();
      }
    }
    const CoarsePicture coarse(picture, Context());
    Tensor input;
    encode_for_leveller(coarse, coarse.means[0].bounds(), input);
    arrays["input"].assign(input);
    arrays["parts"].assign_blocks({&picture, &truth});
  }

 private:
  // As a coarse picture shows it.
  Image content(lab::Random& random) const {
    const float kind = random.uniform();
    const int side = kLevelledCoarseSide << (kind < 0.55F           ? 0
                                             : random.chance(0.15F) ? 2
                                                                    : random.between(0, 1));
    Image image = kind < 0.47F   ? artwork_.photo(side, random.scale(0.25F, 1), random)
                  : kind < 0.55F ? artwork_.thing(side, random.scale(0.3F, 1), random)
                  : kind < 0.63F ? artwork_.scene(side, 0, random)
                  : kind < 0.65F ? coloured_grid(artwork_, side, random)
                  : kind < 0.8F  ? artwork_.flats(side, random)
                                 : make_scan(artwork_, side, random.chance(0.15F), random).picture;
    if (kind > 0.65F && kind < 0.76F) {
      const float marks = random.uniform();
      lay(some_colour(0, 1, 0.1F, random),
          marks < 0.7F   ? artwork_.type(side, random)
          : marks < 0.9F ? ruling(side, random)
                         : symbol_grid(side, random),
          image);
    }
    while (image.width() > kLevelledCoarseSide) image = halve(image, Context());
    const float noise = random.scale(0.0003F, 0.006F), colourful = random.uniform();
    const Plane grey = grain_noise(kLevelledCoarseSide, 0, random);
    for (Plane& plane : image) {
      transform_into(
          plane, Context(),
          [=](float value, float shared, float own) {
            return std::clamp(value + noise * (shared + colourful * (own - shared)), 0.0F, 1.0F);
          },
          plane, grey, grain_noise(kLevelledCoarseSide, 0.5F, random));
    }
    return image;
  }
};

class CleanerFeed final : public PrintFeed {
 public:
  CleanerFeed(const Sources& sources, uint64_t seed) : PrintFeed(sources, 3 * seed + 2) {}

  void make(int64_t number, Arrays& arrays) override {
    // The border has few pixels, and they are the hardest.
    constexpr int kRimPixels = 4;
    constexpr float kRimWeight = 4;
    lab::Random random = random_for(number);
    const Scan scan = some_scan(random);
    // The filter mirrors a picture out to the network's grid.
    const Rect all = scan.picture.bounds(),
               own{0, 0, all.width - random.between(0, 7), all.height - random.between(0, 7)};
    const auto padded = [&](const Image& image) { return crop(crop(image, own), all); };
    const Image picture = padded(scan.picture), truth = padded(scan.truth);
    Image evidence =
        crop(evidence_in_pieces(crop(picture, own),
                                random.chance(0.92F) ? kCleanedSide : kCleanedSide / 2),
             all);
    // The judge is not always right about that.
    const float dots = random.chance(0.15F) ? random.uniform(-1, 1)
                                            : random.uniform(0.5F, 1) * (scan.dots ? 1 : -1);
    Cleaning cleaning;
    Tensor input;
    cleaning.encode(picture, std::move(evidence), Plane(all.width / 2, all.height / 2, dots),
                    input);
    const Cleaning::Choices& choices = cleaning.choices();
    arrays["input"].assign(input);
    arrays["parts"].assign_blocks(
        {&picture, &truth, &choices.soft, &choices.evidence, &choices.soft_evidence});
    arrays["tones"].assign_colours({&choices.tones[0], &choices.tones[1]});
    arrays["units"].assign(Image(choices.units.copy()));
    arrays["dots"].assign(Image(Plane(input.width(), input.height(), scan.dots ? 1 : 0)));
    const Image patterned = padded(Image(scan.patterned.copy()));
    Image weights(Plane(all.width, all.height, kRimWeight));
    const Rect inner = own.grown(-kRimPixels);
    paste(Plane(inner.width, inner.height, 1).view(), weights[0], inner.x, inner.y);
    arrays["marks"].assign_blocks({&patterned, &weights});
  }

 private:
  Scan some_scan(lab::Random& random) const {
    const bool only_ripple = random.chance(0.08F);
    const double least_patterned = random.chance(0.3F) ? 0.05 : 0.35;
    for (;;) {
      Scan scan = make_scan(artwork_, kCleanedSide, !only_ripple, random);
      if (!scan.bitonal && (only_ripple || (scan.displayed && random.chance(0.5F)))) {
        for (int tries = 0; tries < 8 && !add_remainder(scan, random);) ++tries;
      }
      if (lab::mean(scan.patterned) >= least_patterned) return scan;
    }
  }

  // What the leveller leaves of a ripple, if that shows.
  static bool add_remainder(Scan& scan, lab::Random& random) {
    const Ripple ripple(kCleanedSide, 1, random.chance(0.35F), random);
    if (lab::deviation(remainder_of(ripple.relief, 0)[0]) < kShowsBetween[1]) return false;
    ripple.lay(remainder_of(ripple.relief, random.uniform(-0.05F, 0.2F)), scan.picture);
    round_to_codes(scan.picture);
    transform_into(
        scan.patterned, Context(),
        [](float a, float b) { return std::max(a, std::min(1.0F, 4 * b)); }, scan.patterned,
        ripple.area);
    return true;
  }
};

}  // namespace

std::unique_ptr<Feed> judge_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<JudgeFeed>(sources, seed);
}

std::unique_ptr<Feed> leveller_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<LevellerFeed>(sources, seed);
}

std::unique_ptr<Feed> cleaner_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<CleanerFeed>(sources, seed);
}

}  // namespace strata::train
