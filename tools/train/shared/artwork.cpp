#include "tools/train/shared/artwork.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/train/shared/weave.h"
#include "tools/train/shared/window.h"

namespace strata::train {
namespace {

using lab::Random;

float unit(float value) { return std::min(1.0F, std::max(0.0F, value)); }

// The part of a stock picture that a square shows, at this many pixels to one of its own.
Image part_of(const Stock& stock, int side, float zoom, float angle, float tilt, Random& random) {
  const auto place = [&](int length) {
    const float margin = std::min(0.5F, side / (2 * zoom * length));
    return random.uniform(margin, 1 - margin);
  };
  return stock.seen(side, {.x = side / 2.0F,
                           .y = side / 2.0F,
                           .u = place(stock.width()),
                           .v = place(stock.height()),
                           .width = zoom * stock.width(),
                           .angle = angle,
                           .tilt = tilt / side});
}

// Lines that follow the warp, and cover this share of the paper.
Plane ruled(const Warp& warp, float period, float degrees, const Plane& share, Random& random) {
  const Lattice lattice(period, degrees, random);
  return transform(
      Context(),
      [=](float x, float y, float covered) {
        const float u = lattice.u(x, y), off = std::abs(u - static_cast<int>(u) - 0.5F);
        return unit(period * (covered / 2 - off) + 0.5F) * unit(period * covered);
      },
      warp.x, warp.y, share);
}

struct Stroke {
  float x, y, angle;
  float turn;  // In radians a step.
  float radius, length;
  bool tapers;
};

void draw_stroke(Stroke stroke, Plane& ink) {
  constexpr float kStepPixels = 0.7F;
  const int steps = static_cast<int>(stroke.length / kStepPixels);
  for (int step = 0; step < steps; ++step) {
    const float radius =
        stroke.radius * (stroke.tapers ? std::sqrt(std::sin(3.1F * (step + 0.5F) / steps)) : 1);
    const Rect around = Rect{static_cast<int>(stroke.x), static_cast<int>(stroke.y), 1, 1}
                            .grown(static_cast<int>(radius) + 2)
                            .intersection(ink.bounds());
    for (int j = around.y; j < around.bottom(); ++j) {
      for (int i = around.x; i < around.right(); ++i) {
        const float across = i - stroke.x, down = j - stroke.y;
        ink.at(i, j) =
            std::max(ink.at(i, j), unit(radius + 0.5F - std::sqrt(across * across + down * down)));
      }
    }
    stroke.x += kStepPixels * std::cos(stroke.angle += stroke.turn);
    stroke.y += kStepPixels * std::sin(stroke.angle);
  }
}

// From 0 to 1: stripes, checks, windows, a mesh, holes or stitches.
Cell cell_of_thing(Random& random) {
  const int kind = random.between(0, 5);
  const float a = random.uniform(0.15F, 0.45F), b = random.uniform(0.15F, 0.45F);
  const Cell stitch = random_cell(random);
  return Cell([&](float u, float v) {
    const float across = std::abs(u) < a ? 1 : 0, down = std::abs(v) < b ? 1 : 0;
    return kind == 0   ? across
           : kind == 1 ? (across + down) / 2
           : kind <= 3 ? across * down
           : kind == 4 ? (std::hypot(u, v) < a ? 1.0F : 0.0F)
                       : unit(0.5F + 0.3F * stitch.at(u + 1, v + 1));
  });
}

}  // namespace

void lay(const Plane& over, const Plane& share, Plane& under) {
  transform_into(
      under, Context(),
      [](float below, float above, float t) { return below + t * (above - below); }, under, over,
      share);
}

void lay(const Image& over, const Plane& share, Image& under) {
  for (int c = 0; c < under.channels(); ++c) lay(over[c], share, under[c]);
}

void lay(const Colour& over, const Plane& share, Image& under) {
  for (int c = 0; c < under.channels(); ++c)
    lay(Plane(under.width(), under.height(), over[c]), share, under[c]);
}

Colour some_colour(float darkest, float lightest, float colourful, Random& random) {
  const float grey = random.uniform(darkest, lightest);
  Colour colour;
  for (float& value : colour) value = unit(grey + colourful * random.normal());
  return colour;
}

Artwork::Artwork(const std::filesystem::path& photos, const std::filesystem::path& gathered,
                 const Context& context)
    : photos_(read_stock(photos, context)),
      things_(read_stock(gathered / "things", context)),
      surfaces_(read_stock(gathered / "surfaces", context)),
      drawings_(read_stock(gathered / "drawings", context)),
      pages_(read_stock(gathered / "pages", context)) {
  // A large photo has more to show.
  constexpr int kPixelsPerTurn = 400'000;
  for (size_t i = 0, count = photos_.size(); i < count; ++i) {
    const Stock photo = photos_[i];
    photos_.insert(photos_.end(), photo.width() * photo.height() / kPixelsPerTurn, photo);
  }
}

Image Artwork::photo(int side, float zoom, Random& random) const {
  const Stock& stock = one_of(photos_, random);
  if (stock.width() > 1000 && random.chance(0.4F)) zoom *= random.uniform(0.4F, 0.8F);
  Image image = part_of(stock, side, zoom,
                        zoom == 1 || random.chance(0.6F)
                            ? random.between(0, 3) * std::numbers::pi_v<float> / 2
                            : random.uniform(0, 7),
                        0, random);
  if (zoom > 1.5F) image = gaussian_blur(image, 0.4F * zoom, Context());
  if (random.chance(0.3F))
    std::rotate(image.begin(), image.begin() + random.between(1, 2), image.end());
  if (random.chance(0.6F)) return image;
  const float range = random.uniform(0.4F, 1.1F), black = (1 - range) * random.uniform();
  for (Plane& plane : image)
    transform_into(
        plane, Context(), [=](float value) { return unit(black + range * value); }, plane);
  return image;
}

Image Artwork::thing(int side, float zoom, Random& random) const {
  return part_of(one_of(random.chance(0.7F) ? things_ : surfaces_, random), side, zoom,
                 some_direction(random) / 57.3F,
                 random.chance(0.5F) ? 0 : random.uniform(-0.4F, 0.4F), random);
}

// Cloth lies in folds, and a house front or a sieve is seen at a slant.
Image Artwork::repeating_thing(int side, float finest, Random& random) const {
  const float period = random.scale(std::max(finest, 2.6F),
                                    std::max(2 * finest, random.chance(0.25F) ? 160.0F : 48.0F));
  const bool cloth = random.chance(period < 8 ? 0.7F : 0.3F);
  const float span = random.scale(120, 500);
  const float slant =
      period > 10 && random.chance(0.25F) ? random.scale(0.005F, 0.05F) : random.scale(0.06F, 0.6F);
  const Warp warp(side, cloth ? span * random.scale(0.008F, 0.05F) : 0, span, slant, random);
  const Lattice lattice(period, some_direction(random), random,
                        random.chance(0.5F) ? 90 : random.uniform(55, 125), random.scale(0.7F, 2));
  Plane pattern =
      gaussian_blur(lattice.draw(cell_of_thing(random), warp), random.scale(0.5F, 1.2F), Context());
  // No two windows or stitches are quite alike.
  const Plane variety = grain_noise(side, 0, random);
  const float uneven = random.chance(0.3F) ? 0 : random.scale(0.03F, 0.3F);
  transform_into(
      pattern, Context(),
      [&](float share, float x, float y) {
        return unit(share * (1 - uneven +
                             uneven * variety.at(static_cast<int>(lattice.u(x, y)) % side,
                                                 static_cast<int>(lattice.v(x, y)) % side)));
      },
      pattern, warp.x, warp.y);

  Image thing(side, side, 3);
  const float colourful = random.scale(0.01F, 0.2F);
  const float contrast = cloth ? random.scale(0.08F, 0.9F) : random.uniform(0.3F, 0.9F);
  const Colour ground = some_colour(0.25F, 0.95F, colourful, random);
  for (int c = 0; c < 3; ++c) thing[c].fill(ground[c]);
  Image second = thing.copy();
  if (cloth || random.chance(0.6F)) {
    lay(some_colour(0, 0.1F, colourful, random), Plane(side, side, contrast), second);
  } else {
    lay(photo(side, random.scale(1, 3), random), Plane(side, side, 1), second);
  }
  if (random.chance(0.3F)) std::swap(thing, second);
  lay(second, pattern, thing);
  const float shade = random.scale(0.03F, 0.25F), rough = random.scale(0.004F, 0.06F);
  const Plane shading = slow_noise(side, span, random),
              grain = grain_noise(side, random.uniform(0, 2), random);
  for (Plane& plane : thing) {
    transform_into(
        plane, Context(),
        [=](float value, float light, float speck) {
          return unit(value * (0.9F + shade * light + rough * speck));
        },
        plane, shading, grain);
  }
  return thing;
}

// As fine and as faint as a paper's texture. But it drapes, goes in and out of focus, and has no
// picture under it.
Image Artwork::fabric(int side, Random& random) const {
  const float period = random.scale(2.1F, 14), span = random.scale(150, 900);
  const Warp warp(side, span * random.scale(0.003F, 0.03F), span, random.scale(0.02F, 0.25F),
                  random);
  Plane relief =
      random.chance(0.3F)
          ? Lattice(period, random.uniform(0, 180), random).draw(random_cell(random), warp)
          : weave(warp, period, random);
  const float depth = random.scale(0.02F, 0.25F), fibres = random.scale(0.1F, 1.2F),
              focus = random.scale(0.1F, 0.7F);
  transform_into(
      relief, Context(),
      [=](float thread, float fibre, float sharp) {
        return depth * (thread + fibres * fibre) * unit(0.7F + focus * sharp);
      },
      relief, grain_noise(side, random.uniform(0.4F, 1.3F), random),
      slow_noise(side, random.scale(300, 1200), random));
  // Its folds are lit as some photo is, far out of focus.
  const float folds = random.scale(0.2F, 1.2F);
  const Plane shading =
      gaussian_blur(photo(side, random.scale(2, 5), random)[1], random.scale(3, 20), Context());
  const Colour dye = some_colour(0.15F, 0.9F, random.scale(0.01F, 0.2F), random);
  // Or it has the seams and creases of a real garment, whose own threads are too fine to show.
  const bool sewn = random.chance(0.5F);
  Image cloth = thing(side, random.scale(1.5F, 5), random);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        cloth[c], Context(),
        [&](float own, float light, float thread) {
          return unit((sewn ? own : dye[c] * (1 + folds * (light - 0.5F))) * (1 + thread));
        },
        cloth[c], shading, relief);
  }
  if (random.chance(0.3F)) lay(some_colour(0, 1, 0.1F, random), shape(side, random), cloth);
  return cloth;
}

Image Artwork::scene(int side, float finest, Random& random) const {
  Image image = photo(side, random.chance(0.5F) ? 1 : random.scale(1, 3), random);
  for (int things = random.between(1, 2); things > 0; --things) {
    const float tilt = random.scale(0.08F, 0.7F) * (random.chance(0.5F) ? 1 : -1);
    const float kind = random.uniform();
    const Image thing = kind < 0.48F && finest == 0 ? fabric(side, random)
                        : kind < 0.8F || finest > 8
                            ? repeating_thing(side, finest, random)
                            : part_of(one_of(surfaces_, random), side, random.scale(0.5F, 2),
                                      some_direction(random) / 57.3F, tilt, random);
    lay(thing, random.chance(0.3F) ? Plane(side, side, 1) : shape(side, random), image);
  }
  return image;
}

Image Artwork::flats(int side, Random& random) const {
  Image image(side, side, 3);
  const float colourful = random.scale(0.03F, 0.35F);
  const Colour ground = some_colour(0.2F, 1, colourful, random);
  const float slope = random.chance(0.5F) ? 0 : random.scale(0.03F, 0.3F);
  const Plane shading = slow_noise(side, random.scale(300, 1500), random);
  for (int c = 0; c < 3; ++c) {
    const float own = slope * random.uniform(0.3F, 1.3F);
    transform_into(
        image[c], Context(), [&](float light) { return unit(ground[c] + own * light); }, shading);
  }
  for (int fields = random.between(0, 4); fields > 0; --fields)
    lay(some_colour(0.1F, 1.1F, colourful, random), shape(side, random), image);
  for (int count = random.between(-1, 2); count > 0; --count) {
    const Image drawing = one_of(drawings_, random)
                              .seen(side, {.x = random.uniform(0, side),
                                           .y = random.uniform(0, side),
                                           .u = 0.5F,
                                           .v = 0.5F,
                                           .width = random.scale(150, 800)});
    for (int c = 0; c < 3; ++c) {
      transform_into(
          image[c], Context(),
          [](float below, float colour, float alpha) { return colour + (1 - alpha) * below; },
          image[c], drawing[c], drawing[3]);
    }
  }
  return image;
}

Plane Artwork::type(int side, Random& random) const {
  const float degrees =
      random.chance(0.8F) ? (random.chance(0.5F) ? 0 : random.normal()) : some_direction(random);
  const float zoom = random.chance(0.3F) ? 1 : random.scale(0.6F, 1.8F);
  Plane ink =
      std::move(part_of(one_of(pages_, random), side, zoom, degrees / 57.3F,
                        random.chance(0.85F) ? 0 : random.uniform(-0.15F, 0.15F), random)[0]);
  // A form or a listing says the same over and over.
  for (int pitch = random.chance(0.12F) ? random.between(14, 60) : side, y = pitch; y < side; ++y)
    std::copy_n(ink.row(y - pitch), side, ink.row(y));
  if (random.chance(0.5F)) return ink;
  // Ink spreads or starves, and its edge is rough.
  const float level = random.uniform(0.35F, 0.6F), rough = random.scale(0.02F, 0.15F);
  const float hardness = random.scale(1.2F, 3) * zoom;
  return transform(
      Context(),
      [=](float share, float speck) {
        return unit(0.5F + hardness * (share * (1 + rough * speck) - level)) * unit(5 * share);
      },
      ink, grain_noise(side, 0.6F, random));
}

Plane Artwork::sharp_type(int side, Random& random) const {
  const float angle = random.chance(0.9F) ? 0 : std::numbers::pi_v<float> / 2;
  return std::move(part_of(one_of(pages_, random), side, 1, angle, 0, random)[0]);
}

Plane Artwork::silhouette(int side, Random& random) const {
  return std::move(one_of(drawings_, random)
                       .seen(side, {.x = random.uniform(0.2F, 0.8F) * side,
                                    .y = random.uniform(0.2F, 0.8F) * side,
                                    .u = 0.5F,
                                    .v = 0.5F,
                                    .width = random.scale(100, 500),
                                    .angle = random.uniform(0, 7)})[3]);
}

Plane Artwork::hatching(int side, Random& random) const {
  const bool by_hand = random.chance(0.6F), crossed = random.chance(0.3F);
  const float period = random.scale(crossed ? 4 : 2.6F, 18), span = random.scale(80, 500);
  const float bend = by_hand ? span * random.scale(0.005F, 0.08F) : 0,
              degrees = some_direction(random);
  Plane share(side, side, random.uniform(0.1F, crossed ? 0.25F : 0.55F));
  if (by_hand) {
    // An engraver's lines swell with the tone.
    const float most = random.uniform(0.3F, crossed ? 0.5F : 0.9F);
    share = transform(
        Context(), [=](float tone) { return most * (1 - tone); },
        gaussian_blur(photo(side, random.scale(1, 3), random)[1], 0.3F * period, Context()));
  }
  const auto lines = [&](float direction) {
    Warp warp(side, bend, span, 0, random);
    const float shake = by_hand ? random.scale(0.01F, 0.15F) * period : 0;
    for (Plane* plane : {&warp.x, &warp.y}) {
      transform_into(
          *plane, Context(), [=](float place, float off) { return place + shake * off; }, *plane,
          grain_noise(side, 5, random));
    }
    return ruled(warp, period, direction, share, random);
  };
  Plane ink = lines(degrees);
  if (crossed) lay(Plane(side, side, 1), lines(degrees + random.uniform(25, 90)), ink);
  return ink;
}

Plane Artwork::strokes(int side, Random& random) {
  Plane ink(side, side, 0);
  const float usual_radius = random.scale(0.4F, 2.5F);
  const auto anywhere = [&](float radius, float length) {
    return Stroke{.x = random.uniform(0, side),
                  .y = random.uniform(0, side),
                  .angle = some_direction(random) / 57.3F,
                  .turn = random.chance(0.3F) ? 0 : 0.006F * random.normal(),
                  .radius = radius,
                  .length = length,
                  .tapers = random.chance(0.5F)};
  };
  for (int count = random.between(3, 40); count > 0; --count)
    draw_stroke(anywhere(usual_radius * random.scale(0.5F, 2), random.scale(20, 600)), ink);
  // Shading, hair and speed lines are bundles of them.
  for (int bundles = random.chance(0.5F) ? random.between(2, 16) : 0; bundles > 0; --bundles) {
    const float gap = random.scale(2.4F, 9), uneven = random.scale(0.03F, 0.4F),
                fan = 0.01F * random.normal();
    Stroke usual = anywhere(gap * random.uniform(0.12F, 0.3F), random.scale(15, 140));
    for (int count = random.between(4, 30); count > 0; --count) {
      Stroke stroke = usual;
      stroke.length *= 1 + uneven * random.uniform(-1, 1);
      stroke.radius *= 1 + uneven * random.uniform(-1, 1);
      stroke.angle += 0.1F * uneven * random.normal();
      draw_stroke(stroke, ink);
      const float step = gap * (1 + uneven * random.uniform(-1, 1));
      usual.x -= step * std::sin(usual.angle += fan);
      usual.y += step * std::cos(usual.angle);
    }
  }
  return ink;
}

Plane Artwork::hairlines(int side, Random& random) {
  const float period = random.scale(3.5F, 16), span = random.scale(150, 700);
  const Warp warp(side, span * random.scale(0.01F, 0.1F), span, random.scale(0.05F, 0.6F), random);
  const Plane share = transform(
      Context(),
      [width = random.uniform(0.5F, 1.3F), period](float swell) {
        return unit(width * (1 + 0.3F * swell) / period);
      },
      grain_noise(side, 5, random));
  return ruled(warp, period, random.uniform(0, 180), share, random);
}

Plane Artwork::stipple(int side, Random& random) {
  const float level = random.uniform(-1.5F, 1.5F), swing = random.scale(0.1F, 1.2F),
              hardness = random.scale(0.5F, 3);
  return transform(
      Context(),
      [=](float speck, float shade) {
        return unit(0.5F + hardness * (speck - level - swing * shade));
      },
      grain_noise(side, random.uniform(0.3F, 1.4F), random),
      slow_noise(side, random.scale(150, 700), random));
}

Plane Artwork::contours(const Image& picture, Random& random) {
  const float width = random.scale(0.6F, 2.2F), gain = width * random.scale(25, 70);
  const Plane soft = gaussian_blur(brightness(picture, Context()), width, Context());
  Plane ink(soft.width(), soft.height(), 0);
  for (int y = 1; y + 1 < ink.height(); ++y) {
    const float *above = soft.row(y - 1), *row = soft.row(y), *below = soft.row(y + 1);
    for (int x = 1; x + 1 < ink.width(); ++x) {
      const float across = row[x + 1] - row[x - 1], down = below[x] - above[x];
      ink.row(y)[x] = unit(gain * std::sqrt(across * across + down * down) - 2);
    }
  }
  return ink;
}

Plane Artwork::shape(int side, Random& random) {
  const float kind = random.uniform();
  if (kind < 0.25F) {
    const float span = random.scale(150, 700), level = random.uniform(-0.6F, 1);
    return transform(
        Context(), [=](float height) { return unit(0.5F + (height - level) * span / 5); },
        slow_noise(side, span, random));
  }
  const float half_width = random.scale(25, 400), half_height = half_width * random.scale(0.5F, 2);
  const float left = random.uniform(0, side), top = random.uniform(0, side);
  const float angle = some_direction(random) / 57.3F, cosine = std::cos(angle),
              sine = std::sin(angle);
  Plane inside(side, side);
  for (int y = 0; y < side; ++y) {
    float* row = inside.row(y);
    for (int x = 0; x < side; ++x) {
      const float u = cosine * (x - left) + sine * (y - top),
                  v = cosine * (y - top) - sine * (x - left);
      const float boxed = std::min(half_width - std::abs(u), half_height - std::abs(v));
      const float round = half_width - std::sqrt(u * u + v * v);
      row[x] = unit(0.5F + (kind < 0.4F ? round : boxed));
    }
  }
  return inside;
}

}  // namespace strata::train
