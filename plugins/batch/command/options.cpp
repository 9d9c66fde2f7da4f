#include "plugins/batch/command/options.h"

#include <algorithm>

#include "common/base/text.h"

namespace strata::batch {

const std::vector<Option>& options() {
  static const std::vector<Option> all{
      {"-o", "FOLDER", N_("Where the results go.")},
      {"--recursive", nullptr,
       N_("Also takes the folders inside an input folder, and mirrors them in the output folder.")},
      {"--write",
       "LIST",
       N_("What to write, with commas between: the visible result, a file for each new layer, or "
          "the XCF. The default is all three."),
       {"result", "layers", "xcf"}},
      {"--format",
       "FORMAT",
       N_("The format of the result and the layers. \"same\" is each input's own. The default is "
          "png."),
       {"png", "tif", "jpg", "webp", "exr", "same"}},
      {"--quality", "NUMBER",
       N_("The quality of JPEG and WebP files, from 1 to 100. The default is 92, and a WebP of 100 "
          "is lossless. A word here is the filter's own setting of this name.")},
      {"--skip-existing", nullptr,
       N_("Passes over each picture whose files are all there, and so resumes a run.")},
      {"--timeout", "SECONDS",
       N_("Gives a file up when GIMP has made no progress for so long. The default is 60, and 2 "
          "more for each megapixel.")},
      {"--selection", "MASK",
       N_("A picture of the input's size, which is white or painted where the filter is to act. "
          "Several add up.")},
      {"--preset", "NAME",
       N_("Starts from one of the filter's presets, or one that you saved in its dialog.")},
  };
  return all;
}

const Option* find_option(const std::string& name) {
  const auto found = std::ranges::find(options(), name, &Option::name);
  return found == options().end() ? nullptr : &*found;
}

std::string joined(const std::vector<std::string>& words, const char* separator) {
  std::string text;
  for (const std::string& word : words) (text += text.empty() ? "" : separator) += word;
  return text;
}

}  // namespace strata::batch
