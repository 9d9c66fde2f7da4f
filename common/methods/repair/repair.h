// The method of Repair Selection.
#pragma once

#include <span>
#include <stdexcept>

#include "common/image/patch.h"
#include "common/image/picture.h"
#include "common/image/pin.h"
#include "common/image/soft_mask.h"

namespace strata {

struct RepairOptions {
  uint64_t seed = 0;
  // If there are any, it draws on these alone.
  std::span<const NamedPicture> donors;
  // Otherwise on the hole's surroundings and on those of these points, and only where this mask is.
  Pins like;
  const SoftMask* meant = nullptr;
  // The old pixels are looked at after all, and say roughly what is to be there.
  bool guided = false;
};

struct NothingToDrawFrom : std::runtime_error {
  NothingToDrawFrom() : std::runtime_error("nothing to draw from") {}
};

// New pixels for all that is selected, made without a look at the old ones. Their share is 1, but
// where the transparency around a hole continues into it. Later patches lie over earlier ones.
std::vector<Patch> repair(const Picture& picture, const RepairOptions& options,
                          const Context& context);

}  // namespace strata
