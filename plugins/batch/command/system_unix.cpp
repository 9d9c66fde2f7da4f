#include <fcntl.h>
#include <glib.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/command/system.h"

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace strata::batch {
namespace {

void enter_family(gpointer /*data*/) {
  setsid();
  std::signal(SIGXFSZ, SIG_DFL);
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

}  // namespace

ProcessFamily::ProcessFamily(const std::vector<std::string>& command,
                             const std::map<std::string, std::string>& variables,
                             const std::filesystem::path& log) {
#ifdef __linux__
  // The plug-ins of a GIMP that has ended become our children, so that they can be waited for.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
#endif
  std::vector<gchar*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<gchar*>(word.c_str()));
  words.push_back(nullptr);
  g_auto(GStrv) environment = g_get_environ();
  for (const auto& [name, value] : variables) {
    environment = g_environ_setenv(environment, name.c_str(), value.c_str(), TRUE);
  }
  const int output = open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0600);
  if (output < 0) throw Error(format(tr("Cannot write %s: %s."), log.c_str(), g_strerror(errno)));
  GPid child = 0;
  g_autoptr(GError) error = nullptr;
  g_spawn_async_with_fds(nullptr, words.data(), environment, G_SPAWN_DO_NOT_REAP_CHILD,
                         enter_family, nullptr, &child, -1, output, output, &error);
  close(output);
  if (error != nullptr) throw Error(error->message);
  first_ = family_ = child;
}

ProcessFamily::~ProcessFamily() {
  // The first has not been waited for yet, so the number cannot be anyone else's.
  const auto group = static_cast<pid_t>(-family_);
  kill(group, SIGKILL);
  while (waitpid(group, nullptr, 0) > 0 || errno == EINTR) continue;
}

bool ProcessFamily::running() const {
  siginfo_t ended{};
  return waitid(P_PID, first_, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0;
}

void set_up_process() {
  // A limit on the size of files is then reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

int terminal_columns() {
  if (isatty(STDERR_FILENO) == 0 || g_strcmp0(g_getenv("TERM"), "dumb") == 0) return 0;
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::optional<uint64_t> memory_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto kind : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit limit{}; getrlimit(kind, &limit) == 0) least = std::min(least, limit.rlim_cur);
  if (least == RLIM_INFINITY) return {};
  return least;
}

std::filesystem::path own_program(const std::string& first_word) {
  g_autofree gchar* found = g_find_program_in_path(first_word.c_str());
  return std::filesystem::weakly_canonical(found == nullptr ? first_word : found);
}

std::vector<std::filesystem::path> usual_gimp_folders() { return {}; }

}  // namespace strata::batch
