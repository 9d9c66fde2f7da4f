// Makes the donated texture from the matched pieces.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/methods/donation/donor_match.h"

namespace strata {

// Where a pose puts the pixel (dx, dy) from its piece's centre, in a donor at full size.
class Placement {
 public:
  Placement(const Pose& pose, int reduction);

  float sample(const Plane& donor, float dx, float dy) const;
  float sample_softly(const Plane& donor, float dx, float dy) const;

 private:
  float x_, y_;
  Pose right_, down_;
};

struct Graft {
  DonationScales scales;
  Rect area;  // The target's part that the pieces are placed in.
  std::vector<Piece> pieces;
  // For each donor sheet that is used: its lost detail, and that detail's mean size close by.
  std::vector<Image> details;
  // The donor shows the very same thing, so its detail is taken as it is.
  bool counterpart = false;
  float contrast = 1;
  // See Expectation.
  Image amplitudes;
  Plane lack;
  Plane evidence;

  void take_detail(int donor, const Plane& brightness, const Context& context);
  // The texture to add in `region` of the target.
  Plane texture(const Picture& target, const Rect& region, const Context& context) const;
};

}  // namespace strata
