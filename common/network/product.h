// The one matrix product behind every layer of the network.
#pragma once

#include <cstddef>
#include <span>

namespace strata {

// c[m][n] = Σ_s Σ_k a[m][s][k] · b[s][k][n], where each index has a stride of its own and n's
// is 1. `columns` is a multiple of kMaxLanes.
struct Product {
  int rows;      // m
  int segments;  // s
  int depth;     // k
  int columns;   // n
  const float* a;
  ptrdiff_t a_row, a_segment, a_depth;
  const float* b;
  ptrdiff_t b_segment, b_depth;
  float* c;
  ptrdiff_t c_row;

  // If there is a bias, which repeats along a row, c becomes the sum plus that, at least 0 if
  // `rectified`, plus `added`. That may be null, and is laid out as c is.
  std::span<const float> bias;
  bool rectified = false;
  const float* added = nullptr;
};

void accumulate(const Product& product);

}  // namespace strata
