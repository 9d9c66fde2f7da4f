// Between pictures and the tensors of the finder, the network that says what is texture. The
// trainer and the filter share this.
#pragma once

#include <array>

#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kFinder{"texture-finder-2.bin", 32, 32};
// The corner and the sides of what it sees are multiples of this.
inline constexpr int kFinderGrain = 16;

// What the finder is asked.
struct Question {
  // The limits that it has learnt.
  static constexpr float kLeastLimit = 3, kMostLimit = 128;
  // What repeats goes up to so many limits, if it is to judge each surface at its own scale.
  static constexpr float kOwnScaleLimits = 2.7F;
  // It starts where the limit is at most this, and so sees many elements at once.
  static constexpr float kFirstLimit = 12;

  float limit;     // In pixels. Any surface loses what is finer than this.
  float strength;  // From 0 to 1.
  bool own_scales;
  // From 0 to 1. At 1 the limit is large for the frame, so the user means coarse things too, such
  // as a few bricks or a plaid, and only the outlines of regions are to stay.
  float insistence = 0;

  bool needs_advice() const { return limit > kFirstLimit; }
  Question halved() const { return {limit / 2, strength, own_scales, insistence}; }
};

// The finder sees a picture and, except at the first octave, what it made of the picture halved.
// For each of 2×2 pixels it says how much of three kinds of detail is texture, adds a correction,
// and ties the pixel to its neighbours. The rest is smoothed along those ties. So a surface comes
// out flat and keeps its mean, and an outline is where the ties are cut.
class Finding {
 public:
  // The picture less its blur, what halving drops, and the half-size texture enlarged.
  using Details = std::array<Image, 3>;

  // `half_texture` may be null.
  void encode(const Image& picture, const Image* half_texture, const Question& question,
              Tensor& input);
  Image decode(const Tensor& output, const Image& picture) const;

  // The texture, by both of those and the network between them.
  Image find(const Network& finder, const Image& picture, const Image* half_texture,
             const Question& question, const Context& context);

  // Of the last encode(). A gain is the correction for an output of 1, in each block.
  const Details& details() const { return details_; }
  const Plane& gains() const { return gains_; }

 private:
  Details details_;
  Plane gains_;
  std::vector<Tensor> tensors_ = std::vector<Tensor>(1);
};

// By half a turn.
Image turned_round(Image image);
// `found` becomes its mean with what was found in the same picture turned round.
void join_looks(Image& found, Image found_turned);

}  // namespace strata
