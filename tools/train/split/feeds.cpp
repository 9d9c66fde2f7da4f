#include <optional>

#include "common/image/pointwise.h"
#include "common/methods/split/carry.h"
#include "common/methods/split/refinement.h"
#include "tools/train/shared/feed.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/rolling_pool.h"
#include "tools/train/shared/window.h"
#include "tools/train/split/examples.h"

namespace strata::train {
namespace {

// An error that follows the structure's edges, as seen at these blurs, is a halo.
constexpr std::array kEdgeBlurs{0.7F, 1.8F, 4.5F};

Example part_of(const Example& example, const Window& window) {
  return {window.of(example.picture), window.of(example.structure), window.of(example.sureness),
          example.question, example.plain};
}

Example halved(const Example& example) {
  const Context context;
  return {halve(example.picture, context), halve(example.structure, context),
          transform(
              context, [](float sure) { return std::clamp(sure, 0.0F, 1.0F); },
              halve(example.sureness, context)),
          example.question.halved(), example.plain};
}

// `details` are what the network's gates let through.
void describe(const Example& example, const std::vector<const Image*>& details, const Plane& gains,
              Arrays& arrays) {
  const Image& structure = example.structure;
  arrays["parts"].assign_colours({&example.picture, &structure});
  arrays["details"].assign_colours(details);
  arrays["gains"].assign(Image(gains.copy()));
  arrays["sureness"].assign(Image(example.sureness.copy()));
  arrays["plain"].assign(Image(Plane(1, 1, example.plain ? 1 : 0)));
  std::array<Image, kEdgeBlurs.size()> edges;
  for (size_t i = 0; i < edges.size(); ++i)
    edges[i] = difference(structure, gaussian_blur(structure, kEdgeBlurs[i], Context()), Context());
  arrays["edges"].assign_colours({&edges[0], &edges[1], &edges[2]});
}

// A network starts from what the octave before has found, faults and all. So the scenes go through
// the latest weights, which are read anew between two checkpoints.
class SplitFeed : public Feed {
 protected:
  struct Item {
    Example scene, half;
    Image half_texture, quarter_texture;
  };

  SplitFeed(const Sources& sources, uint64_t seed, const NetworkKind& learning)
      : maker_(sources, seed), first_((seed << 40) + 3), learning_(learning) {}

  const Item& pick(int64_t number, lab::Random& random) {
    constexpr int kExamplesPerReading = 1500;
    if (!latest_ || number % kExamplesPerReading == kExamplesPerReading / 2)
      latest_.emplace(learning_, read_model_file(learning_.model()));
    random = lab::Random(first_ + 4 * number);
    return pool_.pick(number, random, [this](int64_t index) { return item_for(index); });
  }
  ExampleMaker& maker() { return maker_; }

  // Both as the filter makes them. The advice is empty at the first octave.
  Image advice_for(const Network& finder, const Image& picture, const Question& question) {
    return question.needs_advice()
               ? texture_of(finder, halve(picture, Context()), question.halved())
               : Image();
  }
  Image texture_of(const Network& finder, const Image& picture, const Question& question) {
    const Rect seen = Rect{0, 0, round_up(picture.width(), kFinderGrain),
                           round_up(picture.height(), kFinderGrain)};
    const Image padded = crop(picture, seen), advice = advice_for(finder, padded, question);
    return crop(
        finding_.find(finder, padded, advice.empty() ? nullptr : &advice, question, Context()),
        picture.bounds());
  }

  virtual Item item_for(int64_t index) = 0;

  std::optional<Network> latest_;
  Finding finding_;
  Tensor input_;

 private:
  ExampleMaker maker_;
  uint64_t first_;
  const NetworkKind& learning_;
  RollingPool<Item> pool_{120, 6};
};

class FinderFeed final : public SplitFeed {
 public:
  FinderFeed(const Sources& sources, uint64_t seed) : SplitFeed(sources, 2 * seed, kFinder) {}

  void make(int64_t number, Arrays& arrays) override {
    constexpr float kHalfSizeShare = 0.22F;
    lab::Random random(0);
    const Item& item = pick(number, random);
    const bool half = random.chance(kHalfSizeShare);
    const Window window({0, 0, half ? kSide / 2 : kSide, half ? kSide / 2 : kSide}, kSide / 2,
                        random);
    const Example example = part_of(half ? item.half : item.scene, window.doubled());
    const bool advised = example.question.needs_advice();
    const Image advice =
        advised ? window.of(half ? item.quarter_texture : item.half_texture) : Image();
    finding_.encode(example.picture, advised ? &advice : nullptr, example.question, input_);
    arrays["input"].assign(input_);
    const Finding::Details& details = finding_.details();
    describe(example, {&details[0], &details[1], &details[2]}, finding_.gains(), arrays);
  }

 private:
  static constexpr int kSide = 192;

  // Nobody knows the right answer for much of a real photo. But it must not hang on where the frame
  // lies, which way up it is, or a slightly different size. So there it is the median of three
  // looks that differ in those.
  void settle_doubts(Example& scene, lab::Random& random) {
    constexpr float kSureness = 0.45F, kLimitStep = 1.25F;
    constexpr int kSeen = 2 * kSide;
    if (range_of(scene.sureness).min >= kSureness) return;
    std::array<Image, 3> looks;
    for (int i = 0; i < 3; ++i) {
      Question question = scene.question;
      if (question.own_scales) question.limit *= std::pow(kLimitStep, static_cast<float>(i - 1));
      const int dx = random.between(-7, 7), dy = random.between(-7, 7);
      const Window turn({0, 0, kSeen, kSeen}, kSeen, random);
      const Image seen = turn.of(crop(scene.picture, {dx, dy, kSeen, kSeen}));
      looks[i] =
          crop(turn.undone().of(texture_of(*latest_, seen, question)), {-dx, -dy, kSeen, kSeen});
    }
    // Beside the borders a look shows a mirror image.
    const Rect inner = scene.picture.bounds().grown(-7);
    for (int y = inner.y; y < inner.bottom(); ++y) {
      for (int x = inner.x; x < inner.right(); ++x) {
        float& sure = scene.sureness.at(x, y);
        if (sure >= kSureness) continue;
        for (int c = 0; c < scene.picture.channels(); ++c) {
          const float a = looks[0][c].at(x, y), b = looks[1][c].at(x, y);
          const float median = std::clamp(looks[2][c].at(x, y), std::min(a, b), std::max(a, b));
          float& truth = scene.structure[c].at(x, y);
          truth = std::lerp(scene.picture[c].at(x, y) - median, truth, sure / kSureness);
        }
        sure = kSureness;
      }
    }
  }

  Item item_for(int64_t index) override {
    Item item{maker().make(2 * kSide, 1, index)};
    lab::Random random(index);
    settle_doubts(item.scene, random);
    item.half = halved(item.scene);
    item.quarter_texture = advice_for(*latest_, item.half.picture, item.half.question);
    item.half_texture = finding_.find(
        *latest_, item.half.picture, item.quarter_texture.empty() ? nullptr : &item.quarter_texture,
        item.half.question, Context());
    return item;
  }
};

class RefinerFeed final : public SplitFeed {
 public:
  RefinerFeed(const Sources& sources, uint64_t seed) : SplitFeed(sources, 2 * seed + 1, kRefiner) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random(0);
    const Item& item = pick(number, random);
    const Window window(item.half.picture.bounds(), kSide / 2, random);
    const Example example = part_of(item.scene, window.doubled());
    refinement_.encode(example.picture, halve(example.picture, Context()),
                       window.of(item.half_texture), example.picture.bounds(), input_);
    refinement_.stencil().clear_shut(input_, {0, 0, input_.width(), input_.height()});
    arrays["input"].assign(input_);
    const Plane gains = transform(
        Context(),
        [](float amplitude, float say) { return Refinement::kCorrectionGain * amplitude * say; },
        refinement_.amplitude(), refinement_.say());
    describe(example, {&refinement_.detail(), &refinement_.remainder()}, gains, arrays);
    arrays["say"].assign(Image(refinement_.say().copy()));
  }

 private:
  static constexpr int kSide = 192;
  static constexpr float kWeakenedShare = 0.35F;

  // At a large size the finder takes some or all of an edge's step as texture. A refiner that has
  // met this only as a fault gives the step back as far as it can see, which draws a rim.
  static void weaken_edges(Item& item, lab::Random& random) {
    const Context context;
    Image& structure = item.scene.structure;
    const Image soft = gaussian_blur(structure, random.scale(8, 60), context);
    const Plane shares = transform(
        context,
        [usual = random.uniform(0.1F, 0.9F)](float noise) {
          return std::clamp(usual + 0.3F * noise, 0.0F, 1.0F);
        },
        slow_noise(structure.width(), random.scale(150, 600), random));
    for (int c = 0; c < structure.channels(); ++c) {
      const Plane taken = transform(
          context, [](float own, float blurred, float share) { return share * (own - blurred); },
          structure[c], soft[c], shares);
      transform_into(structure[c], context, std::minus(), structure[c], taken);
      transform_into(item.half_texture[c], context, std::plus(), item.half_texture[c],
                     halve(taken, context));
    }
  }

  // Every other one has been through the refiner once already.
  Item item_for(int64_t index) override {
    const int octaves = static_cast<int>(index % 2);
    Item item{maker().make(2 * kSide, static_cast<float>(2 << octaves), index)};
    item.half = halved(item.scene);
    const Question question = octaves == 0 ? item.half.question : item.half.question.halved();
    const auto find = [&](const Image& picture, const Rect& /*all*/, const Context& /*context*/) {
      return texture_of(Network::installed<kFinder>(), picture, question);
    };
    const Rect all = item.half.picture.bounds();
    item.half_texture = refined_texture({*latest_}, ImagePicture(item.half.picture), all, all,
                                        octaves, find, 1, Context());
    if (lab::Random random(index); random.chance(kWeakenedShare)) weaken_edges(item, random);
    return item;
  }

  Refinement refinement_{true};
};

}  // namespace

std::unique_ptr<Feed> finder_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<FinderFeed>(sources, seed);
}

std::unique_ptr<Feed> refiner_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<RefinerFeed>(sources, seed);
}

}  // namespace strata::train
