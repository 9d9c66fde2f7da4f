// The reader, a network that tells skin from all else and says what lies on it. The trainer and the
// filter share this.
#pragma once

#include "common/image/colour.h"
#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kSkinReader{"skin-reader.bin", 16, 16};
// It sees a face about so wide, and knows those of half that width too.
inline constexpr float kReadFacePixels = 256;

// Its outputs for each 2×2 block. The first is the logit of skin. The others each have three
// channels: what such marks have added to the density, in units of kMarkUnit.
enum SkinOutput { kSkinLogit, kSpotMarks, kMoleMarks = 4, kBlotchMarks = 7, kSkinOutputs = 10 };
inline constexpr float kMarkUnit = 0.1F;

// A pigment adds to this whatever the light, and so is taken off by a subtraction.
inline constexpr float kDensityOffset = 0.05F;
inline float density_of(float value) { return -std::log(std::max(value, 0.0F) + kDensityOffset); }

// Every colour is given as its difference from `sample`, the colour of this person's skin in this
// light. The picture's sides are even.
void encode_for_reader(const Image& picture, const Colour& sample, Tensor& input);

}  // namespace strata
