// The installed folder that holds the translations and the models.
#pragma once

#include <filesystem>

namespace strata {

// Call once, before any thread starts.
void set_data_folder(const std::filesystem::path& folder);
const std::filesystem::path& data_folder();

}  // namespace strata
