// Carries the finder's texture up to full size, with the refiner at each octave.
#pragma once

#include "common/kernels/pyramid.h"
#include "common/network/network.h"

namespace strata {

struct Refiner {
  const Network& network;
  // Revision 1 refines everywhere, and holds each octave's result to the one before.
  bool at_edges = true;
  void (*afterwards)(const Image& half_texture, Image& texture, const Context&) = nullptr;
};

// What refined_texture() needs around a region, besides what finding the texture does.
Reach refining_reach(int octaves);

// As carried_texture(), for `wanted` in `seen` of a picture that is never held at full size.
Image refined_texture(const Refiner& refiner, const Picture& picture, const Rect& seen,
                      const Rect& wanted, int octaves, const FindTexture& find, double cost,
                      const Context& context);

}  // namespace strata
