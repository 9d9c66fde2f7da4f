#include "common/spectral/donor_match.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr int kSpacing = kPieceSide / 2;
constexpr int kMostPlaces = 4000;  // In one donor.
constexpr int kProposals = 4;      // From one donor, for a piece.
constexpr int kSeeds = 6;          // Pieces that search much harder, to find a true counterpart.
constexpr int kSeedProposals = 150;
constexpr float kDescriptorWeight = 2.5F;
constexpr float kMisfitWeight = 8;
constexpr float kSameDonorBonus = 0.2F;

// Without the shading, which says nothing of the texture.
Plane band_of(const Plane& plane, const Context& context) {
  return transform(context, std::minus(), plane, gaussian_blur(plane, 3, context));
}

// A donor, with descriptors on a grid of the places where a piece fits.
class Donor {
 public:
  Donor(const Sheet& sheet, const Context& context)
      : band(band_of(sheet.plane, context.quiet())), misfit(sheet.misfit) {
    constexpr int kRoom = kPieceSide * 3 / 4 + 1;
    // Past a donor's own border lies its mirror image, which serves as well.
    WindowFilter().min(crop(sheet.coverage, band.bounds().grown(kRoom / 2)).view(), kRoom, room_);

    step_ = std::max(
        4, static_cast<int>(std::sqrt(static_cast<double>(band.bounds().area()) / kMostPlaces)));
    columns_ = divide_up(band.width(), step_);
    descriptors_.resize(static_cast<size_t>(columns_) * divide_up(band.height(), step_));
    const PatchDescriber describer(band, context);
    context.quiet().for_each(static_cast<int>(descriptors_.size()), [&](int i, int /*worker*/) {
      descriptors_[i] = describer.at(i % columns_ * step_, i / columns_ * step_);
    });
  }

  bool fits(const Pose& pose) const {
    const Rect place{static_cast<int>(std::lround(pose.x)), static_cast<int>(std::lround(pose.y)),
                     1, 1};
    return band.bounds().contains(place) && room_.at(place.x, place.y) > 0.5F;
  }

  // How unlike `wanted` the descriptor near a pose is.
  float distance(const Pose& pose, const PatchDescriptor& wanted) const {
    const int column = std::min(columns_ - 1, static_cast<int>(std::lround(pose.x / step_)));
    const auto row = static_cast<int>(std::lround(pose.y / step_));
    const int rows = static_cast<int>(descriptors_.size()) / columns_;
    return wanted.distance(descriptors_[std::min(row, rows - 1) * columns_ + column],
                           pose.mirrored);
  }

  // The poses whose descriptors are nearest, each turned so that the main directions agree.
  std::vector<Pose> propose(int index, const PatchDescriptor& wanted, int count, int stride,
                            int phase) const {
    std::vector<std::pair<float, Pose>> all;
    for (int i = phase % stride; i < std::ssize(descriptors_); i += stride) {
      const std::div_t cell = std::div(i, columns_);
      Pose pose{index, static_cast<float>(cell.rem * step_), static_cast<float>(cell.quot * step_)};
      if (!fits(pose)) continue;
      for (const bool mirrored : {false, true}) {
        pose.mirrored = mirrored;
        pose.angle = descriptors_[i].angle + (mirrored ? wanted.angle : -wanted.angle);
        all.emplace_back(wanted.distance(descriptors_[i], mirrored), pose);
      }
    }
    const auto end = all.begin() + std::min<ptrdiff_t>(count, std::ssize(all));
    std::ranges::partial_sort(all, end, {}, &std::pair<float, Pose>::first);
    std::vector<Pose> poses;
    for (auto one = all.begin(); one != end; ++one) {
      // A direction does not tell a patch from the same one upside down.
      poses.insert(poses.end(), 2, one->second);
      poses.back().angle += kPi;
    }
    return poses;
  }

  Plane band;
  float misfit;

 private:
  Plane room_;
  int step_;
  int columns_;
  std::vector<PatchDescriptor> descriptors_;
};

struct Fit {
  Pose pose;
  float score = -INFINITY;
  float correlation = 0;
  float contrast = 1;
};

// Judges poses for one piece.
class Judge {
 public:
  Judge(const Plane& band, const Plane& coverage, const PatchDescriber& describer, int x, int y,
        const std::vector<Donor>& donors)
      : descriptor(describer.at(x, y)), donors_(donors) {
    for (int i = 0; i < kSamples * kSamples; ++i) {
      const int dx = i % kSamples * 2 - (kSamples - 1), dy = i / kSamples * 2 - (kSamples - 1);
      const float window =
          std::max(0.0F, 1 - static_cast<float>(dx * dx + dy * dy) / (kSamples * kSamples));
      if (window == 0) continue;
      const float weight = window * (0.05F + coverage.mirrored(x + dx, y + dy));
      points_.push_back(
          {static_cast<float>(dx), static_cast<float>(dy), weight, band.mirrored(x + dx, y + dy)});
      total_ += weight;
      energy_ += weight * points_.back().value * points_.back().value;
    }
  }

  Fit judge(const Pose& pose) const {
    const Donor& donor = donors_[pose.donor];
    if (!donor.fits(pose)) return {};
    const Pose right = pose.moved(1, 0), down = pose.moved(0, 1);
    float product = 0, energy = 1e-20F;
    for (const Point& point : points_) {
      const float value = sample_at(
          donor.band, pose.x + point.dx * (right.x - pose.x) + point.dy * (down.x - pose.x),
          pose.y + point.dx * (right.y - pose.y) + point.dy * (down.y - pose.y));
      product += point.weight * point.value * value;
      energy += point.weight * value * value;
    }
    // An area that was painted flat has no contrast to match, and takes the donor's own.
    const float trust = std::clamp(std::sqrt(energy_ / total_) / 0.001F - 0.5F, 0.0F, 1.0F);
    const float contrast = std::pow(std::clamp(std::sqrt(energy_ / energy), 0.15F, 4.0F), trust);
    const float correlation = product / std::sqrt(energy * energy_ + 1e-30F);
    const float unlike = kDescriptorWeight * donor.distance(pose, descriptor) +
                         kMisfitWeight * donor.misfit + 0.1F * std::abs(std::log(contrast));
    // The descriptor lies on a coarse grid, and must not outvote a true counterpart.
    const float doubt = std::min(1.0F, 5 * (1 - correlation));
    return {pose, correlation - doubt * unlike, correlation, contrast};
  }

  // Climbs to the best pose nearby, in steps that halve from `from` pixels to `to`.
  Fit refine(Fit fit, float from, float to) const {
    for (float step = from; step >= to && fit.pose.donor >= 0;) {
      const Pose start = fit.pose;
      const float before = fit.correlation;
      for (int move = 0; move < 6; ++move) {
        Pose pose = start;
        const float signed_step = move % 2 == 0 ? step : -step;
        (move < 2   ? pose.x
         : move < 4 ? pose.y
                    : pose.angle) += move < 4 ? signed_step : signed_step / 12;
        if (const Fit other = judge(pose); other.correlation > fit.correlation) fit = other;
      }
      if (fit.correlation < before + 0.01F * step) step /= 2;
    }
    return fit;
  }

  PatchDescriptor descriptor;

 private:
  static constexpr int kSamples = kPieceSide / 2 + 1;
  struct Point {
    float dx, dy, weight, value;
  };

  const std::vector<Donor>& donors_;
  std::vector<Point> points_;
  float total_ = 0;
  float energy_ = 0;
};

class Matcher {
 public:
  Matcher(const Sheet& target, std::span<const Sheet> sheets, const Context& context)
      : target_(target),
        band_(band_of(target.plane, context.quiet())),
        describer_(band_, context.quiet()),
        columns_(divide_up(band_.width(), kSpacing) + 1),
        fits_(static_cast<size_t>(columns_) * (divide_up(band_.height(), kSpacing) + 1)) {
    for (const Sheet& sheet : sheets) {
      donors_.emplace_back(
          sheet, context.step(static_cast<int>(donors_.size()), static_cast<int>(sheets.size())));
    }
    for (int cell = 0; cell < std::ssize(fits_); ++cell) {
      const Rect box =
          Rect{x_of(cell), y_of(cell), 1, 1}.grown(kSpacing - 1).intersection(band_.bounds());
      const auto covered = [&](int y) {
        const float* row = target.coverage.row(y);
        return std::any_of(row + box.x, row + box.right(), [](float value) { return value > 0; });
      };
      int y = box.y;
      while (y < box.bottom() && !covered(y)) ++y;
      if (y < box.bottom()) cells_.push_back(cell);
    }
  }

  void search(const Context& context) {
    // The seeds are spread among the pieces that lie well inside the target.
    std::vector<int> inner;
    std::ranges::copy_if(cells_, std::back_inserter(inner), [&](int cell) {
      return band_.bounds().contains(Rect{x_of(cell), y_of(cell), 1, 1}) &&
             target_.coverage.at(x_of(cell), y_of(cell)) > 0.9F;
    });
    std::vector<int> seeds;
    for (int i = 0; i < kSeeds && !inner.empty(); ++i)
      seeds.push_back(inner[(2 * i + 1) * inner.size() / (2 * size_t{kSeeds})]);

    // With many pieces, each looks at a share of the places, and gets the rest from its neighbours.
    const int stride = std::min(31, static_cast<int>(cells_.size()) / 300 | 1);
    context.for_each(static_cast<int>(cells_.size()), [&](int i, int /*worker*/) {
      const int cell = cells_[i];
      const bool seed = std::ranges::count(seeds, cell) > 0;
      const Judge judge = judge_of(cell);
      for (int d = 0; d < std::ssize(donors_); ++d) {
        for (const Pose& pose : donors_[d].propose(
                 d, judge.descriptor, seed ? kSeedProposals : kProposals, seed ? 1 : stride, i)) {
          offer(judge.refine(judge.judge(pose), 2, seed ? 1 : 2), fits_[cell]);
        }
      }
      fits_[cell] = judge.refine(fits_[cell], 0.5F, seed ? 0.06F : 0.5F);
    });
    seeds_ = std::move(seeds);
  }

  // Each piece tries to carry on from the seeds, and from its neighbours `jump` pieces away.
  void propagate(int jump, const Context& context) {
    std::vector<float> totals(donors_.size());
    for (const int cell : cells_) {
      if (fits_[cell].pose.donor >= 0)
        totals[fits_[cell].pose.donor] += std::exp(3 * fits_[cell].score);
    }
    favourite_ = static_cast<int>(std::ranges::max_element(totals) - totals.begin());

    const std::vector<Fit> before = fits_;
    context.for_each(static_cast<int>(cells_.size()), [&](int i, int /*worker*/) {
      const int cell = cells_[i];
      const Judge judge = judge_of(cell);
      std::vector<int> others{cell - jump, cell + jump, cell - jump * columns_,
                              cell + jump * columns_};
      others.insert(others.end(), seeds_.begin(), seeds_.end());
      Fit best;
      for (const int other : others) {
        if (other < 0 || other >= std::ssize(before) || before[other].pose.donor < 0) continue;
        offer(judge.judge(
                  before[other].pose.moved(x_of(cell) - x_of(other), y_of(cell) - y_of(other))),
              best);
      }
      offer(judge.refine(best, 1, jump == 1 ? 0.12F : 0.25F), fits_[cell]);
    });
  }

  std::vector<Piece> pieces() const {
    std::vector<Piece> all;
    for (const int cell : cells_) {
      if (fits_[cell].pose.donor >= 0)
        all.push_back({x_of(cell), y_of(cell), fits_[cell].pose, fits_[cell].contrast,
                       fits_[cell].correlation});
    }
    if (all.empty() && !cells_.empty()) {
      throw Error(
          tr("The donor is too small: it has no clear area as large as a few repeats of the "
             "texture. Pick a larger donor, or a smaller size."));
    }
    return all;
  }

 private:
  int x_of(int cell) const { return cell % columns_ * kSpacing; }
  int y_of(int cell) const { return cell / columns_ * kSpacing; }
  Judge judge_of(int cell) const {
    return {band_, target_.coverage, describer_, x_of(cell), y_of(cell), donors_};
  }

  // One donor for all looks better, unless another is clearly closer.
  void offer(const Fit& fit, Fit& best) const {
    const auto worth = [this](const Fit& one) {
      return one.score + (one.pose.donor == favourite_ ? kSameDonorBonus : 0);
    };
    if (worth(fit) > worth(best)) best = fit;
  }

  const Sheet& target_;
  Plane band_;
  PatchDescriber describer_;
  std::vector<Donor> donors_;
  int columns_;
  std::vector<Fit> fits_;   // For each cell of the grid.
  std::vector<int> cells_;  // Those that have a piece.
  std::vector<int> seeds_;
  int favourite_ = -2;
};

}  // namespace

std::vector<Piece> match_pieces(const Sheet& target, std::span<const Sheet> donors,
                                const Context& context) {
  Matcher matcher(target, donors, context.part(0, 0.3));
  matcher.search(context.part(0.3, 0.7));
  constexpr std::array kJumps{4, 2, 1, 1};
  for (int i = 0; i < std::ssize(kJumps); ++i)
    matcher.propagate(kJumps[i], context.part(0.7, 1).step(i, kJumps.size()));
  return matcher.pieces();
}

}  // namespace strata
