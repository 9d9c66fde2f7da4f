// Texture donation: section V-B.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/image/picture.h"
#include "common/spectral/donor_match.h"

namespace strata {

// What the selection of a picture gets from which donor. It works on brightness alone, so the
// target's colour stays.
class Donation {
 public:
  // With no donors, the rest of `target` is the donor. `sigma` is the blur to make up for; 0
  // measures it. Throws an Error if there is no donor, or none that is large enough and has
  // texture.
  Donation(const Picture& target, std::span<const NamedPicture> donors, float sigma,
           const Context& context);

  float sigma() const { return sigma_; }
  // The donor that gives the most pieces; −1 for the rest of the target.
  int main_donor() const { return main_donor_; }

  // The texture to add in `area` of the target.
  Plane texture(const Rect& area, const Context& context) const;

 private:
  float sigma_ = 0;
  int reduction_ = 1;  // A working pixel's width.
  int main_donor_ = -1;
  Rect area_;  // The target's part that the pieces are placed in.
  std::vector<Piece> pieces_;
  std::vector<Plane> fine_bands_;  // For each donor sheet that is used.
};

}  // namespace strata
