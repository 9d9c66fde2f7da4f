#include "tools/train/select/cutouts.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/select/light.h"
#include "tools/train/shared/camera.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

struct Strand {
  float x, y, angle, length, width;
  float curl, wave;  // In radians a pixel, and the same for how fast that swings.
  float tone;        // Multiplies the thing's colour.
};

// What is drawn: how much each pixel is covered, and by what tone.
struct Fringe {
  Plane cover, tones;

  // Moves the strand to its tip.
  void draw(Strand& strand, bool tapers) {
    const float phase = 100 * strand.tone;
    for (int step = 0; step < static_cast<int>(strand.length); ++step) {
      const float width = strand.width * (tapers ? std::sqrt(1 - step / strand.length) : 1),
                  cosine = std::cos(strand.angle), sine = std::sin(strand.angle);
      const Rect around = Rect{static_cast<int>(strand.x), static_cast<int>(strand.y), 1, 1}
                              .grown(static_cast<int>(width / 2) + 2)
                              .intersection(cover.bounds());
      for (int j = around.y; j < around.bottom(); ++j) {
        for (int i = around.x; i < around.right(); ++i) {
          const float dx = i - strand.x, dy = j - strand.y;
          if (std::abs(dx * cosine + dy * sine) > 0.5F + 0.02F * width) continue;
          const float share = std::clamp((width + 1) / 2 - std::abs(dy * cosine - dx * sine), 0.0F,
                                         std::min(1.0F, width));
          const float all = cover.at(i, j) += share * (1 - cover.at(i, j));
          tones.at(i, j) += share / (all + 1e-6F) * (strand.tone - tones.at(i, j));
        }
      }
      strand.x += cosine;
      strand.y += sine;
      strand.angle += strand.curl * std::cos(phase + strand.wave * step);
    }
  }
};

// A place near the outline, and the way out from it.
Strand root_in(const Plane& soft, Random& random) {
  Strand root{};
  for (int tries = 0; tries < 200; ++tries) {
    root.x = random.uniform(1, soft.width() - 2.0F);
    root.y = random.uniform(1, soft.height() - 2.0F);
    const auto x = static_cast<int>(root.x), y = static_cast<int>(root.y);
    root.angle =
        std::atan2(soft.at(x, y - 1) - soft.at(x, y + 1), soft.at(x - 1, y) - soft.at(x + 1, y));
    if (soft.at(x, y) > 0.55F && soft.at(x, y) < 0.98F) break;
  }
  return root;
}

void grow_hair(bool fur, Fringe& fringe, Random& random) {
  const float length = fur ? random.scale(4, 35) : random.scale(25, 160),
              width = random.scale(0.15F, fur ? 1.6F : 2.2F),
              lean = random.uniform(fur ? 0 : 0.7F, 1.5F) * (random.chance(0.5F) ? 1 : -1),
              unruly = random.scale(0.08F, 0.7F), curl = random.scale(0.004F, 0.25F),
              streaky = random.scale(0.05F, 0.5F);
  const int together = random.between(1, 14);
  const Plane soft = gaussian_blur(fringe.cover, 2 + length / 6, Context());
  for (int locks = static_cast<int>(random.scale(2000, 25000) / length / together) + 1; locks > 0;
       --locks) {
    Strand lock = root_in(soft, random);
    lock.angle += lean + unruly * random.normal();
    lock.curl = curl * random.normal();
    lock.wave = curl * random.uniform(0, 1.5F);
    const float tone = std::exp(streaky * random.normal());
    for (int count = random.between(1, 2 * together); count > 0; --count) {
      Strand strand = lock;
      strand.x += 2 * width * random.normal();
      strand.y += 2 * width * random.normal();
      strand.angle += 0.2F * unruly * random.normal();
      strand.length = length * random.scale(0.4F, 1.5F);
      strand.width = width * random.scale(0.6F, 1.4F);
      strand.tone = tone * std::exp(0.5F * streaky * random.normal());
      fringe.draw(strand, true);
    }
  }
}

void grow_twigs(Fringe& fringe, Random& random) {
  const float thinnest = random.scale(0.25F, 2), fork = random.uniform(0.25F, 0.8F);
  const Plane soft = gaussian_blur(fringe.cover, 5, Context());
  std::vector<Strand> twigs(random.between(2, 8));
  for (Strand& twig : twigs) {
    twig = root_in(soft, random);
    twig.length = random.scale(10, 50);
    twig.width = thinnest * random.scale(2, 7);
    twig.tone = 1;
  }
  while (!twigs.empty()) {
    Strand twig = twigs.back();
    twigs.pop_back();
    twig.curl = 0.02F * random.normal();
    fringe.draw(twig, false);
    twig.width *= 0.7F;
    twig.length *= random.uniform(0.6F, 0.95F);
    for (int count = twig.width < thinnest ? 0 : 2; count > 0; --count)
      twigs.emplace_back(twig).angle += fork * random.normal();
  }
}

void grow_leaves(Plane& cover, Random& random) {
  const float size = random.scale(0.6F, 5), ragged = random.scale(0.08F, 0.35F);
  cover = transform(
      Context(),
      [=](float inside, float leaf, float bough) {
        const float height =
            inside - 0.5F + ragged * (leaf + 0.7F * bough) * std::min(1.0F, 8 * inside);
        return std::clamp(0.5F + height * (0.5F + size) / ragged, 0.0F, 1.0F);
      },
      gaussian_blur(cover, size * random.scale(1.5F, 6), Context()),
      grain_noise(cover.width(), size, random), slow_noise(cover.width(), 8 + 10 * size, random));
}

// Where a photo is lighter than its mean. That has corners and bends of every size.
Plane natural_shape(const Artwork& artwork, int side, Random& random) {
  const Plane tones = gaussian_blur(artwork.photo(side, random.scale(1, 4), random)[1],
                                    random.scale(2, 9), Context());
  return gaussian_blur(
      transform(
          Context(), [level = lab::mean(tones)](float tone) { return tone > level; }, tones),
      0.55F, Context());
}

Fringe some_outline(const Artwork& artwork, int side, Random& random) {
  Fringe fringe{Plane(side, side, 0), Plane(side, side, 1)};
  while (std::abs(lab::mean(fringe.cover) - 0.5) > 0.4) {
    const float shape = random.uniform();
    fringe.cover = shape < 0.25F  ? artwork.silhouette(side, random)
                   : shape < 0.5F ? natural_shape(artwork, side, random)
                                  : Artwork::shape(side, random);
  }
  const float kind = random.uniform();
  if (kind > 0.48F && kind < 0.83F) grow_hair(kind < 0.6F, fringe, random);
  if (kind > 0.83F && kind < 0.93F) grow_leaves(fringe.cover, random);
  if (kind > 0.9F) grow_twigs(fringe, random);
  return fringe;
}

Image some_fill(const Artwork& artwork, int side, Random& random) {
  const float kind = random.uniform();
  Image fill = kind < 0.7F
                   ? artwork.photo(side, random.chance(0.3F) ? 1 : random.scale(1, 5), random)
                   : artwork.thing(side, random.scale(0.6F, 3), random);
  // Most things have one colour, in light and shade.
  if (random.chance(0.55F))
    lay(some_colour(0, 1, random.scale(0.02F, 0.2F), random),
        Plane(side, side, random.uniform(0.4F, 1)), fill);
  return fill;
}

}  // namespace

Cutout make_cutout(const Artwork& artwork, int side, Random& random) {
  Fringe fringe = some_outline(artwork, side, random);
  Cutout cutout{some_fill(artwork, side, random), std::move(fringe.cover)};
  if (random.chance(0.2F))
    lay(some_fill(artwork, side, random), Artwork::shape(side, random), cutout.picture);
  if (random.chance(0.35F))
    cutout.picture = gaussian_blur(cutout.picture, random.scale(1, 8), Context());
  if (random.chance(0.2F))
    cast_shadow(gaussian_blur(cutout.matte, random.scale(1, 10), Context()), cutout.picture,
                random);

  Image front = some_fill(artwork, side, random);
  if (random.chance(0.12F)) dye(front, mean_colour(cutout.picture));
  for (Plane& plane : front) {
    transform_into(
        plane, Context(), [](float value, float tone) { return std::min(1.0F, value * tone); },
        plane, fringe.tones);
  }
  // A round thing darkens or glints towards its outline.
  if (random.chance(0.25F)) {
    const float tone = random.chance(0.7F) ? 0 : 1, depth = random.uniform(0.2F, 0.8F);
    lay(Colour{tone, tone, tone},
        transform(
            Context(), [=](float share) { return depth * std::min(0.5F, 1 - share); },
            gaussian_blur(cutout.matte, random.scale(1, 6), Context())),
        front);
  }
  lay(front, cutout.matte, cutout.picture);
  if (random.chance(0.45F)) {
    const float sigma = random.scale(0.5F, 2.5F);
    cutout.picture = gaussian_blur(cutout.picture, sigma, Context());
    cutout.matte = gaussian_blur(cutout.matte, sigma, Context());
  }
  Image unused = cutout.picture.copy();
  photograph(cutout.picture, unused, 0.4F, random);
  return cutout;
}

}  // namespace strata::train
