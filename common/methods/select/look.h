// What the three networks have seen in a picture: SAM where its things end, DINOv2 what kind of
// thing each place shows, and the matcher what material. All answers are for the matcher's cells.
#pragma once

#include <memory>

#include "common/methods/select/likeness.h"
#include "common/network/pretrained/sam_decoder.h"

namespace strata {

struct Click {
  Pin pixel;
  bool inside = true;
};

// DINOv2's features, of length 1.
using Meaning = std::vector<float>;

class Look {
 public:
  // Throws an Error if the published networks are not installed.
  Look(const Picture& picture, const Context& context);

  const std::shared_ptr<const Likeness>& shared_likeness() const { return likeness_; }
  const Likeness& likeness() const { return *likeness_; }

  // Of `prior`, which may be null, little but the sign counts.
  SamAnswer ask(std::span<const Click> clicks, const Plane* prior, const Context& context) const;
  // About the thing that fills this box.
  SamAnswer ask_in(const Rect& cells, const Context& context) const;

  Meaning meaning_at(const Pin& pixel) const;
  // The mean over the patches that these cells fill. `purity` becomes how much of them they fill.
  Meaning meaning_of(const Pins& cells, float& purity) const;
  Plane cosines_to(const Meaning& meaning) const;

 private:
  struct Encodings;

  // From a grid that spans the picture.
  Plane on_cells(const Plane& plane) const;
  SamAnswer on_cells(SamAnswer answer, const Context& context) const;

  std::shared_ptr<const Likeness> likeness_;
  std::shared_ptr<const Encodings> encodings_;
};

}  // namespace strata
