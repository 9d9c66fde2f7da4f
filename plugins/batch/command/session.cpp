#include "plugins/batch/command/session.h"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iterator>
#include <thread>

#include "plugins/batch/command/signals.h"
#include "plugins/batch/faults.h"

namespace strata::batch {
namespace {

using namespace std::chrono_literals;

// A first start builds the caches of fonts and plug-ins.
constexpr int kStartSeconds = 300;
constexpr int kQuitSeconds = 10;
// Loading and exporting report no progress. They take less than a tenth of this.
constexpr int kSilentSeconds = 60;
constexpr int kSilentSecondsPerMegapixel = 2;
// Of a well compressed file, until its real size is known.
constexpr int kPixelsPerByte = 10;

// These loaders give a message, and then either what they could read, as a success, or no reason.
void require_undamaged(const std::string& log) {
  g_autoptr(GRegex) pattern = g_regex_new(
      "[^:\\r\\n]*(corrupt|premature end|error (in )?reading|ended "
      "unexpectedly|truncated)[^.!\\r\\n]*",
      G_REGEX_CASELESS, GRegexMatchFlags{}, nullptr);
  g_autofree gchar* text = g_utf8_make_valid(log.c_str(), -1);
  g_autoptr(GMatchInfo) match = nullptr;
  if (!g_regex_match(pattern, text, GRegexMatchFlags{}, &match)) return;
  g_autofree gchar* cause = g_match_info_fetch(match, 0);
  throw damaged(g_strstrip(cause));
}

bool has_lost_a_plug_in(const std::string& words) {
  return words.find("Plug-in crashed") != std::string::npos ||
         words.find("returned no return values") != std::string::npos;
}

}  // namespace

Session::Session(const Installation& installation, const Order& order, int timeout_seconds)
    : timeout_seconds_(timeout_seconds) {
  order.write(folder_.path());
  gimp_ = launch(installation, folder_.path(), folder_.path() / "log");
}

bool Session::has_started() {
  return reports_read_ > 0 || Report::receive(folder_.path(), reports_read_);
}

void Session::await_start() {
  if (has_started() || next_report(std::max(kStartSeconds, timeout_seconds_))) return;
  const std::string log = read_log();
  memory_.require_enough(log, !gimp_->running());
  throw Error(tr("GIMP did not start Strata's plug-in. It printed:") + ('\n' + log));
}

void Session::begin(const Job& job) {
  input_bytes_ = static_cast<int64_t>(file_size(job.input));
  read_log();
  memory_ = {};
  job.post(folder_.path());
  // Until its last report GIMP is busy with this job, so a throw before that ends the session.
  usable_ = false;
}

bool Session::finish(int64_t pixels, const std::function<void(const std::string&)>& on_note) {
  int64_t megapixels = (pixels > 0 ? pixels : kPixelsPerByte * input_bytes_) / 1'000'000;
  for (bool worn = false, loaded = false, found = true;;) {
    const int64_t seconds = timeout_seconds_ > 0
                                ? timeout_seconds_
                                : kSilentSeconds + kSilentSecondsPerMegapixel * megapixels;
    const std::optional<Report> report = next_report(seconds);
    if (!report) {
      memory_.require_enough(read_log(), !gimp_->running());
      throw Error(gimp_->running() ? format(tr("GIMP hung: it made no progress for %d seconds. "
                                               "--timeout gives it longer."),
                                            static_cast<int>(seconds))
                                   : tr("GIMP crashed on this file."));
    }
    if (report->kind == Report::Kind::kLoaded) {
      loaded = true;
      megapixels = std::stoll(report->text);
      if (pixels == 0) require_undamaged(read_log());
    }
    if (report->kind == Report::Kind::kNote) on_note(report->text);
    found &= report->kind != Report::Kind::kFoundNothing;
    worn |= report->kind == Report::Kind::kWorn;
    if (report->kind == Report::Kind::kDone || report->kind == Report::Kind::kFailed) {
      if (worn) close();
      usable_ = !worn;
      if (report->kind == Report::Kind::kDone) return found;
      // A loader or an exporter is a process of its own, whose end GIMP outlives.
      const std::string log = read_log();
      memory_.require_enough(log, has_lost_a_plug_in(log + report->text));
      if (!loaded) require_undamaged(log);
      throw Error(report->text);
    }
  }
}

void Session::close() {
  Job().post(folder_.path());
  next_report(kQuitSeconds);
}

std::optional<Report> Session::next_report(int64_t seconds) {
  // The naps are counted, and not the clock's time, which also passes while the machine sleeps.
  for (std::chrono::steady_clock::duration waited{}; waited < std::chrono::seconds(seconds);) {
    stop_if_signalled();
    const bool running = gimp_->running();
    if (std::optional<Report> report = Report::receive(folder_.path(), reports_read_))
      return report;
    if (!running) break;
    const auto before = std::chrono::steady_clock::now();
    std::this_thread::sleep_for(5ms);
    waited += std::min<decltype(waited)>(std::chrono::steady_clock::now() - before, 100ms);
  }
  return {};
}

std::string Session::read_log() {
  std::ifstream file(folder_.path() / "log", std::ios::binary);
  std::string text(std::istreambuf_iterator<char>(file.seekg(log_read_)), {});
  log_read_ += std::ssize(text);
  return text;
}

}  // namespace strata::batch
