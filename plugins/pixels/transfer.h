// Moves detail between a texture layer and what lies under it, so that their sum stays the same.
#pragma once

#include <span>

#include "common/image/plane.h"
#include "plugins/pixels/encoding.h"

namespace strata::host {

// Stored values, with the channels apart and the alpha last. That is 1 where a layer has none.
Image planes_of(const Pixels& pixels);
void store_planes(const Image& planes, Pixels& pixels);

// The numbers that a texture layer's mode adds. They are the stored ones, until the image's
// precision is changed to or from a linear one.
class BlendValues {
 public:
  BlendValues(const Encoding& stored, Curve curve) : stored_(stored), change_(stored, curve) {}

  // As Encoding's, if the numbers are codes.
  int largest_code() const { return change_.is_none() ? stored_.largest_code() : 0; }
  bool bounded() const { return stored_.bounded(); }

  // Each image has its alpha last.
  Image from_stored(Image planes) const;
  // What is as it was keeps its bits.
  void store(const Image& planes, Pixels& pixels) const;
  // What it would be after storing.
  Image rounded(const Image& planes) const;

 private:
  Image to_stored(Image planes) const;

  Encoding stored_;
  CurveChange change_;
};

// Takes about `wanted` out of what the texture adds, and adds just that to each of `below`: the
// structure, and then the paint on it. It takes
// less where one would be clipped, and nothing where `free` is 0 or the texture is half erased.
void transfer(const Image& wanted, const Plane& free, const BlendValues& values, Image& texture,
              std::span<Image* const> below);

// What a texture layer adds.
Image added_by(const Image& texture);

}  // namespace strata::host
