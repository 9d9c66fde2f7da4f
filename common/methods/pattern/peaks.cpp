#include "common/methods/pattern/peaks.h"

#include <algorithm>
#include <numeric>

namespace strata {
namespace {

constexpr float kPeakBlurBins = 0.8F;
constexpr float kLeastProminence = 8;
// A peak is the highest within so many bins, and its power lies within so many.
constexpr int kSummitReachBins = 4;
constexpr int kPeakReachBins = 3;
constexpr size_t kMostPeaks = 32;
// Of the strongest peak's amplitude, what the pattern's own frequency has at least.
constexpr float kFundamentalShare = 0.5F;

}  // namespace

std::vector<std::pair<int, int>> summits(const Plane& ratio, float least,
                                         const PeriodRange& range) {
  const int side = ratio.height();
  std::vector<std::pair<int, int>> found;
  for (int v = -side / 2; v < side / 2; ++v) {
    const float* row = ratio.row(v + side / 2);
    for (int u = v > 0 ? 0 : 1; u < ratio.width(); ++u) {
      if (row[u] < least) continue;
      const float period = side / std::hypot(static_cast<float>(u), static_cast<float>(v));
      bool highest = period >= range.shortest && period <= range.longest;
      for (int j = -kSummitReachBins; highest && j <= kSummitReachBins; ++j) {
        for (int i = -kSummitReachBins; i <= kSummitReachBins; ++i)
          highest &= Prominence::at(ratio, u + i, v + j) <= row[u] * 1.0001F;
      }
      if (highest) found.emplace_back(u, v);
    }
  }
  std::ranges::stable_sort(found, std::greater(), [&](const auto& at) {
    return Prominence::at(ratio, at.first, at.second);
  });
  found.resize(std::min(found.size(), kMostPeaks));
  return found;
}

bool lie_outside(const std::vector<Peak>& peaks, const PeriodRange& range) {
  return !peaks.empty() && std::ranges::all_of(peaks, [&](const Peak& peak) {
    return within_range(peak.frequency(), range) < 0.5F;
  });
}

Rect sample_around(const Rect& place, const Rect& bounds) {
  constexpr int kSamplePixels = 448;
  const int width = std::min(kSamplePixels, bounds.width),
            height = std::min(kSamplePixels, bounds.height);
  return {std::clamp(place.x + (place.width - width) / 2, bounds.x, bounds.right() - width),
          std::clamp(place.y + (place.height - height) / 2, bounds.y, bounds.bottom() - height),
          width, height};
}

float fundamental_of(const std::vector<Peak>& peaks) {
  float lowest = 1;
  for (const Peak& peak : peaks) {
    if (peak.amplitude >= kFundamentalShare * peaks[0].amplitude)
      lowest = std::min(lowest, peak.frequency());
  }
  return lowest;
}

PeakFinder::PeakFinder(int side) : side_(side), prominence_(side, kPeakBlurBins) {}

std::vector<Peak> PeakFinder::find(const Image& cell, const PeriodRange& range) {
  cell_ = cell.bounds();
  const std::vector<float> across = tapered_window(cell_.width, cell_.width / 6),
                           down = tapered_window(cell_.height, cell_.height / 6);
  const auto power_of = [](const std::vector<float>& window) {
    return std::inner_product(window.begin(), window.end(), window.begin(), 0.0F);
  };
  window_power_ = power_of(across) * power_of(down) * side_ * side_;
  while (std::ssize(spectra_) < cell.channels()) spectra_.emplace_back(side_);
  for (int c = 0; c < cell.channels(); ++c) {
    double sum = 0;
    for (int y = 0; y < cell_.height; y += 4)
      sum += std::reduce(cell[c].row(y), cell[c].row(y) + cell_.width);
    const auto mean = static_cast<float>(sum / divide_up(cell_.height, 4) / cell_.width);
    for (int y = 0; y < side_; ++y) {
      float* to = spectra_[c].values(y);
      std::fill_n(to, side_, 0.0F);
      if (y >= cell_.height) continue;
      const float* from = cell[c].row(y);
      for (int x = 0, width = cell_.width; x < width; ++x)
        to[x] = (from[x] - mean) * across[x] * down[y];
    }
    spectra_[c].forward();
  }
  prominence_.measure(spectra_);
  std::vector<Peak> peaks;
  for (const auto& [u, v] : summits(prominence_.ratio(), kLeastProminence, range))
    peaks.push_back(peak_at(u, v));
  return peaks;
}

Peak PeakFinder::peak_at(int u, int v) {
  float total = 0, across = 0, down = 0;
  for (int j = -kPeakReachBins; j <= kPeakReachBins; ++j) {
    for (int i = -kPeakReachBins; i <= kPeakReachBins; ++i) {
      const float ratio = Prominence::at(prominence_.ratio(), u + i, v + j);
      const float excess =
          Prominence::at(prominence_.power(), u + i, v + j) * std::max(1e-6F, 1 - 1 / ratio);
      total += excess;
      across += excess * i;
      down += excess * j;
    }
  }
  const float side = u + across / total < 0 ? -side_ : side_;
  // Its opposite has as much again.
  return {(u + across / total) / side, (v + down / total) / side,
          Prominence::at(prominence_.ratio(), u, v), std::sqrt(2 * total / window_power_),
          evenness_at(u, v)};
}

}  // namespace strata
