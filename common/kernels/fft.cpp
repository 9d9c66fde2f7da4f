#include "common/kernels/fft.h"

#include <fftw3.h>

#include <array>
#include <functional>
#include <map>
#include <mutex>
#include <new>

#include "common/image/rect.h"

namespace strata {

namespace {

// Estimated, not measured, so that every run gives the same bits.
constexpr unsigned kPlanning = FFTW_ESTIMATE;

// Planning is not thread-safe, and running a plan is. Plans are few and small, so they are kept: by
// width (0 for a real square), height and direction.
fftwf_plan kept_plan(const std::array<int, 3>& key, const std::function<fftwf_plan()>& make) {
  static std::mutex mutex;
  static auto& plans = *new std::map<std::array<int, 3>, fftwf_plan>;
  const std::lock_guard lock(mutex);
  fftwf_plan& plan = plans[key];
  if (plan == nullptr) plan = make();
  return plan;
}

}  // namespace

int fast_fft_side(int least) {
  for (int side = round_up(least, 16);; side += 16) {
    int rest = side;
    while (rest % 2 == 0) rest /= 2;
    if (rest == 1 || rest == 3 || rest == 5) return side;
  }
}

// The padding keeps a column's values out of each other's cache sets.
Grid::Grid(int width, int height)
    : width_(width),
      height_(height),
      stride_(width + 8),
      values_(reinterpret_cast<std::complex<float>*>(
          fftwf_alloc_complex(static_cast<size_t>(stride_) * height))) {
  if (!values_) throw std::bad_alloc();
}

void Grid::Free::operator()(std::complex<float>* values) const { fftwf_free(values); }

void Grid::forward() { transform(FFTW_FORWARD); }

void Grid::inverse() { transform(FFTW_BACKWARD); }

void Grid::transform(int sign) {
  auto* data = reinterpret_cast<fftwf_complex*>(values_.get());
  const std::array sizes{height_, width_}, padded{height_, stride_};
  fftwf_plan plan = kept_plan({width_, height_, sign}, [&] {
    return fftwf_plan_many_dft(2, sizes.data(), 1, data, padded.data(), 1, 0, data, padded.data(),
                               1, 0, sign, kPlanning);
  });
  fftwf_execute_dft(plan, data, data);
}

std::complex<float> RealGrid::bin(int u, int v) const {
  const auto wrapped = [this](int index) { return (index % side_ + side_) % side_; };
  return wrapped(u) < columns() ? bins(wrapped(v))[wrapped(u)]
                                : std::conj(bins(wrapped(-v))[wrapped(-u)]);
}

void RealGrid::forward() {
  auto* data = reinterpret_cast<fftwf_complex*>(bins(0));
  const auto stride = static_cast<int>(bins(1) - bins(0));
  const std::array sizes{side_, side_}, reals{side_, 2 * stride}, complexes{side_, stride};
  fftwf_plan plan = kept_plan({0, side_, FFTW_FORWARD}, [&] {
    return fftwf_plan_many_dft_r2c(2, sizes.data(), 1, values(0), reals.data(), 1, 0, data,
                                   complexes.data(), 1, 0, kPlanning);
  });
  fftwf_execute_dft_r2c(plan, values(0), data);
}

void RealGrid::inverse() {
  auto* data = reinterpret_cast<fftwf_complex*>(bins(0));
  const auto stride = static_cast<int>(bins(1) - bins(0));
  const std::array sizes{side_, side_}, reals{side_, 2 * stride}, complexes{side_, stride};
  fftwf_plan plan = kept_plan({0, side_, FFTW_BACKWARD}, [&] {
    return fftwf_plan_many_dft_c2r(2, sizes.data(), 1, data, complexes.data(), 1, 0, values(0),
                                   reals.data(), 1, 0, kPlanning);
  });
  fftwf_execute_dft_c2r(plan, data, values(0));
}

}  // namespace strata
