// The `strata` command. It exits with 0, with 1 if a file failed, or with 2 if it could not start.
#include <glib.h>

#include <clocale>
#include <iostream>

#include "common/base/data_folder.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "plugins/batch/arguments.h"
#include "plugins/batch/help.h"
#include "plugins/batch/launch.h"
#include "plugins/batch/stems.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

// Beside the command, as in the archive, or where it was installed relative to the command.
fs::path find_plugin_folder(const char* program) {
  g_autofree gchar* found = g_find_program_in_path(program);
  const fs::path here = fs::weakly_canonical(found == nullptr ? program : found).parent_path();
  fs::path installed = STRATA_PLUGIN_DIR;
  for (const fs::path& folder :
       {here.parent_path(), here / installed.lexically_relative(STRATA_BINDIR)}) {
    if (fs::is_directory(folder / "strata-batch")) return folder.lexically_normal();
  }
  return installed;
}

void complain(const fs::path& file, const std::string& text) {
  std::cerr << "strata: " << file.string() << ": " << text << '\n';
}

// Why the file cannot be an input, or nothing.
std::string fault_of(const fs::path& file) {
  std::error_code failure;
  const fs::file_status status = fs::status(file, failure);
  if (!fs::exists(status)) return tr("There is no such file.");
  if (!fs::is_regular_file(status)) return tr("This is not a file. Name the pictures one by one.");
  return fs::file_size(file, failure) == 0 ? tr("The file is empty.") : "";
}

int process(const Arguments& arguments, const fs::path& plugin_folder) {
  for (const fs::path& donor : arguments.donors) {
    if (const std::string fault = fault_of(donor); !fault.empty()) {
      throw Error(format(tr("The donor %s is missing. %s"), donor.string().c_str(), fault.c_str()));
    }
  }
  std::vector<fs::path> inputs;
  for (const fs::path& input : arguments.inputs) {
    if (const std::string fault = fault_of(input); fault.empty()) {
      inputs.push_back(input);
    } else {
      complain(input, fault);
    }
  }
  if (inputs.empty()) return 1;
  if (std::error_code failure; !fs::create_directories(arguments.folder, failure) && failure) {
    throw Error(format(tr("Cannot make the folder %s: %s."), arguments.folder.string().c_str(),
                       failure.message().c_str()));
  }

  std::vector<std::string> endings{".xcf", ".png"};
  for (const std::string& id : layer_ids(arguments.settings)) endings.push_back('.' + id + ".png");
  const std::vector<fs::path> stems =
      choose_stems(inputs, arguments.donors, arguments.folder, endings);
  Order order{arguments.settings, arguments.donors};
  for (size_t i = 0; i < inputs.size(); ++i) order.items.push_back({inputs[i], stems[i]});

  size_t answered = 0;
  size_t done = 0;
  const std::string chatter =
      launch(order, plugin_folder, [&](Report kind, size_t index, const std::string& text) {
        if (kind != Report::kNote) answered = index + 1;
        if (kind != Report::kDone) return complain(inputs[index], text);
        ++done;
        std::cout << inputs[index].string() << " ->";
        for (const std::string& ending : endings)
          std::cout << ' ' << stems[index].string() << ending;
        std::cout << std::endl;
      });
  if (answered < inputs.size()) std::cerr << chatter;
  for (size_t i = answered; i < inputs.size(); ++i) {
    complain(inputs[i], tr("GIMP stopped before it had done this file."));
  }
  return done == arguments.inputs.size() ? 0 : 1;
}

int run(const std::vector<std::string>& words) {
  const fs::path plugin_folder = find_plugin_folder(words[0].c_str());
  set_data_folder(plugin_folder / "strata-data");
  const std::string first = words.size() > 1 ? words[1] : "--help";
  if (first == "--reference") {
    std::cout << reference_page();
    return 0;
  }
  std::setlocale(LC_ALL, "");
  if (first == "--help" || first == "-h") {
    std::cout << general_help();
    return 0;
  }
  if (first == "--version") {
    std::cout << "strata " STRATA_VERSION " for GIMP " STRATA_GIMP_VERSION "\n";
    return 0;
  }
  const Filter* filter = filters::find(first);
  if (filter == nullptr) {
    throw Error(
        format(tr("There is no filter \"%s\". \"strata --help\" lists them."), first.c_str()));
  }
  const Arguments arguments = parse_arguments(*filter, std::span(words).subspan(2));
  if (!arguments.wants_help) return process(arguments, plugin_folder);
  std::cout << filter_help(*filter);
  return 0;
}

}  // namespace
}  // namespace strata::batch

int main(int argc, char** argv) {
  try {
    return strata::batch::run({argv, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "strata: " << error.what() << '\n';
    return 2;
  }
}
