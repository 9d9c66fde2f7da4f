// What the unit tests share.
#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>

#include "common/base/error.h"
#include "common/image/context.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/network/layer_file.h"
#include "common/network/pretrained/dinov2.h"
#include "common/network/pretrained/sam_encoder.h"
#include "tests/unit/checkout.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/lab/patterns.h"
#include "tools/lab/results.h"

namespace strata {

inline bool has_pretrained_networks() { return is_installed(kSam) && is_installed(kDinov2); }

#define SKIP_WITHOUT_PRETRAINED_NETWORKS() \
  if (!has_pretrained_networks())          \
  GTEST_SKIP() << "The build could not fetch the published networks."

inline Image sample(const std::string& name) {
  return lab::read_image(checkout / "samples" / (name + ".png"));
}

// The lettering's first line over and over, each time from another letter on.
inline Plane page_of_type(int width, int height, float zoom) {
  const Plane words = crop(brightness(sample("lettering"), Context()), {10, 15, 440, 85});
  const Plane line = resample(words, words.width() * zoom, words.height() * zoom, 1 / zoom,
                              Kernel::kLinear, Context());
  return lab::draw(width, height, [&](int x, int y) {
    const int row = y / line.height();
    return line.at((x + 37 * row * row) % line.width(), y % line.height());
  });
}

// tools/train/run wrote it, with every kind of layer.
inline constexpr NetworkKind kSpecimen{"specimen.bin", 5, 16};

inline std::string test_file(const char* name) {
  std::ostringstream bytes;
  bytes << std::ifstream(checkout / "tests/unit/data" / name, std::ios::binary).rdbuf();
  return bytes.str();
}

inline Tensor tensor_of(const Image& planes) {
  Tensor tensor;
  tensor.reshape(planes.width(), planes.height(), planes.channels());
  for (int y = 0; y < planes.height(); ++y) {
    for (int x = 0; x < planes.width(); ++x) {
      for (int c = 0; c < planes.channels(); ++c) tensor.at(x, y)[c] = planes[c].at(x, y);
    }
  }
  return tensor;
}

inline Image planes_in(const Tensor& tensor) {
  return lab::draw(tensor.width(), tensor.height(), tensor.channels(),
                   [&](int x, int y, int c) { return tensor.at(x, y)[c]; });
}

// Of any small size, and by turns grey and in colour.
inline Image small_picture(lab::Random& random, int round) {
  const int width = random.between(1, 40);
  return lab::textured_shapes(width, random.between(1, 24), 1 + round % 2 * 2, round);
}

inline Context threaded() {
  static ThreadPool pool(3);
  return Context(pool);
}

// Runs `check` once for each CPU target that was compiled and that this machine has.
inline void on_every_target(const std::function<void()>& check) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

// The least PSNR between `literal` and what `fast` gives, over the CPU targets.
inline double least_psnr_from(const Image& literal, const std::function<Image()>& fast) {
  double least = 200;
  on_every_target([&] {
    const double value = lab::psnr(fast(), literal);
    if (std::isnan(value) || value < least) least = value;
  });
  return least;
}

// The message of the Error that `work` throws.
inline std::string error_from(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline std::string test_name(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

// Prints a measured figure, and returns it for the assertion.
inline double figure(const std::string& name, double value) {
  std::printf("    %s: %.4g\n", name.c_str(), value);
  return value;
}

}  // namespace strata
