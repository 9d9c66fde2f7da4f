#include "tests/bench/peers.h"

#include <opencv2/imgproc.hpp>
#include <opencv2/ximgproc/edge_filter.hpp>

#include "common/image/tiling.h"
#include "common/kernels/fft.h"

namespace strata::peer {
namespace {

Call wrap(const Image& image, const std::function<void(const cv::Mat&, cv::Mat&)>& filter) {
  std::vector<cv::Mat> planes;
  for (const Plane& plane : image) {
    planes.emplace_back(plane.height(), plane.width(), CV_32F, const_cast<float*>(plane.row(0)),
                        plane.stride() * sizeof(float));
  }
  cv::Mat in;
  cv::merge(planes, in);
  return [in, filter](Image* result) {
    cv::Mat out;
    filter(in, out);
    if (result == nullptr) return;
    result->reshape(out.cols, out.rows, out.channels());
    for (int c = 0; c < out.channels(); ++c) {
      cv::Mat plane;
      cv::extractChannel(out, plane, c);
      paste({plane.ptr<float>(), out.cols, out.cols, out.rows}, (*result)[c], 0, 0);
    }
  };
}

}  // namespace

Call bilateral_texture(const Image& image, int radius, int iterations) {
  return wrap(image, [=](const cv::Mat& in, cv::Mat& out) {
    cv::ximgproc::bilateralTextureFilter(in, out, radius, iterations);
  });
}

Call rolling_guidance(const Image& image, double sigma_space, double sigma_range, int iterations) {
  return wrap(image, [=](const cv::Mat& in, cv::Mat& out) {
    cv::ximgproc::rollingGuidanceFilter(in, out, -1, sigma_range, sigma_space, iterations);
  });
}

Image notch(const Image& image, double threshold, double radius) {
  // Nearer to frequency 0 than this, in cycles per pixel, a peak is the photo's own.
  constexpr float kMiddle = 1 / 64.0F;
  constexpr int kAroundBins = 31;
  const int width = image.width(), height = image.height();
  std::vector<Grid> spectra;
  cv::Mat power = cv::Mat::zeros(height, width, CV_32F);
  const auto centred = [&](cv::Mat& plane, int x, int y) -> float& {
    return plane.at<float>((y + height / 2) % height, (x + width / 2) % width);
  };
  const auto for_bins = [&](const auto& visit) {
    for (int i = 0; i < width * height; ++i) visit(i % width, i / width);
  };
  for (const Plane& plane : image) {
    Grid& grid = spectra.emplace_back(width, height);
    for_bins([&](int x, int y) { grid.row(y)[x] = plane.at(x, y); });
    grid.forward();
    for_bins([&](int x, int y) { centred(power, x, y) += std::norm(grid.row(y)[x]); });
  }
  // In codes of an eighth of an e-fold, which the quick median takes.
  cv::Mat folds, codes, around, peaks;
  cv::GaussianBlur(power, power, {}, 1);
  cv::log(power + 1e-3, folds);
  folds.convertTo(codes, CV_8U, 8, 56);
  cv::medianBlur(codes, around, kAroundBins);
  cv::Mat(codes - around > 16 * std::log(threshold)).convertTo(peaks, CV_32F, 1 / 255.0);
  for_bins([&](int x, int y) {
    if (std::hypot(Grid::frequency(x, width), Grid::frequency(y, height)) < kMiddle)
      centred(peaks, x, y) = 0;
  });
  const int across = 2 * static_cast<int>(radius) + 1;
  cv::dilate(peaks, peaks, cv::getStructuringElement(cv::MORPH_ELLIPSE, {across, across}));
  cv::GaussianBlur(peaks, peaks, {}, radius / 2);
  Image out = image_like(image);
  for (int c = 0; c < image.channels(); ++c) {
    Grid& grid = spectra[c];
    for_bins([&](int x, int y) {
      const bool middle =
          std::hypot(Grid::frequency(x, width), Grid::frequency(y, height)) < kMiddle;
      grid.row(y)[x] *= middle ? 1 : 1 - centred(peaks, x, y);
    });
    grid.inverse();
    for_bins([&](int x, int y) { out[c].at(x, y) = grid.row(y)[x].real() / (width * height); });
  }
  return out;
}

}  // namespace strata::peer
