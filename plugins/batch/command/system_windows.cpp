#include <windows.h>

#include <array>
#include <cstdlib>
#include <system_error>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/command/system.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

std::wstring wide(const std::string& text) { return path_from_glib(text).native(); }

HANDLE as_handle(intptr_t number) { return reinterpret_cast<HANDLE>(number); }

// So that the C runtime splits it into the same words again.
std::wstring command_line(const std::vector<std::string>& words) {
  std::wstring line;
  for (const std::string& word : words) {
    line += L'"';
    size_t backslashes = 0;
    for (const wchar_t letter : wide(word)) {
      if (letter == L'"') line.append(backslashes + 1, L'\\');
      backslashes = letter == L'\\' ? backslashes + 1 : 0;
      line += letter;
    }
    line.append(backslashes, L'\\') += L"\" ";
  }
  return line;
}

std::wstring environment_with(const std::map<std::string, std::string>& variables) {
  std::wstring block;
  for (const auto& [name, value] : variables) (block += wide((name + '=') += value)) += L'\0';
  wchar_t* inherited = GetEnvironmentStringsW();
  for (const wchar_t* entry = inherited; *entry != L'\0'; entry += wcslen(entry) + 1) {
    const std::wstring name(entry, wcscspn(entry, L"="));
    if (!variables.contains(glib_name(name))) (block += entry) += L'\0';
  }
  FreeEnvironmentStringsW(inherited);
  return block;
}

}  // namespace

ProcessFamily::ProcessFamily(const std::vector<std::string>& command,
                             const std::map<std::string, std::string>& variables,
                             const fs::path& log) {
  SECURITY_ATTRIBUTES inheritable{sizeof inheritable, nullptr, TRUE};
  const DWORD shared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  STARTUPINFOW start{.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
  start.hStdInput =
      CreateFileW(L"NUL", GENERIC_READ, shared, &inheritable, OPEN_EXISTING, 0, nullptr);
  start.hStdOutput = start.hStdError =
      CreateFileW(log.c_str(), GENERIC_WRITE, shared, &inheritable, CREATE_ALWAYS, 0, nullptr);
  // A crash must not wait for someone to close its window.
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  PROCESS_INFORMATION process{};
  // It is suspended so that it starts nothing before it is in the job.
  const BOOL started =
      CreateProcessW(nullptr, command_line(command).data(), nullptr, nullptr, TRUE,
                     CREATE_NO_WINDOW | CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT,
                     environment_with(variables).data(), nullptr, &start, &process);
  const auto failure = static_cast<int>(GetLastError());
  CloseHandle(start.hStdInput);
  CloseHandle(start.hStdOutput);
  if (!started) throw Error(command.front() + ": " + std::system_category().message(failure));

  HANDLE job = CreateJobObjectW(nullptr, nullptr);
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  AssignProcessToJobObject(job, process.hProcess);
  ResumeThread(process.hThread);
  CloseHandle(process.hThread);
  first_ = reinterpret_cast<intptr_t>(process.hProcess);
  family_ = reinterpret_cast<intptr_t>(job);
}

ProcessFamily::~ProcessFamily() {
  TerminateJobObject(as_handle(family_), 1);
  // Their files cannot be removed until they have ended.
  constexpr int kNaps = 500;
  JOBOBJECT_BASIC_ACCOUNTING_INFORMATION state{};
  for (int nap = 0; nap < kNaps; ++nap) {
    QueryInformationJobObject(as_handle(family_), JobObjectBasicAccountingInformation, &state,
                              sizeof state, nullptr);
    if (state.ActiveProcesses == 0 && !running()) break;
    Sleep(10);
  }
  CloseHandle(as_handle(first_));
  CloseHandle(as_handle(family_));
}

bool ProcessFamily::running() const {
  return WaitForSingleObject(as_handle(first_), 0) == WAIT_TIMEOUT;
}

void set_up_process() {
  static const UINT before = GetConsoleOutputCP();
  if (SetConsoleOutputCP(CP_UTF8)) std::atexit([] { SetConsoleOutputCP(before); });
}

int terminal_columns() {
  CONSOLE_SCREEN_BUFFER_INFO console{};
  return GetConsoleScreenBufferInfo(GetStdHandle(STD_ERROR_HANDLE), &console) ? console.dwSize.X
                                                                              : 0;
}

std::optional<uint64_t> memory_limit() { return {}; }

fs::path own_program(const std::string& /*first_word*/) {
  std::wstring name(UNICODE_STRING_MAX_CHARS, L'\0');
  name.resize(GetModuleFileNameW(nullptr, name.data(), name.size()));
  return name;
}

// GIMP's installer does not add to PATH.
std::vector<fs::path> usual_gimp_folders() {
  std::vector<fs::path> folders;
  for (HKEY root : {HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE}) {
    std::array<wchar_t, MAX_PATH> folder{};
    DWORD size = sizeof folder;
    if (RegGetValueW(root, LR"(Software\Microsoft\Windows\CurrentVersion\Uninstall\GIMP-3_is1)",
                     L"InstallLocation", RRF_RT_REG_SZ, nullptr, folder.data(),
                     &size) == ERROR_SUCCESS) {
      folders.push_back(fs::path(folder.data()) / "bin");
    }
  }
  if (const wchar_t* own = _wgetenv(L"LOCALAPPDATA"))
    folders.push_back(fs::path(own) / "Programs" / "GIMP 3" / "bin");
  if (const wchar_t* all = _wgetenv(L"ProgramFiles"))
    folders.push_back(fs::path(all) / "GIMP 3" / "bin");
  return folders;
}

}  // namespace strata::batch
