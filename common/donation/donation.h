// Texture donation: section V-B.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/donation/graft.h"
#include "common/image/picture.h"

namespace strata {

// What the selection of a picture gets from which donor. It works on brightness alone, so the
// target's colour stays.
class Donation {
 public:
  // With no donors, the rest of `target` is the donor. `sigma` is the blur to make up for; 0
  // measures it. Throws UnfitDonor if there is no donor, or none that is large enough and has
  // texture.
  Donation(const Picture& target, std::span<const NamedPicture> donors, float sigma,
           const Context& context);

  float sigma() const { return graft_.scales.lost; }
  // The donor that gives the most pieces; −1 for the rest of the target.
  int main_donor() const { return main_donor_; }

  // The texture to add in `region` of the target's selection.
  Plane texture(const Picture& target, const Rect& region, const Context& context) const {
    return graft_.texture(target, region, context);
  }

 private:
  int main_donor_ = -1;
  Graft graft_;
};

}  // namespace strata
