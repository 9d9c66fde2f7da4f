#include "plugins/batch/command/plan.h"

#include <algorithm>
#include <climits>
#include <map>
#include <set>

#include "common/base/text.h"
#include "plugins/batch/command/identity.h"
#include "plugins/batch/command/sources.h"
#include "plugins/batch/files/input.h"
#include "plugins/batch/formats.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

// With the dot.
std::string extension_for(const Arguments& arguments, Task& task) {
  if (arguments.format != "same") return '.' + arguments.format;
  if (format_of(task.input)) return glib_name(task.input.extension());
  if (arguments.written != std::set<std::string>{"xcf"}) {
    task.note = tr("This format cannot be written, so PNG was.");
  }
  return ".png";
}

std::vector<Page> outputs_at(const fs::path& stem, int pages, const std::string& extension,
                             const Arguments& arguments) {
  const Parts layers = written_layers(arguments.settings);
  std::vector<Page> all(pages);
  for (int page = 0; page < pages; ++page) {
    const std::string number = pages > 1 ? format("-%03d", page + 1) : "";
    const auto add = [&](const std::string& part, const std::string& ending) {
      all[page].outputs.push_back({part, fs::path(stem) += number + ending});
    };
    if (arguments.written.contains("xcf")) add(kXcfPart, ".xcf");
    if (arguments.written.contains("result")) add(kResultPart, extension);
    // It is all that some filters make.
    const bool only_mask = layers.empty();
    if (makes_mask(arguments.settings) && (arguments.written.contains("layers") ||
                                           (only_mask && arguments.written.contains("result"))))
      add(kMaskId, format(".%s%s", kMaskId, extension.c_str()));
    if (!arguments.written.contains("layers")) continue;
    for (const Part& layer : layers) add(layer.id, ('.' + layer.id) += extension);
  }
  return all;
}

// An input whose outputs are being named.
struct Applicant {
  const Source& source;
  Task& task;
  int pages;
  std::string extension;
  std::set<int> held;  // The numbers that its earlier results have.
};

class Planner {
 public:
  Planner(const Arguments& arguments, Ledgers& ledgers)
      : arguments_(arguments), sources_(arguments, ledgers) {
    for (const Source& source : sources_.wanted()) taken_.insert(key_of(source.input));
    for (const fs::path& donor : arguments.donors) taken_.insert(key_of(donor));
    for (const fs::path& mask : arguments.selections) taken_.insert(key_of(mask));
  }

  Plan plan() {
    Plan plan{std::vector<Task>(sources_.wanted().size()), sources_.passed_over()};
    const std::vector<Applicant> applicants = queue_up(plan.tasks);
    for (const Applicant& applicant : applicants) {
      for (const int number : applicant.held) {
        if (has_result_at(applicant, number) && claim(applicant, number)) break;
      }
    }
    for (const Applicant& applicant : applicants) {
      for (int number = 1; applicant.task.pages.empty(); ++number) claim(applicant, number);
    }
    if (arguments_.skip_existing) mark_skipped(applicants);
    return plan;
  }

 private:
  // Those with results go first, so that their files in another format get the same stem.
  std::vector<Applicant> queue_up(std::vector<Task>& tasks) const {
    std::multimap<int, Applicant> by_number;
    for (size_t i = 0; i < tasks.size(); ++i) {
      const Source& source = sources_.wanted()[i];
      Task& task = tasks[i] = {source.input, source.fault};
      if (!task.fault.empty()) continue;
      task.origin = {arguments_.settings.filter().name, glib_name(source.input.filename()),
                     source.place};
      Applicant applicant{source, task, count_pages(source.input), extension_for(arguments_, task)};
      std::vector<const Entry*> results = source.results();
      const auto is_other = [&](const Entry* entry) {
        return entry->origin.filter != task.origin.filter;
      };
      if (!std::ranges::all_of(results, is_other)) std::erase_if(results, is_other);
      for (const Entry* entry : results) applicant.held.insert(entry->origin.number);
      task.origin.stamp = source.stamp;
      task.origin.contents = source.checksum;
      by_number.emplace(applicant.held.empty() ? INT_MAX : *applicant.held.begin(), applicant);
    }
    std::vector<Applicant> applicants;
    applicants.reserve(by_number.size());
    for (const auto& [number, applicant] : by_number) applicants.push_back(applicant);
    return applicants;
  }

  std::vector<Page> pages_at(const Applicant& applicant, int number) const {
    const Source& source = applicant.source;
    const fs::path stem = (source.folder / source.input.stem()) +=
        number > 1 ? format("-%d", number) : "";
    return outputs_at(stem, applicant.pages, applicant.extension, arguments_);
  }

  std::vector<fs::path> paths_at(const Applicant& applicant, int number) const {
    std::vector<fs::path> paths;
    for (const Page& page : pages_at(applicant, number)) {
      for (const Output& output : page.outputs) paths.push_back(output.path);
    }
    return paths;
  }

  bool has_result_at(const Applicant& applicant, int number) const {
    return std::ranges::any_of(paths_at(applicant, number), [&](const fs::path& path) {
      const Entry* entry = applicant.source.ledger->find(path);
      return entry != nullptr && applicant.source.is_origin_of(*entry);
    });
  }

  // Any other result in the way is moved to a backup, so that a script which sends one input after
  // another to one folder finds each result under the name that it expects.
  bool is_reserved(const fs::path& path, const Source& source) const {
    const Entry* entry = source.ledger->find(path);
    if (entry == nullptr) return false;
    if (source.is_origin_of(*entry))
      return arguments_.skip_existing && entry->origin.filter != arguments_.settings.filter().name;
    return arguments_.skip_existing || sources_.has_origin_of(*source.ledger, *entry);
  }

  // Gives it these names if they are free.
  bool claim(const Applicant& applicant, int number) {
    std::set<std::string> keys;
    for (const fs::path& path : paths_at(applicant, number)) {
      const std::string key = key_of(path);
      if (taken_.contains(key) || is_reserved(path, applicant.source)) return false;
      keys.insert(key);
    }
    taken_.merge(keys);
    applicant.task.pages = pages_at(applicant, number);
    applicant.task.origin.number = number;
    return true;
  }

  // A file that no ledger knows, such as one of Strata 2.0, is taken for the result of the input
  // that has its name now. Not so if another input was moved on from that name, and has no such
  // file under its own: the two may have changed places.
  std::set<std::string> doubtful_files(const std::vector<Applicant>& applicants) const {
    std::set<std::string> keys;
    for (const Applicant& applicant : applicants) {
      const auto is_unknown = [&](const fs::path& path) {
        return is_taken(path) && applicant.source.ledger->find(path) == nullptr;
      };
      const int number = applicant.task.origin.number;
      if (number == 1 || std::ranges::any_of(paths_at(applicant, number), is_unknown)) continue;
      for (int lower = 1; lower < number; ++lower) {
        for (const fs::path& path : paths_at(applicant, lower)) {
          if (is_unknown(path)) keys.insert(key_of(path));
        }
      }
    }
    return keys;
  }

  void mark_skipped(const std::vector<Applicant>& applicants) const {
    const std::set<std::string> doubtful = doubtful_files(applicants);
    for (const Applicant& applicant : applicants) {
      for (Page& page : applicant.task.pages) {
        page.skipped = std::ranges::all_of(page.outputs, [&](const Output& output) {
          return fault_of(output.path).empty() && !doubtful.contains(key_of(output.path));
        });
      }
    }
  }

  const Arguments& arguments_;
  Sources sources_;
  std::set<std::string> taken_;
};

}  // namespace

Plan make_plan(const Arguments& arguments, Ledgers& ledgers) {
  return Planner(arguments, ledgers).plan();
}

}  // namespace strata::batch
