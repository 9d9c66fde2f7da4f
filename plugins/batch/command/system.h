// What neither the standard library nor GLib offers. system_unix.cpp and system_windows.cpp each
// implement it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace strata::batch {

// A process and all that it starts. They end with this object, and with this process however that
// ends. A terminal's Ctrl+C does not reach them.
class ProcessFamily {
 public:
  // `variables` are added to the environment, and all output goes to `log`. Throws an Error.
  ProcessFamily(const std::vector<std::string>& command,
                const std::map<std::string, std::string>& variables,
                const std::filesystem::path& log);
  ProcessFamily(const ProcessFamily&) = delete;
  ProcessFamily& operator=(const ProcessFamily&) = delete;
  ~ProcessFamily();

  // Whether the first of them is.
  bool running() const;

 private:
  intptr_t first_ = 0;
  intptr_t family_ = 0;
};

// Call first.
void set_up_process();
// The width of the terminal that errors go to, or 0 if they go elsewhere.
int terminal_columns();
// The bytes that this process may use, and each that it starts, if the user has set a limit.
std::optional<uint64_t> memory_limit();

std::filesystem::path own_program(const std::string& first_word);
// Where GIMP's programs may be, besides on PATH.
std::vector<std::filesystem::path> usual_gimp_folders();

}  // namespace strata::batch
