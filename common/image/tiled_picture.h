#pragma once

#include "common/image/picture.h"

namespace strata {

// A tile with its neighbours all round, each the same picture again.
class TiledPicture final : public Picture {
 public:
  explicit TiledPicture(const Picture& tile);

  Rect bounds() const override { return bounds_; }
  int channels() const override { return tile_.channels(); }
  Rect selected() const override { return tile_.selected(); }
  Image read(const Rect& rect, const Context& context) const override;

 private:
  const Picture& tile_;
  Rect bounds_;
};

}  // namespace strata
