// Runs a network over a picture that is too large for one pass.
#pragma once

#include <functional>

#include "common/network/network.h"

namespace strata {

struct NetworkTile {
  Rect part;  // What it is to give.
  Rect seen;  // That with its margin. It may pass the picture's right and lower border.
  int worker;
  Context context;
};

class NetworkTiles {
 public:
  // An input stands for a square of `block` pixels each way, and a tile is about `side` wide. The
  // margin is all that the network can see, so no seam shows.
  NetworkTiles(const Network& network, int block, int side)
      : reach_{block * network.reach().margin, block * network.reach().grid}, side_(side) {}
  // For a look that was stored with a shorter margin.
  static constexpr NetworkTiles as_stored(const Reach& reach, int side) { return {reach, side}; }

  constexpr const Reach& reach() const { return reach_; }
  // Its sides are multiples of the grid. At the picture's border a network sees the picture end, as
  // in training.
  Rect seen_for(const Rect& part, const Rect& bounds) const;

  // The tiles of `area`, in parallel. If there is only one, the threads share it.
  void run(const Rect& area, const Rect& bounds, const Context& context,
           const std::function<void(const NetworkTile&)>& task) const;

 private:
  constexpr NetworkTiles(const Reach& reach, int side) : reach_(reach), side_(side) {}

  Reach reach_;
  int side_;
};

}  // namespace strata
