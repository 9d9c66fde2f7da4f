#include "tools/train/forest/edge_score.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/patterns.h"

namespace strata::train {
namespace {

constexpr int kThresholds = 24;
double threshold_at(int index) { return 0.04 + 0.02 * index; }

struct Pixel {
  int x, y;
};

// Keeps the crests of ridges.
Plane suppress_non_maxima(const Plane& edges) {
  const Plane soft = gaussian_blur(edges, 2, Context());
  return lab::draw(edges.width(), edges.height(), [&](int x, int y) {
    const auto at = [&](int dx, int dy) { return soft.mirrored(x + dx, y + dy); };
    const float xx = at(1, 0) + at(-1, 0) - 2 * at(0, 0);
    const float yy = at(0, 1) + at(0, -1) - 2 * at(0, 0);
    const float xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4;
    const float across = std::atan2(-2 * xy, yy - xx) / 2;
    const float dx = std::cos(across), dy = std::sin(across);
    const float beside =
        std::max(sample_at(edges, x + dx, y + dy), sample_at(edges, x - dx, y - dy));
    return edges.at(x, y) * 1.01F >= beside ? edges.at(x, y) : 0;
  });
}

// The pixels above a threshold, thinned to lines one pixel wide (Guo and Hall, 1989).
std::vector<Pixel> thin_lines(const Plane& edges, double threshold) {
  Plane on(edges.width() + 2, edges.height() + 2, 0);
  std::vector<Pixel> pixels;
  for (int y = 0; y < edges.height(); ++y) {
    for (int x = 0; x < edges.width(); ++x) {
      if (edges.at(x, y) < threshold) continue;
      on.at(x + 1, y + 1) = 1;
      pixels.push_back({x, y});
    }
  }
  const auto removable = [&on](Pixel p, int turn) {
    constexpr std::array<Pixel, 8> kRing{
        {{1, 0}, {1, -1}, {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}, {0, 1}, {1, 1}}};
    const auto n = [&](int i) {
      return on.at(p.x + 1 + kRing[i % 8].x, p.y + 1 + kRing[i % 8].y) > 0;
    };
    int crossings = 0, first = 0, second = 0;
    for (int i = 0; i < 8; i += 2) {
      crossings += !n(i) && (n(i + 1) || n(i + 2)) ? 1 : 0;
      first += n(i) || n(i + 1) ? 1 : 0;
      second += n(i + 1) || n(i + 2) ? 1 : 0;
    }
    const int fewer = std::min(first, second);
    return crossings == 1 && fewer >= 2 && fewer <= 3 &&
           !((n(turn + 1) || n(turn + 2) || !n(turn + 7)) && n(turn));
  };
  for (size_t before = 0; before != pixels.size();) {
    before = pixels.size();
    for (const int turn : {0, 4}) {
      const auto gone = std::stable_partition(pixels.begin(), pixels.end(),
                                              [&](Pixel p) { return !removable(p, turn); });
      for (auto p = gone; p != pixels.end(); ++p) on.at(p->x + 1, p->y + 1) = 0;
      pixels.erase(gone, pixels.end());
    }
  }
  return pixels;
}

// A largest one-to-one matching of drawn pixels to found ones. It starts from the nearest pairs.
class Matcher {
 public:
  Matcher(const std::vector<Pixel>& found, const Rect& bounds)
      : index_(bounds.width, bounds.height, -1), owner_(found.size()), visited_(found.size()) {
    for (size_t i = 0; i < found.size(); ++i)
      index_.at(found[i].x, found[i].y) = static_cast<float>(i);
    const double radius = 0.0075 * std::hypot(bounds.width, bounds.height);
    const int reach = static_cast<int>(radius);
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        if (std::hypot(x, y) <= radius) offsets_.push_back({x, y});
      }
    }
    std::ranges::stable_sort(offsets_, {}, [](Pixel p) { return p.x * p.x + p.y * p.y; });
  }

  // For each found pixel, its partner in `drawn`, or −1.
  const std::vector<int>& match(const std::vector<Pixel>& drawn) {
    std::ranges::fill(owner_, -1);
    std::vector<bool> matched(drawn.size());
    const int count = static_cast<int>(drawn.size());
    for (const Pixel offset : offsets_) {
      for (int i = 0; i < count; ++i) {
        const int other = matched[i] ? -1 : found_at(drawn[i], offset);
        if (other < 0 || owner_[other] >= 0) continue;
        owner_[other] = i;
        matched[i] = true;
      }
    }
    ++round_;
    // What a failed search has visited is a dead end until the matching changes.
    for (int i = 0; i < count; ++i) round_ += !matched[i] && augment(drawn, i) ? 1 : 0;
    return owner_;
  }

 private:
  int found_at(Pixel p, Pixel offset) const {
    const Rect place{p.x + offset.x, p.y + offset.y, 1, 1};
    return index_.bounds().contains(place) ? static_cast<int>(index_.at(place.x, place.y)) : -1;
  }

  bool augment(const std::vector<Pixel>& drawn, int i) {
    for (const bool displacing : {false, true}) {
      for (const Pixel offset : offsets_) {
        const int other = found_at(drawn[i], offset);
        if (other < 0 || visited_[other] == round_ || (owner_[other] >= 0) != displacing) continue;
        visited_[other] = round_;
        if (displacing && !augment(drawn, owner_[other])) continue;
        owner_[other] = i;
        return true;
      }
    }
    return false;
  }

  Plane index_;
  std::vector<Pixel> offsets_;
  std::vector<int> owner_;
  std::vector<int> visited_;
  int round_ = 0;
};

struct Counts {
  double found = 0, correct = 0, drawn = 0, recalled = 0;
};

std::array<Counts, kThresholds> count_matches(const Photo& photo, const Plane& edges) {
  std::vector<std::vector<Pixel>> drawings;
  for (const Drawing& drawing : photo.drawings) {
    std::vector<Pixel>& pixels = drawings.emplace_back();
    for (int i = 0; i < edges.bounds().area(); ++i) {
      const Pixel p{i % edges.width(), i / edges.width()};
      if (drawing.boundaries.at(p.x, p.y) > 0) pixels.push_back(p);
    }
  }
  const Plane crests = suppress_non_maxima(edges);
  std::array<Counts, kThresholds> all;
  for (int t = 0; t < kThresholds; ++t) {
    const std::vector<Pixel> found = thin_lines(crests, threshold_at(t));
    Matcher matcher(found, edges.bounds());
    std::vector<bool> correct(found.size());
    for (const std::vector<Pixel>& drawn : drawings) {
      const std::vector<int>& partners = matcher.match(drawn);
      all[t].drawn += static_cast<double>(drawn.size());
      for (size_t i = 0; i < found.size(); ++i) {
        if (partners[i] < 0) continue;
        ++all[t].recalled;
        correct[i] = true;
      }
    }
    all[t].found = static_cast<double>(found.size());
    all[t].correct = static_cast<double>(std::count(correct.begin(), correct.end(), true));
  }
  return all;
}

}  // namespace

EdgeScore score_edges(const std::vector<Photo>& photos,
                      const std::function<Plane(const Image&)>& detect, const Context& context) {
  std::vector<std::array<Counts, kThresholds>> counts(photos.size());
  context.for_each(static_cast<int>(photos.size()), [&](int index, int /*worker*/) {
    counts[index] = count_matches(photos[index], detect(photos[index].image));
  });
  EdgeScore best;
  for (int t = 0; t < kThresholds; ++t) {
    Counts sum;
    for (const auto& photo : counts) {
      sum = {sum.found + photo[t].found, sum.correct + photo[t].correct, sum.drawn + photo[t].drawn,
             sum.recalled + photo[t].recalled};
    }
    const double precision = sum.correct / std::max(sum.found, 1.0);
    const double recall = sum.recalled / std::max(sum.drawn, 1.0);
    const double f_measure = 2 * precision * recall / (precision + recall + 1e-12);
    if (f_measure > best.f_measure) best = {f_measure, threshold_at(t), precision, recall};
  }
  return best;
}

}  // namespace strata::train
