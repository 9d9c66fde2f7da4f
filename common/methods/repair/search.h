// Fills a hole so that each patch that reaches into it is like one that may be copied (Wexler,
// Shechtman and Irani 2007), finding those by PatchMatch (Barnes et al. 2009).
#pragma once

#include <cstdint>
#include <span>

#include "common/methods/repair/canvas.h"

namespace strata {

// The state of that at one octave.
class Filling {
 public:
  struct Match {
    Pin source;
    float cost = 0;
    std::array<float, 3> shift{};  // What the source's colour lacks.
  };

  // Grows inwards from the hole's rim.
  static Filling grown(const Octave& octave, uint64_t seed);
  // Carries on from the octave before.
  Filling(const Octave& octave, const Filling& coarser, const Context& context);

  // Searches, and takes the mean of the patches that were found, so many times.
  void improve(int rounds, const Context& context);
  // How unlike their sources the patches are, in all.
  double misfit() const;

  const Octave& octave() const { return *octave_; }
  const std::vector<PixelTraits>& traits() const { return traits_; }
  const std::vector<Match>& matches() const { return matches_; }  // One for each target.

 private:
  class Searcher;

  Filling(const Octave& octave, uint64_t seed);
  void search(const Context& context);
  void count_uses();
  // Over the targets that `votes` gives a weight.
  void vote(const Pin& pixel, std::span<const float> votes);
  void vote(const Context& context);
  float vote_of(int target) const;

  const Octave* octave_;
  uint64_t seed_;
  int round_ = 0;
  std::vector<PixelTraits> traits_;
  std::vector<float> weights_;
  Pins hole_;
  std::vector<Match> matches_;
  Plane tolls_;  // For each source, what its cost is multiplied by.
};

// The best of a few attempts, at the finest octave.
Filling fill_hole(std::span<const Octave> octaves, uint64_t seed, const Context& context);

}  // namespace strata
