// A choice of cells, as a mask for the picture at any size.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "common/image/soft_mask.h"
#include "common/methods/select/likeness.h"
#include "common/methods/select/matte.h"

namespace strata {

// It holds a small mask, and lays that on the outlines only where and as finely as it is asked to.
class TextureMask final : public SoftMask {
 public:
  // From two logits for each cell: the one that decides, and the matcher's own. A thing is never
  // taken for a background, however much of the picture it fills.
  TextureMask(std::shared_ptr<const Likeness> likeness, const Plane& logits, const Plane& matched,
              bool is_thing);

  const Likeness& likeness() const { return *likeness_; }

  Plane at(const Picture& picture, const Rect& rect, int octaves,
           const Context& context) const override;
  Plane roughly(const Rect& rect, int octaves) const override;

  const Plane& small() const { return small_; }
  int small_octaves() const { return octaves_; }
  // Of the picture's area.
  double share() const;

 private:
  Plane traced(const Picture& picture, const Rect& rect, int octaves, const Context& context) const;
  void matte(const Picture& picture, const Rect& rect, int octaves, Plane& mask,
             const Context& context) const;
  Plane from_cells(const Plane& plane) const;

  std::shared_ptr<const Likeness> likeness_;
  int octaves_;
  Plane small_, matched_;
  int ground_sides_;
  // With the outside as the ground, and with the inside. A rough mask does without them.
  mutable std::once_flag matted_;
  mutable std::array<std::optional<Matte>, 2> mattes_;
};

}  // namespace strata
