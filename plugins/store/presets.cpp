#include "plugins/store/presets.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/store/preset_text.h"
#include "plugins/store/user_file.h"

namespace strata::store {
namespace {

std::string path_of(const Filter& filter) {
  return user_path(format("%s-presets.ini", filter.name));
}

// A layer belongs to one picture.
bool is_saved(const Parameter& parameter) { return !parameter.belongs_to_picture(); }

std::string printable(const std::string& text) {
  g_autofree gchar* valid = g_utf8_make_valid(text.data(), std::ssize(text));
  return valid;
}

void take_entry(const PresetText::Entry& entry, Settings& settings) {
  if (!is_utf8(entry.key + entry.value.value_or(""))) throw Error(tr(kUseUtf8));
  if (!entry.value)
    throw Error(format(tr("\"%s\" has no value. Write it as NAME=VALUE."), entry.key.c_str()));
  std::string value = *entry.value;
  for (const Parameter& parameter : settings.filter().parameters) {
    if (entry.key != parameter.name) continue;
    if (!is_saved(parameter))
      throw Error(
          format(tr("\"%s\" belongs to one picture, and not in a preset."), parameter.name));
    if (parameter.kind == Kind::kToggle && (value == "on" || value == "off"))
      value = value == "on" ? "true" : "false";
  }
  settings.set(entry.key, std::string_view(value));
}

struct ReadPreset {
  NamedSettings preset;
  std::string faults;  // A line for each.
};

ReadPreset read_preset(const PresetText::Section& section, const Filter& filter) {
  const std::string name = printable(section.name), path = path_of(filter);
  ReadPreset read{{name, name, Settings(filter), true}};
  if (name != section.name) {
    read.faults =
        format(tr("%s, preset \"%s\": %s"), path.c_str(), name.c_str(), tr(kUseUtf8)) + '\n';
  } else if (name.empty()) {
    if (section.entries.empty()) return read;
    read.faults =
        format(tr("%s, line %d: This is in no preset. Put a line such as [My own] above it."),
               path.c_str(), section.entries[0].line) +
        '\n';
    return read;
  }
  for (const PresetText::Entry& entry : section.entries) {
    try {
      take_entry(entry, read.preset.settings);
    } catch (const Error& error) {
      read.faults += format(tr("%s, line %d, preset \"%s\": %s"), path.c_str(), entry.line,
                            name.c_str(), error.what()) +
                     '\n';
    }
  }
  return read;
}

std::vector<ReadPreset> read_presets(const Filter& filter) {
  std::vector<ReadPreset> all;
  for (const PresetText::Section& section : PresetText(read_text(path_of(filter))).sections()) {
    ReadPreset read = read_preset(section, filter);
    if (!section.name.empty() || !read.faults.empty()) all.push_back(std::move(read));
  }
  return all;
}

std::string without_last_line_end(std::string lines) {
  if (!lines.empty()) lines.pop_back();
  return lines;
}

template <class Change>
void change_presets(const Filter& filter, Change change) {
  const std::string path = path_of(filter);
  PresetText text(read_utf8(path));
  change(text);
  write_text(path, text.text());
}

std::string folded(const std::string& name) {
  g_autofree gchar* lower = g_utf8_casefold(printable(name).c_str(), -1);
  g_autofree gchar* normal = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
  return normal;
}

}  // namespace

std::vector<NamedSettings> described_presets(const Filter& filter) {
  std::vector<NamedSettings> all;
  for (const Preset& preset : filter.presets) {
    NamedSettings& one =
        all.emplace_back(NamedSettings{preset.name, tr(preset.label), Settings(filter)});
    for (const auto& [name, value] : preset.values) one.settings.set(name, value);
  }
  return all;
}

void add_own_presets(const Filter& filter, std::vector<NamedSettings>& presets) {
  std::string faults;
  for (ReadPreset& read : read_presets(filter)) {
    if (read.faults.empty()) presets.push_back(std::move(read.preset));
    faults += read.faults;
  }
  if (!faults.empty()) throw Error(without_last_line_end(faults));
}

void save_preset(const std::string& name, const Settings& settings) {
  std::vector<std::pair<std::string, std::string>> values;
  for (const Parameter& parameter : settings.filter().parameters) {
    if (is_saved(parameter)) values.emplace_back(parameter.name, settings.text(parameter.name));
  }
  change_presets(settings.filter(), [&](PresetText& text) { text.put(name, values); });
}

void delete_preset(const std::string& name, const Filter& filter) {
  change_presets(filter, [&](PresetText& text) { text.remove(name); });
}

Settings find_preset(const Filter& filter, const std::string& name) {
  std::vector<ReadPreset> all = read_presets(filter);
  for (NamedSettings& preset : described_presets(filter)) all.push_back({std::move(preset)});
  for (const bool exactly : {true, false}) {
    const auto is_meant = [&](const std::string& one) {
      return exactly ? one == name : folded(one) == folded(name);
    };
    for (const auto& [preset, faults] : all) {
      if (!is_meant(preset.name) && !is_meant(preset.label)) continue;
      if (!faults.empty()) throw Error(without_last_line_end(faults));
      return preset.settings;
    }
  }
  // The one that is meant may be among what could not be read.
  std::string names, all_faults;
  for (const auto& [preset, faults] : all) {
    if (faults.empty()) names += (names.empty() ? "" : ", ") + preset.name;
    all_faults += faults;
  }
  throw Error(all_faults + format(tr("There is no preset \"%s\". Use one of: %s."), name.c_str(),
                                  names.c_str()));
}

}  // namespace strata::store
