#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/skin/reading.h"
#include "tools/train/shared/camera.h"
#include "tools/train/shared/feed.h"
#include "tools/train/skin/marks.h"
#include "tools/train/skin/portraits.h"

namespace strata::train {
namespace {

class ReaderFeed final : public Feed {
 public:
  ReaderFeed(const Sources& sources, uint64_t seed) : maker_(sources, seed), seed_(seed << 40) {}

  void make(int64_t number, Arrays& arrays) override {
    lab::Random random(seed_ + 2 * number);
    const Portrait& portrait = pool_.pick(number, random, [this](int64_t index) {
      lab::Random own(seed_ + 2 * index + 1);
      const float face = own.chance(0.75F) ? own.scale(190, 360) : own.scale(100, 190);
      return make_portrait(maker_, kSceneSide, own, face);
    });
    const Rect rect{random.between(0, kSceneSide - kSide), random.between(0, kSceneSide - kSide),
                    kSide, kSide};
    Image picture = crop(portrait.picture, rect), truth(0, 0, kSkinOutputs);
    const Plane skin = crop(portrait.skin, rect), soft = gaussian_blur(skin, 1.5F, Context());
    truth[kSkinLogit] = halve(skin, Context());
    for (const auto& [output, marks] : {std::pair{kSpotMarks, &some_spots},
                                        {kMoleMarks, some_moles},
                                        {kBlotchMarks, some_blotches}}) {
      Image densities = marks(kSide, portrait.face, random);
      for (int c = 0; c < 3; ++c) {
        transform_into(
            densities[c], Context(),
            [](float density, float share) { return density * share / kMarkUnit; }, densities[c],
            soft);
        transform_into(
            picture[c], Context(),
            [](float value, float density) {
              return std::clamp(
                  (value + kDensityOffset) * std::exp(-kMarkUnit * density) - kDensityOffset, 0.0F,
                  1.0F);
            },
            picture[c], densities[c]);
        truth[output + c] = halve(densities[c], Context());
      }
    }
    Image unused = picture.copy();
    photograph(picture, unused, 0.25F, random);
    // A click or a detector's box is not quite where it should be.
    Colour sample = portrait.sample;
    const float lighter = std::exp(0.15F * random.normal());
    for (float& value : sample) value *= lighter * (1 + 0.02F * random.normal());
    encode_for_reader(picture, sample, input_);
    arrays["input"].assign(input_);
    arrays["truth"].assign(truth);
    arrays["known"].assign(Image(halve(crop(portrait.known, rect), Context())));
  }

 private:
  static constexpr int kSide = 160, kSceneSide = 352;

  CollageMaker maker_;
  uint64_t seed_;
  RollingPool<Portrait> pool_{300, 10};
  Tensor input_;
};

}  // namespace

std::unique_ptr<Feed> reader_feed(const Sources& sources, uint64_t seed) {
  return std::make_unique<ReaderFeed>(sources, seed);
}

}  // namespace strata::train
