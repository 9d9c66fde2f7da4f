// Two-dimensional Fourier transforms, by FFTW.
#pragma once

#include <complex>
#include <memory>

namespace strata {

// The next side that FFTW is quick at. Callers work on padded tiles of such sides, so the image's
// own size, prime or not, never matters.
int fast_fft_side(int least);

// Complex values in rows.
class Grid {
 public:
  Grid(int width, int height);

  int width() const { return width_; }
  int height() const { return height_; }
  std::complex<float>* row(int y) { return values_.get() + static_cast<ptrdiff_t>(y) * stride_; }
  const std::complex<float>* row(int y) const {
    return values_.get() + static_cast<ptrdiff_t>(y) * stride_;
  }

  // In place, and unscaled. Any number of threads may transform grids of their own.
  void forward();
  void inverse();

  // In cycles per pixel, from −½ to ½.
  static float frequency(int index, int side) {
    return static_cast<float>(2 * index < side ? index : index - side) / static_cast<float>(side);
  }

 private:
  struct Free {
    void operator()(std::complex<float>* values) const;
  };
  void transform(int sign);

  int width_;
  int height_;
  int stride_;
  std::unique_ptr<std::complex<float>, Free> values_;
};

// A square of real values, or in the same memory the half of its spectrum whose frequencies across
// are not negative.
class RealGrid {
 public:
  // The side is even.
  explicit RealGrid(int side) : side_(side), grid_(side / 2, side) {}

  int side() const { return side_; }
  int columns() const { return side_ / 2 + 1; }
  float* values(int y) { return reinterpret_cast<float*>(grid_.row(y)); }
  const float* values(int y) const { return reinterpret_cast<const float*>(grid_.row(y)); }
  std::complex<float>* bins(int y) { return grid_.row(y); }
  const std::complex<float>* bins(int y) const { return grid_.row(y); }
  // For any frequency, in cycles per side.
  std::complex<float> bin(int u, int v) const;

  // Unscaled, as Grid's are.
  void forward();
  void inverse();

 private:
  int side_;
  Grid grid_;  // Its padding holds the last column.
};

}  // namespace strata
