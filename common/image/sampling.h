// Surveys look at a bounded part of a large picture, so that their cost does not grow with it.
#pragma once

#include <vector>

#include "common/image/picture.h"

namespace strata {

struct Sample {
  Rect rect;  // In the picture.
  Image image;
  // How much each pixel should count: by its coverage, and a little where there is none, so that
  // a tiny selection is judged with its surroundings.
  Plane weights;
};

// Up to `count` squares of `side` reduced pixels, spread evenly over the selection; or all of it,
// if that is no more. A small selection is widened to one such square.
std::vector<Rect> sample_places(const Picture& picture, int side, int count, int reduction = 1);

// Reads each place and visits it. Several are visited in parallel, and a single one gets the
// threads.
using SampleVisit = std::function<void(int place, Sample sample, const Context& context)>;
void for_samples(const Picture& picture, const std::vector<Rect>& places, int reduction,
                 const Context& context, const SampleVisit& visit);

}  // namespace strata
