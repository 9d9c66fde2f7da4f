// What transformers do to their tokens, which are the rows of a plane.
#pragma once

#include <functional>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

inline View rows_of(const View& tokens, int first, int count) {
  return tokens.part({0, first, tokens.width, count});
}
inline View columns_of(const View& tokens, int first, int count) {
  return tokens.part({first, 0, count, tokens.height});
}
Plane copy_of(const View& tokens);
// Of a single row, `other` is added to each.
Plane sum_of(const View& tokens, const View& other);

// Ba, Kiros and Hinton's layer normalisation.
struct LayerNorm {
  Plane operator()(const View& tokens) const;
  Plane operator()(const Plane& tokens) const { return (*this)(tokens.view()); }

  Plane terms;  // A row of gains, and one of biases.
  float epsilon = 0;
};

// Hendrycks and Gimpel's x Φ(x), to 1e-4.
Plane gelu(Plane tokens);
Plane relu(Plane tokens);
// Each row becomes e^(gain · x), over the sum of that.
Plane softmax(Plane scores, float gain);

// Calls `task` in parallel for runs of rows that are few enough to stay in the cache.
void for_batches(int count, const Context& context,
                 const std::function<void(int first, int rows)>& task);
// The same, and stacks what it returns.
Plane from_batches(int width, int count, const Context& context,
                   const std::function<Plane(int first, int rows)>& task);

}  // namespace strata
