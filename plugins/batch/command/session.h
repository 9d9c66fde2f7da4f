// One run of GIMP, which does job after job.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "plugins/batch/command/launch.h"
#include "plugins/batch/command/memory_watch.h"
#include "plugins/batch/command/temporary_folder.h"
#include "plugins/batch/order.h"

namespace strata::batch {

// All of this throws Cancelled after a signal. GIMP is killed with the object.
class Session {
 public:
  // `timeout_seconds` is 0 for the default.
  Session(const Installation& installation, const Order& order, int timeout_seconds);

  // Does not wait.
  bool has_started();
  // Throws an Error, with all that GIMP printed, if it does not start.
  void await_start();

  void begin(const Job& job);
  // Waits for that job. `pixels` is 0 for a file that has not been checked. Throws an Error if the
  // job fails.
  // Returns whether the filter found anything to work on.
  bool finish(int64_t pixels, const std::function<void(const std::string&)>& on_note);

  // False once GIMP has crashed, hung or worn out.
  bool is_usable() const { return usable_; }
  // Lets GIMP end by itself.
  void close();

 private:
  // Nothing if GIMP has ended, or has been silent for so long.
  std::optional<Report> next_report(int64_t seconds);
  // What GIMP has printed since the last call.
  std::string read_log();

  TemporaryFolder folder_;
  std::unique_ptr<ProcessFamily> gimp_;
  int timeout_seconds_;
  MemoryWatch memory_;
  int64_t input_bytes_ = 0;
  int64_t reports_read_ = 0;
  int64_t log_read_ = 0;
  bool usable_ = true;
};

}  // namespace strata::batch
