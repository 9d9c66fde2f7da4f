#include "plugins/batch/command/pages.h"

#include <glib.h>

#include <algorithm>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/menus.h"
#include "plugins/batch/command/help.h"
#include "plugins/batch/command/options.h"

namespace strata::batch {
namespace {

// A line of text for a man page.
std::string roff(const std::string& text) {
  std::string line = "\\&";
  for (const char* at = text.c_str(); *at != '\0'; at = g_utf8_next_char(at)) {
    const gunichar letter = g_utf8_get_char(at);
    line += letter == '-'                    ? "\\-"
            : letter == '\\' || letter > 127 ? format("\\[u%04X]", letter)
                                             : std::string(1, *at);
  }
  return line + '\n';
}

std::string man_entry(const std::string& flag, const std::string& values, const std::string& text) {
  return ".TP\n.B " + roff(values.empty() ? flag : flag + ' ' + values) + roff(text);
}

std::vector<std::string> preset_names(const Filter& filter) {
  std::vector<std::string> names;
  names.reserve(filter.presets.size());
  for (const Preset& preset : filter.presets) names.emplace_back(preset.name);
  return names;
}

std::string completion_case(const std::string& pattern, const std::vector<std::string>& words) {
  return format("    %s) words='%s' ;;\n", pattern.c_str(), joined(words, " ").c_str());
}

// What may follow each flag of a filter, and the flags themselves.
std::string completion_cases(const Filter& filter, std::vector<std::string> flags) {
  std::string cases;
  for (const Parameter& parameter : filter.parameters) {
    flags.push_back(format("--%s", parameter.name));
    if (parameter.kind == Kind::kLayer) continue;
    std::vector<std::string> words;
    if (parameter.kind == Kind::kToggle) words = {"true", "false"};
    for (const Choice& choice : parameter.choices) words.emplace_back(choice.name);
    cases += completion_case(format("%s:--%s:*", filter.name, parameter.name), words);
  }
  return cases + completion_case(format("%s:--preset:*", filter.name), preset_names(filter)) +
         completion_case(format("%s:*:-*", filter.name), flags);
}

}  // namespace

std::string reference_page() {
  std::string page =
      "# Reference\n\n"
      "Every filter's settings, in the order of its procedure's arguments. A name is also the\n"
      "command-line flag. *Advanced* settings are folded away in the dialog.\n\n"
      "`tools/regenerate` writes this page from the descriptions in `common/filters/`.\n";
  for (const Filter* filter : filters::all()) {
    const std::string label = plain_label(filter->label);
    std::string menus;
    for (const char* menu : submenus_of(filter->menu)) menus += format("%s ▸ ", menu);
    page += format("\n## %s\n\nFilters ▸ %s%s… · `%s` · `strata %s`\n\n%s. %s\n\n", label.c_str(),
                   menus.c_str(), label.c_str(), filter->procedure().c_str(), filter->name,
                   filter->summary, filter->help);
    for (int edition = 2; edition <= filter->newest_edition(); ++edition) {
      const auto first = std::ranges::find(filter->parameters, edition, &Parameter::edition);
      page += format("On GIMP 2.10, the arguments from `%s` on need `%s`.\n\n", first->name,
                     filter->procedure(edition).c_str());
    }
    page += "| Name | In the dialog | Values | Default | Effect |\n|---|---|---|---|---|\n";
    for (const Parameter& parameter : filter->parameters) {
      page += format("| `%s` | %s%s | %s | %s | %s |\n", parameter.name,
                     plain_label(parameter.label).c_str(),
                     parameter.advanced ? " (*Advanced*)" : "", parameter.allowed().c_str(),
                     parameter.spell(parameter.initial).c_str(), parameter.tooltip);
    }
    if (!filter->presets.empty())
      page += "\n| `--preset` | In the dialog | Settings |\n|---|---|---|\n";
    for (const Preset& preset : filter->presets) {
      page += format("| `%s` | %s |", preset.name, preset.label);
      for (const auto& [name, value] : preset.values) page += format(" `%s=%s`", name, value);
      page += " |\n";
    }
  }
  return page;
}

std::string man_page() {
  std::string page = ".TH STRATA 1 \"\" \"Strata " STRATA_VERSION
                     "\"\n"
                     ".SH NAME\nstrata \\- separate the texture of pictures from their structure\n"
                     ".SH SYNOPSIS\n.B strata\n" +
                     roff("FILTER INPUT... -o FOLDER [OPTION]... [--SETTING VALUE]...") +
                     ".SH DESCRIPTION\n" + roff(kCommandSummary) + ".SH OPTIONS\n";
  for (const Option& option : options()) {
    const std::string value = option.value == nullptr ? "" : option.value;
    page += man_entry(option.name, option.choices.empty() ? value : joined(option.choices, "|"),
                      option.text);
  }
  page += ".SH FILTERS\n";
  for (const Filter* filter : filters::all()) {
    page += ".SS " + roff(filter->name) + roff(format("%s. %s", filter->summary, filter->help));
    for (const Parameter& parameter : filter->parameters) {
      page +=
          man_entry(format("--%s", parameter.name), "",
                    format("%s (%s; default %s)", parameter.tooltip, parameter.allowed().c_str(),
                           parameter.spell(parameter.initial).c_str()));
    }
    if (!filter->presets.empty())
      page += man_entry("--preset", "", joined(preset_names(*filter), ", "));
  }
  return page + ".SH ENVIRONMENT\n" +
         man_entry("STRATA_GIMP", "", "The gimp-console to run, if it is not the one on PATH.") +
         ".SH EXIT STATUS\n0 if every file was done, 1 if one was not, and 2 for a wrong command "
         "line.\n"
         ".SH EXAMPLE\n" +
         roff(
             "strata pattern scans --recursive -o clean --gain 0 --write result --format same "
             "--skip-existing") +
         ".SH SEE ALSO\n.BR gimp (1)\n";
}

std::string bash_completion() {
  std::vector<std::string> first_words{"--help", "--version"};
  std::vector<std::string> flags{"--help"};
  std::string cases;
  for (const Option& option : options()) {
    flags.emplace_back(option.name);
    if (!option.choices.empty())
      cases += completion_case(format("*:%s:*", option.name), option.choices);
  }
  for (const Filter* filter : filters::all()) {
    first_words.emplace_back(filter->name);
    cases += completion_cases(*filter, flags);
  }
  return R"sh(# Completes the strata command in bash, and in zsh after bashcompinit.
_strata() {
  local word=${COMP_WORDS[COMP_CWORD]} filter='' words
  [ "$COMP_CWORD" -gt 1 ] && filter=${COMP_WORDS[1]}
  case $filter:${COMP_WORDS[COMP_CWORD - 1]}:$word in
)sh" + completion_case(":*", first_words) +
         cases + R"sh(    *) return ;;
  esac
  # shellcheck disable=SC2207
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _strata strata
)sh";
}

}  // namespace strata::batch
