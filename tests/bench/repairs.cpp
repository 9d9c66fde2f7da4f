// Measures Repair Selection.
//   repairs cases FOLDER   NAME.png in NAME.mask.png against NAME.original.png. Donate Texture, and
//                          G'MIC if it is installed, get the same holes.
//   repairs size PHOTO     A hole in 24 megapixels against the same in one; and dust and a wire.
#include <cstdlib>
#include <random>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/tiling.h"
#include "tests/bench/stopwatch.h"
#include "tests/bench/support.h"
#include "tools/lab/metrics.h"
#include "tools/lab/results.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

Image donated(const Image& image, const lab::Masked& picture) {
  const Split result = lab::apply_split(picture, Settings(filters::donate()), all_cores());
  Image out = image.copy();
  const Image own = crop(image, result.area);
  for (int c = 0; c < out.channels(); ++c) {
    paste(transform(
              Context(), [](float value, float less) { return 2 * value - less; }, own[c],
              result.levels[0][c])
              .view(),
          out[c], result.area.x, result.area.y);
  }
  return out;
}

void measure_holes(const std::string& folder) {
  const std::string ending = ".mask.png";
  const std::string scratch =
      (std::filesystem::temp_directory_path() / format("strata-%u.png", std::random_device()()))
          .string();
  const auto gmic = [&](const std::string& stem, const char* command) {
    return std::system(format("gmic -v -1 '%s.png' '%s.mask.png' %s -o[0] '%s' 2>/dev/null",
                              stem.c_str(), stem.c_str(), command, scratch.c_str())
                           .c_str()) == 0;
  };
  const std::set<std::string> files = files_in(folder, ending);
  std::array<double, 3> sums{};
  double own_seconds = 0, peer_seconds = 0;
  for (const std::string& file : files) {
    const std::string stem = file.substr(0, file.size() - ending.size());
    const Image image = lab::read_image(stem + ".png"), mask = lab::read_image(file),
                original = lab::read_image(stem + ".original.png");
    const lab::Masked picture(image, mask[0]);
    Image repaired;
    own_seconds += seconds_of(
        [&] { repaired = lab::overlaid(picture, Settings(filters::repair()), all_cores()); });
    std::array<double, 3> figures{lab::unlikeness(repaired, original, mask[0]),
                                  lab::unlikeness(donated(image, picture), original, mask[0]), NAN};
    // Its start, its reading and its writing do not count.
    bool ran = false;
    peer_seconds -= seconds_of([&] { gmic(stem, ""); });
    peer_seconds +=
        seconds_of([&] { ran = gmic(stem, "inpaint_matchpatch[0] [1],0,9,10,5,1 cut[0] 0,255"); });
    if (ran) figures[2] = lab::unlikeness(lab::read_image(scratch), original, mask[0]);
    std::cout << format("%s: repair %.2f, donate %.2f, G'MIC %.2f\n", stem.c_str(), figures[0],
                        figures[1], figures[2]);
    for (size_t i = 0; i < sums.size(); ++i)
      sums[i] += figures[i] / static_cast<double>(files.size());
  }
  std::filesystem::remove(scratch);
  std::cout << format("Unlikeness: repair %.3f, donate %.3f, G'MIC %.3f\n", sums[0], sums[1],
                      sums[2]);
  if (!std::isnan(sums[2]))
    std::cout << format("Repair takes %.2f of G'MIC's %.1f s\n", own_seconds / peer_seconds,
                        peer_seconds);
}

void measure_sizes(const std::string& file) {
  const Image image = of_24_megapixels(file);
  const auto seconds_for = [](const Image& picture, const std::function<bool(int, int)>& selected) {
    const Plane mask = lab::draw(picture.width(), picture.height(), selected);
    const lab::Masked masked(picture, mask);
    return best_seconds_of([&] { apply(masked, Settings(filters::repair()), all_cores()); });
  };
  const Rect part{image.width() / 8, image.height() / 2, 1000, 1000};
  const auto disc = [](int x, int y) { return std::hypot(x - 500, y - 500) < 80; };
  const double small = seconds_for(crop(image, part), disc);
  std::cout << format(
      "A hole of 160 px takes %.2f s in 1 MP, and in 24 MP %.2f times that\n", small,
      seconds_for(image, [&](int x, int y) { return disc(x - part.x, y - part.y); }) / small);
  std::cout << format(
      "600 specks of 10 px take %.1f times that, and a wire of 6 px across the picture %.1f\n",
      seconds_for(image,
                  [](int x, int y) { return std::hypot(x % 200 - 100, y % 200 - 100) < 5; }) /
          small,
      seconds_for(image, [](int x, int y) { return std::abs(y - 0.4 * x - 500) < 3.2; }) / small);
}

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  return strata::run_job_of({{"cases", strata::measure_holes}, {"size", strata::measure_sizes}},
                            count, words);
}
