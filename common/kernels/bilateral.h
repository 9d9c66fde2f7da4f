// The joint bilateral filter that patch shift, line shift and the adaptive filter share.
#pragma once

#include <span>
#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"
#include "common/kernels/window.h"

namespace strata {

// A neighbour q of p weighs exp(−|p − q|²/2σs² − J·|G(p) − G(q)|²/2σr²), where G is the guide.
// J is 1, or exp(−(L(p) + L(q))²) if there is a map L of leniency.
struct BilateralWindow {
  int radius = 1;
  float sigma_space = 1;
  float sigma_range = 1;
};

// Up to this radius every pixel of the window is a tap. A larger window is cut into at most 15×15
// cells that move with the pixel, and each cell's mean is a tap. So the cost stops growing, and as
// every pixel still counts once, neither a grid nor aliasing can appear.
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
  int cell_ = 1;  // A cell's side; odd.
  int reach_;     // Taps on each side of the centre.
  std::vector<float> spatial_;
  Image scaled_guide_;
  Image cell_values_;
  Image cell_guide_;
  Image cell_leniency_;
  WindowFilter window_filter_;
};

std::vector<BilateralFilter> bilateral_filters(const BilateralWindow& window, const Context& context);

}  // namespace strata
