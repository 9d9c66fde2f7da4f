// Where threads come from. The hosts back this with GEGL's pool.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace strata {

class Executor {
 public:
  virtual ~Executor() = default;

  virtual int threads() const = 0;

  // Calls work(0), and work(1) … work(workers − 1) if threads are free for them, and waits.
  // Each call drains a shared queue, so any of them can finish the job. `work` does not throw.
  virtual void run(int workers, const std::function<void(int worker)>& work) = 0;
};

// An executor that uses only the calling thread.
Executor& serial_executor();

// An executor with threads of its own, for programs that have no GEGL. It serves one caller at a
// time.
class ThreadPool final : public Executor {
 public:
  explicit ThreadPool(int threads = static_cast<int>(std::thread::hardware_concurrency()));
  ~ThreadPool() override;

  int threads() const override { return static_cast<int>(helpers_.size()) + 1; }
  void run(int workers, const std::function<void(int worker)>& work) override;

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable done_;
  const std::function<void(int)>* work_ = nullptr;
  int unclaimed_ = 0;
  int running_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> helpers_;
};

}  // namespace strata
