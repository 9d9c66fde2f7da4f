#include "common/methods/split/texture.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/kernels/octave.h"
#include "common/methods/split/bending.h"
#include "common/methods/split/carry.h"
#include "common/methods/split/finding.h"
#include "common/methods/split/refinement.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

// The automatic size goes into the side of a square of the picture's area this often.
constexpr float kSizesAcross = 37;
// A small picture is not shown small, so its texture is no finer than a larger one's.
constexpr float kLeastAutomaticPixels = 14;
// A size is that of a usual element, and real texture has larger ones too.
constexpr float kLimitPerSize = 1.2F;

// The finder goes on until the limit is over half this. It goes further while the picture is small,
// since the refiner cannot tell a thin joint from a wire.
constexpr float kLastLimitPixels = 32;
constexpr int64_t kSmallPicturePixels = 1'000'000;
// But beyond the limits that it has learnt, each octave gives some coarse texture back.
constexpr float kLargestLimitPixels = 2 * Question::kMostLimit;

// Up to this size there is time to look at the picture upside down too. The mean of the two looks
// has less of the network's own noise.
constexpr int64_t kTwiceSeenPixels = 500'000;

// Tiles bound the memory, and their margins are what the finder needs to see around a pixel.
constexpr auto kFinderTiles = NetworkTiles::as_stored({64, kFinderGrain}, 768);
constexpr int kInfluencePixels = 64;

float limit_for(const SplitOptions& options) { return kLimitPerSize * options.size; }

// It grows from three times the automatic size to twelve. Lettering and wires then go too.
float insistence_for(const SplitOptions& options) {
  const float usual = std::sqrt(static_cast<float>(options.pixels)) / kSizesAcross;
  if (options.own_scales) return 0;
  return std::clamp(std::log2(options.size / (3 * usual)) / 2, 0.0F, 1.0F);
}

int octaves_until(float limit, float most) {
  return std::max(0, static_cast<int>(std::ceil(std::log2(limit / most))));
}

int refined_octaves(const SplitOptions& options) {
  int octaves = octaves_until(limit_for(options), kLastLimitPixels);
  const int least = octaves_until(limit_for(options), kLargestLimitPixels);
  while (octaves > least && options.pixels >> 2 * (octaves - 1) <= kSmallPicturePixels) --octaves;
  return octaves;
}

Image find_texture(const Image& picture, const Rect& wanted, const Question& question, bool twice,
                   const Context& context) {
  // Each octave before has a quarter of the pixels.
  const double before = question.needs_advice() ? 0.25 : 0;
  const Rect around = kFinderTiles.seen_for(wanted, picture.bounds());
  Image advice;
  if (before > 0) {
    const Image half = halve(picture, context.quiet());
    advice = find_texture(half, around.reduced(1).intersection(half.bounds()), question.halved(),
                          twice, context.part(0, before));
  }

  Image texture(wanted.width, wanted.height, picture.channels());
  std::vector<Finding> findings(context.threads());
  kFinderTiles.run(wanted, picture.bounds(), context.part(before, 1), [&](const NetworkTile& one) {
    const Rect tile = one.part, seen = one.seen;
    Image half = advice.empty() ? Image() : crop(advice, seen.within(around).reduced(1));
    const auto look = [&](const Image& part, const Image& its_half, int index) {
      return findings[one.worker].find(Network::installed<kFinder>(), part,
                                       its_half.empty() ? nullptr : &its_half, question,
                                       one.context.step(index, twice ? 2 : 1));
    };
    Image part = crop(picture, seen), found = look(part, half, 0);
    if (twice)
      join_looks(found, look(turned_round(std::move(part)), turned_round(std::move(half)), 1));
    for (int c = 0; c < found.channels(); ++c)
      paste(found[c].view().part(tile.within(seen)), texture[c], tile.x - wanted.x,
            tile.y - wanted.y);
  });
  return texture;
}

}  // namespace

float automatic_size(const Rect& bounds) {
  return std::max(kLeastAutomaticPixels,
                  std::round(std::sqrt(static_cast<float>(bounds.area())) / kSizesAcross));
}

Reach split_reach(const SplitOptions& options) {
  const int octaves = octaves_until(limit_for(options), Question::kFirstLimit);
  return {kFinderTiles.reach().margin << octaves, kFinderGrain << octaves};
}

int split_influence(const SplitOptions& options) {
  return kInfluencePixels << octaves_until(limit_for(options), kLastLimitPixels);
}

Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context) {
  constexpr double kFinderCost = 12;
  const int octaves = refined_octaves(options);
  // The default strength of 0.25 is the middle of what the finder was taught.
  const Question question{limit_for(options) / static_cast<float>(1 << octaves),
                          std::sqrt(options.strength), options.own_scales, insistence_for(options)};
  const auto find = [&](const Image& reduced, const Rect& part, const Context& inner) {
    return find_texture(reduced, part, question, options.pixels <= kTwiceSeenPixels, inner);
  };
  return through_bending(picture, wanted, context, [&](const Picture& bent) {
    return refined_texture({Network::installed<kRefiner>()}, bent,
                           picture.around(wanted, split_reach(options)), wanted, octaves, find,
                           kFinderCost, context);
  });
}

}  // namespace strata
