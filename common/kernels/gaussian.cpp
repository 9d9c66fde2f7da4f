#include "common/kernels/gaussian.h"

#include <array>
#include <cmath>
#include <span>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/gaussian.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// Convolves with a symmetric kernel. `taps` has the row for each of its weights, from end to end.
void convolve_row(const float* const* taps, std::span<const float> weights, int width, float* to) {
  const int reach = static_cast<int>(weights.size()) - 1, n = lanes();
  const float* const* middle = taps + reach;
  const auto add_tap = [&](int x, int i, Vec sum) HWY_ATTR {
    return hn::MulAdd(hn::Add(load(middle[-i] + x), load(middle[i] + x)), splat(weights[i]), sum);
  };
  const auto centre = [&](int x) HWY_ATTR { return hn::Mul(load(*middle + x), splat(weights[0])); };
  int x = 0;
  // Four chains at once hide the addition's latency.
  for (; x + 3 * n < width; x += 4 * n) {
    Vec a = centre(x), b = centre(x + n), c = centre(x + 2 * n), d = centre(x + 3 * n);
    for (int i = 1; i <= reach; ++i) {
      a = add_tap(x, i, a);
      b = add_tap(x + n, i, b);
      c = add_tap(x + 2 * n, i, c);
      d = add_tap(x + 3 * n, i, d);
    }
    store(a, to + x);
    store(b, to + x + n);
    store(c, to + x + 2 * n);
    store(d, to + x + 3 * n);
  }
  for (; x < width; x += n) {
    Vec sum = centre(x);
    for (int i = 1; i <= reach; ++i) sum = add_tap(x, i, sum);
    store(sum, to + x);
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(convolve_row);

namespace {

// Symmetric weights, from the centre outwards, whose taps lie `spacing` apart.
class Taps {
 public:
  Taps(std::span<const float> weights, int spacing)
      : weights_(weights), spacing_(spacing), rows_(2 * weights.size() - 1) {}

  int reach() const { return static_cast<int>(weights_.size() - 1) * spacing_; }

  // `row_at` gives the values at a distance from the centre.
  template <class RowAt>
  void convolve(RowAt row_at, int width, float* to) {
    for (int i = 0; i < std::ssize(rows_); ++i) rows_[i] = row_at(i * spacing_ - reach());
    HWY_DYNAMIC_DISPATCH(convolve_row)(rows_.data(), weights_, width, to);
  }
  void across(const float* centre, int width, float* to) {
    convolve([centre](int dx) { return centre + dx; }, width, to);
  }

 private:
  std::span<const float> weights_;
  int spacing_;
  std::vector<const float*> rows_;
};

int spacing_for(float sigma) {
  return sigma > 4 ? static_cast<int>(std::lround(std::sqrt(1.5F * sigma))) : 1;
}

std::vector<float> weights_for(float sigma) {
  const int spacing = spacing_for(sigma);
  // The fine taps make a triangle, that is two boxes, which interpolates between the others.
  const double coarse_variance = sigma * sigma - (spacing * spacing - 1) / 6.0;
  const int reach = static_cast<int>(std::ceil(3 * sigma / static_cast<float>(spacing)));
  std::vector<float> weights;
  double total = 0;
  for (int i = 0; i <= reach; ++i) {
    weights.push_back(
        i == 0 ? 1
               : static_cast<float>(std::exp(-std::pow(i * spacing, 2) / (2 * coarse_variance))));
    total += (i == 0 ? 1 : 2) * weights.back();
  }
  for (float& weight : weights) weight = static_cast<float>(weight / total);
  return weights;
}

std::vector<float> triangle_for(int spacing) {
  std::vector<float> triangle(spacing);
  for (int i = 0; i < spacing; ++i)
    triangle[i] = static_cast<float>(spacing - i) / static_cast<float>(spacing * spacing);
  return triangle;
}

// Blurs `part` of `in`, which is mirrored past its borders, into `out` from (x, y) on. That x is a
// multiple of kMaxLanes. It goes row by row, so what lies between its passes stays in the cache.
void blur_part(const View& in, const Rect& part, std::span<const float> weights, int spacing,
               Plane& lines, Plane& ring, Plane& out, int x, int y) {
  const std::vector<float> triangle = triangle_for(spacing);
  Taps wide(weights, spacing), fine(triangle, 1);
  const int near = fine.reach(), margin = wide.reach() + near;
  // The first pass, which is down, starts on a whole vector.
  const int first = std::max(0, part.x - margin) / kMaxLanes * kMaxLanes;
  const int end = std::min(in.width, part.right() + margin), lead = round_up(margin, kMaxLanes);
  lines.reshape(end - first + 2 * lead + kMaxLanes, 2);
  ring.reshape(part.width, 2 * near + 1);
  float* line = lines.row(0) + lead;
  for (int row = -near; row < part.height + near; ++row) {
    wide.convolve([&](int dy) { return in.row(mirror(part.y + row + dy, in.height)) + first; },
                  end - first, line);
    for (int at = part.x - margin; at < 0; ++at) line[at] = line[mirror(at, in.width)];
    for (int at = in.width; at < part.right() + margin; ++at)
      line[at - first] = line[mirror(at, in.width) - first];
    if (near == 0) {
      wide.across(line + (part.x - first), part.width, &out.at(x, y + row));
      continue;
    }
    wide.across(line + (part.x - first - near), part.width + 2 * near, lines.row(1));
    fine.across(lines.row(1) + near, part.width, ring.row((row + near) % ring.height()));
    if (row < near) continue;
    fine.convolve([&](int dy) { return ring.row((row + dy) % ring.height()); }, part.width,
                  &out.at(x, y + row - near));
  }
}

}  // namespace

GaussianFilter::GaussianFilter(float sigma)
    : spacing_(spacing_for(sigma)), weights_(weights_for(sigma)) {}

void GaussianFilter::apply(const View& in, Plane& out) {
  const Rect part = Rect{0, 0, in.width, in.height}.grown(-margin());
  out.reshape(part.width, part.height);
  blur_part(in, part, weights_, spacing_, first_, second_, out, 0, 0);
}

Plane gaussian_blur(const Plane& plane, float sigma, const Context& context) {
  constexpr int kTilePixels = 640;
  const std::vector<float> weights = weights_for(sigma);
  const int spacing = spacing_for(sigma), reach = static_cast<int>(weights.size()) * spacing;
  std::vector<std::array<Plane, 2>> scratch(context.threads());
  Plane out(plane.width(), plane.height());
  for_tiles(plane.bounds(), std::max(kTilePixels, 4 * reach), context,
            [&](const Rect& tile, int worker) {
              blur_part(plane.view(), tile, weights, spacing, scratch[worker][0],
                        scratch[worker][1], out, tile.x, tile.y);
            });
  return out;
}

Image gaussian_blur(const Image& image, float sigma, const Context& context) {
  Image out(0, 0, image.channels());
  for (int c = 0; c < image.channels(); ++c) {
    out[c] = gaussian_blur(image[c], sigma, context.step(c, image.channels()));
  }
  return out;
}

Image gaussian_blur_by(const Image& image, const Plane& sigma, const Context& context) {
  const auto [least, most] = range_of(sigma);
  const Plane octave = transform(
      context, [least = least](float own) { return std::log2(own / least); }, sigma);
  Image out = image_like(image);
  for (Plane& plane : out) plane.fill(0);
  for (int step = 0; least * static_cast<float>(1 << step) < 2 * most; ++step) {
    const auto add = [step](float sum, float value, float own) {
      return sum + value * std::max(0.0F, 1 - std::abs(own - static_cast<float>(step)));
    };
    for (int c = 0; c < image.channels(); ++c) {
      transform_into(out[c], context, add, out[c],
                     gaussian_blur(image[c], least * static_cast<float>(1 << step), context),
                     octave);
    }
  }
  return out;
}

}  // namespace strata
#endif
