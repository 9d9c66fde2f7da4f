#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "plugins/batch/order.h"

namespace strata::batch {

using Listener = std::function<void(Report, size_t index, const std::string& text)>;

// Runs the order in a headless GIMP with a profile of its own, and passes each report on as it
// comes. Returns all else that GIMP printed.
std::string launch(const Order& order, const std::filesystem::path& plugin_folder,
                   const Listener& listen);

}  // namespace strata::batch
