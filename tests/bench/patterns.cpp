// Remove Pattern with no settings, in each of its revisions.
//   patterns DATA [REVISION]
// DATA has type/ (pages with no screen), pages/ and scans/ (NAME.png and NAME.truth.png), and
// camera/, portraits/ and things/ (photos with no pattern).
#include <algorithm>
#include <iostream>
#include <numeric>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/kernels/light.h"
#include "tests/bench/read_picture.h"
#include "tests/bench/support.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/lab/patterns.h"
#include "tools/lab/results.h"

namespace strata {
namespace {

namespace fs = std::filesystem;

constexpr double kUnharmedDecibels = 45;

Image cleaned(const Image& image, const Revision& revision, double longest = 0) {
  const ImagePicture picture(image);
  Settings settings(filters::pattern());
  if (longest > 0) settings.set("max-period", longest);
  const std::unique_ptr<Survey> survey = revision.survey(picture, settings, {}, all_cores());
  return std::move(
      lab::split_in(revision.run({picture, image.bounds(), settings, survey.get()}, all_cores()))
          .levels[0]);
}

// Prints each file's figure in dB, and returns them.
std::vector<double> score(const fs::path& folder, const Revision& revision) {
  std::vector<double> all;
  for (const fs::path file : files_in(folder, "")) {
    if (file.stem().extension() == ".truth") continue;
    const fs::path truth = fs::path(file).replace_extension(".truth.png");
    const Image image = read_picture(file), result = cleaned(image, revision);
    all.push_back(fs::exists(truth) ? lab::psnr(result, read_picture(truth))
                                    : lab::psnr(result, image));
    std::cout << format("    %-24s %6.2f\n", file.filename().string().c_str(), all.back())
              << std::flush;
  }
  return all;
}

struct Banding {
  const char* name;
  float period;
  float (*light)(float wave, float across);  // `across` runs from 0 to 1.
  float bend = 0;                            // In periods.
};

// The share of the bands' amplitude that stays, and the error beside it, on photos of about 1 MP.
void score_bands(const fs::path& folder, const Revision& revision) {
  const auto plain = [](float wave, float) { return 0.15F * wave; };
  const std::array<Banding, 7> kinds{
      {{"plain", 45, plain},
       {"fine", 13, plain},
       {"wide", 130, plain},
       {"bent", 32, plain, 0.7F},
       {"faint", 28, [](float wave, float) { return 0.03F * wave; }},
       {"fading", 50, [](float wave, float across) { return 0.25F * across * wave; }},
       {"over half", 24,
        [](float wave, float across) { return across > 0.5F ? 0.15F * wave : 0; }}}};
  std::vector<Image> photos;
  for (const std::string& file : files_in(folder, ".jpg")) {
    const Image photo = lab::read_image(file);
    photos.push_back(
        lab::reduce_by_area(photo, std::max(1, std::max(photo.width(), photo.height()) / 1000)));
  }
  for (const Banding& kind : kinds) {
    std::vector<double> left;
    for (const Image& photo : photos) {
      const Image light = light_of(photo.copy());
      const Image banded = values_of(
          lab::draw(photo.width(), photo.height(), photo.channels(), [&](int x, int y, int c) {
            const float wave = lab::stripes(x, y + kind.bend * kind.period * std::sin(x / 230.0F),
                                            kind.period, 90);
            return std::min(1.0F, light[c].at(x, y) * (1 + kind.light(wave, static_cast<float>(x) /
                                                                                photo.width())));
          }));
      const Image result = cleaned(banded, revision, kind.period > 64 ? 200 : 0);
      left.push_back(100 *
                     std::pow(10, (lab::psnr(banded, photo) - lab::psnr(result, photo)) / 20));
    }
    std::ranges::sort(left);
    std::cout
        << format("  bands, %s: the error is %.0f%% of theirs in the median, and %.0f%% at most\n",
                  kind.name, left[left.size() / 2], left.back())
        << std::flush;
  }
}

void run(const fs::path& data, const Revision& revision) {
  std::cout << format("  type: at least %.1f dB\n",
                      std::ranges::min(score(data / "type", revision)));
  for (const char* name : {"pages", "scans"}) {
    const std::vector<double> all = score(data / name, revision);
    std::cout << format("  %s: mean %.2f dB, least %.2f\n", name,
                        std::reduce(all.begin(), all.end()) / all.size(), std::ranges::min(all));
  }
  int photos = 0, unharmed = 0;
  for (const char* name : {"camera", "portraits", "things"}) {
    for (const double decibels : score(data / name, revision)) {
      ++photos;
      unharmed += decibels >= kUnharmedDecibels ? 1 : 0;
    }
  }
  std::cout << format("  photos: %d of %d within %.0f dB\n", unharmed, photos, kUnharmedDecibels);
  score_bands(data / "camera", revision);
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: patterns DATA [REVISION]");
  strata::set_data_folder(STRATA_BUILD);
  const auto& revisions = strata::filters::pattern().revisions;
  for (size_t i = revisions.size(); i > 0; --i) {
    if (argc > 2 && argv[2] != std::to_string(i)) continue;
    std::cout << "revision " << i << '\n';
    strata::run(argv[1], revisions[i - 1]);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
