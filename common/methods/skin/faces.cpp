#include "common/methods/skin/faces.h"

// These two read the installed configuration. The packages would need its LAPACK too.
#include <dlib/assert.h>
#include <dlib/test_for_odr_violations.h>
#undef DLIB_USE_BLAS
#undef DLIB_USE_LAPACK
#include <dlib/image_processing/frontal_face_detector.h>

#include <algorithm>
#include <mutex>

namespace strata {

std::vector<Rect> find_faces(const Plane& brightness) {
  constexpr int kSmallestFacePixels = 70;
  std::vector<Rect> faces;
  if (std::min(brightness.width(), brightness.height()) < kSmallestFacePixels) return faces;
  dlib::array2d<unsigned char> codes(brightness.height(), brightness.width());
  for (int y = 0; y < brightness.height(); ++y) {
    for (int x = 0; x < brightness.width(); ++x)
      codes[y][x] = static_cast<unsigned char>(255 * std::clamp(brightness.at(x, y), 0.0F, 1.0F));
  }
  // It keeps the picture's features while it looks.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  static dlib::frontal_face_detector detector = dlib::get_frontal_face_detector();
  for (const dlib::rectangle& box : detector(codes)) {
    faces.push_back({static_cast<int>(box.left()), static_cast<int>(box.top()),
                     static_cast<int>(box.width()), static_cast<int>(box.height())});
  }
  return faces;
}

}  // namespace strata
