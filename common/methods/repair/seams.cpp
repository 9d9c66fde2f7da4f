#include "common/methods/repair/seams.h"

#include <cmath>

#include "common/image/colour.h"

namespace strata {
namespace {

// A step is spread over about so many pixels. What is coarser comes from the mean of the patches.
constexpr float kSpreadPixels = 6;
constexpr int kSweeps = 30;
constexpr float kOverRelaxation = 1.7F;
constexpr std::array<Pin, 4> kSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

// From a pixel to its source, in the best of the patches that hold its neighbours too.
Pin offset_at(const Filling& filling, const Pin& pixel) {
  const Octave& octave = filling.octave();
  const Rect middles = octave.known.bounds().grown(-kRepairRadius);
  Pin offset;
  float least = INFINITY;
  for (int dy = 1 - kRepairRadius; dy < kRepairRadius; ++dy) {
    for (int dx = 1 - kRepairRadius; dx < kRepairRadius; ++dx) {
      const int x = std::clamp(pixel.x + dx, middles.x, middles.right() - 1),
                y = std::clamp(pixel.y + dy, middles.y, middles.bottom() - 1);
      const Filling::Match& match = filling.matches()[octave.target_at[octave.index(x, y)]];
      if (match.cost >= least) continue;
      least = match.cost;
      offset = {match.source.x - x, match.source.y - y};
    }
  }
  return offset;
}

}  // namespace

void join_pieces(const Filling& filling, Image& picture, const Context& context) {
  const Octave& octave = filling.octave();
  Pins hole;
  for (int y = 0; y < octave.height(); ++y) {
    for (int x = 0; x < octave.width(); ++x) {
      if (octave.hole.at(x, y) > 0) hole.push_back({x, y});
    }
  }
  Pins offsets(octave.traits.size());
  for (const Pin& pixel : hole) offsets[octave.index(pixel.x, pixel.y)] = offset_at(filling, pixel);

  const float pull = 1 / (kSpreadPixels * kSpreadPixels);
  context.for_each(picture.channels(), [&](int c, int /*worker*/) {
    Plane& plane = picture[c];
    // Each pixel is the mean of its neighbours plus what the sources' slopes and the pull ask for.
    struct Equation {
      std::array<const float*, kSides.size()> neighbours;
      float constant, scale;
    };
    static constexpr float kNothing = 0;
    std::vector<Equation> equations(hole.size());
    for (size_t i = 0; i < hole.size(); ++i) {
      const auto [x, y] = hole[i];
      const PixelTraits& mean = filling.traits()[octave.index(x, y)];
      const Pin& own = offsets[octave.index(x, y)];
      float weight = pull, sum = pull * from_opponent({mean[0], mean[1], mean[2]})[c];
      for (size_t side = 0; side < kSides.size(); ++side) {
        const int u = x + kSides[side].x, v = y + kSides[side].y;
        const bool counts = plane.bounds().contains({u, v, 1, 1}) &&
                            octave.known.at(u, v) + octave.hole.at(u, v) > 0;
        equations[i].neighbours[side] = counts ? &plane.at(u, v) : &kNothing;
        if (!counts) continue;
        const Pin& other = octave.hole.at(u, v) > 0 ? offsets[octave.index(u, v)] : own;
        for (const Pin& offset : {own, other})
          sum += (plane.at(x + offset.x, y + offset.y) - plane.at(u + offset.x, v + offset.y)) / 2;
        ++weight;
      }
      equations[i].constant = sum;
      equations[i].scale = 1 / weight;
      plane.at(x, y) = from_opponent({mean[0], mean[1], mean[2]})[c];
    }
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      for (size_t i = 0; i < hole.size(); ++i) {
        const auto& [near, constant, scale] = equations[i];
        float& value = plane.at(hole[i].x, hole[i].y);
        value += kOverRelaxation *
                 (scale * (constant + *near[0] + *near[2] + *near[3] + *near[1]) - value);
      }
    }
  });
}

}  // namespace strata
