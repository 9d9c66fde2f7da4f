#include "tests/bench/contestant.h"

#include <algorithm>
#include <set>

#include "common/base/text.h"
#include "tools/lab/metrics.h"

namespace strata {

Score Contestant::score(std::span<const Pair> pairs) const {
  Score mean;
  for (const Pair& pair : pairs) {
    const Image result = run(pair.image, knobs);
    const double psnr = lab::psnr(result, pair.truth);
    mean.psnr += psnr / static_cast<double>(pairs.size());
    mean.least_psnr = std::min(mean.least_psnr, psnr);
    mean.ssim += lab::ssim(result, pair.truth) / static_cast<double>(pairs.size());
  }
  return mean;
}

Score Contestant::tune(std::span<const Pair> pairs) {
  Score best = score(pairs);
  std::set<std::string> tried{label()};
  const auto improves = [&](Knob& knob, int step) {
    knob.chosen += step;
    if (knob.chosen >= 0 && knob.chosen < std::ssize(knob.values) && tried.insert(label()).second) {
      if (const Score next = score(pairs); next.psnr > best.psnr) {
        best = next;
        return true;
      }
    }
    knob.chosen -= step;
    return false;
  };
  for (bool moved = true; moved;) {
    moved = false;
    for (Knob& knob : knobs) moved |= improves(knob, -1) || improves(knob, 1);
  }
  return best;
}

std::string Contestant::label() const {
  std::string text = name;
  for (const Knob& knob : knobs) text += format(", %s %g", knob.name, knob.value());
  return text;
}

}  // namespace strata
