#include "tools/train/split/handiwork.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/artwork.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/split/layouts.h"

namespace strata::train {
namespace {

using lab::Random;

float within_unit(float value) { return std::min(1.0F, std::max(0.0F, value)); }

float room_at(float tone) { return std::min(tone, 1 - tone) + 0.1F; }

// The picture was made from `seen`. This does to `structure` what that did to the mean colours.
void match_colours(const Image& picture, const Image& seen, Image& structure) {
  // With less variety than this, the colours say nothing of the slope.
  constexpr double kLeastVariance = 3e-4;
  for (int c = 0; c < 3; ++c) {
    const double before = lab::mean(seen[c]), after = lab::mean(picture[c]);
    const auto moment = [&](const Plane& plane) {
      return lab::mean(transform(Context(), std::multiplies(), plane, seen[c]));
    };
    const double slope = (moment(picture[c]) - before * after + 0.8 * kLeastVariance) /
                         (moment(seen[c]) - before * before + kLeastVariance);
    transform_into(
        structure[c], Context(),
        [=](float tone) {
          return within_unit(static_cast<float>(after + slope * (tone - before)));
        },
        structure[c]);
  }
}

class Workshop {
 public:
  Workshop(const Image& structure, const Plane& segments, float size, const Image& inlay,
           Random& random)
      : structure_(structure),
        segments_(segments),
        inlay_(inlay),
        size_(size),
        random_(random),
        distances_(outline_distances(segments)),
        pieces_(lay_out(distances_, size, random)) {
    const float variety = random.chance(0.15F) ? 0 : random.scale(0.03F, 0.55F);
    const float colourful = random.chance(0.45F) ? 0 : random.scale(0.02F, 0.45F);
    const Image soft = gaussian_blur(structure, size * random.uniform(0.03F, 0.2F), Context());
    // A few may be of quite another colour.
    const float odd_share = random.chance(0.7F) ? 0 : random.scale(0.03F, 0.3F);
    const Colour odd = some_colour(-0.2F, 1.2F, 0.35F, random);
    for (const Piece& piece : pieces_) {
      const int x = std::clamp(static_cast<int>(piece.x), 0, structure.width() - 1),
                y = std::clamp(static_cast<int>(piece.y), 0, structure.height() - 1);
      Look look{.segment = segments.at(x, y),
                .cosine = std::cos(piece.angle),
                .sine = std::sin(piece.angle),
                .dx = random.between(0, structure.width()),
                .dy = random.between(0, structure.width())};
      const float shared = variety * random.normal();
      for (int c = 0; c < 3; ++c) {
        look.seen[c] = (distances_.at(x, y) < size / 2 ? structure : soft)[c].at(x, y);
        look.change[c] = std::tanh(shared + colourful * random.normal());
      }
      if (random.chance(odd_share)) {
        for (int c = 0; c < 3; ++c)
          look.change[c] += (odd[c] - look.seen[c]) / room_at(look.seen[c]);
      }
      looks_.push_back(look);
    }
    const float sun = random.uniform(0, 7),
                relief = random.chance(0.55F) ? 0 : random.scale(0.1F, 0.9F);
    sun_x_ = relief * std::cos(sun) / size;
    sun_y_ = relief * std::sin(sun) / size;
    squareness_ = random.chance(0.45F) ? 0 : random.chance(0.7F) ? 1 : random.uniform();
    picture = structure.copy();
    seen = structure.copy();
  }

  // With `cut`, no piece crosses an outline, and its colour follows the shading.
  void join(bool cut) {
    const int side = structure_.width();
    Plane nearest(side, side, 1e4F), second(side, side, 1e4F), owner(side, side, -1);
    for (size_t i = 0; i < pieces_.size(); ++i) {
      const float segment = looks_[i].segment, index = static_cast<float>(i);
      for_pixels(i, 1.25F, [&](int x, int y, float distance) {
        if (cut && segments_.at(x, y) != segment) return;
        second.at(x, y) = std::min(second.at(x, y), std::max(distance, nearest.at(x, y)));
        if (distance >= nearest.at(x, y)) return;
        nearest.at(x, y) = distance;
        owner.at(x, y) = index;
      });
    }
    const float joint = random_.chance(0.12F) ? -2 : random_.scale(0.25F, 0.6F + 0.08F * size_);
    const float softness = random_.chance(0.6F) ? 1 : random_.scale(1, 1 + size_ / 6);
    const float radius = random_.chance(0.72F) ? 9 : random_.uniform(0.2F, 0.55F);
    const float bevel = random_.chance(0.6F) ? 0 : random_.uniform(-0.3F, 0.6F);
    const float rough =
        random_.chance(0.4F) ? 0 : random_.scale(0.1F, 0.5F) * std::max(joint, 0.5F);
    const Plane wobble = grain_noise(side, random_.scale(0.8F, 5), random_);
    const float tinted = random_.chance(0.5F) ? 0 : random_.uniform(0.2F, 0.75F);
    const Colour grout = random_.chance(0.65F) ? some_colour(0, 0.12F, 0.01F, random_)
                                               : some_colour(0.2F, 1, 0.04F, random_);
    const bool jointed_outlines = cut && random_.chance(0.65F);
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const int i = static_cast<int>(owner.at(x, y));
        float inside =
            std::min(0.7F * (second.at(x, y) - nearest.at(x, y)),
                     i < 0 ? size_ : radius * pieces_[i].breadth + joint - nearest.at(x, y));
        if (jointed_outlines) inside = std::min(inside, distances_.at(x, y));
        const float shown =
            within_unit(0.5F + (inside - joint + rough * wobble.at(x, y)) / softness);
        const float shade = -bevel * within_unit(1 - 5 * inside / size_);
        for (int c = 0; c < 3; ++c) {
          float& tone = seen[c].at(x, y);
          if (i >= 0 && !cut) tone = looks_[i].seen[c];
          const float ground = grout[c] + tinted * (tone - grout[c]);
          picture[c].at(x, y) =
              ground + shown * ((i < 0 ? tone : colour_of(i, tone, shade, x, y, c)) - ground);
        }
      }
    }
  }

  void overlap() {
    const float radius = random_.uniform(0.45F, 0.9F),
                shadow = random_.chance(0.55F) ? 0 : random_.uniform(0.15F, 0.8F);
    const float rim = 1 + size_ * random_.scale(0.02F, 0.12F),
                softness = random_.chance(0.75F) ? 1 : random_.scale(1, 1 + size_ / 5);
    if (random_.chance(0.4F))
      lay(some_colour(0, 1, 0.1F, random_), Plane(seen.width(), seen.height(), random_.uniform()),
          picture);
    for (size_t i = 0; i < pieces_.size(); ++i) {
      for_pixels(i, radius + rim / pieces_[i].breadth, [&](int x, int y, float distance) {
        const float outside = distance - radius * pieces_[i].breadth;
        if (outside > rim) return;
        const float shown = within_unit(0.5F - outside / softness),
                    light = 1 - shadow * within_unit(1 - outside / rim);
        for (int c = 0; c < 3; ++c) {
          const float tone = looks_[i].seen[c], under = light * picture[c].at(x, y);
          picture[c].at(x, y) = under + shown * (colour_of(i, tone, 0, x, y, c) - under);
          seen[c].at(x, y) += shown * (tone - seen[c].at(x, y));
        }
      });
    }
  }

  Image picture;
  Image seen;  // The structure as the pieces show it.

 private:
  struct Look {
    float segment, cosine, sine;
    int dx, dy;  // To its part of the inlay.
    Colour seen, change;
  };

  // Up to `reach` times the piece's size. A distance is in pixels across it.
  template <class Visit>
  void for_pixels(size_t i, float reach, const Visit& visit) const {
    const Piece piece = pieces_[i];
    const float cosine = looks_[i].cosine, sine = looks_[i].sine,
                squeeze = piece.breadth / piece.length;
    const auto extent = [&](float along, float across) {
      return static_cast<int>(reach *
                              (piece.length * std::abs(along) + piece.breadth * std::abs(across))) +
             1;
    };
    const int wide = extent(cosine, sine), high = extent(sine, cosine);
    const Rect box = Rect{static_cast<int>(piece.x) - wide, static_cast<int>(piece.y) - high,
                          2 * wide + 1, 2 * high + 1}
                         .intersection(structure_.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        const float u = squeeze * ((x - piece.x) * cosine + (y - piece.y) * sine),
                    v = (y - piece.y) * cosine - (x - piece.x) * sine;
        const float round = std::sqrt(u * u + v * v);
        visit(x, y, round + squareness_ * (std::max(std::abs(u), std::abs(v)) - round));
      }
    }
  }

  // It strays from the tone by a share of the room before black or white.
  float colour_of(size_t i, float tone, float shade, int x, int y, int c) const {
    const Look& look = looks_[i];
    float change =
        look.change[c] + shade + sun_x_ * (x - pieces_[i].x) + sun_y_ * (y - pieces_[i].y);
    if (!inlay_.empty()) change += inlay_[c].mirrored(x + look.dx, y + look.dy);
    return within_unit(tone + change * room_at(tone));
  }

  const Image& structure_;
  const Plane& segments_;
  const Image& inlay_;
  float size_;
  Random& random_;
  Plane distances_;
  std::vector<Piece> pieces_;
  std::vector<Look> looks_;
  float sun_x_, sun_y_, squareness_;
};

constexpr int kProfileSteps = 256;

// One period across the lines, from 0 to 1, as soft as its pixels make it.
Image line_profile(float period, Random& random) {
  const float kind = random.uniform(), duty = kind < 0.2F
                                                  ? std::min(0.4F, random.scale(0.8F, 3) / period)
                                                  : random.uniform(0.25F, 0.75F);
  std::vector<std::pair<float, Colour>> sett;
  const float colourful = random.chance(0.5F) ? 0 : 0.25F;
  for (int count = random.between(3, 7); count > 0; --count)
    sett.emplace_back(random.uniform(), some_colour(-0.3F, 1.3F, colourful, random));
  const bool negative = random.chance(kind < 0.2F ? 0.35F : 0.5F);
  const Image sharp = lab::draw(3 * kProfileSteps, 1, 3, [&](int x, int, int c) {
    const float place = static_cast<float>(x % kProfileSteps) / kProfileSteps;
    const auto band = std::ranges::min_element(
        sett, {}, [=](const auto& one) { return std::abs(one.first - place); });
    const float value = kind < 0.55F   ? (place > duty ? 1.0F : 0.0F)
                        : kind < 0.67F ? place
                        : kind < 0.8F  ? std::sin(3.1416F * place)
                                       : band->second[c];
    return negative ? 1 - value : value;
  });
  const float blur = std::max(0.4F / period, random.chance(0.55F) ? 0 : random.uniform(0, 0.14F));
  return crop(gaussian_blur(sharp, blur * kProfileSteps, Context()),
              {kProfileSteps, 0, kProfileSteps, 1});
}

// Where each pixel lies across the lines and along them, in periods.
Image line_places(const Plane& segments, float period, Random& random) {
  const int side = segments.width();
  const float span = random.scale(100, 600);
  const Warp warp(side, random.chance(0.35F) ? 0 : span * random.scale(0.008F, 0.1F), span,
                  random.chance(0.6F) ? 0 : random.scale(0.05F, 0.5F), random);
  // As the parts of a garment are, each segment may be cut in a direction of its own.
  const bool cut = random.chance(0.5F);
  const float aspect = random.chance(0.6F) ? 1 : random.scale(0.6F, 1.2F);
  std::map<float, Lattice> lattices;
  Image places(side, side, 2);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const float segment = cut ? segments.at(x, y) : 0;
      auto found = lattices.find(segment);
      if (found == lattices.end())
        found =
            lattices.try_emplace(segment, period, some_direction(random), random, 90, aspect).first;
      places[0].at(x, y) = found->second.u(warp.x.at(x, y), warp.y.at(x, y));
      places[1].at(x, y) = found->second.v(warp.x.at(x, y), warp.y.at(x, y));
    }
  }
  if (random.chance(0.15F)) {
    transform_into(
        places[0], Context(), [=](float height) { return 1024 + height / period; },
        some_contours(outline_distances(segments), random));
  }
  return places;
}

// From 0 to 1. The lines of `v` cross those of `u`, unless the two are the same.
Image lines_at(const Plane& u, const Plane& v, float period, Random& random) {
  const Image profile = line_profile(period, random);
  const Plane gauges = grain_noise(64, 0, random);
  const float uneven = random.chance(0.6F) ? 0 : random.scale(0.03F, 0.2F),
              crossing = &u == &v ? 0 : random.uniform();
  Image pattern(u.width(), u.height(), 3);
  for (int c = 0; c < 3; ++c) {
    const auto across = [&, row = profile[c].row(0)](float place) {
      return row[static_cast<int>(place * kProfileSteps) % kProfileSteps] *
             (1 + uneven * gauges.row(0)[static_cast<int>(place) % 64]);
    };
    transform_into(
        pattern[c], Context(),
        [&](float first, float second) {
          const float a = across(first), b = across(second);
          return crossing < 0.58F   ? a
                 : crossing < 0.78F ? (a + b) / 2
                 : crossing < 0.93F ? a * b
                                    : a + b - 2 * a * b;
        },
        u, v);
  }
  return pattern;
}

// From 0 to 1.
Image line_pattern(const Plane& segments, float period, Random& random) {
  const int side = segments.width();
  if (random.chance(0.04F)) {
    // A program's pattern of whole pixels.
    const int step = random.between(1, std::max(1, std::min(4, static_cast<int>(period / 2)))),
              crossed = random.between(0, 2);
    return lab::draw(side, side, 3, [=](int x, int y, int) {
      return static_cast<float>((x / step + (crossed > 0 ? y / step : 0)) & 1);
    });
  }
  const Image places = line_places(segments, period, random);
  return lines_at(places[0], places[1], period, random);
}

Image dyed(Image pattern, Image& structure, Random& random) {
  const float depth = random.chance(0.5F) ? random.uniform(0.6F, 1) : random.scale(0.1F, 0.6F);
  const float lightens = depth * (random.chance(0.5F) ? 0 : random.uniform(0, 0.8F));
  const Colour other = random.chance(0.75F) ? Colour{} : some_colour(0, 1, 0.2F, random);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        pattern[c], Context(),
        [=](float share, float tone) {
          const float dark = tone + depth * (other[c] - tone), light = tone + lightens * (1 - tone);
          return within_unit(dark + share * (light - dark));
        },
        pattern[c], structure[c]);
  }
  match_colours(pattern, structure.copy(), structure);
  return pattern;
}

}  // namespace

Image make_of_pieces(Image& structure, const Plane& segments, float size, const Image& inlay,
                     Random& random) {
  // Across smaller pieces than this the eye sees a smooth outline.
  constexpr float kLeastJaggedPixels = 14;
  Workshop workshop(structure, segments, size, inlay, random);
  const float kind = random.uniform();
  const bool cut = kind < 0.42F;
  kind < 0.7F ? workshop.join(cut) : workshop.overlap();
  if (!cut) {
    structure = size < kLeastJaggedPixels ? gaussian_blur(structure, size / 10, Context())
                                          : gaussian_blur(workshop.seen, 0.5F, Context());
  }
  match_colours(workshop.picture, workshop.seen, structure);
  return std::move(workshop.picture);
}

Image make_of_lines(Image& structure, const Plane& segments, float period, Random& random) {
  return dyed(line_pattern(segments, period, random), structure, random);
}

Image make_of_lines_at(Image& structure, const Plane& places, float period, Random& random) {
  return dyed(lines_at(places, places, period, random), structure, random);
}

Image in_false_colours(const Image& picture, const Plane& segments, float period, Random& random) {
  const int side = picture.width();
  const float depth = random.scale(0.03F, 0.25F), hue = random.uniform(0, 7),
              twist = random.chance(0.6F) ? 0 : random.uniform(0, 4);
  const Plane shares = random.chance(0.7F)
                           ? gaussian_blur(line_pattern(segments, period, random)[0],
                                           period * random.scale(0.03F, 0.15F), Context())
                           : transform(
                                 Context(), [](float blotch) { return 0.5F + 0.15F * blotch; },
                                 grain_noise(side, period / 6, random));
  Image out(0, 0, 3);
  for (int c = 0; c < 3; ++c) {
    out[c] = transform(
        Context(),
        [=](float share) { return (2 * share - 1) * std::cos(hue + twist * share + 2.094F * c); },
        shares);
    transform_into(
        out[c], Context(),
        [=, mean = static_cast<float>(lab::mean(out[c]))](float tint, float tone) {
          return within_unit(tone + 2 * depth * (tint - mean) * room_at(tone));
        },
        out[c], picture[c]);
  }
  return out;
}

}  // namespace strata::train
