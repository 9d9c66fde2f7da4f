#include "common/image/pointwise.h"
#include "common/split/features.h"
#include "common/split/refinement.h"
#include "tools/train/feed.h"

namespace strata::train {
namespace {

constexpr int kFinderSide = 160;
constexpr int kRefinerSide = 224;
// An error that follows the structure's edges, as seen at these blurs, is a halo.
constexpr std::array kEdgeBlurs{1.0F, 3.5F};
constexpr std::array kPlainEdgeBlurs{0.6F, 1.5F, 4.0F};

// A grey one is three equal channels.
Image in_colour(const Image& image) {
  Image colour(image.width(), image.height(), 3);
  for (int c = 0; c < 3; ++c) colour[c] = image[c % image.channels()].copy();
  return colour;
}

// For both networks, texture = base + gate · detail + gain · correction.
void describe(const Example& example, const Image& base, const Image& detail, const Plane& gain,
              Arrays& arrays) {
  const Context context;
  const Image structure = in_colour(example.structure);
  const Image texture = difference(in_colour(example.picture), structure, context);
  const Image coloured_base = in_colour(base), coloured_detail = in_colour(detail);
  arrays["parts"].assign_blocks({&texture, &coloured_base, &coloured_detail});
  arrays["gain"].assign(Image(gain.copy()));
  const Image sureness(example.sureness.copy());
  arrays["sureness"].assign_blocks({&sureness});
  const auto edges = [&](float sigma) {
    return difference(structure, gaussian_blur(structure, sigma, context), context);
  };
  std::array<Image, 2> all{edges(kEdgeBlurs[0]), edges(kEdgeBlurs[1])};
  arrays["edges"].assign_blocks({&all[0], &all[1]});
  std::array<Image, 3> plain;
  for (size_t i = 0; i < plain.size(); ++i)
    plain[i] =
        example.plain ? edges(kPlainEdgeBlurs[i]) : difference(structure, structure, context);
  arrays["plain_edges"].assign_blocks({&plain[0], &plain[1], &plain[2]});
}

class SplitFeed final : public Feed {
 public:
  SplitFeed(const Sources& sources, uint64_t seed, bool refines)
      : maker_(sources, seed, Context()),
        first_((seed + (refines ? 1 : 0)) << 32),
        refines_(refines) {}

  void make(int64_t number, Arrays& arrays) override {
    const Example example =
        maker_.make(refines_ ? kRefinerSide : kFinderSide, refines_, first_ + number);
    refines_ ? for_refiner(example, arrays) : for_finder(example, arrays);
  }

 private:
  void encode(const Image& picture, float limit, float strength) {
    encode_picture(picture, Plane(picture.width(), picture.height(), limit), strength, tensors_[0]);
  }

  void for_finder(const Example& example, Arrays& arrays) {
    const Image& picture = example.picture;
    encode(picture, example.limit, example.strength);
    arrays["input"].assign(tensors_[0]);
    const Image detail =
        difference(picture, gaussian_blur(picture, kDetailBlurPixels, Context()), Context());
    describe(example, difference(picture, picture, Context()), detail,
             Plane(kFinderSide / 2, kFinderSide / 2, kOutputGain), arrays);
  }

  // The refiner starts from what the finished finder makes of the halved picture, faults and all.
  void for_refiner(const Example& example, Arrays& arrays) {
    const Image& picture = example.picture;
    const Image half = halve(picture, Context());
    encode(half, example.limit / 2, example.strength);
    Network::installed<kFinder>().run(tensors_, Context());
    Image half_texture = image_like(half);
    decode_texture(tensors_[0], tensors_.back(), half.bounds(), half.bounds(), half_texture);
    refinement_.encode(picture, half, half_texture, picture.bounds(), tensors_[0]);
    arrays["input"].assign(tensors_[0]);
    const Plane gain = transform(
        Context(), [](float amplitude) { return Refinement::kCorrectionGain * amplitude; },
        refinement_.amplitude());
    describe(example, refinement_.enlarged_texture(), refinement_.detail(), gain, arrays);
  }

  ExampleMaker maker_;
  uint64_t first_;
  bool refines_;
  std::vector<Tensor> tensors_ = std::vector<Tensor>(1);
  Refinement refinement_;
};

}  // namespace

std::unique_ptr<Feed> finder_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<SplitFeed>(sources, seed, false);
}

std::unique_ptr<Feed> refiner_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<SplitFeed>(sources, seed, true);
}

}  // namespace strata::train
