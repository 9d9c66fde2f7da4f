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
};

void accumulate(const Product& product);

// out = sums + bias, at least 0 if `rectified`, plus `added` unless that is null. The pixels have
// as many channels as the bias, a multiple of kMaxLanes.
void activate(const float* sums, std::span<const float> bias, bool rectified, const float* added,
              int pixels, float* out);

}  // namespace strata
