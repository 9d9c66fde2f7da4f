#include "common/image/executor.h"

#include <algorithm>

namespace strata {

Executor& serial_executor() {
  class Serial final : public Executor {
    int threads() const override { return 1; }
    void run(int /*workers*/, const std::function<void(int)>& work) override { work(0); }
  };
  static Serial serial;
  return serial;
}

ThreadPool::ThreadPool(int threads) {
  for (int i = 1; i < threads; ++i) helpers_.emplace_back([this] { serve(); });
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::run(int workers, const std::function<void(int)>& work) {
  std::unique_lock lock(mutex_);
  work_ = &work;
  unclaimed_ = std::min(workers, threads()) - 1;
  lock.unlock();
  wake_.notify_all();
  work(0);
  lock.lock();
  unclaimed_ = 0;
  done_.wait(lock, [this] { return running_ == 0; });
}

void ThreadPool::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return stopping_ || unclaimed_ > 0; });
    if (stopping_) return;
    const int worker = unclaimed_--;
    const auto& work = *work_;
    ++running_;
    lock.unlock();
    work(worker);
    lock.lock();
    if (--running_ == 0) done_.notify_one();
  }
}

}  // namespace strata
