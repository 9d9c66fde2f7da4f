// What tells one file from another: its name, and its contents.
#pragma once

#include <filesystem>
#include <string>

namespace strata::batch {

// Equal for two names that a file system may take for one, since it ignores case.
std::string without_case(const std::string& name);

// Equal for two paths that name one file, also where the file system ignores case.
std::string key_of(const std::filesystem::path& path);

// Absolute, and with the links in its folders resolved. The file itself may still be one.
std::filesystem::path in_real_folder(const std::filesystem::path& file);

// Whether anything has this name, even a link that leads nowhere.
bool is_taken(const std::filesystem::path& path);

// Its size and its dates, which change whenever it is written or another file takes its name.
std::string stamp_of(const std::filesystem::path& file);

// Of the contents. Empty for what cannot be read, or is not a file.
std::string checksum_of(const std::filesystem::path& file);

}  // namespace strata::batch
