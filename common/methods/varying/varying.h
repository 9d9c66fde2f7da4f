// The method of Isolate Varying Texture. The texture is found in a copy of the selection of about a
// megapixel, so that the resolution does not matter, and is then carried up to full size.
#pragma once

#include <optional>
#include <vector>

#include "common/image/picture.h"
#include "common/methods/spectral/low_passes.h"
#include "common/methods/varying/scale_fit.h"

namespace strata {

struct VaryingOptions {
  SurfaceKind kind = SurfaceKind::kPlane;
  double stiffness = 0;
  // Times at full size. 0 is automatic.
  double finest = 0;
  double coarsest = 0;
  bool colour = true;
};

struct StratumOptions {
  FlowOptions flow;
  double above = 0;             // Steps past the texture's end.
  std::optional<double> below;  // Steps before its peak. Without it, all that is finer goes too.
  float spare = 0;              // From 0 to 1.
  bool time_map = false;
};

// The texture in the reduced copy.
class Stratum {
 public:
  // An area's corner lies on this grid.
  int grid() const;
  Image structure(const Picture& picture, const Rect& area, const Context& context) const;
  // The component index of each pixel's strongest detail, if that was asked for.
  Plane times(const Rect& area) const;

 private:
  friend class VaryingTexture;

  Rect area_;
  int octaves_ = 0;
  bool brightness_only_ = false;
  Image under_roof_;
  Image under_floor_;  // Or nothing.
  Plane share_;        // Or nothing, if all of each pixel is the texture's.
  Plane times_;
};

class VaryingTexture {
 public:
  // Steps 1 to 5.
  VaryingTexture(const Picture& picture, const VaryingOptions& options, const Context& context);

  bool found() const { return fit_.found; }
  int octaves() const { return octaves_; }
  // These are times and indices at full size.
  double finest() const { return component_time(fit_.lowest + later()); }
  double coarsest() const { return component_time(fit_.highest + later()); }
  const std::vector<double>& spectrum() const { return spectrum_; }
  Plane surface(const Rect& area, const Context& context) const;

  Image drawing(int side, const Context& context) const;

  // Steps 6 and 7. `picture` is the one that was surveyed, or that with its neighbouring tiles.
  Stratum stratum(const Picture& picture, const StratumOptions& options,
                  const Context& context) const;

 private:
  double later() const { return octaves_ * kStepsPerOctave; }
  // A plane of cells, at each pixel that `area` has after so many halvings.
  Plane spread(const Plane& cells, const Rect& area, int octaves, const Context& context) const;

  int octaves_;
  Rect area_;
  Image reduced_;
  int cell_side_;
  int last_index_;
  ScaleFit fit_;
  std::vector<double> spectrum_;
};

}  // namespace strata
