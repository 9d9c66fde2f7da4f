#include "tools/train/shared/stock.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/base/error.h"
#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"

namespace strata::train {
namespace {

constexpr int kSmallestLevelPixels = 24;
// A level is used until its pixels are this many to one of the example's. More would alias.
constexpr float kDensestStep = 1.3F;

float grain_of(const Image& image) {
  // Of the detail in the calmest tenth of the squares, over that in the busiest tenth.
  constexpr double kEven = 0.42;
  constexpr float kCoarsestGrain = 0.25F;
  const Plane grey = brightness(image, Context());
  for (const int squares : {24, 16, 11, 8, 6}) {
    const int side = grey.width() / squares;
    const Plane detail =
        transform(Context(), std::minus(), grey, gaussian_blur(grey, side / 4.0F, Context()));
    std::vector<double> amounts;
    for (int y = 0; y + side <= grey.height(); y += side) {
      for (int x = 0; x + side <= grey.width(); x += side)
        amounts.push_back(lab::deviation(crop(detail, {x, y, side, side})));
    }
    std::ranges::sort(amounts);
    if (amounts[amounts.size() / 10] > kEven * amounts[amounts.size() * 9 / 10])
      return 1.0F / squares;
  }
  return kCoarsestGrain;
}

float element_of(const Image& image) {
  // Of the strongest band's contrast, what a coarser one has when the elements have ended.
  constexpr double kFallen = 0.55;
  constexpr float kStep = 1.414F, kPeriodPerSigma = 5.5F, kLeastRepeats = 2.5F;
  const Plane grey = brightness(image, Context());
  Plane finer = gaussian_blur(grey, 0.7F, Context());
  double most = 0;
  for (int step = 0; std::pow(kStep, step) * kPeriodPerSigma * kLeastRepeats < grey.width();
       ++step) {
    const float sigma = std::pow(kStep, static_cast<float>(step));
    Plane coarser = gaussian_blur(grey, sigma, Context());
    const double contrast = lab::deviation(transform(Context(), std::minus(), finer, coarser));
    if (contrast < kFallen * most) return kPeriodPerSigma * sigma / 2 / grey.width();
    most = std::max(most, contrast);
    finer = std::move(coarser);
  }
  return 0;
}

}  // namespace

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder) {
  std::error_code ignored;
  std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(folder, ignored),
                                           {});
  if (files.empty()) throw Error("there are no pictures in " + folder.string());
  std::ranges::sort(files);
  return files;
}

Stock::Stock(Image image) : channels_(image.channels() % 2 == 0 ? 4 : 3) {
  const int last = image.channels() - 1;
  for (int c = 0; channels_ == 4 && c < last; ++c)
    transform_into(image[c], Context(), std::multiplies(), image[c], image[last]);
  for (;; image = halve(image, Context())) {
    Level& level = levels_.emplace_back(Level{image.width(), image.height()});
    level.bytes.resize(image.bounds().area() * channels_);
    for (int c = 0; c < channels_; ++c) {
      const Plane& plane = image[c == 3 ? last : last < 2 ? 0 : c];
      for (int y = 0; y < level.height; ++y) {
        for (int x = 0; x < level.width; ++x) {
          level.bytes[(y * level.width + x) * channels_ + c] =
              std::lrint(255 * std::clamp(plane.at(x, y), 0.0F, 1.0F));
        }
      }
    }
    if (std::min(level.width, level.height) < 2 * kSmallestLevelPixels) return;
  }
}

Image Stock::seen(int side, const Pose& pose) const {
  const Level* level = levels_.data();
  while (level != &levels_.back() && level->width > kDensestStep * pose.width) ++level;
  const int width = level->width, height = level->height;
  const float step = width / pose.width;
  const float cosine = step * std::cos(pose.angle), sine = step * std::sin(pose.angle);
  const auto middle_u = std::round(pose.u * width), middle_v = std::round(pose.v * height);
  // Keeps positions positive, so that a cast rounds them down.
  constexpr int kBias = 1 << 13;
  Image out(side, side, channels_);
  for (Plane& plane : out) plane.fill(0);
  for (int y = 0; y < side; ++y) {
    const float farness = 1 / (1 + pose.tilt * (y - pose.y));
    const float dy = (y - pose.y) * farness / pose.squeeze;
    for (int x = 0; x < side; ++x) {
      const float dx = (x - pose.x) * farness;
      const float u = middle_u + cosine * dx - sine * dy, v = middle_v + sine * dx + cosine * dy;
      if (channels_ == 4 && (u <= -1 || v <= -1 || u >= width || v >= height)) continue;
      const int left = static_cast<int>(u + kBias) - kBias,
                top = static_cast<int>(v + kBias) - kBias;
      std::array<float, 4> sum{};
      for (int corner = 0; corner < 4; ++corner) {
        const int i = left + corner % 2, j = top + corner / 2;
        if (channels_ == 4 && (i < 0 || j < 0 || i >= width || j >= height)) continue;
        const float weight = (1 - std::abs(u - i)) * (1 - std::abs(v - j));
        const uint8_t* at =
            &level->bytes[(mirror(j, height) * width + mirror(i, width)) * channels_];
        for (int c = 0; c < 3; ++c) sum[c] += weight * at[c];
        sum[3] += weight * at[channels_ - 1];
      }
      for (int c = 0; c < channels_; ++c) out[c].at(x, y) = sum[c] * (1.0F / 255);
    }
  }
  return out;
}

std::vector<Stock> read_stock(const std::filesystem::path& folder, const Context& context,
                              int stride) {
  const auto files = files_in(folder);
  std::vector<Stock> all(divide_up(static_cast<int>(files.size()), stride));
  context.for_each(static_cast<int>(all.size()), [&](int index, int /*worker*/) {
    all[index] = Stock(lab::read_image(files[index * stride], true));
  });
  return all;
}

Shelf<Stock> shelve_stock(const std::filesystem::path& folder) {
  const auto files = files_in(folder);
  return {files.size(),
          [files](size_t index) { return Stock(lab::read_image(files[index], true)); }};
}

Shelf<Surface> shelve_surfaces(const std::filesystem::path& folder) {
  const auto files = files_in(folder);
  return {files.size(), [files](size_t index) {
            Image image = lab::read_image(files[index]);
            const Image small = image.width() > 300 ? halve(image, Context()) : image.copy();
            return Surface{Stock(std::move(image)), grain_of(small), element_of(small)};
          }};
}

}  // namespace strata::train
