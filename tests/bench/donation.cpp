// How near Donate Texture comes to the fine detail that an area had.
//   donation cases FOLDER    on NAME.png, with NAME.donor.png and NAME.original.png
//   donation photos FOLDER   on three squares of each JPEG photo, blurred by σ 2, 3 and 4, and then
//                            filled smoothly from their border; the rest of the photo is the donor
#include <cmath>
#include <iostream>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tests/bench/support.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/lab/results.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

class Tally {
 public:
  explicit Tally(const char* title) : title_(title) {}

  void add(const std::string& name, const Picture& target, const Image& original,
           const Workspace& workspace = {}) {
    const Image before = target.read(target.selected(), all_cores());
    const Image without = std::move(
        lab::apply_split(target, Settings(filters::donate()), all_cores(), workspace).levels[0]);
    const lab::DetailMatch match = lab::match_detail(
        difference(before, difference(without, before, all_cores()), all_cores()), original);
    std::cout << format("  %-8s %-24s blocks %3.0f%%  peaks %.2f%s\n", title_, name.c_str(),
                        100 * match.blocks, match.peaks, match.good() ? "" : "  missed");
    good_ += match.good() ? 1 : 0;
    ++count_;
  }
  void print() const { std::cout << format("%s: %d of %d\n", title_, good_, count_); }

 private:
  const char* title_;
  int good_ = 0;
  int count_ = 0;
};

void measure_cases(const std::string& folder) {
  const std::string ending = ".donor.png";
  Tally tally("cases");
  for (const std::string& file : files_in(folder, ending)) {
    const std::string stem = file.substr(0, file.size() - ending.size());
    const Image donor = lab::read_image(file), target = lab::read_image(stem + ".png");
    tally.add(std::filesystem::path(stem).filename().string(), ImagePicture(target),
              lab::read_image(stem + ".original.png"),
              {.donors = {{"", std::make_shared<ImagePicture>(donor)}}});
  }
  tally.print();
}

void measure_squares(const std::string& folder) {
  Tally blurred("blurred"), filled("filled");
  for (const std::string& file : files_in(folder, ".jpg")) {
    Image photo = lab::read_image(file);
    const int side = std::min(photo.width(), photo.height()) / 10;
    for (int i = 0; i < 3; ++i) {
      const Rect square{photo.width() * (7 + 2 * i) / 20, photo.height() * (6 + 3 * i) / 20, side,
                        side};
      const Image original = crop(photo, square);
      const auto put = [&](const Image& pixels) {
        for (int c = 0; c < photo.channels(); ++c)
          paste(pixels[c].view(), photo[c], square.x, square.y);
      };
      const std::string name = std::filesystem::path(file).stem().string() + format(" %d", i + 1);
      constexpr int kMargin = 12;
      const Image soft = gaussian_blur(crop(photo, square.grown(kMargin)), 2.0F + i, all_cores());
      put(lab::draw(side, side, photo.channels(), [&](int x, int y, int c) {
        return std::round(255 * soft[c].at(x + kMargin, y + kMargin)) / 255;
      }));
      blurred.add(name, lab::Selected(photo, square), original);
      Image healed = crop(photo, square.grown(kMargin));
      const Rect hole = square.within(square.grown(kMargin));
      fill_unknown(healed,
                   lab::draw(healed.width(), healed.height(),
                             [&](int x, int y) {
                               return !hole.contains({x, y, 1, 1});
                             }),
                   all_cores());
      put(crop(gaussian_blur(healed, 4, all_cores()), hole));
      filled.add(name, lab::Selected(photo, square), original);
      put(original);
    }
  }
  blurred.print();
  filled.print();
}

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  return strata::run_job_of({{"cases", strata::measure_cases}, {"photos", strata::measure_squares}},
                            count, words);
}
