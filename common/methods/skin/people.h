// Where a picture has skin.
#pragma once

#include <vector>

#include "common/methods/select/likeness.h"
#include "common/methods/skin/complexion.h"

namespace strata {

// What does not depend on the user's points, and so is found once.
class People {
 public:
  People(const Picture& picture, const Context& context);

  int faces() const { return static_cast<int>(faces_.size()); }

  // Each face's skin, and that at each point of `like` which is no face's. None has what is more
  // like `unlike`, or another's.
  std::vector<Complexion> skins(const Picture& picture, const Pins& like, const Pins& unlike,
                                const Context& context) const;

 private:
  struct Person {
    Rect face;
    Complexion complexion;
  };

  std::vector<Person> faces_;
  Likeness likeness_;
};

// How much of the selection is skin, from 0 to 1.
double skin_share(const Picture& picture, const std::vector<Complexion>& skins);

// All of the selection, as a surface that is no skin.
Complexion plain_surface(const Picture& picture, const Context& context);

}  // namespace strata
