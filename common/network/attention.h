// Vaswani et al.'s scaled dot-product attention, with several heads.
#pragma once

#include <vector>

#include "common/image/context.h"
#include "common/network/matrix.h"

namespace strata {

// What queries attend to. Each head has an equal run of the columns.
class Attention {
 public:
  Attention(const View& keys, const View& values, int heads, const Context& context = Context());

  // For each query, the values' mean.
  Plane operator()(const View& queries, const Context& context = Context()) const;

 private:
  struct Head {
    Matrix keys, values;
  };

  std::vector<Head> heads_;
};

}  // namespace strata
