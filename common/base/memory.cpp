#include "common/base/memory.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <new>
#include <string>

#include "common/base/error.h"
#include "common/base/text.h"

namespace strata {
namespace {

constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();

// The number after `key` in a file, or with no key its first word. -1 if there is none.
int64_t read_number(const std::string& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) continue;
  int64_t number = 0;
  return file >> number ? number : -1;
}

// Where these files do not exist, an allocation that succeeds can be trusted.
int64_t available_memory() {
  const int64_t free = read_number("/proc/meminfo", "MemAvailable:");
  const int64_t swap = read_number("/proc/meminfo", "SwapFree:");
  return std::min(free < 0 ? kUnlimited : (free + swap) * 1024, left_in_control_groups(""));
}

bool can_allocate(int64_t bytes) {
  if (static_cast<uint64_t>(bytes) > std::numeric_limits<size_t>::max()) return false;
  void* volatile probe = ::operator new(static_cast<size_t>(bytes), std::nothrow);
  const bool granted = probe != nullptr;
  ::operator delete(probe);
  return granted;
}

}  // namespace

int64_t left_in_control_groups(const std::string& root) {
  int64_t left = kUnlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // The first version has a tree for each controller, and the second one for all.
    const bool is_first =
        line.find(":/") != std::string::npos && line.find("memory") < line.find(":/");
    if (!is_first && !line.starts_with("0::/")) continue;
    for (std::string group = line.substr(line.find(":/") + 1) + '/'; !group.empty();) {
      group.erase(group.rfind('/'));
      const std::string folder = (root + (is_first ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup")) +=
          group;
      const int64_t limit =
          read_number(folder + (is_first ? "/memory.limit_in_bytes" : "/memory.max"));
      const int64_t used = read_number(folder + "/memory.stat", is_first ? "total_rss" : "anon");
      if (limit >= 0) left = std::min(left, limit - std::max<int64_t>(used, 0));
    }
  }
  return left;
}

void require_size(int width, int height) {
  if (int64_t{width} * height <= int64_t{kLargestMegapixels} * 1'000'000) return;
  throw Error(format(tr("The layer is %d × %d pixels, and the limit is %d megapixels. Crop it or "
                        "scale it down."),
                     width, height, kLargestMegapixels));
}

bool has_memory(int64_t bytes) { return bytes <= available_memory() && can_allocate(bytes); }

void require_memory(int64_t bytes) {
  if (has_memory(bytes)) return;
  throw Error(format(tr("There is not enough memory: this needs about %d MB. Select a smaller "
                        "area, or close other images and programs."),
                     static_cast<int>(bytes / 1'000'000 + 1)));
}

int64_t kills_for_memory() { return std::max<int64_t>(read_number("/proc/vmstat", "oom_kill"), 0); }

const char* out_of_memory_message() {
  return tr(
      "There is not enough memory. Select a smaller area, or close other images and "
      "programs.");
}

}  // namespace strata
