// Where a picture shows the texture that the user means.
#pragma once

#include <memory>

#include "common/image/soft_mask.h"
#include "common/methods/select/likeness.h"

namespace strata {

struct SelectOptions {
  Pins like, unlike;
  float tolerance = 0.5F;  // From 0 to 1.
  bool contiguous = false;
  // With no `like`, the sample is what is selected in the picture. Otherwise all is then meant but
  // for `unlike`.
  bool samples_selection = false;
};

// It holds a small mask, and lays that on the outlines only where and as finely as it is asked to.
class TextureMask final : public SoftMask {
 public:
  TextureMask(const std::shared_ptr<const Likeness>& likeness, const Picture& picture,
              const SelectOptions& options);
  // From a logit for each cell.
  TextureMask(std::shared_ptr<const Likeness> likeness, const Plane& logits);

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

  std::shared_ptr<const Likeness> likeness_;
  int octaves_;
  Plane small_;
};

}  // namespace strata
