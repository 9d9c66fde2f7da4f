#include "tools/train/pattern/grids.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

// A message repeats after so many cells each way.
constexpr int kMessageSide = 256;

struct Layout {
  Layout(int side, float period, float aspect, Random& random)
      : lattice(period, some_direction(random), random, random.chance(0.93F) ? 90 : 60, aspect),
        warp(side, random.chance(0.7F) ? 0 : random.scale(0.2F, 4), random.scale(300, 1200),
             random.chance(0.75F) ? 0 : random.scale(0.02F, 0.4F), random) {
    // A program sets its cells on whole pixels.
    if (!random.chance(0.25F)) return;
    lattice = Lattice(std::round(period), 0, random, 90,
                      std::ceil(aspect * std::round(period)) / std::round(period));
    warp = Warp(side, 0, 1000, 0, random);
    sharp = random.chance(0.7F);
  }

  // The mean of value(column, row, u, v) over each pixel.
  template <class Value>
  Plane draw(Value value) const {
    constexpr std::array<std::pair<float, float>, 4> kSamples{
        {{-0.125F, -0.375F}, {0.375F, -0.125F}, {0.125F, 0.375F}, {-0.375F, 0.125F}}};
    return transform(
        Context(),
        [&](float x, float y) {
          float sum = 0;
          for (const auto& [dx, dy] : kSamples) {
            const float across = sharp ? x : x + dx, down = sharp ? y : y + dy;
            const float u = lattice.u(across, down), v = lattice.v(across, down);
            sum += value(static_cast<int>(u) & (kMessageSide - 1),
                         static_cast<int>(v) & (kMessageSide - 1), u, v);
          }
          return sum / kSamples.size();
        },
        warp.x, warp.y);
  }

  Lattice lattice;
  Warp warp;
  bool sharp = false;
};

// A dot, a ring, a bar, a triangle or a small bitmap.
Cell some_symbol(float size, int across, int down, Random& random) {
  const int kind = random.between(0, 6);
  const float angle = random.between(0, 7) / 8.0F, thick = random.uniform(0.06F, 0.2F);
  const float cosine = wave(angle), sine = wave(angle - 0.25F),
              pin = random.chance(0.4F) ? 0.4F : 1;
  std::vector<bool> bits(static_cast<size_t>(across) * down);
  for (auto&& bit : bits) bit = random.chance(0.45F);
  return Cell([&](float u, float v) {
    const float radius = std::hypot(u, v), along = cosine * u + sine * v;
    if (std::max(std::abs(u), std::abs(v)) >= size) return 0.0F;
    const float i = (u / size + 1) / 2 * across, j = (v / size + 1) / 2 * down;
    const bool bit = bits[static_cast<int>(j) * across + static_cast<int>(i)] &&
                     std::hypot(i - std::floor(i) - 0.5F, j - std::floor(j) - 0.5F) < pin;
    const bool inked = kind == 0   ? radius < size
                       : kind == 1 ? radius < size && radius > size - thick
                       : kind == 2 ? std::abs(along) < thick
                       : kind == 3 ? along > 0
                                   : bit;
    return inked ? 1.0F : 0.0F;
  });
}

// Indexes of an alphabet. The first is the usual one, and the others have this share.
Plane some_message(int letters, float share, Random& random) {
  const float runs = random.chance(0.7F) ? 0 : random.uniform(0.1F, 0.6F);
  float last = 0;
  Plane message = lab::draw(kMessageSide, kMessageSide, [&](int, int) {
    if (!random.chance(runs)) last = random.chance(share) ? random.between(1, letters - 1) : 0;
    return last;
  });
  // Marks to find it by: nested squares, and rows that keep time.
  const int pitch = random.chance(0.5F) ? random.between(14, 40) : kMessageSide,
            rings = random.between(2, 6);
  for (int y = 0; pitch < kMessageSide && y < kMessageSide; ++y) {
    for (int x = 0; x < kMessageSide; ++x) {
      const int ring = std::max(std::abs(x % pitch - rings), std::abs(y % pitch - rings));
      if (x % pitch == rings || y % pitch == rings) message.at(x, y) = (x + y) % 2;
      if (ring <= rings) message.at(x, y) = rings == 4 && ring == 0 ? 1 : ring % 2;
    }
  }
  return message;
}

}  // namespace

Plane symbol_grid(int side, Random& random) {
  const bool modules = random.chance(0.5F), bars = modules && random.chance(0.12F);
  const float period = modules ? random.scale(1.8F, 22) : random.scale(6, 44);
  const float aspect = bars                   ? 60
                       : random.chance(0.75F) ? 1
                                              : random.uniform(1.2F, modules ? 4 : 2.2F);
  const auto square = [](float half) {
    return Cell(
        [=](float u, float v) { return std::max(std::abs(u), std::abs(v)) < half ? 1.0F : 0.0F; });
  };
  std::vector alphabet{square(0)};
  const float size = random.uniform(0.28F, 0.5F);
  if (modules) {
    alphabet.push_back(period < 4 || random.chance(0.75F) ? square(1)
                       : random.chance(0.5F)              ? square(0.42F)
                                                          : Cell([=](float u, float v) {
                                                 return std::hypot(u, v) < size + 0.05F ? 1.0F
                                                                                                     : 0.0F;
                                               }));
  } else {
    const int across = random.between(2, period < 10 ? 3 : 5), down = across + random.between(0, 2);
    for (int count = random.between(1, 14); count > 0; --count)
      alphabet.push_back(some_symbol(size, across, down, random));
    if (random.chance(0.35F)) alphabet[1] = square(1);
    if (random.chance(0.55F)) std::swap(alphabet.front(), alphabet.back());
    if (random.chance(0.12F)) alphabet = {square(0), square(1)};
  }
  const int letters = static_cast<int>(alphabet.size());
  // Small symbols that hardly ever differ would be screentone.
  const Plane message = some_message(
      letters,
      modules ? random.uniform(0.35F, 0.6F)
              : random.uniform(period < 11 ? 0.25F : 0.08F, letters == 2 ? 0.55F : 0.95F),
      random);
  const float rule =
      modules || random.chance(0.45F) ? 0 : std::min(0.2F, random.scale(0.6F, 2.5F) / period);
  const float rule_ink = random.chance(0.6F) ? 1 : random.uniform(0.25F, 1);
  const int bold = random.chance(0.5F) ? kMessageSide : random.between(3, 10);
  const Plane ink =
      Layout(side, period, aspect, random).draw([&](int column, int row, float u, float v) {
        const bool ruled = u - std::floor(u) < (column % bold == 0 ? 2 : 1) * rule ||
                           v - std::floor(v) < (row % bold == 0 ? 2 : 1) * rule;
        return std::max(ruled ? rule_ink : 0,
                        alphabet[static_cast<int>(message.at(column, row))].at(u, v));
      });
  if (random.chance(0.6F)) return ink.copy();
  // Ink spreads or starves.
  return transform(
      Context(),
      [level = random.uniform(0.35F, 0.65F), rough = random.scale(0.02F, 0.15F)](float share,
                                                                                 float speck) {
        return std::clamp(0.5F + 2.5F * (share * (1 + rough * speck) - level), 0.0F, 1.0F);
      },
      gaussian_blur(ink, std::clamp(0.08F * period, 0.4F, 0.9F), Context()),
      grain_noise(side, 0.6F, random));
}

Plane ruling(int side, Random& random) {
  const bool shaded = random.chance(0.25F), squared = !shaded && random.chance(0.55F);
  const float period = random.scale(shaded ? 24 : 7.5F, shaded ? 120 : 70);
  const float width = shaded ? 0.5F : std::min(0.16F, random.scale(0.7F, 3) / period);
  const float depth = shaded ? random.scale(0.05F, 0.4F) : random.scale(0.12F, 1);
  return Layout(side, period, 1, random).draw([=](int, int, float u, float v) {
    return v - std::floor(v) < width || (squared && u - std::floor(u) < width) ? depth : 0;
  });
}

Image coloured_grid(const Artwork& artwork, int side, Random& random) {
  const bool pictorial = random.chance(0.35F);
  const float period = random.scale(pictorial ? 4 : 5, 36);
  Image cells = random.chance(0.5F)
                    ? artwork.flats(kMessageSide, random)
                    : artwork.photo(kMessageSide, random.scale(0.12F, 0.5F), random);
  if (!pictorial) {
    const int colours = random.between(2, 14);
    const float colourful = random.scale(0.02F, 0.4F);
    const Plane message = some_message(colours, random.uniform(0.4F, 0.9F), random);
    for (int i = 0; i < colours; ++i) {
      lay(some_colour(0.05F, 1, colourful, random),
          transform(
              Context(), [i](float index) { return index == i; }, message),
          cells);
    }
  }
  // With joints, a picture of small cells would be a display's.
  const float joint = random.chance(0.5F) || (pictorial && period < 18)
                          ? 0
                          : random.uniform(0.7F, 2) / std::max(period, 10.0F);
  const Colour mortar = some_colour(0, 1, 0.02F, random);
  const Layout layout(side, period, random.chance(0.8F) ? 1 : random.scale(1, 3), random);
  Image image(0, 0, 3);
  for (int c = 0; c < 3; ++c) {
    image[c] = layout.draw([&](int column, int row, float u, float v) {
      return std::min(u - std::floor(u), v - std::floor(v)) < joint ? mortar[c]
                                                                    : cells[c].at(column, row);
    });
  }
  return image;
}

}  // namespace strata::train
