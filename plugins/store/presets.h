// A filter's presets: those of its description, and those that the user has saved.
#pragma once

#include <string>
#include <vector>

#include "common/description/filter.h"

namespace strata::store {

struct NamedSettings {
  std::string name;   // For the command.
  std::string label;  // For the dialog; translated.
  Settings settings;
  bool own = false;  // The user's.
};

std::vector<NamedSettings> described_presets(const Filter& filter);

// Adds those that can be read, and then throws an Error that names each fault of the others.
void add_own_presets(const Filter& filter, std::vector<NamedSettings>& presets);

// These throw an Error if the user's file cannot be read or written, and then leave it as it is.
// It replaces one of that name. A donor is not saved.
void save_preset(const std::string& name, const Settings& settings);
void delete_preset(const std::string& name, const Filter& filter);

// The user's come first. Throws an Error that names its faults, or lists the names if there is
// none.
Settings find_preset(const Filter& filter, const std::string& name);

}  // namespace strata::store
