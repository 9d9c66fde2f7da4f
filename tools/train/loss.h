#pragma once

#include "tools/train/examples.h"

namespace strata::train {

struct Loss {
  double squared;  // The mean squared error of the pixels that are sure.
  Image slope;     // Of the loss, by each value of the texture.
};

Loss loss_of(const Image& texture, const Example& example);

}  // namespace strata::train
