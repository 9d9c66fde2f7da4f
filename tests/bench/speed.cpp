// Each filter's time per megapixel, and its speed as a multiple of the yardstick's in the same run.
//   speed PHOTO [--megapixels=12] [--avx2] [Google Benchmark's flags]
// The photo is mirrored out to the size.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <cmath>
#include <iostream>

#include "common/base/data_folder.h"
#include "common/catalogue.h"
#include "common/methods/smooth/line_guide.h"
#include "tests/bench/peers.h"
#include "tests/bench/stopwatch.h"
#include "tools/lab/image_file.h"

namespace strata {
namespace {

struct Case {
  const char* filter;
  const char* settings;
};

constexpr std::array kCases{
    Case{"patch-shift", "size=5"},
    Case{"patch-shift", "size=9"},
    Case{"patch-shift", "size=99"},
    Case{"adaptive-bilateral", "size=9"},
    Case{"adaptive-bilateral", "size=99"},
    Case{"line-shift", "size=5"},
    Case{"line-shift", "size=9"},
    Case{"line-shift", "size=99"},
    Case{"phase-wls", "size=5"},
    Case{"phase-wls", "size=9"},
    Case{"phase-wls", "size=99"},
    Case{"split", ""},
    Case{"split", "size=9"},
    Case{"split", "size=99"},
    Case{"adjust", ""},
    Case{"orientation", "bands=1"},
    Case{"bands", ""},
    Case{"stratum", ""},
};

Image enlarged(const Image& photo, double megapixels) {
  const int height = static_cast<int>(std::sqrt(megapixels * 0.75e6));
  return crop(photo, {0, 0, height * 4 / 3, height});
}

double seconds_per_megapixel(const Image& image, const std::function<void()>& work) {
  return seconds_of(work) * 1e6 / static_cast<double>(image.bounds().area());
}

double measure_peer(const Image& photo) {
  const Image image = enlarged(photo, 12);
  const peer::Call call = peer::bilateral_texture(image, 2, 3);
  return seconds_per_megapixel(image, [&] { call(nullptr); });
}

int run(int argc, char** argv) {
  double megapixels = 12;
  for (int i = 2; i < argc; ++i) {
    const std::string flag = argv[i];
    if (flag.starts_with("--megapixels=")) megapixels = std::stod(flag.substr(flag.find('=') + 1));
    if (flag == "--avx2") hwy::DisableTargets(HWY_AVX2 - 1);
  }
  set_data_folder(STRATA_BUILD);
  const Image photo = lab::read_image(argv[1]);
  const Image image = enlarged(photo, megapixels);
  const double peer = measure_peer(photo);
  benchmark::AddCustomContext("target", hwy::TargetName(hwy::SupportedAndGeneratedTargets()[0]));
  benchmark::AddCustomContext("opencv_s_per_MP", std::to_string(peer));

  ThreadPool pool;
  for (const Case& one : kCases) {
    const auto measure = [&](benchmark::State& state) {
      Settings settings(*filters::find(one.filter));
      settings.load(one.settings);
      double best = INFINITY;
      while (state.KeepRunning()) {
        best = std::min(best, seconds_per_megapixel(image, [&] {
                          apply(ImagePicture(image), settings, Context(pool));
                        }));
      }
      state.counters["s_per_MP"] = best;
      state.counters["times_opencv"] = peer / best;
    };
    benchmark::RegisterBenchmark((std::string(one.filter) + '/' + one.settings).c_str(), measure)
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime()
        ->MinTime(2);
  }
  const auto guide = [&](benchmark::State& state) {
    const LineShiftOptions options{.k = static_cast<int>(state.range(0))};
    while (state.KeepRunning()) line_guide(image[0], image[0], options, Context(pool));
  };
  benchmark::RegisterBenchmark("line-guide", guide)
      ->Arg(5)
      ->Arg(15)
      ->Arg(45)
      ->Arg(99)
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc < 2) {
    std::cerr << "usage: speed PHOTO [--megapixels=N] [--avx2] [--benchmark_filter=REGEX]\n";
    return 2;
  }
  return strata::run(argc, argv);
}
