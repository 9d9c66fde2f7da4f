// Texture donation: section V-B.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/image/patch.h"
#include "common/image/picture.h"
#include "common/methods/donation/graft.h"

namespace strata {

// What the selection of a picture gets from which donor. A blurred area gets brightness alone, so
// its colour stays. Flat paint is repaired, and keeps its mean colour.
class Donation {
 public:
  // With no donors, the rest of `target` is the donor. `sigma` is the blur to make up for; 0
  // measures it. Throws UnfitDonor if there is no donor, or none that is large enough and has
  // texture, or NothingToDrawFrom.
  Donation(const Picture& target, std::span<const NamedPicture> donors, float sigma,
           const Context& context);

  float sigma() const { return graft_.scales.lost; }
  // The donor that gives the most pieces; −1 for the rest of the target.
  int main_donor() const { return main_donor_; }

  // The texture to add in `region` of the target's selection: one plane for all channels, or one
  // for each.
  Image texture(const Picture& target, const Rect& region, const Context& context) const;

 private:
  int main_donor_ = -1;
  Graft graft_;
  std::optional<Patch> paint_;
};

}  // namespace strata
