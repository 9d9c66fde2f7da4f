#include "common/methods/varying/sparing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/stratum.h"

namespace strata {
namespace {

// The votes flow for this time for each pixel of the window. A single odd pebble lasts half as
// long.
constexpr float kTimePerWindow = 0.7F;
// An island of texture is believed only if some of it has a vote below this. Lettering on a book
// that lies on a rug is nearly the rug, but nowhere plainly.
constexpr float kPlainVote = 0.25F;
// A window smears a thing by about so many of its σ, so its outline lies within that.
constexpr float kRimWindows = 1.6F;
// A pixel of the rim is compared with so many pixels, up to so many windows away.
constexpr int kComparisons = 128;
constexpr float kComparedWindows = 4.5F;
// Colours are alike within these.
constexpr float kToneTolerance = 0.1F;
constexpr float kHueTolerance = 0.035F;

// From 0 for the texture to 1 for a thing, without specks and holes.
Plane settled_votes(const Strangeness& strangeness, float limit, const Context& context) {
  const Image votes(transform(
      context,
      [limit](float distance) {
        return std::clamp(0.5F + std::log(distance / limit + 1e-6F) / 2, 0.0F, 1.0F);
      },
      strangeness.distance));
  const Plane roof = transform(
      context,
      [](float window) { return static_cast<float>(component_index(kTimePerWindow * window)); },
      strangeness.window);
  LowPasses flow(votes.copy(), {2 * kDraftTolerance}, false, context);
  return std::move(remove_stratum(flow, roof, INFINITY, 0, nullptr, context)[0]);
}

// Gives a vote of 1 to all that cannot be reached from plain texture without crossing a thing.
void drown_islands(Plane& votes) {
  Plane reached(votes.width(), votes.height(), 1);
  std::vector<std::array<int, 2>> front;
  const auto reach = [&](int x, int y, float below) {
    if (!votes.bounds().contains({x, y, 1, 1}) || !(votes.at(x, y) < below) || reached.at(x, y) < 1)
      return;
    reached.at(x, y) = votes.at(x, y);
    front.push_back({x, y});
  };
  for (int y = 0; y < votes.height(); ++y) {
    for (int x = 0; x < votes.width(); ++x) reach(x, y, kPlainVote);
  }
  // Without any, nothing is known of the texture, and nothing is spared.
  if (front.empty()) return votes.fill(0);
  while (!front.empty()) {
    const auto [x, y] = front.back();
    front.pop_back();
    for (const int step : {-1, 1}) {
      reach(x + step, y, 0.5F);
      reach(x, y + step, 0.5F);
    }
  }
  votes = std::move(reached);
}

// How far each pixel is from the nearest one with a vote for the texture, by straight and diagonal
// steps.
Plane depth_inside(const Plane& votes, const Context& context) {
  Plane depth = transform(
      context, [](float vote) { return vote < 0.5F ? 0 : 1e6F; }, votes);
  const int width = depth.width(), height = depth.height();
  for (const int way : {1, -1}) {
    for (int y = way > 0 ? 0 : height - 1; y >= 0 && y < height; y += way) {
      for (int x = way > 0 ? 0 : width - 1; x >= 0 && x < width; x += way) {
        const float straight = std::min(depth.mirrored(x - way, y), depth.mirrored(x, y - way));
        const float diagonal =
            std::min(depth.mirrored(x - 1, y - way), depth.mirrored(x + 1, y - way));
        depth.at(x, y) =
            std::min({depth.at(x, y), straight + 1, diagonal + std::numbers::sqrt2_v<float>});
      }
    }
  }
  return depth;
}

// How much a pixel of the rim looks like the thing's inside rather than the texture outside.
// `depth` is 0 outside, and 1 or more inside.
float likeness_to_thing(const Image& colours, const Plane& depth, int x, int y, float reach) {
  static const auto spiral = [] {
    std::array<std::array<float, 2>, kComparisons> places;
    for (int i = 0; i < kComparisons; ++i) {
      const float radius = std::sqrt((i + 0.5F) / kComparisons);
      const float angle = i * 2 * std::numbers::pi_v<float> * (2 - std::numbers::phi_v<float>);
      places[i] = {radius * std::cos(angle), radius * std::sin(angle)};
    }
    return places;
  }();
  // A side with only a few pixels in reach counts for less.
  std::array<float, 2> alike{}, counts{4, 4};
  for (const auto& [dx, dy] : spiral) {
    const int u = mirror(x + static_cast<int>(reach * dx), depth.width());
    const int v = mirror(y + static_cast<int>(reach * dy), depth.height());
    if (depth.at(u, v) > 0 && depth.at(u, v) < 1) continue;
    const auto off = [&](int c) {
      const Plane& plane = colours[c % colours.channels()];
      return plane.at(u, v) - plane.at(x, y);
    };
    const Colour apart = to_opponent(off(0), off(1), off(2));
    const float far = 1 + apart[0] * apart[0] / (kToneTolerance * kToneTolerance) +
                      (apart[1] * apart[1] + apart[2] * apart[2]) / (kHueTolerance * kHueTolerance);
    const int side = depth.at(u, v) > 0 ? 1 : 0;
    alike[side] += 1 / (far * far);
    ++counts[side];
  }
  return alike[1] / counts[1] / (alike[0] / counts[0] + alike[1] / counts[1] + 1e-20F);
}

}  // namespace

Plane share_of_texture(const Image& picture, const Strangeness& strangeness, float limit,
                       const Context& context) {
  Plane votes = settled_votes(strangeness, limit, context);
  drown_islands(votes);
  const auto doubled = [&](const Plane& plane) {
    return enlarge(plane, 2, picture.bounds(), context, Kernel::kLinear);
  };
  const Plane depth = doubled(transform(
      context, [](float pixels, float window) { return pixels / (kRimWindows * window); },
      depth_inside(votes, context), strangeness.window));
  const Plane window = doubled(strangeness.window);

  const Image colours = gaussian_blur(picture, 0.8F, context);
  Plane thing(depth.width(), depth.height());
  context.for_rows(depth.width() * 8, depth.height(), [&](int y) {
    for (int x = 0; x < depth.width(); ++x) {
      // Colour decides, and depth where it cannot.
      const float deep = std::min(1.0F, depth.at(x, y));
      thing.at(x, y) =
          deep == 0 || deep == 1
              ? deep
              : 0.3F * deep + 0.8F * likeness_to_thing(colours, depth, x, y,
                                                       2 * kComparedWindows * window.at(x, y));
    }
  });
  constexpr float kOutlineWindows = 0.5F, kOutlineSteepness = 4;
  const Image smooth =
      gaussian_blur_by(Image(std::move(thing)),
                       transform(
                           context, [](float own) { return kOutlineWindows * own; }, window),
                       context);
  return transform(
      context,
      [](float value) { return std::clamp(0.5F - kOutlineSteepness * (value - 0.5F), 0.0F, 1.0F); },
      smooth[0]);
}

}  // namespace strata
