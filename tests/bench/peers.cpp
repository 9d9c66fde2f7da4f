#include "tests/bench/peers.h"

#include <opencv2/ximgproc/edge_filter.hpp>

#include "common/image/tiling.h"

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

}  // namespace strata::peer
