#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "common/image/context.h"

namespace strata {

// A background thread for jobs of which only the newest matters, such as previews.
class LatestOnly {
 public:
  // May end by throwing Cancelled, and throws nothing else.
  using Job = std::function<void(const Context&)>;

  explicit LatestOnly(Executor& executor);
  // Cancels, and waits for the running job.
  ~LatestOnly();

  // Cancels the running job, and replaces a waiting one. Never blocks. An empty job only cancels.
  void submit(Job job);
  // Of the job that is running, from 0 to 1.
  double progress() const { return progress_; }

 private:
  void serve();

  Executor& executor_;
  std::mutex mutex_;
  std::condition_variable wake_;
  Job waiting_;
  Monitor* running_ = nullptr;
  bool stopping_ = false;
  std::atomic<double> progress_ = 0;
  std::thread thread_;
};

}  // namespace strata
