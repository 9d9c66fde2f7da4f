#include "common/methods/split/scales.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata {
namespace {

// The blurs that end each scale, as shares of the size. On a head and shoulders, fine is then the
// pores, medium the spots and blotches, and coarse the small forms.
constexpr std::array kScaleEnds{1 / 32.0F, 1 / 6.0F, 1 / 2.0F};
// A finer blur would leave the fine scale next to nothing.
constexpr float kLeastBlurPixels = 0.7F;
// A blur is done at the smallest size at which it still spans this much. Less would alias.
constexpr float kLeastReducedBlurPixels = 1;

// A scale's strength is averaged over a blur of this share of the size, and at least so many
// pixels. Less, and the peaks of the noise would pass one by one.
constexpr std::array kAveragingShares{0.1F, 0.16F, 0.4F};
constexpr float kLeastAveragingPixels = 4;
// Between these multiples of the noise, a scale turns from noise into texture.
constexpr float kNoisyUpTo = 1.35F;
constexpr float kClearFrom = 2.5F;
// Judging closely, the strength is first taken over this share of that blur, and counts as no more
// than the second number. So an outline is passed about where it lies.
constexpr float kCloseShare = 0.4F, kMostCounted = 3;
// What JPEG's blocks and the steps of 8 bits leave in any scale of a smooth sky.
constexpr float kLeastNoiseOfScale = 0.0012F;

float blur_ending(int scale, float size) {
  return scale < 0 ? 0
                   : std::max(kLeastBlurPixels * static_cast<float>(1 << scale),
                              kScaleEnds[scale] * size);
}

float averaging_blur(int scale, float size) {
  return std::max(kLeastAveragingPixels, kAveragingShares[scale] * size);
}

// How much more often an image that has been halved `octaves` times may be for a blur.
int halvings_for(float sigma, int octaves) {
  int more = 0;
  while (sigma >= kLeastReducedBlurPixels * static_cast<float>(2 << (octaves + more))) ++more;
  return more;
}

// `image` has been halved `octaves` times already. Halving adds no blur of its own.
Reduced blurred(const Image& image, int octaves, float sigma, const Context& context) {
  if (halvings_for(sigma, octaves) > 0)
    return blurred(halve(image, context), octaves + 1, sigma, context);
  return {gaussian_blur(image, sigma / static_cast<float>(1 << octaves), context), octaves};
}

// The mean square over the channels of `finer` less `coarser`, which may be null; after `halvings`.
Image energy_of(const Image& finer, int octaves, const Reduced* coarser, int halvings,
                const Context& context) {
  class Energy final : public Picture {
   public:
    Energy(const Image& fine, const Reduced* coarse, int apart)
        : finer_(fine), coarser_(coarse), apart_(apart) {}
    Rect bounds() const override { return finer_.bounds(); }
    int channels() const override { return 1; }
    Image read(const Rect& rect, const Context& /*context*/) const override {
      const float share = 1.0F / static_cast<float>(finer_.channels());
      Plane energy(rect.width, rect.height, 0), less;
      Doubler doubler;
      for (int c = 0; c < finer_.channels(); ++c) {
        View band = finer_[c].view().part(rect);
        if (coarser_ != nullptr) {
          doubler.enlarge_onto(band, -1, coarser_->image[c], apart_, rect, less);
          band = less.view();
        }
        wide_loops([&] {
          for (int y = 0; y < rect.height; ++y) {
            const float* own = band.row(y);
            float* sum = energy.row(y);
            for (int x = 0, width = rect.width; x < width; ++x) sum[x] += share * own[x] * own[x];
          }
        });
      }
      return Image(std::move(energy));
    }

   private:
    const Image& finer_;
    const Reduced* coarser_;
    int apart_;
  };
  return read_reduced(Energy(finer, coarser, coarser == nullptr ? 0 : coarser->octaves - octaves),
                      finer.bounds(), halvings, context);
}

// Fine noise is not seen amid a stronger medium texture, so there the two are taken together.
int last_with(int scale) { return std::max(scale, 1); }

}  // namespace

int scales_reach(float size) {
  return static_cast<int>(3 * blur_ending(1, size) + 2.5F * averaging_blur(2, size));
}

std::vector<Reduced> coarser_scales(const Image& texture, float size, const Context& context) {
  const float fine = blur_ending(0, size), medium = blur_ending(1, size);
  std::vector<Reduced> scales;
  scales.reserve(2);
  const Reduced& first = scales.emplace_back(blurred(texture, 0, fine, context.quiet()));
  scales.push_back(blurred(first.image, first.octaves, std::sqrt(medium * medium - fine * fine),
                           context.quiet()));
  return scales;
}

std::vector<Reduced> scale_energies(const Image& texture, const std::vector<Reduced>& coarser,
                                    float size, Judging judging, const Context& context) {
  std::vector<Reduced> energies;
  for (int scale = 0; scale < 3; ++scale) {
    const int last = last_with(scale), octaves = scale == 0 ? 0 : coarser[scale - 1].octaves;
    const float sigma =
        averaging_blur(scale, size) * (judging == Judging::kClosely ? kCloseShare : 1);
    const int more = halvings_for(sigma, octaves);
    const Image energy = energy_of(scale == 0 ? texture : coarser[scale - 1].image, octaves,
                                   last < 2 ? &coarser[last] : nullptr, more, context);
    energies.push_back(blurred(energy, octaves + more, sigma, context));
  }
  return energies;
}

void compare_with_noise(std::vector<Reduced>& energies, const Image& tone, const Rect& area,
                        float size, const NoiseLevel& noise, Judging judging,
                        const Context& context) {
  const Plane& green = tone[tone.channels() / 2];
  for (int scale = 0; scale < 3; ++scale) {
    Reduced& share = energies[scale];
    const float measured =
        noise.between(blur_ending(scale - 1, size), blur_ending(last_with(scale), size));
    Plane& plane = share.image[0];
    const Plane factors = noise.factors_in(area, share.octaves);
    const auto middle = [&share](int place, int side) {
      return std::min(side - 1, (2 * place + 1) << share.octaves >> 1);
    };
    context.for_rows(plane.width(), plane.height(), [&](int y) {
      const float* tones = green.row(middle(y, green.height()));
      float* row = plane.row(y);
      for (int x = 0; x < plane.width(); ++x) {
        const float level =
            measured * factors.at(x, y) * noise.factor_at(tones[middle(x, green.width())]);
        const float over = std::sqrt(std::max(0.0F, row[x]) /
                                     (level * level + kLeastNoiseOfScale * kLeastNoiseOfScale));
        row[x] = judging == Judging::kClosely ? std::min(over, kMostCounted) : over;
      }
    });
    if (judging == Judging::kClosely)
      plane = gaussian_blur(
          plane, kCloseShare * averaging_blur(scale, size) / static_cast<float>(1 << share.octaves),
          context);
    transform_into(
        plane, context,
        [](float over) {
          const float t = std::clamp((over - kNoisyUpTo) / (kClearFrom - kNoisyUpTo), 0.0F, 1.0F);
          return t * t * (3 - 2 * t);
        },
        plane);
  }
}

}  // namespace strata
