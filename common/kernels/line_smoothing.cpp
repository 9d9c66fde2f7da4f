#include "common/kernels/line_smoothing.h"

#include <algorithm>
#include <vector>

namespace strata {
namespace {

// So many rows are turned into columns at a time, which stay in the cache.
constexpr int kTurnedRows = 16;

void turn_rows(const Plane& from, int top, int rows, Plane& to) {
  to.reshape(rows, from.width());
  for (int y = 0; y < rows; ++y) {
    const float* row = from.row(top + y);
    for (int x = 0, width = from.width(); x < width; ++x) to.at(y, x) = row[x];
  }
}

}  // namespace

// Thomas's algorithm, in a form that subtracts nothing: each pixel hands a share of its mass on.
void smooth_columns(Image& image, const Plane& ties, float share) {
  const int width = image.width(), last = image.height() - 1;
  Plane handed(width, last + 1), inverses(width, last + 1);
  std::vector<float> masses(width, 1);
  for (int y = 0; y <= last; ++y) {
    const float *tie = ties.row(y), scale = y < last ? share : 0;
    float* __restrict on = handed.row(y);
    float* __restrict inverse = inverses.row(y);
    float* __restrict mass = masses.data();
    for (int x = 0; x < width; ++x) {
      inverse[x] = 1 / (mass[x] + scale * tie[x]);
      on[x] = scale * tie[x] * inverse[x];
      mass[x] = 1 + on[x] * mass[x];
    }
  }
  for (Plane& plane : image) {
    for (int y = 1; y <= last; ++y) {
      const float *above = plane.row(y - 1), *on = handed.row(y - 1);
      float* __restrict row = plane.row(y);
      for (int x = 0; x < width; ++x) row[x] += on[x] * above[x];
    }
    std::transform(plane.row(last), plane.row(last) + width, inverses.row(last), plane.row(last),
                   std::multiplies());
    for (int y = last - 1; y >= 0; --y) {
      const float *below = plane.row(y + 1), *on = handed.row(y), *inverse = inverses.row(y);
      float* __restrict row = plane.row(y);
      for (int x = 0; x < width; ++x) row[x] = inverse[x] * row[x] + on[x] * below[x];
    }
  }
}

void smooth_rows(Image& image, const Plane& ties, float share) {
  Image turned(0, 0, image.channels());
  Plane turned_ties;
  for (int top = 0; top < image.height(); top += kTurnedRows) {
    const int rows = std::min(kTurnedRows, image.height() - top);
    turn_rows(ties, top, rows, turned_ties);
    for (int c = 0; c < image.channels(); ++c) turn_rows(image[c], top, rows, turned[c]);
    smooth_columns(turned, turned_ties, share);
    for (int c = 0; c < image.channels(); ++c) {
      for (int y = 0; y < rows; ++y) {
        float* row = image[c].row(top + y);
        for (int x = 0, width = image.width(); x < width; ++x) row[x] = turned[c].at(y, x);
      }
    }
  }
}

}  // namespace strata
