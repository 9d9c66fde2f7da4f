#pragma once

#include <exception>

namespace strata {

// A donor is at least this many pixels each way.
inline constexpr int kSmallestDonor = 24;

// Thrown where there is nothing to donate.
struct UnfitDonor : std::exception {
  enum class Cause { kMissing, kTooSmall, kTooFlat, kTooFewRepeats };

  explicit UnfitDonor(Cause why) : cause(why) {}
  const char* what() const noexcept override { return "unfit donor"; }

  Cause cause;
};

}  // namespace strata
