// The joint bilateral filter that patch shift, line shift and the adaptive filter share.
#pragma once

#include <span>
#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// A neighbour q of p weighs exp(−|p − q|²/2σs² − J·|G(p) − G(q)|²/2σr²), where G is the guide.
// J is 1, or exp(−((L(p) + L(q))/2σt)²) if there is a map L of leniency.
struct BilateralWindow {
  int radius = 1;
  float sigma_space = 1;
  float sigma_range = 1;
  float sigma_texture = 0.5F;
  int most_cells = 15;  // Across a large window.
};

// Up to this radius every pixel of the window is a tap. A larger window is cut into cells that move
// with the pixel. A cell's tap has the guide at its centre, and the mean of those of its pixels
// that resemble the centre. So the cost stops growing, and as every pixel of a texture still
// counts, neither a grid nor aliasing can appear.
inline constexpr int kLargestExactRadius = 14;

// An object holds scratch memory for one thread.
class BilateralFilter {
 public:
  explicit BilateralFilter(const BilateralWindow& window);

  // How far past the tile the inputs must reach.
  int margin() const { return reach_ * cell_ + cell_ / 2; }

  // Writes `tile` of `out`; tile.x is a multiple of kMaxLanes. The inputs are that tile with its
  // margin. `values` has 1 or 3 channels, and `guide` has 1 or as many. With `leniency` the two
  // have equal channels.
  void apply(std::span<const View> values, std::span<const View> guide, const View* leniency,
             const Rect& tile, Image& out);

 private:
  float range_scale_;
  float leniency_scale_;
  int cell_ = 1;  // A cell's side.
  int reach_;     // Taps on each side of the centre.
  std::vector<float> spatial_;
  std::vector<float> within_cell_;
  Image scaled_guide_;
  Image scaled_leniency_;
  Image cell_rows_;
  Image cell_means_;
};

std::vector<BilateralFilter> bilateral_filters(const BilateralWindow& window,
                                               const Context& context);

}  // namespace strata
