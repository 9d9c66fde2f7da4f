#pragma once

#include "common/image/picture.h"

namespace strata {

// How much of a tile's neighbours a method is shown.
enum class Neighbours {
  kByEachSide,
  kByLongerSide,  // For stored live filters. A thin strip then costs up to 2048 more rows.
};

// The tile and so much around it.
Rect among_neighbours(const Rect& tile, Neighbours neighbours);

// A tile with its neighbours all round, each the same picture again.
class TiledPicture final : public Picture {
 public:
  TiledPicture(const Picture& tile, Neighbours neighbours)
      : tile_(tile), bounds_(among_neighbours(tile.bounds(), neighbours)) {}

  Rect bounds() const override { return bounds_; }
  int channels() const override { return tile_.channels(); }
  Rect selected() const override { return tile_.selected(); }
  Image read(const Rect& rect, const Context& context) const override;

 private:
  const Picture& tile_;
  Rect bounds_;
};

}  // namespace strata
