#include "common/methods/donation/donor_match.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "common/image/resample.h"
#include "common/methods/donation/unfit_donor.h"

namespace strata {
namespace {

constexpr int kSpacing = kPieceSide / 2;
constexpr int kProposals = 6;  // From one donor, for a piece.
constexpr int kSeeds = 6;      // Pieces that search much harder, to find a true counterpart.
constexpr int kSeedProposals = 150;
constexpr size_t kShortlist = 8;
// These are in correlation. One donor for all looks better, unless another is clearly closer.
constexpr float kSameDonorBonus = 0.2F;
constexpr float kRepeatCost = 0.3F;
// A repeat catches the eye up to so many pieces away.
constexpr int kRepeatPieces = 6;

class Matcher {
 public:
  Matcher(const Expectation& target, std::span<const DonorSheet> sheets, const Context& context)
      : target_(target),
        guide_{target.looks.band.copy(), target.evidence.copy()},
        columns_(divide_up(guide_.band.width() - 1, kSpacing) + 1),
        rows_(divide_up(guide_.band.height() - 1, kSpacing) + 1),
        grid_(static_cast<size_t>(columns_) * rows_, -1) {
    for (const DonorSheet& sheet : sheets) {
      donors_.emplace_back(
          sheet, context.step(static_cast<int>(donors_.size()), static_cast<int>(sheets.size())));
    }
    for (int place = 0; place < std::ssize(grid_); ++place) {
      // Past the border, a piece's counterpart would lie outside a donor with the same frame.
      const Rect centre{std::min(place % columns_ * kSpacing, guide_.band.width() - 1),
                        std::min(place / columns_ * kSpacing, guide_.band.height() - 1), 1, 1};
      const Rect box = centre.grown(kSpacing - 1).intersection(guide_.band.bounds());
      const auto covered = [&](int y) {
        const float* row = target.coverage.row(y);
        return std::any_of(row + box.x, row + box.right(), [](float value) { return value > 0; });
      };
      int y = box.y;
      while (y < box.bottom() && !covered(y)) ++y;
      if (y == box.bottom()) continue;
      grid_[place] = count();
      cells_.push_back({centre.x, centre.y});
    }
    const PieceLooks looks(target.looks, context.quiet());
    context.quiet().for_each(count(), [&](int i, int /*worker*/) {
      cells_[i].look = looks.at(cells_[i].x, cells_[i].y);
    });
  }

  void search(const Context& context) {
    // The seeds are spread among the pieces that lie well inside the target.
    std::vector<int> inner;
    for (int i = 0; i < count(); ++i) {
      if (target_.coverage.mirrored(cells_[i].x, cells_[i].y) > 0.9F) inner.push_back(i);
    }
    for (int i = 0; i < kSeeds && !inner.empty(); ++i)
      seeds_.push_back(inner[(2 * i + 1) * inner.size() / (2 * size_t{kSeeds})]);

    // With many pieces, each looks at a share of the places, and gets the rest from its neighbours.
    const int stride = std::min(31, count() / 300 | 1);
    context.for_each(count(), [&](int i, int /*worker*/) {
      Cell& cell = cells_[i];
      const bool seed = std::ranges::count(seeds_, i) > 0;
      const Judge judge = judge_of(cell);
      for (int donor = 0; donor < std::ssize(donors_); ++donor) {
        for (const Pose& pose :
             judge.propose(donor, seed ? kSeedProposals : kProposals, seed ? 1 : stride, i))
          offer(judge.refine(judge.judge(pose), 2, seed ? 1 : 2), cell);
      }
      offer(judge.refine(cell.best(), 0.5F, seed ? 0.06F : 0.5F), cell);
    });
  }

  // Each piece tries to carry on from the seeds, and from its neighbours `jump` pieces away.
  void propagate(int jump, const Context& context) {
    std::vector<float> totals(donors_.size());
    std::vector<Pose> before;
    for (const Cell& cell : cells_) {
      before.push_back(cell.best().pose);
      if (before.back().donor >= 0) totals[before.back().donor] += std::exp(3 * cell.best().score);
    }
    favourite_ = static_cast<int>(std::ranges::max_element(totals) - totals.begin());

    context.for_each(count(), [&](int i, int /*worker*/) {
      Cell& cell = cells_[i];
      const Judge judge = judge_of(cell);
      std::vector<int> others = neighbours(cell, jump);
      others.insert(others.end(), seeds_.begin(), seeds_.end());
      Fit best;
      for (const int other : others) {
        if (before[other].donor < 0) continue;
        const Fit fit = judge.judge(carried(before[other], cells_[other], cell));
        if (worth(fit) > worth(best)) best = fit;
      }
      offer(judge.refine(best, 1, jump == 1 ? 0.12F : 0.25F), cell);
    });
  }

  // Takes the pieces one by one, from the border inwards. Each avoids the places that those near it
  // have taken; and under flat paint it has to agree with them, for want of anything else.
  std::vector<Piece> settle(const Context& context) {
    std::vector<Piece> pieces;
    for (const int i : inward_order()) {
      context.checkpoint(static_cast<double>(pieces.size()) / count());
      Cell& cell = cells_[i];
      const Judge judge = judge_of(cell);
      std::vector<Fit> fits = cell.shortlist;
      if (judge.evidence() < 0.9F) {
        for (Fit& fit : fits) fit = judge.refine(judge.judge(fit.pose), 2, 0.5F);
        for (const int other : neighbours(cell, 1)) {
          if (cells_[other].settled.donor >= 0)
            fits.push_back(judge.judge(carried(cells_[other].settled, cells_[other], cell)));
        }
      }
      std::erase_if(fits, [](const Fit& fit) { return fit.pose.donor < 0; });
      if (fits.empty()) continue;
      const Fit best = std::ranges::max(fits, {}, [&](const Fit& fit) {
        return worth(fit) - kRepeatCost * repeats(cell, fit.pose);
      });
      cell.settled = best.pose;
      pieces.push_back({cell.x, cell.y, best});
      if (judge.evidence() < 1) paint(cell);
    }
    if (pieces.empty() && !cells_.empty()) throw UnfitDonor(UnfitDonor::Cause::kTooFewRepeats);
    return pieces;
  }

 private:
  struct Cell {
    int x, y;
    PieceLook look;
    std::vector<Fit> shortlist;  // The best first, and each at another place.
    Pose settled;

    Fit best() const { return shortlist.empty() ? Fit() : shortlist.front(); }
  };

  int count() const { return static_cast<int>(cells_.size()); }
  Judge judge_of(const Cell& cell) const {
    return {target_, guide_, cell.look, cell.x, cell.y, donors_};
  }
  static Pose carried(const Pose& pose, const Cell& from, const Cell& to) {
    return pose.moved(static_cast<float>(to.x - from.x), static_cast<float>(to.y - from.y));
  }
  // From 1 for one place to 0 for two that are as far apart as neighbouring pieces.
  static float overlap(const Pose& a, const Pose& b) {
    const float dx = a.x - b.x, dy = a.y - b.y;
    return a.donor == b.donor ? std::max(0.0F, 1 - (dx * dx + dy * dy) / (kSpacing * kSpacing)) : 0;
  }
  float worth(const Fit& fit) const {
    return fit.score + (fit.pose.donor == favourite_ ? kSameDonorBonus : 0);
  }

  // Or −1.
  int cell_beside(const Cell& cell, int across, int down) const {
    const Rect place{divide_up(cell.x, kSpacing) + across, divide_up(cell.y, kSpacing) + down, 1,
                     1};
    return Rect{0, 0, columns_, rows_}.contains(place) ? grid_[place.y * columns_ + place.x] : -1;
  }
  std::vector<int> neighbours(const Cell& cell, int jump) const {
    std::vector<int> all{cell_beside(cell, -jump, 0), cell_beside(cell, jump, 0),
                         cell_beside(cell, 0, -jump), cell_beside(cell, 0, jump)};
    std::erase(all, -1);
    return all;
  }

  void offer(const Fit& fit, Cell& cell) const {
    if (fit.pose.donor < 0) return;
    std::vector<Fit>& list = cell.shortlist;
    const auto same = [&](const Fit& other) { return overlap(fit.pose, other.pose) > 0.7F; };
    if (std::ranges::any_of(list,
                            [&](const Fit& one) { return same(one) && one.score >= fit.score; }))
      return;
    std::erase_if(list, same);
    list.push_back(fit);
    std::ranges::stable_sort(list, std::greater(), [this](const Fit& one) { return worth(one); });
    list.resize(std::min(list.size(), kShortlist));
  }

  std::vector<int> inward_order() const {
    std::vector<int> order;
    std::vector<bool> taken(cells_.size());
    const auto take = [&](int i) {
      if (!taken[i]) order.push_back(i);
      taken[i] = true;
    };
    for (int i = 0; i < count(); ++i) {
      if (target_.evidence.mirrored(cells_[i].x, cells_[i].y) > 0.5F) take(i);
    }
    for (int next = 0, unreached = 0; next < count(); ++next) {
      while (next == std::ssize(order)) take(unreached++);
      for (const int other : neighbours(cells_[order[next]], 1)) take(other);
    }
    return order;
  }

  float repeats(const Cell& cell, const Pose& pose) const {
    float sum = 0;
    for (int down = -kRepeatPieces; down <= kRepeatPieces; ++down) {
      for (int across = -kRepeatPieces; across <= kRepeatPieces; ++across) {
        if (const int other = cell_beside(cell, across, down); other >= 0)
          sum += overlap(pose, cells_[other].settled);
      }
    }
    return sum;
  }

  void paint(const Cell& cell) {
    const Rect box = Rect{cell.x, cell.y, 1, 1}.grown(kSpacing).intersection(guide_.band.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        if (guide_.weight.at(x, y) > 0.5F) continue;
        const Pose at = carried(cell.settled, cell, {x, y});
        guide_.band.at(x, y) = sample_at(donors_[at.donor].sheet.looks.band, at.x, at.y);
        guide_.weight.at(x, y) = 1;
      }
    }
  }

  const Expectation& target_;
  Guide guide_;
  std::vector<Donor> donors_;
  int columns_;
  int rows_;
  std::vector<int> grid_;  // Each place's cell, or −1.
  std::vector<Cell> cells_;
  std::vector<int> seeds_;
  int favourite_ = -2;
};

}  // namespace

std::vector<Piece> match_pieces(const Expectation& target, std::span<const DonorSheet> donors,
                                const Context& context) {
  Matcher matcher(target, donors, context.part(0, 0.3));
  matcher.search(context.part(0.3, 0.7));
  constexpr std::array kJumps{4, 2, 1, 1};
  for (int i = 0; i < std::ssize(kJumps); ++i)
    matcher.propagate(kJumps[i], context.part(0.7, 0.9).step(i, kJumps.size()));
  return matcher.settle(context.part(0.9, 1));
}

}  // namespace strata
