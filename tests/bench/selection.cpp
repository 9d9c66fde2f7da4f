// Measures Select by Texture.
//   selection patchworks FOLDER   The overlap with NAME.truth.png, after a click at NAME.txt.
//   selection speed PHOTO         On 24 megapixels, against Split Texture.
#include <fstream>
#include <iostream>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/methods/select/texture_mask.h"
#include "tests/bench/stopwatch.h"
#include "tests/bench/support.h"
#include "tools/lab/metrics.h"

namespace strata {
namespace {

void measure_patchworks(const std::string& folder) {
  double sum = 0, least = 1;
  const std::set<std::string> files = files_in(folder, ".txt");
  for (const std::string& file : files) {
    std::string point;
    std::getline(std::ifstream(file), point);
    const std::string stem = file.substr(0, file.size() - 4);
    const Image image = lab::read_image(stem + ".png");
    const ResultMask mask = take_mask(
        apply(ImagePicture(image), Settings(filters::select()).set("like", point), all_cores()));
    const double overlap = lab::overlap(mask.values, lab::read_image(stem + ".truth.png")[0]);
    std::cout << format("%s: %.3f\n", stem.c_str(), overlap);
    sum += overlap;
    least = std::min(least, overlap);
  }
  std::cout << format("Mean overlap %.3f, least %.3f\n", sum / files.size(), least);
}

void measure_selecting(const std::string& file) {
  const Image image = of_24_megapixels(file);
  const ImagePicture picture(image);
  const Recycling recycling;
  const double split =
      best_seconds_of([&] { apply(picture, Settings(filters::split()), all_cores()); });
  Settings settings(filters::select());
  Memo learnt;
  const auto mask_after = [&](const Pins& pins, int octaves, bool rough) {
    const auto meant =
        survey_picture(picture, settings.set_points("like", pins), all_cores(), {.learnt = &learnt})
            ->meant;
    rough ? meant->roughly(image.bounds(), octaves)
          : meant->at(picture, image.bounds(), octaves, all_cores());
  };
  const Pins one{{image.width() / 2, image.height() * 6 / 7}},
      two{one[0], {image.width() / 8, image.height() / 3}};
  // A fitted preview shows the picture after two halvings, and its mask at first untraced.
  for (const auto& [octaves, rough] : {std::pair{2, true}, {2, false}, {0, false}}) {
    const int halvings = octaves;
    const bool untraced = rough;
    const double first = best_seconds_of([&] {
      learnt.clear();
      mask_after(one, halvings, untraced);
    });
    const double further = best_seconds_of([&] { mask_after(two, halvings, untraced); });
    std::cout << format(
        "At 1:%d%s the first mask takes %.2f of split's %.2f s, and a further one %.2f of that\n",
        1 << octaves, rough ? ", untraced," : "", first / split, split, further / first);
  }
}

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  return strata::run_job_of(
      {{"patchworks", strata::measure_patchworks}, {"speed", strata::measure_selecting}}, count,
      words);
}
