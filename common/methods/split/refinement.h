// Between pictures and the tensors of the network that carries a texture up one octave. The trainer
// and the filter share this.
#pragma once

#include <array>

#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kRefiner{"texture-refiner-2.bin", 16, 16};
// The corner and the sides of a part that is refined are multiples of this.
inline constexpr int kRefinerGrain = 8;

// The structure at full size is that of half size enlarged, plus a share of the detail that halving
// dropped, less a correction. For each of 2×2 pixels the network gives the correction's colour
// (channels 0 to 11) and the gate for the texture's share (12 to 15).
//
// All that it sees and says is measured in the local amplitude. So it treats a dark or faint
// texture as it does a bold one, and leaves flat colour exactly as it is.
//
// An object holds scratch memory for one thread.
class Refinement {
 public:
  // The correction for an output of 1, in local amplitudes.
  static constexpr float kCorrectionGain = 0.5F;

  // `at_edges` gives the network a say only where the half-size structure has an edge. Elsewhere
  // all finer detail is texture, and the network need not run.
  explicit Refinement(bool at_edges) : at_edges_(at_edges) {}

  // `rect` of a picture, which may reach past its borders. `part` shows all of `rect` that lies
  // inside, with its corner at that of `rect`. `half` is the whole picture halved.
  void encode(const Image& part, const Image& half, const Image& half_texture, const Rect& rect,
              Tensor& input);
  // Where the network must run for that input.
  const Stencil& stencil() const { return stencil_; }
  // Writes `part` of that rectangle into `texture`, in the picture's coordinates.
  void decode(const Tensor& output, const Rect& part, Image& texture);

  // Of the last encode(): the picture less the enlarged structure, the detail that halving dropped,
  // and at half size the amplitude and the network's say, from 0 to 1.
  const Image& remainder() const { return remainder_; }
  const Image& detail() const { return detail_; }
  const Plane& amplitude() const { return amplitude_; }
  const Plane& say() const { return say_; }

 private:
  void average(Plane& plane);

  bool at_edges_;
  Rect rect_;
  Doubler doubler_;
  GaussianFilter edge_blur_{1};
  GaussianFilter amplitude_blur_{1.3F};
  Image detail_, remainder_;
  Image structure_, shading_;
  Image features_;
  Plane amplitude_, say_, grain_, scratch_, spare_;
  Stencil stencil_{Plane()};
};

}  // namespace strata
