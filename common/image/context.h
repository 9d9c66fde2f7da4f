// What a computation gets from its caller: threads, a share of the progress bar, and cancellation.
#pragma once

#include <atomic>
#include <functional>
#include <thread>
#include <vector>

#include "common/image/executor.h"

namespace strata {

// The caller's end of a computation.
class Monitor {
 public:
  // `on_progress` gets rising fractions, and only on the thread that made the monitor.
  explicit Monitor(std::function<void(double)> on_progress = {})
      : on_progress_(std::move(on_progress)) {}

  // May be called from any thread.
  void cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_; }
  void report(double fraction);

 private:
  std::function<void(double)> on_progress_;
  std::thread::id owner_ = std::this_thread::get_id();
  double reported_ = 0;
  std::atomic<bool> cancelled_ = false;
};

class Context {
 public:
  explicit Context(Executor& executor = serial_executor(), Monitor* monitor = nullptr)
      : executor_(&executor), monitor_(monitor) {}

  int threads() const { return executor_->threads(); }

  // The context of a step that takes this computation from one fraction to another.
  Context part(double from, double to) const;
  // The same for step `index` of `count` equal ones.
  Context step(int index, int count) const {
    return part(static_cast<double>(index) / count, (index + 1.0) / count);
  }
  // For a step too small to move the progress bar.
  Context quiet() const { return part(0, 0); }
  // For work inside a task of for_each: quiet, and on that task's thread.
  Context serial() const;

  // For a step that must not be left half done.
  Context uninterruptible() const { return Context(*executor_); }

  // Reports progress, and throws Cancelled if the caller has asked for that.
  void checkpoint(double fraction) const;

  // Runs task(0) … task(count − 1) in parallel, with a checkpoint after each. Tasks that run at
  // the same time differ in `worker`, which is below threads(). A task's exception is rethrown.
  void for_each(int count, const std::function<void(int index, int worker)>& task) const;
  // The same for the rows of a plane, in batches that are worth a thread's while.
  void for_rows(int width, int height, const std::function<void(int y)>& task) const;

 private:
  Executor* executor_;
  Monitor* monitor_;
  double from_ = 0;
  double span_ = 1;
};

// Scratch objects to index by `worker`.
template <class Scratch, class Make>
std::vector<Scratch> per_thread(const Context& context, Make make) {
  std::vector<Scratch> all;
  all.reserve(context.threads());
  for (int i = 0; i < context.threads(); ++i) all.push_back(make());
  return all;
}

}  // namespace strata
