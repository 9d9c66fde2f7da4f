#include "common/methods/repair/search.h"

#include <cmath>
#include <numeric>
#include <optional>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata {
namespace {

// So much of two patches' difference in mean colour is made up for, and so not held against them.
// With all of it, any surface would do.
constexpr float kShiftedShare = 0.6F;
// What a filled pixel counts for beside a known one.
constexpr float kHoleWeight = 0.5F;
// A patch counts this much less for each pixel that it lies deeper, so the rim leads.
constexpr float kDepthDecay = 1.2F;
// A place that is copied twice costs this share more. With none, the hole shows repeats.
constexpr float kRepeatToll = 0.1F;
// Attempts are compared at the first octave that has so many targets, and the best carries on.
constexpr int kAttempts = 6, kJudgedTargets = 1000;
// An octave gets about so many searches for a patch, within those numbers of rounds.
constexpr int kSearchesPerOctave = 40'000, kLeastRounds = 2, kMostRounds = 10;
// Targets are shared out among threads in runs of this length.
constexpr int kRunTargets = 2048;
// The square of a difference that nobody sees.
constexpr float kUnseenCost = 1e-6F;

int rounds_for(const Octave& octave) {
  return std::clamp(kSearchesPerOctave / static_cast<int>(octave.targets.size()), kLeastRounds,
                    kMostRounds);
}

// SplitMix64.
uint64_t mixed(uint64_t value) {
  value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
  value = (value ^ value >> 27) * 0x94D049BB133111EB;
  return value ^ value >> 31;
}

}  // namespace

// Looks for one target's source after another's.
class Filling::Searcher {
 public:
  Searcher(const Filling& filling, uint64_t stream)
      : filling_(filling),
        octave_(*filling.octave_),
        state_(mixed(mixed(filling.seed_) + stream)) {}

  // From 0 to count − 1.
  int below(size_t count) {
    return static_cast<int>((mixed(state_ += 0x9E3779B97F4A7C15) >> 32) * count >> 32);
  }
  Pin any_source() { return octave_.sources[below(octave_.sources.size())]; }

  void start(int target, const Pin& source) {
    middle_ = octave_.targets[target];
    corner_ = octave_.index(middle_.x - kRepairRadius, middle_.y - kRepairRadius);
    float weight = 1e-6F;
    for (int y = 0; y < kRepairSide; ++y) {
      const float* row = &filling_.weights_[corner_ + y * octave_.width()];
      weight = std::accumulate(row, row + kRepairSide, weight);
    }
    per_weight_ = 1 / weight;
    best_ = {.source = source};
    least_ = INFINITY;
    judge(source);
  }

  void consider(const Pin& source) {
    if (source != best_.source && octave_.gives(source.x, source.y)) judge(source);
  }
  // The source that lies from this target as another's does from that.
  void consider_like(int other, const Match& match) {
    const Pin& from = octave_.targets[other];
    consider({match.source.x + middle_.x - from.x, match.source.y + middle_.y - from.y});
  }
  void look_around(int reach) {
    for (; reach >= 1; reach /= 2) {
      const int dx = below(2 * reach + 1) - reach, dy = below(2 * reach + 1) - reach;
      consider({best_.source.x + dx, best_.source.y + dy});
    }
  }

  const Match& best() const { return best_; }

 private:
  void judge(const Pin& source) {
    PatchDifference difference;
    compare_(&filling_.traits_[corner_], &filling_.weights_[corner_],
             &octave_.traits[octave_.index(source.x - kRepairRadius, source.y - kRepairRadius)],
             octave_.width(), difference);
    Match match{source,
                per_weight_ * std::reduce(difference.squares.begin(), difference.squares.end())};
    for (size_t c = 0; c < match.shift.size(); ++c) {
      const float mean = per_weight_ * difference.sums[c];
      match.shift[c] = kShiftedShare * mean;
      match.cost -= match.shift[c] * mean;
    }
    match.cost = std::max(0.0F, match.cost) + kUnseenCost;
    const float cost = match.cost * filling_.tolls_.at(source.x, source.y);
    if (cost >= least_) return;
    least_ = cost;
    best_ = match;
  }

  const Filling& filling_;
  const Octave& octave_;
  const PatchComparison compare_ = patch_comparison();
  uint64_t state_;
  Pin middle_;
  int corner_ = 0;
  float per_weight_ = 0;
  Match best_;
  float least_ = 0;
};

Filling::Filling(const Octave& octave, uint64_t seed)
    : octave_(&octave),
      seed_(seed),
      traits_(octave.traits),
      weights_(traits_.size()),
      matches_(octave.targets.size()),
      tolls_(octave.width(), octave.height(), 1) {
  for (int y = 0; y < octave.height(); ++y) {
    for (int x = 0; x < octave.width(); ++x) {
      weights_[octave.index(x, y)] = octave.known.at(x, y) + kHoleWeight * octave.hole.at(x, y);
      if (octave.hole.at(x, y) > 0) hole_.push_back({x, y});
    }
  }
}

// The smooth continuation counts from the start, so that shading crosses the hole and no far thing
// that happens to fit the rim is drawn in.
Filling Filling::grown(const Octave& octave, uint64_t seed) {
  Filling filling(octave, seed);
  constexpr int kFirstGuesses = 24;
  const auto ring_of = [&octave](const Pin& pixel) {
    return std::ceil(std::min(octave.depth.at(pixel.x, pixel.y), 1e6F));
  };
  std::vector<int> order(octave.targets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int target) { return ring_of(octave.targets[target]); });
  Pins waiting = filling.hole_;
  std::ranges::stable_sort(waiting, {}, ring_of);

  Searcher searcher(filling, 0);
  std::vector<float> votes(order.size());
  auto filled = waiting.begin();
  for (size_t i = 0; i < order.size(); ++i) {
    const Pin& middle = octave.targets[order[i]];
    searcher.start(order[i], searcher.any_source());
    for (int y = middle.y - 1; y <= middle.y + 1; ++y) {
      for (int x = middle.x - 1; x <= middle.x + 1; ++x) {
        const int other = octave.target_at[octave.index(x, y)];
        if (other >= 0 && votes[other] > 0) searcher.consider_like(other, filling.matches_[other]);
      }
    }
    for (int guess = 0; guess < kFirstGuesses; ++guess) searcher.consider(searcher.any_source());
    searcher.look_around(kRepairSide);
    filling.matches_[order[i]] = searcher.best();
    votes[order[i]] = filling.vote_of(order[i]);
    const float next = i + 1 < order.size() ? ring_of(octave.targets[order[i + 1]]) : INFINITY;
    for (; filled != waiting.end() && ring_of(*filled) < next; ++filled)
      filling.vote(*filled, votes);
  }
  return filling;
}

Filling::Filling(const Octave& octave, const Filling& coarser, const Context& context)
    : Filling(octave, mixed(coarser.seed_ + 1)) {
  const Octave& half = coarser.octave();
  Searcher searcher(*this, 0);
  for (size_t i = 0; i < matches_.size(); ++i) {
    const Pin& middle = octave.targets[i];
    const Pin above{std::clamp(middle.x / 2, kRepairRadius, half.width() - 1 - kRepairRadius),
                    std::clamp(middle.y / 2, kRepairRadius, half.height() - 1 - kRepairRadius)};
    Match& match = matches_[i] = coarser.matches_[half.target_at[half.index(above.x, above.y)]];
    match.source = {middle.x + 2 * (match.source.x - above.x),
                    middle.y + 2 * (match.source.y - above.y)};
    if (!octave.gives(match.source.x, match.source.y))
      match = {.source = searcher.any_source(), .cost = 1e3F * match.cost};
  }
  vote(context);
}

void Filling::count_uses() {
  tolls_.fill(0);
  for (const Match& match : matches_) ++tolls_.at(match.source.x, match.source.y);
  tolls_ = transform(
      Context(), [](float uses) { return 1 + kRepeatToll * std::max(0.0F, uses - 1); },
      gaussian_blur(tolls_, kRepairRadius / 2.0F, Context()));
}

void Filling::search(const Context& context) {
  const Octave& octave = *octave_;
  const int count = static_cast<int>(matches_.size()), way = ++round_ % 2 == 0 ? -1 : 1;
  const std::vector<Match> before = matches_;
  context.for_each(divide_up(count, kRunTargets), [&](int run, int /*worker*/) {
    const int first = run * kRunTargets, end = std::min(count, first + kRunTargets);
    Searcher searcher(*this, uint64_t{1} * round_ << 32 | run);
    for (int i = way > 0 ? first : end - 1; i >= first && i < end; i += way) {
      const Pin& middle = octave.targets[i];
      searcher.start(i, before[i].source);
      for (const int other : {octave.target_at[octave.index(middle.x - way, middle.y)],
                              octave.target_at[octave.index(middle.x, middle.y - way)]}) {
        if (other >= 0)
          searcher.consider_like(other,
                                 other >= first && other < end ? matches_[other] : before[other]);
      }
      // The offsets that many patches share continue a regular pattern (He and Sun 2012).
      const int other = searcher.below(count);
      searcher.consider_like(other, before[other]);
      searcher.consider(searcher.any_source());
      searcher.look_around(2 * kRepairSide);
      matches_[i] = searcher.best();
    }
  });
}

float Filling::vote_of(int target) const {
  // Deeper than this, the rim's patches are out of reach anyway.
  constexpr float kDeepest = 60;
  const Pin& middle = octave_->targets[target];
  const float cost = matches_[target].cost;
  return std::pow(kDepthDecay, -std::min(kDeepest, octave_->depth.at(middle.x, middle.y))) /
         std::sqrt(cost);
}

void Filling::vote(const Pin& pixel, std::span<const float> votes) {
  const Octave& octave = *octave_;
  const Rect around =
      Rect{pixel.x, pixel.y, 1, 1}.grown(kRepairRadius).intersection(octave.known.bounds());
  PixelTraits sums{};
  std::array<float, 3> shifts{};
  float total = 0;
  for (int y = around.y; y < around.bottom(); ++y) {
    for (int x = around.x; x < around.right(); ++x) {
      const int target = octave.target_at[octave.index(x, y)];
      if (target < 0 || votes[target] == 0) continue;
      const Match& match = matches_[target];
      const PixelTraits& given =
          octave.traits[octave.index(match.source.x + pixel.x - x, match.source.y + pixel.y - y)];
      const float weight = votes[target];
      for (size_t c = 0; c < sums.size(); ++c) sums[c] += weight * given[c];
      for (size_t c = 0; c < shifts.size(); ++c) shifts[c] += weight * match.shift[c];
      total += weight;
    }
  }
  for (size_t c = 0; total > 0 && c < sums.size(); ++c)
    traits_[octave.index(pixel.x, pixel.y)][c] =
        (sums[c] + (c < shifts.size() ? shifts[c] : 0)) / total;
}

void Filling::vote(const Context& context) {
  std::vector<float> votes(matches_.size());
  for (size_t i = 0; i < votes.size(); ++i) votes[i] = vote_of(static_cast<int>(i));
  const int count = static_cast<int>(hole_.size());
  context.for_each(divide_up(count, kRunTargets), [&](int run, int /*worker*/) {
    for (int i = run * kRunTargets; i < std::min(count, (run + 1) * kRunTargets); ++i)
      vote(hole_[i], votes);
  });
}

void Filling::improve(int rounds, const Context& context) {
  for (int round = 0; round < rounds; ++round) {
    count_uses();
    search(context.step(round, rounds));
    vote(context.quiet());
  }
}

double Filling::misfit() const {
  double sum = 0;
  for (const Match& match : matches_)
    sum += std::sqrt(match.cost * tolls_.at(match.source.x, match.source.y));
  return sum;
}

Filling fill_hole(std::span<const Octave> octaves, uint64_t seed, const Context& context) {
  const int coarsest = static_cast<int>(octaves.size()) - 1;
  int judged = coarsest;
  while (judged > 0 && std::ssize(octaves[judged].targets) < kJudgedTargets) --judged;
  const auto carry_on = [&](Filling filling, int from, int to, const Context& inner) {
    for (int octave = from - 1; octave >= to; --octave) {
      // Each octave has four times the work of the one before.
      const double done = std::ldexp(1.0, 2 * (to - octave));
      filling = Filling(octaves[octave], filling, inner.quiet());
      filling.improve(rounds_for(octaves[octave]), inner.part(done / 4, done));
    }
    return filling;
  };

  // A hole that a patch spans has nothing to be unsure of.
  std::vector<std::optional<Filling>> attempts(coarsest == 0 ? 1 : kAttempts);
  context.part(0, 0.2).for_each(static_cast<int>(attempts.size()), [&](int index, int /*worker*/) {
    // Some start an octave finer, where a fine pattern still shows.
    const int first = std::max(judged, coarsest - index % 2);
    Filling filling = Filling::grown(octaves[first], mixed(seed) + index);
    filling.improve(rounds_for(octaves[first]), context.serial());
    attempts[index] = carry_on(std::move(filling), first, judged, context.serial());
  });
  const auto best =
      std::ranges::min_element(attempts, {}, [](const auto& one) { return one->misfit(); });
  return carry_on(std::move(**best), judged, 0, context.part(0.2, 1));
}

}  // namespace strata
