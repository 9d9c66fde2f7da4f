#include "plugins/batch/command/batch.h"

#include <algorithm>
#include <list>
#include <optional>
#include <utility>

#include "common/base/memory.h"
#include "plugins/batch/command/delivery.h"
#include "plugins/batch/command/drafts.h"
#include "plugins/batch/command/plan.h"
#include "plugins/batch/command/progress.h"
#include "plugins/batch/command/session.h"
#include "plugins/batch/command/signals.h"
#include "plugins/batch/files/input.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

// The next file would fare no better.
struct NoGimp {
  std::string cause;
};

class Batch {
 public:
  Batch(const Arguments& arguments, const fs::path& plugin_folder)
      : arguments_(arguments),
        plan_(make_plan(arguments, ledgers_)),
        installation_{find_gimp(), plugin_folder},
        order_{arguments.settings, {}, arguments.quality},
        progress_(static_cast<int>(plan_.tasks.size()), count_work()) {
    if (const char* language = g_getenv("LANGUAGE")) order_.language = language;
    for (const fs::path& donor : arguments.donors) order_.donors.push_back(prepare_donor(donor));
    if (std::ranges::any_of(plan_.tasks, [](const Task& task) { return task.fault.empty(); })) {
      make_folder(arguments.folder);
    }
  }

  bool run() {
    progress_.passed_over(plan_.passed_over);
    remove_stale_drafts(plan_.tasks);
    try {
      for (int index = 0; index < std::ssize(plan_.tasks); ++index) do_task(index);
      if (session_) session_->close();
    } catch (const Cancelled&) {
      session_.reset();
    } catch (const NoGimp& failure) {
      progress_.failed(failure.cause);
    }
    progress_.summarise();
    return progress_.all_went_well();
  }

 private:
  int count_work() const {
    int64_t pages = 0;
    for (const Task& task : plan_.tasks) {
      pages += task.fault.empty() ? 0 : 1;
      pages += std::ranges::count(task.pages, false, &Page::skipped);
    }
    return static_cast<int>(pages);
  }

  fs::path prepare_donor(const fs::path& donor) {
    if (const std::string fault = fault_of(donor); !fault.empty()) {
      throw Error(
          format(tr("The donor %s is missing. %s"), glib_name(donor).c_str(), fault.c_str()));
    }
    try {
      Input input(donor, donor_folders_.emplace_back().path());
      const Loadable first = input.prepare(0);
      // GIMP loads all pages as layers, and each is a donor, unless they need converting.
      return count_pages(donor) > 1 && first.note.empty() ? donor : first.path;
    } catch (const Error& error) {
      throw Error(
          format(tr("The donor %s cannot be used. %s"), glib_name(donor).c_str(), error.what()));
    }
  }

  void do_task(int index) {
    const Task& task = plan_.tasks[index];
    const std::string name = glib_name(task.input);
    if (!task.fault.empty()) {
      progress_.begin(index, name);
      return progress_.failed(task.fault);
    }
    Delivery delivery(task, ledgers_);
    std::optional<TemporaryFolder> scratch;
    std::optional<Input> input;
    for (int page = 0; page < std::ssize(task.pages); ++page) {
      stop_if_signalled();
      if (task.pages[page].skipped) {
        delivery.adopt(task.pages[page]);
        progress_.skipped();
        continue;
      }
      progress_.begin(
          index, task.pages.size() > 1 ? format(tr("%s, page %d"), name.c_str(), page + 1) : name);
      try {
        if (!input) input.emplace(task.input, scratch.emplace().path());
        do_page(input->prepare(page), task.pages[page].outputs, delivery);
        if (!task.note.empty()) progress_.note(task.note);
        progress_.done(task.pages[page].outputs);
      } catch (const std::bad_alloc&) {
        progress_.failed(out_of_memory_message());
      } catch (const std::runtime_error& error) {
        progress_.failed(error.what());
      }
    }
  }

  void do_page(const Loadable& page, const std::vector<Output>& outputs, Delivery& delivery) {
    if (!page.note.empty()) progress_.note(page.note);
    const Drafts drafts(outputs);
    const auto note = [this](const std::string& text) { progress_.note(text); };
    // GIMP must have stopped writing before the drafts are removed.
    try {
      session().run({page.path, drafts.get()}, page.pixels, note);
    } catch (const Cancelled&) {
      session_.reset();
      throw;
    } catch (const std::exception&) {
      retire_session();
      drafts.require_room();
      throw;
    }
    retire_session();
    delivery.deliver(drafts, note);
  }

  void retire_session() {
    if (session_ && !session_->is_usable()) session_.reset();
  }

  Session& session() {
    // Once may be bad luck.
    for (int attempt = 1; !session_; ++attempt) {
      try {
        session_ = std::make_unique<Session>(installation_, order_, arguments_.timeout_seconds);
      } catch (const Error& error) {
        if (attempt == 2) throw NoGimp{error.what()};
      }
    }
    if (!std::exchange(started_, true)) progress_.restart_clock();
    return *session_;
  }

  const Arguments& arguments_;
  Ledgers ledgers_;
  Plan plan_;
  Installation installation_;
  Order order_;
  Progress progress_;
  std::list<TemporaryFolder> donor_folders_;
  std::unique_ptr<Session> session_;
  bool started_ = false;
};

}  // namespace

bool run_batch(const Arguments& arguments, const fs::path& plugin_folder) {
  catch_signals();
  try {
    const bool all_done = Batch(arguments, plugin_folder).run();
    pass_signal_on();
    return all_done;
  } catch (const Cancelled&) {
    pass_signal_on();
    return false;
  }
}

}  // namespace strata::batch
