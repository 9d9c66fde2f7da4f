// Mean PSNR and SSIM of each method against the truth.
//   quality pairs FOLDER [ZOOM]   on NAME.png and NAME.truth.png, enlarged ZOOM times
//   quality clean FOLDER          on each NAME.truth.png, against itself
//   quality kinds FOLDER          on each NAME.truth.png under each kind of generated texture
//   quality noise FOLDER          on each photo under Gaussian noise of σ 20 to 50
// A last argument of "only=TEXT" runs only the methods whose names hold that text.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <set>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/resample.h"
#include "tests/bench/peers.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

namespace fs = std::filesystem;

struct Pair {
  Image image;
  Image truth;
};

struct Method {
  std::string name;
  std::function<Image(const Image&)> run;
};

Context all_cores() {
  static ThreadPool pool;
  return Context(pool);
}

Method ours(const char* name, int size, int zoom = 1) {
  Settings settings(*filters::find(name));
  settings.set("size", size * zoom);
  return {format("%s, size %d", name, size * zoom), [settings](const Image& image) {
            return std::move(apply(ImagePicture(image), settings, all_cores()).levels.back());
          }};
}

Method theirs(const std::string& name, const std::function<peer::Call(const Image&)>& prepare) {
  return {name, [prepare](const Image& image) {
            Image result;
            prepare(image)(&result);
            return result;
          }};
}

// Each with the one setting that suits the job best.
std::vector<Method> methods(bool for_noise, int zoom) {
  const int size = for_noise ? 3 : 5;
  const double sigma = for_noise ? 1.5 : 3;
  std::vector<Method> all{
      {"the input", [](const Image& image) { return image.copy(); }},
      {"Gaussian blur",
       [=](const Image& image) { return gaussian_blur(image, sigma * zoom, all_cores()); }},
      ours("split", 0),
      ours("patch-shift", size, zoom),
      ours("line-shift", for_noise ? 3 : 7, zoom),
      ours("adaptive-bilateral", for_noise ? 5 : 13, zoom),
      ours("phase-wls", for_noise ? 2 : 5, zoom)};
  if (zoom > 1) return all;
  all.push_back(theirs("OpenCV bilateral texture", [=](const Image& image) {
    return peer::bilateral_texture(image, size / 2, for_noise ? 1 : 3);
  }));
  all.push_back(theirs("OpenCV rolling guidance", [=](const Image& image) {
    return peer::rolling_guidance(image, sigma, for_noise ? 0.2 : 0.1, 4);
  }));
  return all;
}

class Report {
 public:
  explicit Report(std::string only) : only_(std::move(only)) {}

  void table(const std::string& title, const std::vector<Pair>& pairs,
             const std::vector<Method>& all) const {
    std::cout << format("%s (%zu images)\n", title.c_str(), pairs.size());
    for (const Method& method : all) {
      if (method.name.find(only_) == std::string::npos) continue;
      double psnr = 0, least = INFINITY, ssim = 0;
      for (const Pair& pair : pairs) {
        const Image result = method.run(pair.image);
        const double value = lab::psnr(result, pair.truth);
        psnr += value / static_cast<double>(pairs.size());
        least = std::min(least, value);
        ssim += lab::ssim(result, pair.truth) / static_cast<double>(pairs.size());
      }
      std::cout << format("  %-30s PSNR %6.2f dB (least %6.2f)  SSIM %.4f\n", method.name.c_str(),
                          psnr, least, ssim)
                << std::flush;
    }
  }

 private:
  std::string only_;
};

std::set<std::string> files_in(const fs::path& folder, const std::string& ending) {
  std::set<std::string> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (entry.path().string().ends_with(ending)) files.insert(entry.path().string());
  }
  if (files.empty()) throw std::runtime_error("no *" + ending + " in " + folder.string());
  return files;
}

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

void run(std::vector<std::string> words) {
  const bool restricted = words.back().starts_with("only=");
  const Report report(restricted ? words.back().substr(5) : "");
  if (restricted) words.pop_back();
  const std::string job = words.size() < 3 ? "" : words[1];
  const std::string truth = ".truth.png";
  lab::Random random(1);

  if (job == "pairs") {
    const int zoom = words.size() > 3 ? std::stoi(words[3]) : 1;
    const auto read = [zoom](const std::string& path) {
      const Image image = lab::read_image(path);
      return enlarge(image, zoom, {0, 0, zoom * image.width(), zoom * image.height()}, all_cores());
    };
    std::vector<Pair> pairs;
    for (const std::string& file : files_in(words[2], truth)) {
      pairs.push_back({read(file.substr(0, file.size() - truth.size()) + ".png"), read(file)});
    }
    report.table("pairs", pairs, methods(false, zoom));
  } else if (job == "clean") {
    report.table("clean", spoiled(files_in(words[2], truth), [](Image&) {}), methods(false, 1));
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
                   spoiled(files_in(words[2], truth), cover), methods(false, 1));
    }
  } else if (job == "noise") {
    for (int sigma = 20; sigma <= 50; sigma += 5) {
      const auto add_noise = [&](Image& image) {
        for (Plane& plane : image) {
          transform_into(
              plane, Context(), [&](float v) { return v + random.normal() * sigma / 255; }, plane);
        }
      };
      report.table(format("sigma %d", sigma), spoiled(files_in(words[2], ".jpg"), add_noise),
                   methods(true, 1));
    }
  } else {
    throw std::invalid_argument("usage: quality pairs|clean|kinds|noise FOLDER [ZOOM] [only=TEXT]");
  }
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) try {
  strata::set_data_folder(STRATA_SOURCE);
  strata::run({argv, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
