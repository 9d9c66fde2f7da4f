#include "common/image/latest_only.h"

#include <utility>

#include "common/base/error.h"

namespace strata {
namespace {

// Whether the job ran to its end.
bool attempt(const LatestOnly::Job& job, const Context& context) {
  try {
    job(context);
    return true;
  } catch (const Cancelled&) {
    return false;
  }
}

}  // namespace

LatestOnly::LatestOnly(Executor& executor) : executor_(executor), thread_([this] { serve(); }) {}

LatestOnly::~LatestOnly() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  submit({});
  thread_.join();
}

void LatestOnly::submit(Job job) {
  const std::lock_guard lock(mutex_);
  if (running_ != nullptr) running_->cancel();
  waiting_ = std::move(job);
  wake_.notify_one();
}

void LatestOnly::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return stopping_ || waiting_; });
    if (stopping_) return;
    const Job job = std::exchange(waiting_, {});
    progress_ = 0;
    Monitor monitor([this](double fraction) { progress_ = fraction; });
    running_ = &monitor;
    lock.unlock();
    attempt(job, Context(executor_, &monitor));
    lock.lock();
    running_ = nullptr;
  }
}

}  // namespace strata
