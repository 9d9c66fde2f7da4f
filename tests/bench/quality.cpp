// Mean PSNR and SSIM of each method against the truth, at the one setting that suits all images
// best.
//   quality pairs FOLDER [ZOOM]   on NAME.png and NAME.truth.png, enlarged ZOOM times
//   quality clean FOLDER          on each NAME.truth.png, against itself
//   quality kinds FOLDER          on each NAME.truth.png under each kind of generated texture
//   quality noise FOLDER          on each photo under Gaussian noise of σ 20 to 50
//   quality camera FOLDER         no truth: how much texture split finds in each JPEG photo,
//                                 and how well that agrees with the same at quarter size
// A last argument of "only=TEXT" runs only the methods whose names hold that text.
// With "pairs" it then also tunes them for each image alone.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <set>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tests/bench/contestant.h"
#include "tests/bench/peers.h"
#include "tests/bench/support.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/lab/results.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

namespace fs = std::filesystem;

using Knobs = std::vector<Knob>;

Contestant ours(const char* name, const Knobs& knobs) {
  return {name, knobs, [name](const Image& image, const Knobs& chosen) {
            Settings settings(*filters::find(name));
            for (const Knob& knob : chosen) settings.set(knob.name, knob.value());
            return std::move(
                lab::apply_split(ImagePicture(image), settings, all_cores()).levels.back());
          }};
}

Image result_of(const peer::Call& call) {
  Image result;
  call(&result);
  return result;
}

// Against texture, ours have only their size set. Against noise, every method has two knobs.
std::vector<Contestant> contestants(bool for_noise, int zoom) {
  const auto knob = [zoom](const char* name, std::vector<double> values) {
    for (double& value : values) value *= zoom;
    return Knob{name, values};
  };
  const auto smoother = [&](const char* name, std::vector<double> sizes, const Knob& second) {
    const Knob size = knob("size", std::move(sizes));
    return ours(name, for_noise ? Knobs{size, second} : Knobs{size});
  };
  const Knob tolerance{"tolerance", {0.005, 0.01, 0.018, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3}};
  const Knob sigma = knob("sigma", {0.7, 1, 1.4, 2, 3, 4, 6});
  std::vector<Contestant> all{
      {"the input", {}, [](const Image& image, const Knobs&) { return image.copy(); }},
      {"Gaussian blur",
       {sigma},
       [](const Image& image, const Knobs& knobs) {
         return gaussian_blur(image, static_cast<float>(knobs[0].value()), all_cores());
       }},
      ours("split", {}),
      ours("pattern", {}),
      {"FFT notch",
       {{"threshold", {2, 2.5, 3, 4, 6, 9}}, {"radius", {1, 2, 3, 5, 8, 13, 21}}},
       [](const Image& image, const Knobs& knobs) {
         return peer::notch(image, knobs[0].value(), knobs[1].value());
       }},
      smoother("patch-shift", {3, 5, 7, 9, 11}, tolerance),
      smoother("line-shift", {3, 5, 7, 9, 11}, tolerance),
      smoother("adaptive-bilateral", {3, 5, 7, 9, 11, 13, 15, 17}, tolerance),
      smoother("phase-wls", {2, 3, 4, 5, 6, 7},
               {"smoothness", {0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01}})};
  if (zoom > 1) return all;
  all.push_back({"OpenCV bilateral texture",
                 {{"radius", {1, 2, 3, 4}, 1}, {"iterations", {1, 2, 3, 5}, 1}},
                 [](const Image& image, const Knobs& knobs) {
                   return result_of(peer::bilateral_texture(image,
                                                            static_cast<int>(knobs[0].value()),
                                                            static_cast<int>(knobs[1].value())));
                 }});
  all.push_back({"OpenCV rolling guidance",
                 {sigma, {"colour", {0.05, 0.1, 0.2, 0.3, 0.45, 0.7, 1}}},
                 [](const Image& image, const Knobs& knobs) {
                   return result_of(
                       peer::rolling_guidance(image, knobs[0].value(), knobs[1].value(), 4));
                 }});
  return all;
}

class Report {
 public:
  Report(std::vector<Contestant> all, const std::string& only, bool each_too)
      : all_(std::move(all)), each_too_(each_too) {
    std::erase_if(all_,
                  [&](const Contestant& one) { return one.name.find(only) == std::string::npos; });
  }

  // Each method gets the one setting that is best on the first `tuned_on` pairs.
  void table(const std::string& title, std::span<const Pair> pairs, size_t tuned_on = SIZE_MAX) {
    std::cout << format("%s (%zu images)\n", title.c_str(), pairs.size());
    for (Contestant& one : all_) {
      Score score = one.tune(pairs.first(std::min(tuned_on, pairs.size())));
      if (tuned_on < pairs.size()) score = one.score(pairs);
      std::cout << format("  %-50s PSNR %6.2f dB (least %6.2f)  SSIM %.4f\n", one.label().c_str(),
                          score.psnr, score.least_psnr, score.ssim)
                << std::flush;
      if (!each_too_ || one.knobs.empty()) continue;
      double sum = 0;
      for (size_t i = 0; i < pairs.size(); ++i)
        sum += Contestant(one).tune(pairs.subspan(i, 1)).psnr;
      std::cout << format("  %-50s PSNR %6.2f dB\n", "  tuned for each image",
                          sum / static_cast<double>(pairs.size()));
    }
  }

 private:
  std::vector<Contestant> all_;
  bool each_too_;
};

// Pairs each file with what `spoil` makes of it, rounded to 8 bits.
std::vector<Pair> spoiled(const std::set<std::string>& files,
                          const std::function<void(Image&)>& spoil) {
  std::vector<Pair> pairs;
  for (const std::string& file : files) {
    Pair& pair = pairs.emplace_back(Pair{lab::read_image(file), lab::read_image(file)});
    spoil(pair.image);
    for (Plane& plane : pair.image) {
      transform_into(
          plane, Context(),
          [](float v) { return std::round(std::clamp(v, 0.0F, 1.0F) * 255) / 255; }, plane);
    }
  }
  return pairs;
}

void measure_photos(const fs::path& folder) {
  const auto texture_of = [](const Image& image) {
    return difference(image, ours("split", {}).run(image, {}), all_cores());
  };
  std::vector<double> amounts;
  double least = 1;
  for (const std::string& file : files_in(folder, ".jpg")) {
    const Image photo = lab::read_image(file);
    const Image seen = lab::reduce_by_area(texture_of(photo), 4);
    const double agreement = lab::agreement(seen, texture_of(lab::reduce_by_area(photo, 4)));
    double variance = 0;
    for (const Plane& plane : seen)
      variance += std::pow(lab::deviation(plane), 2) / seen.channels();
    amounts.push_back(255 * std::sqrt(variance));
    least = std::min(least, agreement);
    std::cout << format("  %-20s agreement %.3f  amount %5.1f codes\n",
                        fs::path(file).stem().string().c_str(), agreement, amounts.back());
  }
  std::ranges::sort(amounts);
  std::cout << format("least agreement %.3f, median amount %.1f codes\n", least,
                      (amounts[amounts.size() / 2] + amounts[(amounts.size() - 1) / 2]) / 2);
}

void run(std::vector<std::string> words) {
  const bool restricted = words.back().starts_with("only=");
  const std::string only = restricted ? words.back().substr(5) : "";
  if (restricted) words.pop_back();
  const std::string job = words.size() < 3 ? "" : words[1];
  const std::string truth = ".truth.png";
  const int zoom = words.size() > 3 ? std::stoi(words[3]) : 1;
  Report report(contestants(job == "noise", zoom), only, restricted && job == "pairs");
  lab::Random random(1);

  if (job == "pairs") {
    const auto read = [zoom](const std::string& path) {
      const Image image = lab::read_image(path);
      return enlarge(image, zoom, {0, 0, zoom * image.width(), zoom * image.height()}, all_cores());
    };
    std::vector<Pair> pairs;
    for (const std::string& file : files_in(words[2], truth)) {
      pairs.push_back({read(file.substr(0, file.size() - truth.size()) + ".png"), read(file)});
    }
    report.table("pairs", pairs);
  } else if (job == "camera") {
    measure_photos(words[2]);
  } else if (job == "clean") {
    report.table("clean", spoiled(files_in(words[2], truth), [](Image&) {}));
  } else if (job == "kinds") {
    for (const lab::TextureKind& kind : lab::texture_kinds()) {
      const auto cover = [&](Image& image) {
        const Plane texture =
            lab::make_texture(kind, image.width(), image.height(), random.scale(4, 12), random);
        for (Plane& plane : image) {
          transform_into(
              plane, Context(), [](float v, float t) { return v + 0.07F * (0.5F + v) * t; }, plane,
              texture);
        }
      };
      report.table(std::string(kind.name) + (kind.held_out ? ", held out" : ""),
                   spoiled(files_in(words[2], truth), cover));
    }
  } else if (job == "noise") {
    for (int sigma = 20; sigma <= 50; sigma += 5) {
      const auto add_noise = [&](Image& image) {
        for (Plane& plane : image) {
          transform_into(
              plane, Context(), [&](float v) { return v + random.normal() * sigma / 255; }, plane);
        }
      };
      report.table(format("sigma %d", sigma), spoiled(files_in(words[2], ".jpg"), add_noise), 4);
    }
  } else {
    throw std::invalid_argument(
        "usage: quality pairs|clean|kinds|noise|camera FOLDER [ZOOM] [only=TEXT]");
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
