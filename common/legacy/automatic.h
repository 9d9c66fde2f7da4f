// The method of strata:adjust: a trained network, run at the scale that suits the measured size.
// Stored live filters depend on its look.
#pragma once

#include <functional>

#include "common/image/context.h"
#include "common/legacy/split/features.h"
#include "common/methods/split/bending.h"

namespace strata::legacy {

inline constexpr NetworkKind kFirstNetwork{"texture-network.bin", kFirstFinder.inputs,
                                           kFirstFinder.outputs, 0, Products::kFloat};

struct AutomaticOptions {
  // At a place in the image: the size in pixels up to which a pattern is texture.
  std::function<float(float x, float y)> limit;
  float smallest_limit = 0;
  float largest_limit = 0;
  int spare_octaves = 0;
  float strength = 0.5F;  // From 0 to 1.

  // How many times the image is halved for this limit. A fraction blends two results.
  float level_for(float pixels) const;
};

// The reach is where the network's view has faded; crops whose corners lie on the grid agree.
int automatic_reach(const AutomaticOptions& options);
int automatic_grid(const AutomaticOptions& options);

// The texture of `image` at its own scale. `limit` has the image's size.
Image network_texture(const Network& network, const Image& image, const Plane& limit,
                      float strength, const Context& context);

Image automatic_structure(const Network& network, const Image& image,
                          const AutomaticOptions& options, const Context& context);

}  // namespace strata::legacy
