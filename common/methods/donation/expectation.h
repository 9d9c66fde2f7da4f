// What a blurred or painted area should look like: from what donors that look the same when blurred
// have lost, and from the sharp pixels around it.
#pragma once

#include <span>

#include "common/methods/donation/looks.h"

namespace strata {

// In working pixels, as are its looks.
struct DonorSheet {
  Looks looks;
  Plane coverage;
  float misfit = 0;  // How unlike the target's its bands are as a whole.
};

struct Expectation {
  // Of the area as if all of it were blurred; but the amplitudes and the grain are those wanted.
  Looks looks;
  Plane coverage;
  // From 0 to 1: how far the blurred band tells what was there. It is 0 under flat paint.
  Plane evidence;
  Plane grain_known;  // How far the grain is known from sharp pixels.
  Plane lack;         // The share of the wanted detail's energy that is not there.
};

// The coverage is at full size, as is the picture.
Expectation expect(const Image& picture, const Plane& coverage, std::span<const DonorSheet> donors,
                   const DonationScales& scales, const Context& context);

}  // namespace strata
