#include "common/image/context.h"

#include <algorithm>
#include <exception>
#include <mutex>

#include "common/base/error.h"
#include "common/image/rect.h"

namespace strata {

void Monitor::report(double fraction) {
  constexpr double kSmallestStep = 0.005;  // Each report is a round trip to GIMP.
  if (!on_progress_ || std::this_thread::get_id() != owner_) return;
  if (fraction < reported_ + kSmallestStep) return;
  reported_ = fraction;
  on_progress_(fraction);
}

Context Context::part(double from, double to) const {
  Context result = *this;
  result.from_ = from_ + from * span_;
  result.span_ = (to - from) * span_;
  return result;
}

Context Context::serial() const {
  Context result = quiet();
  result.executor_ = &serial_executor();
  return result;
}

void Context::checkpoint(double fraction) const {
  if (monitor_ == nullptr) return;
  if (monitor_->cancelled()) throw Cancelled();
  monitor_->report(from_ + fraction * span_);
}

void Context::for_each(int count, const std::function<void(int, int)>& task) const {
  std::atomic<int> next = 0;
  std::atomic<int> finished = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  const auto drain = [&](int worker) {
    try {
      for (int index = next++; index < count; index = next++) {
        task(index, worker);
        checkpoint(static_cast<double>(++finished) / count);
      }
    } catch (...) {
      next = count;
      const std::lock_guard lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  const int workers = std::min(count, threads());
  if (workers > 1) {
    executor_->run(workers, drain);
  } else {
    drain(0);
  }
  if (failure) std::rethrow_exception(failure);
}

void Context::for_rows(int width, int height, const std::function<void(int)>& task) const {
  constexpr int kBatchPixels = 1 << 15;
  const int rows = divide_up(kBatchPixels, std::max(width, 1));
  for_each(divide_up(height, rows), [&](int batch, int /*worker*/) {
    const int end = std::min(height, (batch + 1) * rows);
    for (int y = batch * rows; y < end; ++y) task(y);
  });
}

}  // namespace strata
