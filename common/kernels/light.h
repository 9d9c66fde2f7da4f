// Between perceptual values and linear light, by sRGB's curve. Below 0 both are straight.
#pragma once

#include "common/image/plane.h"

namespace strata {

// In place.
void turn_to_light(Plane& plane);
void turn_from_light(Plane& plane);

inline Image light_of(Image image) {
  for (Plane& plane : image) turn_to_light(plane);
  return image;
}

inline Image values_of(Image light) {
  for (Plane& plane : light) turn_from_light(plane);
  return light;
}

}  // namespace strata
