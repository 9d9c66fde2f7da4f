#include "plugins/batch/help.h"

#include <glib.h>

#include <algorithm>
#include <sstream>

#include "common/base/text.h"
#include "common/catalogue.h"

namespace strata::batch {
namespace {

std::string wrapped(const std::string& text, int indent) {
  constexpr long kColumns = 79;
  std::istringstream words(text);
  std::string lines;
  long column = 0;
  for (std::string word; words >> word;) {
    const long length = g_utf8_strlen(word.c_str(), -1);
    if (column > 0 && column + 1 + length > kColumns) {
      lines += '\n';
      column = 0;
    }
    const int spaces = column == 0 ? indent : 1;
    lines.append(spaces, ' ') += word;
    column += spaces + length;
  }
  return lines + '\n';
}

std::string usage(const char* name) {
  return format(tr("Usage: strata %s INPUT... -o FOLDER [--SETTING VALUE]..."), name) + "\n\n";
}

}  // namespace

std::string general_help() {
  std::string text = usage("FILTER");
  text += wrapped(tr("Runs a filter on each input, in one start of GIMP. For each it writes "
                     "STEM.xcf, STEM.png (the visible result), and STEM.LAYER.png for each new "
                     "layer. \"strata FILTER --help\" lists the settings."),
                  0);
  for (const Filter* filter : filters::all()) {
    text += format("\n  %s\n", filter->name) + wrapped(tr(filter->summary), 6);
  }
  return text;
}

std::string filter_help(const Filter& filter) {
  std::string text = usage(filter.name) + wrapped(tr(filter.summary), 0) + '\n' +
                     wrapped(tr(filter.help), 0) + '\n';
  for (const Parameter& parameter : filter.parameters) {
    text += format(tr("  --%s  (%s; default %s)\n"), parameter.name, parameter.allowed().c_str(),
                   parameter.spell(parameter.initial).c_str());
    text += wrapped(tr(parameter.tooltip), 6);
  }
  text +=
      "  --preset NAME\n" +
      wrapped(tr("Starts from a preset that you saved in the dialog, or from one of these:"), 6);
  for (const Preset& preset : filter.presets)
    text += format("        %-14s %s\n", preset.name, tr(preset.label));
  return text;
}

std::string reference_page() {
  std::string page =
      "# Reference\n\n"
      "Every filter's settings, in the order of its procedure's arguments. A name is also the\n"
      "command-line flag. *Advanced* settings are folded away in the dialog.\n\n"
      "`tools/regenerate` writes this page from the descriptions in `common/filters/`.\n";
  for (const Filter* filter : filters::all()) {
    const std::string label = plain_label(filter->label);
    page += format("\n## %s\n\nFilters ▸ Texture ▸ %s%s… · `%s` · `strata %s`\n\n%s. %s\n\n",
                   label.c_str(), filter->in_methods_menu ? "Methods ▸ " : "", label.c_str(),
                   filter->procedure().c_str(), filter->name, filter->summary, filter->help);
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
    page += "\n| `--preset` | In the dialog | Settings |\n|---|---|---|\n";
    for (const Preset& preset : filter->presets) {
      page += format("| `%s` | %s |", preset.name, preset.label);
      for (const auto& [name, value] : preset.values) page += format(" `%s=%s`", name, value);
      page += " |\n";
    }
  }
  return page;
}

}  // namespace strata::batch
