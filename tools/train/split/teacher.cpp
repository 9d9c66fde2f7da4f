#include "tools/train/split/teacher.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <sstream>
#include <vector>

#include "common/base/error.h"
#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata::train {
namespace {

// Amplitudes of the finest detail. Below the first is rounding; in a picture of things, above the
// second is never a surface; and above the third, a surface must be very even to be trusted.
constexpr float kLeastUsual = 0.001F;
constexpr float kMostUsualOfThings = 0.005F;
constexpr float kBoldUsual = 0.015F;

float ramp(float value, float low, float high) {
  const float t = std::clamp((value - low) / (high - low), 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

Plane blur(const Plane& plane, float sigma) { return gaussian_blur(plane, sigma, Context()); }

// The largest value that a whole square around each pixel reaches.
Plane opened(const Plane& plane, int side) {
  WindowFilter window;
  Plane least, most;
  window.min(crop(plane, plane.bounds().grown(side - 1)).view(), side, least);
  window.max(least.view(), side, most);
  return most;
}

// One pass of a 3×3 bilateral filter whose taps lie `step` apart.
Image smooth(const Image& values, const Image& guide, const Plane& range, const Plane& segments,
             int step) {
  const int width = values.width();
  const Rect padded = values.bounds().grown(step);
  const Image far_values = crop(values, padded), far_guide = crop(guide, padded);
  const Plane far_range = crop(range, padded), far_segments = crop(segments, padded);
  Image out = values.copy();
  std::vector<float> weights(width);
  for (int y = 0; y < values.height(); ++y) {
    for (const int tap : {0, 1, 2, 3, 5, 6, 7, 8}) {
      const auto far = [&](const Plane& plane) {
        return plane.row(y + tap / 3 * step) + tap % 3 * step;
      };
      std::ranges::fill(weights, 0.0F);
      for (int c = 0; c < 3; ++c) {
        const float *a = guide[c].row(y), *b = far(far_guide[c]);
        for (int x = 0; x < width; ++x) weights[x] += (a[x] - b[x]) * (a[x] - b[x]);
      }
      const float *own_range = range.row(y), *other_range = far(far_range);
      const float *own_segment = segments.row(y), *other_segment = far(far_segments);
      const float spatial = tap % 2 == 1 ? 0.125F : 0.0625F;
      for (int x = 0; x < width; ++x) {
        // Its fourth power is near a Gaussian, and quicker.
        const float root = std::max(0.0F, 1 - weights[x] / (28 * own_range[x] * other_range[x]));
        weights[x] = (own_segment[x] == other_segment[x] ? spatial : 0) * root * root * root * root;
      }
      for (int c = 0; c < 3; ++c) {
        const float *a = values[c].row(y), *b = far(far_values[c]);
        float* to = out[c].row(y);
        for (int x = 0; x < width; ++x) to[x] += weights[x] * (b[x] - a[x]);
      }
    }
  }
  return out;
}

// The steps for a limit of 24 pixels, scaled to this one.
std::vector<int> steps_for(std::initializer_list<int> usual, float limit) {
  std::vector<int> steps;
  for (const int step : usual) {
    if (const auto scaled = static_cast<int>(std::lround(step * limit / 24)); scaled > 0)
      steps.push_back(scaled);
  }
  return steps;
}

}  // namespace

std::map<std::string, Subject> read_subjects(const std::filesystem::path& file) {
  const std::map<std::string, Subject> words{
      {"things", Subject::kThings}, {"surfaces", Subject::kSurfaces}, {"faces", Subject::kFaces}};
  std::ifstream lines(file);
  if (!lines) throw Error("cannot read " + file.string());
  std::map<std::string, Subject> subjects;
  for (std::string line, word, name; std::getline(lines, line);) {
    std::istringstream fields(line);
    if (!(fields >> word) || word.starts_with('#')) continue;
    while (fields >> name) subjects[name] = words.at(word);
  }
  return subjects;
}

Lesson teach(const Image& photo, const Plane* segments, Subject subject, float limit,
             float strength) {
  const Context context;
  const Plane regions =
      segments != nullptr ? segments->copy() : Plane(photo.width(), photo.height(), 0);
  Plane energy(photo.width(), photo.height(), 1e-7F);
  for (const Plane& plane : photo) {
    Plane detail = transform(context, std::minus(), plane, blur(plane, std::min(1.5F, limit / 8)));
    transform_into(
        energy, context, [](float sum, float a, float b) { return sum + (a - b) * (a - b) / 3; },
        energy, detail, blur(detail, 2));
  }
  const auto root = [](float value) { return std::sqrt(value); };
  const Plane near = transform(context, root, blur(energy, 1.5F));
  const Plane wide = transform(context, root, blur(energy, 3));
  const float most = subject == Subject::kThings ? kMostUsualOfThings : 1;
  const Plane usual = transform(
      context, [=](float value) { return std::clamp(value, kLeastUsual, most); },
      blur(opened(wide, static_cast<int>(22 + limit * (subject == Subject::kFaces ? 1.3F : 1))),
           1.5F));

  const float lenience =
      std::exp2(1.6F * (strength - 0.5F)) * (subject == Subject::kSurfaces ? 1.5F : 1);
  Plane range = transform(
      context, [=](float value) { return std::min(0.5F, 5.5F * lenience * value); }, usual);
  Image calm = photo.copy();
  for (const int step : steps_for({1, 1, 2, 2, 3, 4, 5, 6, 3, 1}, limit))
    calm = smooth(calm, calm, range, regions, step);
  // Smoothing also flattens shading, which goes back.
  const Image taken = difference(photo, calm, context);
  transform_into(
      range, context, [](float value) { return value / 2 + 0.01F; }, range);
  Image shading = taken.copy();
  for (const int step : steps_for({2, 3, 5, 6, 6, 3, 1}, limit))
    shading = smooth(shading, calm, range, regions, step);

  const auto octaves_over = [=](float own, float around) {
    return std::log2(own / around / lenience);
  };
  const Plane standing = blur(transform(context, octaves_over, near, usual), 1);
  const Plane unevenness = transform(context, octaves_over, wide, usual);
  Lesson lesson{image_like(photo)};
  for (int c = 0; c < 3; ++c) {
    transform_into(
        lesson.structure[c], context,
        [](float own, float all, float slow, float out) {
          return own - (all - slow) * (1 - ramp(out, 1.6F, 2.8F));
        },
        photo[c], taken[c], shading[c], standing);
  }
  const bool trusted = subject == Subject::kSurfaces;
  lesson.sureness = transform(
      context,
      [=](float out, float nearby, float around, float level) {
        const float doubt =
            trusted ? 0 : ramp(level, kBoldUsual / 2, kBoldUsual) * ramp(around, 0.45F, 0.85F);
        return std::max((1 - ramp(nearby, 0.85F, 1.4F)) * (1 - doubt),
                        trusted ? ramp(out, 2.6F, 3.4F) : ramp(out, 1.9F, 2.7F));
      },
      standing, blur(unevenness, 3), blur(unevenness, 8), usual);
  return lesson;
}

}  // namespace strata::train
