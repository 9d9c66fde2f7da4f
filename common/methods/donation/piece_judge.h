// How well a place in a donor suits a piece of the target. Everything here is in working pixels.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "common/methods/donation/expectation.h"
#include "common/methods/donation/patch_descriptor.h"

namespace strata {

// Where a piece's centre lies in a donor, and how the donor is turned and mirrored to fit.
struct Pose {
  int donor = -1;
  float x = 0;
  float y = 0;
  float angle = 0;
  bool mirrored = false;

  // The pose of the point (dx, dy) from the piece's centre.
  Pose moved(float dx, float dy) const {
    if (mirrored) dx = -dx;
    const float cosine = std::cos(angle), sine = std::sin(angle);
    return {donor, x + cosine * dx + sine * dy, y + cosine * dy - sine * dx, angle, mirrored};
  }
};

struct Fit {
  Pose pose;
  float score = -INFINITY;
  float correlation = 0;
  float contrast = 1;  // What the donor must be multiplied by.
};

// What whole pieces are compared by.
struct PieceLook {
  PatchDescriptor descriptor;
  std::array<float, Looks::kClues> clues{};
  std::array<float, kLostBands> amplitudes{};
  std::complex<float> grain;
  float rarity = 0;
};

class PieceLooks {
 public:
  PieceLooks(const Looks& looks, const Context& context);

  PieceLook at(int x, int y) const;

 private:
  const Looks& looks_;
  PatchDescriber describer_;
  Image clues_;
  Image amplitudes_;
};

// A donor, with the looks of a grid of places.
class Donor {
 public:
  Donor(const DonorSheet& of, const Context& context);

  bool fits(const Pose& pose) const;
  float border_cost(const Pose& pose) const;
  int places() const { return static_cast<int>(looks_.size()); }
  Pose place(int index) const;
  const PieceLook& look(int index) const { return looks_[index]; }
  const PieceLook& look_near(const Pose& pose) const;

  const DonorSheet& sheet;

 private:
  Plane room_;
  int step_;
  int columns_;
  std::vector<PieceLook> looks_;
};

// What the pieces have to agree with: the target's blurred band, and how far it counts.
struct Guide {
  Plane band;
  Plane weight;
};

// Judges poses for one piece.
class Judge {
 public:
  Judge(const Expectation& target, const Guide& guide, const PieceLook& look, int x, int y,
        std::span<const Donor> donors);

  // The poses whose looks are nearest among every `stride`th place, turned so that directions
  // agree.
  std::vector<Pose> propose(int donor, int count, int stride, int phase) const;
  Fit judge(const Pose& pose) const;
  // Climbs to the best pose nearby, in steps that halve from `from` pixels to `to`.
  Fit refine(Fit fit, float from, float to) const;

  float evidence() const { return evidence_; }

 private:
  struct Point {
    float dx, dy, weight, value;
  };
  // Whatever the angle.
  float unlikeness(const PieceLook& other, bool mirrored) const;

  std::span<const Donor> donors_;
  const PieceLook& look_;
  std::vector<Point> points_;
  float energy_ = 0;
  float guided_ = 0;    // The share of the piece that has something to agree with.
  float evidence_ = 0;  // The share of it whose blurred looks count.
  float grain_known_;
};

}  // namespace strata
