#include "plugins/batch/command/arguments.h"

#include <glib.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/command/identity.h"
#include "plugins/batch/command/options.h"
#include "plugins/store/presets.h"

namespace strata::batch {
namespace {

const std::string& one_of(const Option& option, const std::string& text) {
  const auto found = std::ranges::find_if(option.choices, [&text](const std::string& choice) {
    return g_ascii_strcasecmp(choice.c_str(), text.c_str()) == 0;
  });
  if (found != option.choices.end()) return *found;
  throw Error(format(tr("\"%s\" cannot be %s. Use one of: %s."), option.name,
                     ('"' + text + '"').c_str(), joined(option.choices, ", ").c_str()));
}

int whole_number(const Option& option, const std::string& text, double largest) {
  const Parameter number{.name = option.name, .kind = Kind::kInteger, .min = 1, .max = largest};
  return static_cast<int>(number.parse(text));
}

bool is_switch_value(const std::string& word) try {
  Parameter{.name = "", .kind = Kind::kToggle}.parse(word);
  return true;
} catch (const Error&) {
  return false;
}

// A word that is neither is more likely a mistyped value.
bool names_files(const std::string& word) {
  return !is_switch_value(word) &&
         (word.find_first_of("./\\*?") != std::string::npos || is_taken(path_from_glib(word)));
}

bool is_point(const std::string& word) {
  return g_regex_match_simple("^[-0-9. ;]+,[-0-9., ;]*$", word.c_str(), G_REGEX_RAW,
                              GRegexMatchFlags{}) &&
         !is_taken(path_from_glib(word));
}

Error not_a_mask_file() {
  return Error(tr("--mask takes no file. Give the file of a mask with --selection."));
}

class Parser {
 public:
  Parser(const Filter& filter, std::span<const std::string> words)
      : filter_(filter), words_(words), arguments_{Settings(filter)} {}

  Arguments parse() {
    for (bool only_files = false; !words_.empty();) {
      const std::string word = next_word();
      if (only_files || !word.starts_with('-')) {
        arguments_.inputs.push_back(path_from_glib(word));
      } else if (word == "--") {
        only_files = true;
      } else if (word == "-h" || word == "--help") {
        arguments_.wants_help = true;
        return arguments_;
      } else {
        take_flag(word);
      }
    }
    if (arguments_.inputs.empty()) throw Error(tr("Name at least one input file or folder."));
    if (arguments_.folder.empty()) throw Error(tr("Name a folder for the results with -o."));
    if (arguments_.written.empty()) arguments_.written = {"result", "layers", "xcf"};
    settle_settings();
    return arguments_;
  }

 private:
  std::string next_word() {
    std::string word = words_.front();
    words_ = words_.subspan(1);
    return word;
  }

  void take_flag(const std::string& word) {
    const size_t equals = word.find('=');
    const std::string flag = word.substr(0, equals);
    const std::string name = flag.substr(flag.starts_with("--") ? 2 : 0);
    const Option* option = find_option(flag);
    const auto own = std::ranges::find(filter_.parameters, name, &Parameter::name);
    // This refuses an unknown name before it takes the next word as its value.
    if (name == "mask" && own == filter_.parameters.end()) throw not_a_mask_file();
    if (option == nullptr) arguments_.settings.real(name);
    const bool is_switch = option == nullptr && own->kind == Kind::kToggle;

    std::string text;
    if (option != nullptr && option->value == nullptr) {
      if (equals != std::string::npos) throw Error(format(tr("%s takes no value."), flag.c_str()));
    } else if (equals != std::string::npos) {
      text = word.substr(equals + 1);
    } else if (is_switch && (words_.empty() || words_.front().starts_with('-') ||
                             (name != "mask" && names_files(words_.front())))) {
      text = "true";
    } else if (words_.empty()) {
      throw Error(format(tr("%s needs a value."), flag.c_str()));
    } else {
      text = next_word();
    }
    if (name == "mask" && !is_switch_value(text)) throw not_a_mask_file();

    // A filter's own quality is a word, and the files' is a number.
    if (own == filter_.parameters.end() || (option != nullptr && g_ascii_isdigit(text[0]))) {
      if (option != nullptr) take_option(*option, text);
    } else if (own->kind == Kind::kLayer) {
      arguments_.donors.push_back(path_from_glib(text));
    } else if (own->kind == Kind::kPoints) {
      std::ranges::copy(own->parse_points(text), std::back_inserter(points_[name]));
      if (!words_.empty() && is_point(words_.front())) {
        throw Error(format(tr("Put several points in one pair of quotes: %s \"%s %s\"."),
                           flag.c_str(), text.c_str(), words_.front().c_str()));
      }
    } else {
      given_[name] = own->parse(text);
    }
  }

  void take_option(const Option& option, const std::string& text) {
    const std::string_view name = option.name;
    if (name == "-o") arguments_.folder = path_from_glib(text);
    if (name == "--selection") arguments_.selections.push_back(path_from_glib(text));
    if (name == "--recursive") arguments_.recursive = true;
    if (name == "--skip-existing") arguments_.skip_existing = true;
    if (name == "--preset") preset_ = text;
    if (name == "--quality") arguments_.quality = whole_number(option, text, 100);
    if (name == "--timeout") arguments_.timeout_seconds = whole_number(option, text, 86400);
    if (name == "--format") {
      arguments_.format = one_of(option, text == "jpeg" ? "jpg" : text == "tiff" ? "tif" : text);
    }
    if (name == "--write") {
      std::istringstream list(text + ',');
      for (std::string item; std::getline(list >> std::ws, item, ',');) {
        arguments_.written.insert(one_of(option, item));
      }
    }
  }

  void settle_settings() {
    Settings& settings = arguments_.settings;
    // Wherever it stands, the other settings change the preset.
    if (!preset_.empty()) settings = store::find_preset(filter_, preset_);
    for (const auto& [name, value] : given_) settings.set(name, value);
    for (const auto& [name, pins] : points_) settings.set_points(name, pins);

    // A gain means nothing to a split, so whoever gives one wants the adjusted layer.
    const bool gain_given =
        std::ranges::any_of(given_, [](const auto& one) { return one.first.starts_with("gain"); });
    if (gain_given && settings.has("output") && !given_.contains("output")) {
      settings.set("output", "adjusted");
    }
  }

  const Filter& filter_;
  std::span<const std::string> words_;
  Arguments arguments_;
  std::map<std::string, double> given_;
  std::map<std::string, Pins> points_;
  std::string preset_;
};

}  // namespace

Arguments parse_arguments(const Filter& filter, std::span<const std::string> words) {
  return Parser(filter, words).parse();
}

}  // namespace strata::batch
