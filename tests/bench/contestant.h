// A method of the quality benchmark, with the settings that are searched for it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "common/image/plane.h"

namespace strata {

struct Pair {
  Image image;
  Image truth;
};

struct Score {
  double psnr = 0;
  double least_psnr = 200;
  double ssim = 0;
};

struct Knob {
  const char* name;
  std::vector<double> values;  // In rising order.
  int chosen = static_cast<int>(values.size()) / 2;

  double value() const { return values[chosen]; }
};

struct Contestant {
  std::string name;
  std::vector<Knob> knobs;
  std::function<Image(const Image&, const std::vector<Knob>&)> run;

  Score score(std::span<const Pair> pairs) const;
  // Turns one knob after another for as long as the mean PSNR rises, and returns the best score.
  Score tune(std::span<const Pair> pairs);
  std::string label() const;
};

}  // namespace strata
