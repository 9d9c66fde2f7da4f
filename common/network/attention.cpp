#include "common/network/attention.h"

#include <cmath>

#include "common/image/tiling.h"
#include "common/network/tokens.h"

namespace strata {

Attention::Attention(const View& keys, const View& values, int heads, const Context& context)
    : heads_(heads) {
  const int width = keys.width / heads;
  context.for_each(heads, [&](int head, int /*worker*/) {
    heads_[head] = {Matrix::of_rows(columns_of(keys, head * width, width)),
                    Matrix::of_columns(columns_of(values, head * width, width))};
  });
}

Plane Attention::operator()(const View& queries, const Context& context) const {
  // So many queries' scores stay in the cache beside a head.
  constexpr int kRows = 24;
  const int width = heads_[0].keys.inputs(), runs = divide_up(queries.height, kRows);
  const float gain = 1 / std::sqrt(static_cast<float>(width));
  Plane out(queries.width, queries.height);
  context.for_each(static_cast<int>(heads_.size()) * runs, [&](int index, int /*worker*/) {
    const Head& head = heads_[index / runs];
    const int top = index % runs * kRows;
    const Rect part{index / runs * width, top, width, std::min(kRows, queries.height - top)};
    paste(head.values(softmax(head.keys(queries.part(part)), gain)).view(), out, part.x, part.y);
  });
  return out;
}

}  // namespace strata
