#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/distance.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/select/deciding.h"
#include "common/methods/select/tracing.h"
#include "tools/train/select/collage.h"
#include "tools/train/select/cutouts.h"
#include "tools/train/shared/camera.h"
#include "tools/train/shared/feed.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/rolling_pool.h"
#include "tools/train/shared/window.h"
#include "tools/train/skin/portraits.h"

namespace strata::train {
namespace {

class SelectFeed : public Feed {
 protected:
  SelectFeed(const Sources& sources, uint64_t seed) : maker_(sources, seed), seed_(seed << 40) {}

  lab::Random for_example(int64_t number) const { return lab::Random(seed_ + 2 * number); }
  lab::Random for_scene(int64_t index) const { return lab::Random(seed_ + 2 * index + 1); }

  // Now and then a portrait, in which only the skin is known.
  Collage some_collage(int side, lab::Random& random) const {
    if (!random.chance(0.11F)) return maker_.collage(side, random);
    Portrait portrait = make_portrait(maker_, side, random, random.scale(70, 260));
    Image unused = portrait.picture.copy();
    photograph(portrait.picture, unused, 0.25F, random);
    return {std::move(portrait.picture),
            transform(
                Context(),
                [](float skin, float known) {
                  return known < 0.5F ? 0 : skin > 0.6F ? 1 : skin < 0.3F ? Collage::kClutter : 0;
                },
                portrait.skin, portrait.known),
            Plane(Collage::kLabels, Collage::kLabels, 1)};
  }

  CollageMaker maker_;
  Tensor input_;

 private:
  uint64_t seed_;
};

class MatcherFeed final : public SelectFeed {
 public:
  MatcherFeed(const Sources& sources, uint64_t seed) : SelectFeed(sources, 2 * seed) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random = for_example(number);
    const Collage& collage = pool_.pick(number, random, [this](int64_t index) {
      lab::Random own = for_scene(index);
      return some_collage(kSide + 32, own);
    });
    const Window window(collage.labels.bounds(), kSide, random);
    encode_for_matcher(window.of(collage.picture), input_);
    arrays["input"].assign(input_);
    const Plane labels = window.of(collage.labels);
    arrays["labels"].assign(Image(
        lab::draw(kSide / 2, kSide / 2, [&](int x, int y) { return labels.at(2 * x, 2 * y); })));
    arrays["apart"].assign(Image(collage.apart.copy()));
  }

 private:
  static constexpr int kSide = 256;
  RollingPool<Collage> pool_{500, 3};
};

class DeciderFeed final : public SelectFeed {
 public:
  // Its scenes are not those that the matcher has learnt from.
  DeciderFeed(const Sources& sources, uint64_t seed) : SelectFeed(sources, 2 * seed + 1000) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random = for_example(number);
    const Scene& scene = pool_.pick(number, random, [this](int64_t index) {
      lab::Random own = for_scene(index);
      Collage collage = some_collage(kSide, own);
      Plane labels = lab::draw(kSide / 2, kSide / 2,
                               [&](int x, int y) { return collage.labels.at(2 * x, 2 * y); });
      Plane depth = depth_in(lab::draw(kSide / 2, kSide / 2, [&](int x, int y) {
        return labels.at(x, y) == labels.mirrored(x + 1, y) &&
               labels.at(x, y) == labels.mirrored(x, y + 1);
      }));
      return Scene{std::make_unique<Likeness>(ImagePicture(collage.picture), Context()),
                   std::move(labels), std::move(depth), std::move(collage.apart)};
    });
    std::array<float, Collage::kLabels> areas{};
    for (int i = 0; i < kSide * kSide / 4; i += 7)
      ++areas[label_at(scene, {i % (kSide / 2), i / (kSide / 2)})];
    const Pin first = click(scene, random, [&](const Pin& cell) {
      const int label = label_at(scene, cell);
      return label == 0 || label == Collage::kClutter ? 0 : std::pow(areas[label] + 60, -0.4F);
    });
    const int meant = label_at(scene, first);
    const auto surely_other = [&](int label) {
      return label == meant || label == 0 ? 0 : scene.apart.at(meant, label);
    };

    // Further clicks go where the first is likeliest to be wrong.
    std::vector<Prototype> like{prototype_at(*scene.likeness, {2 * first.x, 2 * first.y})}, unlike;
    const Plane squares = squares_to(scene.likeness->features(), like[0]);
    std::array<bool, Collage::kLabels> refused{};
    refused[Collage::kClutter] = true;
    for (int more = random.chance(0.5F) ? 0 : random.between(1, 3); more > 0; --more) {
      const bool adds = random.chance(0.45F);
      const Pin cell = click(scene, random, [&](const Pin& at) {
        const float square = squares.at(at.x, at.y);
        return adds ? (label_at(scene, at) == meant ? square * square : 0)
                    : (label_at(scene, at) == meant || label_at(scene, at) == 0
                           ? 0
                           : std::pow(0.3F + square, -3.0F));
      });
      if (adds != (label_at(scene, cell) == meant)) continue;
      (adds ? like : unlike).push_back(prototype_at(*scene.likeness, {2 * cell.x, 2 * cell.y}));
      refused[label_at(scene, cell)] = true;
    }
    // People also add one surface to another.
    const Pin second =
        click(scene, random, [&](const Pin& at) { return surely_other(label_at(scene, at)); });
    const int added =
        random.chance(0.1F) && !refused[label_at(scene, second)] ? label_at(scene, second) : meant;
    if (added != meant) like.push_back(prototype_at(*scene.likeness, {2 * second.x, 2 * second.y}));

    encode_for_decider(*scene.likeness, like, unlike, 1, input_);
    arrays["input"].assign(input_);
    const Image truth(transform(
        Context(), [=](float label) { return label == meant || label == added; }, scene.labels));
    const Image weights(transform(
        Context(),
        [&](float own) {
          const int label = static_cast<int>(own);
          return label == meant || label == added || refused[label]
                     ? 1
                     : std::min(surely_other(label), scene.apart.at(added, label));
        },
        scene.labels));
    arrays["truth"].assign_blocks({&truth});
    arrays["weights"].assign_blocks({&weights});
  }

 private:
  static constexpr int kSide = 384;

  // Its planes have a value for each cell.
  struct Scene {
    std::unique_ptr<Likeness> likeness;
    Plane labels, depth, apart;
  };

  static int label_at(const Scene& scene, const Pin& cell) {
    return static_cast<int>(scene.labels.at(cell.x, cell.y));
  }

  // One of many random cells, by their weights. People click well inside a surface.
  template <class Weight>
  static Pin click(const Scene& scene, lab::Random& random, const Weight& weight_of) {
    Pin chosen;
    float total = 0;
    for (int i = 0; i < 300; ++i) {
      const Pin cell{random.between(0, kSide / 2 - 1), random.between(0, kSide / 2 - 1)};
      const float weight =
          weight_of(cell) * std::min(1.0F, 0.03F + scene.depth.at(cell.x, cell.y) / 6);
      if (weight > 0 && random.uniform() * (total += weight) < weight) chosen = cell;
    }
    return chosen;
  }

  RollingPool<Scene> pool_{200, 10};
};

class TracerFeed final : public Feed {
 public:
  TracerFeed(const Sources& sources, uint64_t seed)
      : artwork_(sources.photos, sources.gathered, Context()), seed_((2 * seed + 1) << 40) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random(seed_ + 2 * number);
    const Cutout& cutout = pool_.pick(number, random, [this](int64_t index) {
      lab::Random own(seed_ + 2 * index + 1);
      return make_cutout(artwork_, 3 * kSide, own);
    });
    const Window window = window_on_edge(cutout.matte, random);
    const bool inverted = random.chance(0.5F);
    const Image truth(transform(
        Context(), [=](float share) { return inverted ? 1 - share : share; },
        window.of(cutout.matte)));
    tracing_.encode(window.of(cutout.picture), spoiled(halve(truth[0], Context()), random), input_);
    arrays["input"].assign(input_);
    arrays["truth"].assign_blocks({&truth});
    arrays["logits"].assign(Image(tracing_.logits().copy()));
    arrays["band"].assign(Image(tracing_.band().copy()));
  }

 private:
  static constexpr int kSide = 64;

  static Window window_on_edge(const Plane& matte, lab::Random& random) {
    for (int tries = 0;; ++tries) {
      const Window window(matte.bounds(), kSide, random);
      const auto [least, most] = range_of(crop(matte, window.rect().grown(-12)));
      if (most - least > 0.7F || tries == 20) return window;
    }
  }

  // As the octave before leaves it: nearly right, or rounded off and beside the outline.
  static Plane spoiled(const Plane& mask, lab::Random& random) {
    const int side = mask.width();
    const float off = random.scale(0.1F, 2.2F);
    const Plane across = slow_noise(side, random.scale(12, 80), random),
                down = slow_noise(side, random.scale(12, 80), random);
    const Plane moved = lab::draw(side, side, [&](int x, int y) {
      return sample_at(mask, x + off * across.at(x, y), y + off * down.at(x, y));
    });
    // The first octave starts from a hard outline, around all the hair or inside it.
    const bool first = random.chance(0.3F);
    const float blur = first ? random.scale(1, 3) : 0.3F + off * random.uniform(0, 0.9F),
                level = first ? random.uniform(0.27F, 0.73F) : 0.5F + 0.06F * random.normal(),
                hardness = first ? 3 * blur : 1 + blur * random.uniform(0, 2) * std::min(1.0F, off);
    return transform(
        Context(),
        [=](float share) {
          const float bent = share + 4 * (0.5F - level) * share * (1 - share);
          return std::clamp(0.5F + hardness * (bent - 0.5F), 0.0F, 1.0F);
        },
        gaussian_blur(moved, blur, Context()));
  }

  Artwork artwork_;
  uint64_t seed_;
  RollingPool<Cutout> pool_{400, 10};
  Tracing tracing_;
  Tensor input_;
};

}  // namespace

std::unique_ptr<Feed> matcher_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<MatcherFeed>(sources, seed);
}

std::unique_ptr<Feed> decider_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<DeciderFeed>(sources, seed);
}

std::unique_ptr<Feed> tracer_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<TracerFeed>(sources, seed);
}

}  // namespace strata::train
