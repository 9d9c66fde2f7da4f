// What Split Texture must leave alone, with no settings.
//   splits type FOLDER   the share of each page's ink contrast that its structure keeps
//   splits crop FOLDER   how much each JPEG photo's texture changes when it is cropped to two
//   thirds
#include <cmath>
#include <iostream>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tests/bench/read_picture.h"
#include "tests/bench/support.h"
#include "tools/lab/metrics.h"
#include "tools/lab/results.h"

namespace strata {
namespace {

Image structure_of(const Image& image) {
  return std::move(
      lab::apply_split(ImagePicture(image), Settings(filters::split()), all_cores()).levels[0]);
}

double contrast_of(const Image& image) { return lab::deviation(brightness(image, all_cores())); }

double ink_kept(const Image& page) {
  const auto ink = [](const Image& image) {
    return contrast_of(difference(image, gaussian_blur(image, 6, all_cores()), all_cores()));
  };
  return ink(structure_of(page)) / ink(page);
}

double change_by_cropping(const Image& photo) {
  const Rect middle{photo.width() / 6, photo.height() / 6, 2 * photo.width() / 3,
                    2 * photo.height() / 3};
  const Image part = crop(photo, middle), structure = crop(structure_of(photo), middle);
  return contrast_of(difference(structure_of(part), structure, all_cores())) /
         contrast_of(difference(part, structure, all_cores()));
}

void run(const std::vector<std::string>& words) {
  if (words.size() != 3 || (words[1] != "type" && words[1] != "crop"))
    throw std::invalid_argument("usage: splits type|crop FOLDER");
  const bool pages = words[1] == "type";
  for (const std::filesystem::path file : files_in(words[2], pages ? "" : ".jpg")) {
    const double share = (pages ? ink_kept : change_by_cropping)(read_picture(file));
    std::cout << format("  %-20s %5.1f%%\n", file.stem().string().c_str(), 100 * share)
              << std::flush;
  }
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) try {
  strata::set_data_folder(STRATA_BUILD);
  strata::run({argv, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
