#include "tools/train/pattern/press.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "tools/train/pattern/ripples.h"
#include "tools/train/shared/weave.h"

namespace strata::train {
namespace {

using lab::Random;

float share_of(float value) { return std::min(1.0F, std::max(0.0F, value)); }

// Thresholds for round, square, chain and diamond dots, or for holes of those shapes.
Cell dot_cell(Random& random) {
  const int kind = random.between(0, 6);
  const float oval = random.chance(0.5F) ? 1 : random.uniform(0.65F, 1);
  const float sign = random.chance(0.85F) ? 1 : -1;
  Cell cell([=](float u, float v) {
    return sign * (kind <= 3   ? -wave(u) - oval * wave(v)
                   : kind == 4 ? u * u + oval * v * v
                   : kind == 5 ? std::abs(u) + oval * std::abs(v)
                               : std::pow(u, 4.0F) + std::pow(v, 4.0F));
  });
  return cell.equalise();
}

// Paper is nearly flat, unless it was photographed.
Warp sheet_warp(int side, Random& random) {
  const float span = random.scale(200, 1200);
  return {side, random.chance(0.3F) ? 0 : span * random.scale(0.0002F, 0.0045F), span,
          random.chance(0.85F) ? 0 : random.scale(0.005F, 0.07F), random};
}

// Where in a pixel the light is sampled.
std::vector<std::pair<float, float>> sample_offsets(int count) {
  std::vector<std::pair<float, float>> offsets;
  offsets.reserve(count);
  for (int i = 0; i < count; ++i)
    offsets.emplace_back((i + 0.5F) / count - 0.5F, std::fmod(0.5F + 0.618034F * i, 1.0F) - 0.5F);
  return offsets;
}

struct Ink {
  Colour absorbs;
  Lattice lattice;
  Plane amount;  // The share of the paper that it is to cover.
  Plane laid;    // The same as the press lays it, unevenly.
  Plane raggedness;
};

std::vector<Ink> separate(const Image& light, float period, Random& random) {
  const float depth = random.chance(0.3F) ? 0.998F : 1 - random.scale(0.005F, 0.15F);
  const float skew = random.chance(0.35F)  ? random.uniform(0, 90)
                     : random.chance(0.4F) ? 0
                                           : random.normal();
  const auto lattice = [&](float degrees) { return Lattice(period, degrees + skew, random); };
  const auto amount_for = [=](float value) { return share_of((1 - value) / depth); };
  std::vector<Ink> inks;
  if (random.chance(0.35F)) {
    Colour absorbs{depth, depth, depth};
    if (random.chance(0.15F)) absorbs[random.between(0, 2)] *= random.uniform(0.2F, 0.9F);
    inks.push_back({absorbs, lattice(random.chance(0.8F) ? 45 : 0),
                    transform(Context(), amount_for, brightness(light, Context()))});
    return inks;
  }
  std::array degrees{15.0F, 75.0F, 0.0F, 45.0F};
  if (random.chance(0.4F)) std::swap(degrees[random.between(0, 1)], degrees[3]);
  const float under = random.chance(0.2F) ? 0 : random.uniform(0.3F, 1),
              from = random.uniform(0, 0.6F);
  Plane black = transform(
      Context(),
      [=](float r, float g, float b) {
        return under * share_of((amount_for(std::max({r, g, b})) - from) / (1 - from));
      },
      light[0], light[1], light[2]);
  const float impure = random.chance(0.4F) ? 0 : random.uniform(0.05F, 0.5F);
  for (int c = 0; c < 3; ++c) {
    Colour absorbs;
    for (int i = 0; i < 3; ++i)
      absorbs[i] = i == c ? depth : impure * random.uniform(0, i > c ? 1 : 0.3F);
    Lattice own = lattice(degrees[c]);
    // Yellow is often a little finer, against moiré.
    if (c == 2 && random.chance(0.3F))
      own = Lattice(period / random.uniform(1.04F, 1.16F), skew, random);
    inks.push_back(
        {absorbs, own,
         transform(
             Context(),
             [=](float value, float key) { return amount_for(value / (1 - depth * key)); },
             light[c], black)});
  }
  if (under > 0) inks.push_back({{depth, depth, depth}, lattice(degrees[3]), std::move(black)});
  return inks;
}

// Misregistration, mottle and ragged dots.
void spoil(std::vector<Ink>& inks, float period, Random& random) {
  const int side = inks[0].amount.width();
  const bool clean = random.chance(0.35F);
  const float slip = inks.size() == 1 || random.chance(0.6F) ? 0 : random.uniform(0, 0.4F) * period;
  const float mottle = clean ? 0 : random.scale(0.005F, 0.09F),
              ragged = clean ? 0 : random.scale(0.02F, 0.3F);
  const float grain = period * random.uniform(0.2F, 0.55F);
  for (Ink& ink : inks) {
    const auto off = [&] { return static_cast<int>(std::lround(slip * random.normal())); };
    ink.amount = crop(ink.amount, {off(), off(), side, side});
    ink.laid = transform(
        Context(),
        [=](float share, float speck) {
          return share_of(share + mottle * speck * 4 * share * (1 - share));
        },
        ink.amount, grain_noise(side, grain, random));
    ink.raggedness = transform(
        Context(),
        [=](float share, float speck) {
          return ragged * speck * std::min(1.0F, 3 * std::min(share, 1 - share));
        },
        ink.laid, grain_noise(side, 0.12F * period, random));
  }
}

// Ink that covers these shares of a row.
void absorb(const Colour& absorbs, const float* shares, Image& light, int y) {
  for (int c = 0; c < 3; ++c) {
    float* row = light[c].row(y);
    for (int x = 0, width = light.width(); x < width; ++x) row[x] *= 1 - absorbs[c] * shares[x];
  }
}

Image filled(int width, int height, float value) {
  Image image(width, height, 3);
  for (Plane& plane : image) plane.fill(value);
  return image;
}

Printed in_grey(const Plane& scan, const Plane& truth) {
  Printed print{Image(0, 0, 3), Image(0, 0, 3)};
  for (int c = 0; c < 3; ++c) {
    print.scan[c] = scan.copy();
    print.truth[c] = truth.copy();
  }
  return print;
}

// As a soft lens or a scanner's own descreening leaves it.
void weaken(Printed& print, float share) {
  for (int c = 0; c < 3; ++c) {
    transform_into(
        print.scan[c], Context(),
        [=](float scan, float truth) { return truth + share * (scan - truth); }, print.scan[c],
        print.truth[c]);
  }
}

Plane diffuse_error(Plane tone, Random& random) {
  const float shake = random.uniform(0, 0.5F);
  for (int y = 0; y < tone.height(); ++y) {
    for (int x = 0; x < tone.width(); ++x) {
      const float wanted = tone.at(x, y);
      tone.at(x, y) = wanted > 0.5F + shake * random.uniform(-0.5F, 0.5F) ? 1 : 0;
      for (const auto& [i, j, sixteenths] :
           {std::tuple{1, 0, 7}, {-1, 1, 3}, {0, 1, 5}, {1, 1, 1}}) {
        if (x + i >= 0 && x + i < tone.width() && y + j < tone.height())
          tone.at(x + i, y + j) += (wanted - tone.at(x, y)) * sixteenths / 16;
      }
    }
  }
  return tone;
}

}  // namespace

Printed in_dots(const Image& picture, float period, const Plane& inside, Random& random) {
  const int side = picture.width();
  // Some screens see the picture only once a dot.
  const Image seen = random.chance(0.3F)
                         ? gaussian_blur(picture, period * random.uniform(0.12F, 0.35F), Context())
                         : picture.copy();
  std::vector<Ink> inks = separate(light_of(seen.copy()), period, random);
  spoil(inks, period, random);
  const Cell cell = dot_cell(random);
  const Warp warp = sheet_warp(side, random);
  const float softness = random.scale(0.08F, 0.6F);
  // With few samples the dots alias, as in a scan at too low a resolution.
  const auto offsets = sample_offsets(random.chance(0.15F) ? random.between(1, 2)
                                      : period < 3.5F      ? 8
                                      : period < 7         ? 5
                                                           : 3);

  Printed print{filled(side, side, 0), filled(side, side, 1)};
  Image light(side, 1, 3);
  std::vector<float> covered(side);
  for (int y = 0; y < side; ++y) {
    for (const Ink& ink : inks) absorb(ink.absorbs, ink.amount.row(y), print.truth, y);
    if (*std::max_element(inside.row(y), inside.row(y) + side) == 0) continue;
    const float *xs = warp.x.row(y), *ys = warp.y.row(y);
    for (const auto& [dx, dy] : offsets) {
      for (Plane& plane : light) plane.fill(1 / static_cast<float>(offsets.size()));
      for (const Ink& ink : inks) {
        const Lattice at = ink.lattice;
        for (int x = 0; x < side; ++x)
          covered[x] = cell.at(at.u(xs[x] + dx, ys[x] + dy), at.v(xs[x] + dx, ys[x] + dy));
        const float *laid = ink.laid.row(y), *ragged = ink.raggedness.row(y);
        for (int x = 0; x < side; ++x) {
          const float width = std::min(softness, 2 * std::min(laid[x], 1 - laid[x])) + 1e-4F;
          covered[x] = share_of(0.5F + (laid[x] + ragged[x] - covered[x]) / width);
        }
        absorb(ink.absorbs, covered.data(), light, 0);
      }
      for (int c = 0; c < 3; ++c) {
        float* row = print.scan[c].row(y);
        std::transform(row, row + side, light[c].row(0), row, std::plus());
      }
    }
  }
  if (period < 2.3F || random.chance(period < 5 ? 0.3F : 0.06F))
    weaken(print, random.scale(period < 2.3F ? 0.2F : 0.06F, 1));
  return print;
}

Printed dither(const Image& picture, float period, Random& random) {
  const int side = picture.width();
  Plane tone = brightness(light_of(picture.copy()), Context());
  Plane bits;
  if (random.chance(0.1F)) {
    bits = diffuse_error(tone.copy(), random);
  } else {
    // A whole number of pixels each way, or any period, which then beats with the pixels.
    const bool whole = random.chance(0.6F), slanted = random.chance(0.7F);
    const float step = slanted ? std::numbers::sqrt2_v<float> / 2 : 1;
    if (whole) period = step * std::max(slanted ? 4.0F : 2.0F, std::round(period / step));
    const Lattice lattice(period, slanted ? 45 : whole ? 0 : random.uniform(0, 90), random);
    bits = lattice.draw(dot_cell(random), Warp(side, 0, 1000, 0, random));
    transform_into(
        bits, Context(),
        [](float threshold, float light) { return 1 - light < threshold ? 1.0F : 0.0F; }, bits,
        tone);
  }
  return in_grey(bits, tone);
}

Printed sand_tone(const Image& picture, Random& random) {
  const float darker = random.uniform(0.15F, 1), softness = random.scale(0.2F, 3);
  const Plane tone = transform(
      Context(), [=](float light) { return std::clamp(darker * light, 0.03F, 0.9F); },
      brightness(light_of(picture.copy()), Context()));
  const Plane grain = grain_noise(picture.width(), random.uniform(0, 1), random);
  // A program's grains keep their distance.
  const Plane bits = transform(
      Context(),
      [=, even = random.uniform(0, 1)](float light, float speck, float clump) {
        return share_of(0.5F +
                        (std::log(light / (1 - light)) - 2 * (speck - even * clump)) / softness);
      },
      tone, grain, gaussian_blur(grain, 1.5F, Context()));
  return in_grey(bits, tone);
}

Printed ruled_tone(const Image& picture, Random& random) {
  const float degrees = random.chance(0.75F) ? 0.5F * random.normal() : random.uniform(0, 90);
  const Plane lines =
      Lattice(random.scale(2.03F, 2.8F), degrees, random)
          .draw(Cell([](float u, float) { return wave(u); }), sheet_warp(picture.width(), random));
  const Plane tone = transform(
      Context(), [](float value) { return 0.2F + 0.55F * value; }, brightness(picture, Context()));
  const Printed codes = in_grey(transform(
                                    Context(),
                                    [depth = random.uniform(0.25F, 0.7F)](float value, float line) {
                                      return share_of(value + depth * line);
                                    },
                                    tone, lines),
                                tone);
  return {light_of(codes.scan.copy()), light_of(codes.truth.copy())};
}

Printed display(const Image& picture, float period, float most_slant, Random& random) {
  const int side = picture.width();
  const Warp warp(side, random.scale(0.05F, 1), 1000,
                  most_slant * random.scale(0.3F * most_slant, 1), random);
  const Lattice lattice(
      period, random.chance(0.8F) ? 20 * most_slant * random.normal() : some_direction(random),
      random);
  // One of the picture's pixels is one of the display's.
  const Image shown = light_of(picture.copy());
  const float gap = random.uniform(0.05F, 0.35F),
              striped = random.chance(0.3F) ? 0 : random.scale(0.1F, 1);
  const float exposure = random.chance(0.5F) ? 1 : random.scale(1, 4),
              glow = random.scale(0.002F, 0.05F);
  const auto offsets = sample_offsets(random.chance(0.3F) ? 2 : 5);
  const float left = lattice.u0 - side / 2.0F, top = lattice.v0 - side / 2.0F;
  const int first_column = static_cast<int>(left), first_row = static_cast<int>(top);
  Printed print{filled(side, side, 0), filled(side, side, 0)};
  for (int c = 0; c < 3; ++c) {
    const Cell cell([=](float u, float v) {
      const float stripe = std::abs(u - (c - 1) / 3.0F) < 1 / 6.0F ? 3 : 0;
      const float lit = std::abs(v) < (1 - gap) / 2 ? 1 / (1 - gap) : 0;
      return lit * std::lerp(1 + gap * wave(u), stripe, striped);
    });
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        float pixel = 0, lit = 0;
        for (const auto& [dx, dy] : offsets) {
          const float across = warp.x.at(x, y) + dx, down = warp.y.at(x, y) + dy;
          const float u = lattice.u(across, down), v = lattice.v(across, down);
          const float light = glow + shown[c].mirrored(static_cast<int>(u) - first_column,
                                                       static_cast<int>(v) - first_row);
          pixel += light;
          lit += light * cell.at(u, v);
        }
        print.truth[c].at(x, y) = exposure * pixel / offsets.size();
        print.scan[c].at(x, y) = exposure * lit / offsets.size();
      }
    }
  }
  // Without its grid, a display's picture has no stairs either.
  print.truth = gaussian_blur(print.truth, 0.28F * period, Context());
  if (random.chance(0.4F)) weaken(print, random.scale(0.3F, 1));
  return print;
}

Printed overlay(const Image& picture, float period, bool bands, Random& random) {
  const int side = picture.width();
  Plane pattern = bands ? band_pattern(side, period, 1, random)
                        : weave(sheet_warp(side, random), period, random);
  const float depth = random.scale(random.chance(0.5F) ? 0.005F : 0.025F, 0.1F);
  const float fading = random.chance(0.3F) ? 0 : random.scale(0.05F, bands ? 0.6F : 0.35F);
  const float rough = bands || random.chance(0.4F) ? 0 : random.scale(0.05F, 0.35F);
  transform_into(
      pattern, Context(),
      [=](float value, float slow, float quick) {
        return depth * value * std::max(0.0F, 1 + fading * slow + rough * quick);
      },
      pattern, slow_noise(side, random.scale(250, 1200), random),
      grain_noise(side, 0.4F * period, random));
  // It may multiply the picture, add to it, or glint in the shadows.
  const float kind = random.uniform();
  const float in_black = kind < 0.4F ? 0 : kind < 0.65F ? 1 : random.uniform(0, 1.5F);
  const float in_white = kind < 0.4F ? 1.6F : kind < 0.65F ? 1 : random.uniform(0.2F, 1.5F);
  const float tinted = random.chance(0.7F) ? 0 : random.scale(0.1F, 0.8F);
  Image scan = picture.copy();
  for (Plane& plane : scan) {
    const float own = 1 + tinted * random.normal();
    transform_into(
        plane, Context(),
        [=](float value, float relief) {
          return value + own * relief * (in_black + value * (in_white - in_black));
        },
        plane, pattern);
  }
  return {light_of(std::move(scan)), light_of(picture.copy())};
}

void add_overlay(Image& light, float period, bool bands, Random& random) {
  constexpr float kGrey = 0.5F, kGreyLight = 0.214F;
  const Image gains =
      overlay(filled(light.width(), light.height(), kGrey), period, bands, random).scan;
  for (int c = 0; c < 3; ++c) {
    transform_into(
        light[c], Context(), [](float own, float gain) { return own * gain / kGreyLight; },
        light[c], gains[c]);
  }
}

void add_moire(Printed& print, float period, Random& random) {
  const int side = print.scan.width();
  const float span = random.scale(200, 900), depth = random.scale(0.1F, 0.7F);
  // A beat magnifies the sheet's warp.
  const Plane beat = Lattice(period, random.uniform(0, 180), random, random.uniform(55, 125),
                             random.scale(0.6F, 1.6F))
                         .draw(random_cell(random),
                               Warp(side, span * random.scale(0.0005F, 0.008F), span, 0, random));
  const float tinted = random.chance(0.5F) ? 0 : random.uniform(0, 0.6F);
  for (int c = 0; c < 3; ++c) {
    const float own = depth * (1 + tinted * random.normal());
    transform_into(
        print.scan[c], Context(),
        [=](float light, float tone, float swell) {
          return light * std::max(0.1F, 1 + own * swell * (1 - tone) * std::min(1.0F, 20 * tone));
        },
        print.scan[c], print.truth[c], beat);
  }
}

}  // namespace strata::train
