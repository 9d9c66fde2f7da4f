// The GIMPs of one run. Much of a file's time is on one core, so a long run has several.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plugins/batch/command/session.h"

namespace strata::batch {

// The next file would fare no better.
struct NoGimp {
  std::string cause;
};

class Sessions {
 public:
  // The order outlives it.
  Sessions(Installation installation, const Order& order, int timeout_seconds);

  // How many may work at once.
  static int most();

  // One that has started. Throws NoGimp.
  std::unique_ptr<Session> take();
  // The same without waiting, or null. If none is starting and `wanted`, one then starts.
  std::unique_ptr<Session> take_spare(bool wanted);
  // Ends it if it is of no more use.
  void give_back(std::unique_ptr<Session> session);
  void close();

 private:
  std::unique_ptr<Session> launched() const;

  Installation installation_;
  const Order& order_;
  int timeout_seconds_;
  std::vector<std::unique_ptr<Session>> idle_;
  std::unique_ptr<Session> starting_;
};

}  // namespace strata::batch
