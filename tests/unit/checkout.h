#pragma once

#include <filesystem>

namespace strata {

// It has the samples and the specimens.
inline std::filesystem::path checkout;

}  // namespace strata
