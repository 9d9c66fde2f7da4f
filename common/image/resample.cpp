#include "common/image/resample.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace strata {
namespace {

double kernel_at(Kernel kernel, double distance) {
  const double d = std::abs(distance);
  if (kernel == Kernel::kLinear) return std::max(0.0, 1 - d);
  if (d < 1) return (1.5 * d - 2.5) * d * d + 1;
  return d < 2 ? ((-0.5 * d + 2.5) * d - 4) * d + 2 : 0;
}

// For each output position, `taps` weights for the input positions from `first` on.
struct Weights {
  Weights(int origin, int start, int size, double step, Kernel kernel) {
    const double width = std::max(step, 1.0);
    const double radius = width * (kernel == Kernel::kLinear ? 1 : 2);
    taps = static_cast<int>(std::ceil(2 * radius));
    for (int i = start; i < start + size; ++i) {
      const double centre = (i + 0.5) * step - 0.5 - origin;
      first.push_back(static_cast<int>(std::floor(centre - radius)) + 1);
      const auto at = [&](int t) { return kernel_at(kernel, (first.back() + t - centre) / width); };
      double total = 0;
      for (int t = 0; t < taps; ++t) total += at(t);
      for (int t = 0; t < taps; ++t) values.push_back(static_cast<float>(at(t) / total));
    }
  }

  int taps;
  std::vector<int> first;
  std::vector<float> values;
};

void resample_row(const float* in, int in_width, const Weights& weights, int width, float* out) {
  const int taps = weights.taps;
  for (int x = 0; x < width; ++x) {
    const float* weight = &weights.values[static_cast<size_t>(x) * taps];
    const int first = weights.first[x];
    float sum = 0;
    if (first < 0 || first + taps > in_width) {
      for (int t = 0; t < taps; ++t) sum += weight[t] * in[mirror(first + t, in_width)];
    } else if (taps == 4) {
      const float* from = in + first;
      sum =
          (weight[0] * from[0] + weight[1] * from[1]) + (weight[2] * from[2] + weight[3] * from[3]);
    } else {
      for (int t = 0; t < taps; ++t) sum += weight[t] * in[first + t];
    }
    out[x] = sum;
  }
}

void resample_column(const Plane& in, const Weights& weights, int y, float* out) {
  const int width = in.width();
  std::fill_n(out, width, 0.0F);
  for (int t = 0; t < weights.taps; ++t) {
    const float weight = weights.values[static_cast<size_t>(y) * weights.taps + t];
    const float* row = in.row(mirror(weights.first[y] + t, in.height()));
    for (int x = 0; x < width; ++x) out[x] += weight * row[x];
  }
}

Plane stretch_part(const Plane& in, const Pin& corner, const Rect& rect, double step_across,
                   double step_down, Kernel kernel, const Context& context) {
  const int width = rect.width, height = rect.height;
  const Weights across(corner.x, rect.x, width, step_across, kernel);
  Weights down(corner.y, rect.y, height, step_down, kernel);
  Plane out(width, height);
  // The pass along the rows does not vectorise, so it runs where there are fewer of them.
  if (step_down >= 1) {
    context.for_rows(in.width(), height, [&](int y) {
      std::vector<float> line(in.width());
      resample_column(in, down, y, line.data());
      resample_row(line.data(), in.width(), across, width, out.row(y));
    });
    return out;
  }
  if (rect.empty()) return out;
  const int top = down.first.front();
  for (int& first : down.first) first -= top;
  Plane wide(width, down.first.back() + down.taps);
  context.quiet().for_rows(width, wide.height(), [&](int y) {
    resample_row(in.row(mirror(top + y, in.height())), in.width(), across, width, wide.row(y));
  });
  context.for_rows(width, height, [&](int y) { resample_column(wide, down, y, out.row(y)); });
  return out;
}

}  // namespace

Plane resample(const Plane& in, int width, int height, double step, Kernel kernel,
               const Context& context) {
  return resample_part(in, {}, {0, 0, width, height}, step, kernel, context);
}

Plane resample_part(const Plane& in, const Pin& corner, const Rect& rect, double step,
                    Kernel kernel, const Context& context) {
  return stretch_part(in, corner, rect, step, step, kernel, context);
}

Plane stretch(const Plane& in, int width, int height, double step_across, double step_down,
              Kernel kernel, const Context& context) {
  return stretch_part(in, {}, {0, 0, width, height}, step_across, step_down, kernel, context);
}

Image resample(const Image& in, int width, int height, double step, Kernel kernel,
               const Context& context) {
  Image out(0, 0, in.channels());
  for (int c = 0; c < in.channels(); ++c) {
    out[c] = resample(in[c], width, height, step, kernel, context.step(c, in.channels()));
  }
  return out;
}

float sample_at(const Plane& plane, float x, float y) {
  const auto left = static_cast<int>(std::floor(x));
  const auto top = static_cast<int>(std::floor(y));
  const float fx = x - static_cast<float>(left);
  const auto along = [&](int row) {
    const float* values = plane.row(mirror(row, plane.height()));
    const float first = values[mirror(left, plane.width())];
    return first + fx * (values[mirror(left + 1, plane.width())] - first);
  };
  const float upper = along(top);
  return upper + (y - static_cast<float>(top)) * (along(top + 1) - upper);
}

float sample_sharply_at(const Plane& plane, float x, float y) {
  constexpr int kPhases = 32;
  static const auto table = [] {
    std::array<std::array<float, 6>, kPhases> phases{};
    for (int phase = 0; phase < kPhases; ++phase) {
      float total = 0;
      for (int t = 0; t < 6; ++t) {
        const double d = std::numbers::pi * (t - 2 - static_cast<double>(phase) / kPhases) + 1e-9;
        total += phases[phase][t] = static_cast<float>(std::sin(d) * std::sin(d / 3) / (d * d));
      }
      for (float& weight : phases[phase]) weight /= total;
    }
    return phases;
  }();
  const auto split = [](float position) {
    const auto fine = static_cast<int>(std::lround(position * kPhases));
    return std::pair{(fine >> 5) - 2, fine & (kPhases - 1)};
  };
  const auto [left, across] = split(x);
  const auto [top, down] = split(y);
  float sum = 0;
  for (int v = 0; v < 6; ++v) {
    const float* row = plane.row(mirror(top + v, plane.height()));
    float line = 0;
    for (int u = 0; u < 6; ++u) line += table[across][u] * row[mirror(left + u, plane.width())];
    sum += table[down][v] * line;
  }
  return sum;
}

}  // namespace strata
