#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace strata::batch {

// For each input, the path in `folder` that `endings` are appended to. It is the input's own stem,
// with a number if an output would otherwise replace another output, an input or one of `others`.
std::vector<std::filesystem::path> choose_stems(std::span<const std::filesystem::path> inputs,
                                                std::span<const std::filesystem::path> others,
                                                const std::filesystem::path& folder,
                                                std::span<const std::string> endings);

}  // namespace strata::batch
