#include "plugins/batch/arguments.h"

#include <algorithm>
#include <set>

#include "common/base/error.h"
#include "common/base/text.h"

namespace strata::batch {

Arguments parse_arguments(const Filter& filter, std::span<const std::string> words) {
  Arguments arguments{Settings(filter)};
  Settings& settings = arguments.settings;
  std::set<std::string> given;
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
      settings.real(name);  // Refuses an unknown name before it takes the next word as its value.
      const std::string text = equals == std::string::npos ? value() : word.substr(equals + 1);
      if (const Parameter* layer = layer_parameter(filter);
          layer != nullptr && name == layer->name) {
        arguments.donors.emplace_back(text);
      } else {
        settings.set(name, text);
      }
      given.insert(name);
    }
  }
  if (arguments.inputs.empty()) throw Error(tr("Name at least one input file."));
  if (arguments.folder.empty()) throw Error(tr("Name a folder for the results with -o."));

  // A gain means nothing to a split, so whoever gives one wants the adjusted layer.
  const bool gain_given =
      std::ranges::any_of(given, [](const std::string& name) { return name.starts_with("gain"); });
  if (gain_given && settings.has("output") && !given.contains("output")) {
    settings.set("output", "adjusted");
  }
  return arguments;
}

}  // namespace strata::batch
