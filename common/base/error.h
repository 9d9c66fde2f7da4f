#pragma once

#include <stdexcept>

namespace strata {

// A refusal or a failure. Its message is translated, and names the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Unwinds a computation whose Monitor was cancelled.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "cancelled"; }
};

}  // namespace strata
