#include "plugins/batch/arguments.h"

#include <algorithm>
#include <map>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/store/presets.h"

namespace strata::batch {

Arguments parse_arguments(const Filter& filter, std::span<const std::string> words) {
  Arguments arguments{Settings(filter)};
  Settings& settings = arguments.settings;
  std::map<std::string, double> given;
  std::string preset;
  bool only_files = false;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const auto value = [&] {
      if (++i == words.size()) throw Error(format(tr("%s needs a value."), word.c_str()));
      return words[i];
    };
    if (only_files || !word.starts_with('-')) {
      arguments.inputs.emplace_back(word);
    } else if (word == "--") {
      only_files = true;
    } else if (word == "-h" || word == "--help") {
      arguments.wants_help = true;
      return arguments;
    } else if (word == "-o") {
      arguments.folder = value();
    } else {
      const size_t start = word.starts_with("--") ? 2 : 0;
      const size_t equals = word.find('=');
      const std::string name = word.substr(start, equals - start);
      // This refuses an unknown name before it takes the next word as its value.
      if (name != "preset") settings.real(name);
      const std::string text = equals == std::string::npos ? value() : word.substr(equals + 1);
      const Parameter* layer = layer_parameter(filter);
      if (name == "preset") {
        preset = text;
      } else if (layer != nullptr && name == layer->name) {
        arguments.donors.emplace_back(text);
      } else {
        given[name] = settings.set(name, text).real(name);
      }
    }
  }
  if (arguments.inputs.empty()) throw Error(tr("Name at least one input file."));
  if (arguments.folder.empty()) throw Error(tr("Name a folder for the results with -o."));

  // Wherever it stands, the other settings change the preset.
  if (!preset.empty()) settings = store::find_preset(filter, preset);
  for (const auto& [name, value] : given) settings.set(name, value);

  // A gain means nothing to a split, so whoever gives one wants the adjusted layer.
  const bool gain_given =
      std::ranges::any_of(given, [](const auto& one) { return one.first.starts_with("gain"); });
  if (gain_given && settings.has("output") && !given.contains("output")) {
    settings.set("output", "adjusted");
  }
  return arguments;
}

}  // namespace strata::batch
