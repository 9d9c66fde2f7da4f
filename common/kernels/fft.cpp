#include "common/kernels/fft.h"

#include <fftw3.h>

#include <array>
#include <map>
#include <mutex>
#include <new>
#include <tuple>

#include "common/image/rect.h"

namespace strata {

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
  // Planning is not thread-safe, and running a plan is. Plans are few and small, so they are kept.
  static std::mutex mutex;
  static auto& plans = *new std::map<std::tuple<int, int, int>, fftwf_plan>;
  auto* data = reinterpret_cast<fftwf_complex*>(values_.get());
  std::unique_lock lock(mutex);
  fftwf_plan& plan = plans[{width_, height_, sign}];
  if (plan == nullptr) {
    const std::array sizes{height_, width_};
    const std::array padded{height_, stride_};
    // Estimated, not measured, so that every run gives the same bits.
    plan = fftwf_plan_many_dft(2, sizes.data(), 1, data, padded.data(), 1, 0, data, padded.data(),
                               1, 0, sign, FFTW_ESTIMATE);
  }
  lock.unlock();
  fftwf_execute_dft(plan, data, data);
}

}  // namespace strata
