// Where a file goes that is in a result's way: NAME.backup-1, or the next number that is free. With
// that ending, neither *.png nor the search of a folder takes it for a picture.
#pragma once

#include <filesystem>

namespace strata::batch {

// Returns the new path. A link is moved, and not what it leads to. Throws an Error if it cannot.
std::filesystem::path move_to_backup(const std::filesystem::path& file);

bool is_backup(const std::filesystem::path& file);

}  // namespace strata::batch
