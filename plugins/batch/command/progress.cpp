#include "plugins/batch/command/progress.h"

#include <glib.h>

#include <iostream>

#include "common/base/text.h"
#include "plugins/batch/command/options.h"
#include "plugins/batch/command/system.h"

namespace strata::batch {
namespace {

std::string as_clock(int64_t seconds) {
  const auto part = [seconds](int unit) { return static_cast<int>(seconds / unit); };
  return format("%d:%02d:%02d", part(3600), part(60) % 60, part(1) % 60);
}

}  // namespace

Progress::Progress(int files, int pages) : files_(files), pages_(pages) {}

void Progress::begin(int file, const std::string& name) {
  name_ = name;
  notes_.clear();
  std::string line = format(tr("File %d of %d"), file + 1, files_);
  if (terminal_columns() == 0) {
    if (pages_ > 1) std::cerr << line << ": " << name << '\n';
    return;
  }
  if (done_ > 0) {
    const auto left = (std::chrono::steady_clock::now() - start_) / done_ *
                      (pages_ - done_ - std::ssize(failures_));
    line = format(tr("File %d of %d, %s left"), file + 1, files_,
                  as_clock(std::chrono::ceil<std::chrono::seconds>(left).count()).c_str());
  }
  hide_status();
  status_ = line + ": " + name;
  show_status();
}

void Progress::note(const std::string& text) {
  if (notes_.insert(text).second) print(std::cerr, "strata: " + name_ + ": " + text);
}

void Progress::done(const std::vector<Output>& outputs) {
  ++done_;
  std::string line = name_ + " ->";
  for (const Output& output : outputs) line += ' ' + glib_name(output.path);
  print(std::cout, line);
}

void Progress::failed(const std::string& cause) {
  failures_.push_back(name_ + ": " + cause);
  print(std::cerr, "strata: " + failures_.back());
}

void Progress::passed_over(int count) {
  if (count == 0) return;
  print(std::cerr,
        "strata: " +
            format(tr("Files passed over, since they are an earlier run's results or backups: %d."),
                   count));
}

void Progress::summarise() {
  hide_status();
  status_.clear();
  if (pages_ == 1 && skipped_ == 0) return;
  const int failed = static_cast<int>(failures_.size());
  std::cerr << format(tr("Done: %d. Already there: %d. Failed: %d."), done_, skipped_, failed)
            << '\n';
  for (const std::string& failure : failures_) std::cerr << "  " << failure << '\n';
  if (const int left = pages_ - done_ - failed; left > 0) {
    std::cerr << format(tr("Not done: %d. --skip-existing goes on from here."), left) << '\n';
  }
  if (!unchanged_.empty()) {
    std::cerr << format(tr("Nothing was found in %d of them: %s"),
                        static_cast<int>(unchanged_.size()), joined(unchanged_, ", ").c_str())
              << '\n';
  }
}

void Progress::print(std::ostream& stream, const std::string& line) {
  hide_status();
  stream << line << '\n' << std::flush;
  show_status();
}

// A line that wraps could not be written over.
void Progress::show_status() {
  g_autofree gchar* text = g_utf8_make_valid(status_.c_str(), -1);
  const int room = terminal_columns() - 2;
  const gchar* end = text;
  for (; *end != '\0' && status_columns_ < room; end = g_utf8_next_char(end)) {
    const gunichar letter = g_utf8_get_char(end);
    if (g_unichar_iscntrl(letter)) break;
    status_columns_ += g_unichar_iswide(letter) ? 2 : 1;
  }
  std::cerr.write(text, end - text);
}

void Progress::hide_status() {
  if (status_columns_ > 0) std::cerr << '\r' + std::string(status_columns_, ' ') + '\r';
  status_columns_ = 0;
}

}  // namespace strata::batch
