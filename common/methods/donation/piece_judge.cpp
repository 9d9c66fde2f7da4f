#include "common/methods/donation/piece_judge.h"

#include <algorithm>
#include <numbers>

#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata {
namespace {

constexpr int kMostPlaces = 4000;                // In one donor.
constexpr int kRoom = (kPieceSide * 3 / 4) | 1;  // The side of the clear square that a piece needs.
// Each of these is what a difference of 1 costs, in correlation.
constexpr float kDescriptorCost = 2.5F;
constexpr float kMisfitCost = 8;
constexpr float kContrastCost = 0.3F;
constexpr float kAmplitudeCost = 0.4F;
constexpr float kColourCost = 0.15F;
constexpr float kGrainCost = 1.0F;
constexpr float kRarityCost = 0.5F;
// Light falls from one side, so a piece is turned only for a reason.
constexpr float kTurningCost = 0.04F;
// For a piece that reaches into a donor's mirror image, whose axis shows.
constexpr float kBorderCost = 1;
// A donor of another colour is all the same to us, so colours count only up to this distance.
constexpr float kFarthestColour = 2.5F;
// From this correlation on, a place is the piece's own counterpart, whatever its looks say.
constexpr float kCounterpart = 0.9F;

}  // namespace

PieceLooks::PieceLooks(const Looks& looks, const Context& context)
    : looks_(looks),
      describer_(looks.band, context),
      clues_(gaussian_blur(looks.clues, kPieceWindow, context.quiet())),
      amplitudes_(gaussian_blur(looks.amplitudes, kPieceWindow, context.quiet())) {}

PieceLook PieceLooks::at(int x, int y) const {
  x = std::min(x, clues_.width() - 1);
  y = std::min(y, clues_.height() - 1);
  PieceLook look{.descriptor = describer_.at(x, y),
                 .grain = looks_.grain_at(x, y),
                 .rarity = looks_.rarity.at(x, y)};
  for (int c = 0; c < Looks::kClues; ++c) look.clues[c] = clues_[c].at(x, y);
  for (int band = 0; band < kLostBands; ++band) look.amplitudes[band] = amplitudes_[band].at(x, y);
  return look;
}

Donor::Donor(const DonorSheet& of, const Context& context) : sheet(of) {
  const Rect bounds = sheet.coverage.bounds();
  // Past a donor's own border lies its mirror image.
  WindowFilter().min(crop(sheet.coverage, bounds.grown(kRoom / 2)).view(), kRoom, room_);

  step_ =
      std::max(3, static_cast<int>(std::sqrt(static_cast<double>(bounds.area()) / kMostPlaces)));
  columns_ = divide_up(bounds.width, step_);
  looks_.resize(static_cast<size_t>(columns_) * divide_up(bounds.height, step_));
  const PieceLooks all(sheet.looks, context);
  context.quiet().for_each(places(), [&](int i, int /*worker*/) {
    looks_[i] = all.at(i % columns_ * step_, i / columns_ * step_);
  });
}

bool Donor::fits(const Pose& pose) const {
  const Rect at{static_cast<int>(std::lround(pose.x)), static_cast<int>(std::lround(pose.y)), 1, 1};
  return room_.bounds().contains(at) && room_.at(at.x, at.y) > 0.5F;
}

float Donor::border_cost(const Pose& pose) const {
  const Rect at{static_cast<int>(pose.x), static_cast<int>(pose.y), 1, 1};
  return room_.bounds().contains(at.grown(kRoom / 2)) ? 0 : kBorderCost;
}

Pose Donor::place(int index) const {
  const std::div_t cell = std::div(index, columns_);
  return {.x = static_cast<float>(cell.rem * step_), .y = static_cast<float>(cell.quot * step_)};
}

const PieceLook& Donor::look_near(const Pose& pose) const {
  const int column = std::min(columns_ - 1, static_cast<int>(std::lround(pose.x / step_)));
  const int row = std::min(places() / columns_ - 1, static_cast<int>(std::lround(pose.y / step_)));
  return looks_[row * columns_ + column];
}

Judge::Judge(const Expectation& target, const Guide& guide, const PieceLook& look, int x, int y,
             std::span<const Donor> donors)
    : donors_(donors), look_(look), grain_known_(target.grain_known.mirrored(x, y)) {
  constexpr int kSamples = kPieceSide / 2 + 1;
  float total = 1e-9F;
  for (int i = 0; i < kSamples * kSamples; ++i) {
    const int dx = i % kSamples * 2 - (kSamples - 1), dy = i / kSamples * 2 - (kSamples - 1);
    const float window = 1 - static_cast<float>(dx * dx + dy * dy) / (kSamples * kSamples);
    if (window <= 0 || !guide.band.bounds().grown(1).contains({x + dx, y + dy, 1, 1})) continue;
    const Point point{static_cast<float>(dx), static_cast<float>(dy),
                      window * guide.weight.mirrored(x + dx, y + dy),
                      guide.band.mirrored(x + dx, y + dy)};
    if (point.weight > 0) points_.push_back(point);
    total += window;
    guided_ += point.weight;
    evidence_ += window * target.evidence.mirrored(x + dx, y + dy);
    energy_ += point.weight * point.value * point.value;
  }
  // A few points agree with anything.
  guided_ = std::min(1.0F, 2 * guided_ / total);
  evidence_ /= total;
}

float Judge::unlikeness(const PieceLook& other, bool mirrored) const {
  const auto apart = [&](int clue) { return other.clues[clue] - look_.clues[clue]; };
  const float colour = std::sqrt(apart(Looks::kBrightness) * apart(Looks::kBrightness) +
                                 apart(Looks::kRed) * apart(Looks::kRed) +
                                 apart(Looks::kBlue) * apart(Looks::kBlue));
  float amplitude = 0;
  for (int band = 0; band < kLostBands; ++band)
    amplitude += std::abs(other.amplitudes[band] - look_.amplitudes[band]) / kLostBands;
  return evidence_ * kDescriptorCost * look_.descriptor.distance(other.descriptor, mirrored) +
         kColourCost * std::min(colour, kFarthestColour) + kAmplitudeCost * amplitude +
         kRarityCost * other.rarity;
}

std::vector<Pose> Judge::propose(int donor, int count, int stride, int phase) const {
  const Donor& from = donors_[donor];
  const float own_grain = std::sqrt(std::norm(look_.grain));
  struct Candidate {
    float cost;
    int place;
    bool mirrored;
  };
  std::vector<Candidate> all;
  for (int i = phase % stride; i < from.places(); i += stride) {
    if (!from.fits(from.place(i))) continue;
    const float grain =
        grain_known_ * kGrainCost * std::abs(std::sqrt(std::norm(from.look(i).grain)) - own_grain);
    for (const bool mirrored : {false, true})
      all.push_back({unlikeness(from.look(i), mirrored) + grain, i, mirrored});
  }
  const auto end = all.begin() + std::min<ptrdiff_t>(count, std::ssize(all));
  std::ranges::partial_sort(all, end, {}, &Candidate::cost);
  std::vector<Pose> poses;
  for (const Candidate& one : std::span(all.begin(), end)) {
    const PieceLook& other = from.look(one.place);
    const float way = one.mirrored ? -1 : 1;
    const float angle = evidence_ > 0.5F
                            ? other.descriptor.angle - way * look_.descriptor.angle
                            : (way * std::arg(look_.grain) - std::arg(other.grain)) / 2;
    // A direction does not tell a patch from the same one upside down.
    for (const float turn : {angle, angle + std::numbers::pi_v<float>, 0.0F}) {
      const Pose place = from.place(one.place);
      poses.push_back({donor, place.x, place.y, turn, one.mirrored});
    }
  }
  return poses;
}

Fit Judge::judge(const Pose& pose) const {
  const Donor& donor = donors_[pose.donor];
  if (!donor.fits(pose)) return {};
  const Pose right = pose.moved(1, 0), down = pose.moved(0, 1);
  float product = 0, energy = 0;
  for (const Point& point : points_) {
    const float value =
        sample_at(donor.sheet.looks.band,
                  pose.x + point.dx * (right.x - pose.x) + point.dy * (down.x - pose.x),
                  pose.y + point.dx * (right.y - pose.y) + point.dy * (down.y - pose.y));
    product += point.weight * point.value * value;
    energy += point.weight * value * value;
  }
  constexpr float kNothing = 1e-12F;
  const float contrast =
      std::clamp(std::sqrt((energy_ + kNothing) / (energy + kNothing)), 0.15F, 4.0F);
  const float correlation = product / std::sqrt(energy + kNothing) / std::sqrt(energy_ + kNothing);

  const PieceLook& other = donor.look_near(pose);
  const std::complex<float> grain =
      (pose.mirrored ? std::conj(look_.grain) : look_.grain) * std::polar(1.0F, -2 * pose.angle);
  const float unlike = unlikeness(other, pose.mirrored) + kMisfitCost * donor.sheet.misfit +
                       guided_ * kContrastCost * std::abs(std::log(contrast)) +
                       grain_known_ * kGrainCost * std::sqrt(std::norm(grain - other.grain)) +
                       kTurningCost * (1 - std::cos(pose.angle)) + donor.border_cost(pose);
  const float doubt = std::min(1.0F, (1 - evidence_ * correlation) / (1 - kCounterpart));
  return {pose, guided_ * correlation - doubt * unlike, correlation, contrast};
}

Fit Judge::refine(Fit fit, float from, float to) const {
  for (float step = from; step >= to && fit.pose.donor >= 0 && guided_ > 0;) {
    const Fit start = fit;
    for (int move = 0; move < 6; ++move) {
      Pose pose = start.pose;
      const float signed_step = move % 2 == 0 ? step : -step;
      (move < 2   ? pose.x
       : move < 4 ? pose.y
                  : pose.angle) += move < 4 ? signed_step : signed_step * 3 / kPieceSide;
      if (const Fit other = judge(pose); other.score > fit.score) fit = other;
    }
    if (fit.score < start.score + 0.01F * step) step /= 2;
  }
  return fit;
}

}  // namespace strata
