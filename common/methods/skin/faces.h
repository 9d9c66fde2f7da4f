// Finds faces with dlib's frontal detector, which only faces.cpp knows of.
#pragma once

#include <vector>

#include "common/image/plane.h"

namespace strata {

// Squares from about the brows to the chin, and as wide as the face. It finds those of at least 70
// pixels that look roughly at the camera.
std::vector<Rect> find_faces(const Plane& brightness);

}  // namespace strata
