#include "plugins/batch/command/batch.h"

#include <algorithm>
#include <list>
#include <map>
#include <optional>
#include <utility>

#include "common/base/memory.h"
#include "plugins/batch/command/delivery.h"
#include "plugins/batch/command/drafts.h"
#include "plugins/batch/command/plan.h"
#include "plugins/batch/command/progress.h"
#include "plugins/batch/command/sessions.h"
#include "plugins/batch/command/signals.h"
#include "plugins/batch/files/input.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

// Starting another GIMP takes about as long as so many small files.
constexpr int kLeastFilesForAnotherGimp = 8;
// More than GIMP and any filter need together.
constexpr int64_t kBytesPerPixel = 400;

// A file in hand. Its GIMP ends first, since that may be writing the drafts.
struct Work {
  std::optional<TemporaryFolder> scratch;
  std::optional<Input> input;
  std::optional<Loadable> page;
  std::optional<Drafts> drafts;
  std::unique_ptr<Session> session;

  const Loadable& prepare(const Task& task, int number) {
    if (!input) input.emplace(task.input, scratch.emplace().path());
    return page ? *page : page.emplace(input->prepare(number));
  }
  void end_page() {
    session.reset();
    drafts.reset();
    page.reset();
  }
};

bool leaves_room_for_others(const Loadable& page) {
  return page.pixels > 0 && has_memory(kBytesPerPixel * page.pixels * Sessions::most());
}

class Batch {
 public:
  Batch(const Arguments& arguments, const fs::path& plugin_folder)
      : arguments_(arguments),
        plan_(make_plan(arguments, ledgers_)),
        order_{arguments.settings, {}, arguments.quality},
        sessions_({find_gimp(), plugin_folder}, order_, arguments.timeout_seconds),
        progress_(static_cast<int>(plan_.tasks.size()), count_work()) {
    if (const char* language = g_getenv("LANGUAGE")) order_.language = language;
    for (const fs::path& donor : arguments.donors) {
      for (int page = 0, pages = count_pages(donor); page < pages; ++page)
        order_.donors.push_back(prepare_donor(donor, page));
    }
    for (const fs::path& mask : arguments.selections)
      order_.selections.push_back(prepare_selection(mask));
    if (std::ranges::any_of(plan_.tasks, [](const Task& task) { return task.fault.empty(); })) {
      make_folder(arguments.folder);
    }
  }

  bool run() {
    progress_.passed_over(plan_.passed_over);
    remove_stale_drafts(plan_.tasks);
    try {
      for (int index = 0; index < std::ssize(plan_.tasks); ++index) do_task(index);
      sessions_.close();
    } catch (const Cancelled&) {
      works_.clear();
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

  fs::path prepare_donor(const fs::path& donor, int page) {
    if (const std::string fault = fault_of(donor); !fault.empty()) {
      throw Error(
          format(tr("The donor %s is missing. %s"), glib_name(donor).c_str(), fault.c_str()));
    }
    try {
      return Input(donor, donor_folders_.emplace_back().path()).prepare(page).path;
    } catch (const Error& error) {
      throw Error(
          format(tr("The donor %s cannot be used. %s"), glib_name(donor).c_str(), error.what()));
    }
  }

  fs::path prepare_selection(const fs::path& mask) {
    try {
      if (const std::string fault = fault_of(mask); !fault.empty()) throw Error(fault);
      return Input(mask, donor_folders_.emplace_back().path()).prepare(0).path;
    } catch (const Error& error) {
      throw Error(
          format(tr("The selection %s cannot be used. %s"), glib_name(mask).c_str(), error.what()));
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
    Work& work = works_[index];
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
        do_page(index, page, work, delivery);
        if (!task.note.empty()) progress_.note(task.note);
        progress_.done(task.pages[page].outputs);
      } catch (const std::bad_alloc&) {
        progress_.failed(out_of_memory_message());
      } catch (const std::runtime_error& error) {
        progress_.failed(error.what());
      }
      work.end_page();
    }
    works_.erase(index);
  }

  void do_page(int index, int number, Work& work, Delivery& delivery) {
    const Task& task = plan_.tasks[index];
    const auto note = [this](const std::string& text) { progress_.note(text); };
    const Loadable& page = work.prepare(task, number);
    if (!page.note.empty()) note(page.note);
    const Drafts& drafts =
        work.drafts ? *work.drafts : work.drafts.emplace(task.pages[number].outputs);
    if (!work.session) {
      work.session = sessions_.take();
      if (!std::exchange(started_, true)) progress_.restart_clock();
      work.session->begin({page.path, drafts.get()});
    }
    if (task.pages.size() == 1 && leaves_room_for_others(page)) work_ahead(index);
    bool found = true;
    try {
      found = work.session->finish(page.pixels, note);
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception&) {
      sessions_.give_back(std::move(work.session));
      drafts.require_room();
      throw;
    }
    sessions_.give_back(std::move(work.session));
    delivery.deliver(drafts, note);
    if (!found) progress_.found_nothing();
  }

  // Gives the files after this one to GIMPs that are free. Each is still reported and delivered in
  // its turn, and whatever goes wrong here is met again then.
  void work_ahead(int index) {
    const int count = static_cast<int>(plan_.tasks.size());
    for (int next = index + 1; next < std::min(count, index + Sessions::most()); ++next) {
      const Task& task = plan_.tasks[next];
      if (task.pages.size() > 1) return;
      if (task.pages.empty() || task.pages[0].skipped) continue;
      Work& work = works_[next];
      if (work.session) continue;
      try {
        const Loadable& page = work.prepare(task, 0);
        if (!leaves_room_for_others(page)) return;
        work.session = sessions_.take_spare(count - index >= kLeastFilesForAnotherGimp);
        if (!work.session) return;
        work.session->begin({page.path, work.drafts.emplace(task.pages[0].outputs).get()});
      } catch (const Cancelled&) {
        throw;
      } catch (const std::exception&) {
        works_.erase(next);
      }
    }
  }

  const Arguments& arguments_;
  Ledgers ledgers_;
  Plan plan_;
  Order order_;
  std::list<TemporaryFolder> donor_folders_;
  Sessions sessions_;
  Progress progress_;
  std::map<int, Work> works_;  // By the task's index.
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
