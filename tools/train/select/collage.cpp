#include "tools/train/select/collage.h"

#include <cmath>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/select/light.h"
#include "tools/train/shared/camera.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/scenes.h"
#include "tools/train/shared/window.h"

namespace strata::train {
namespace {

using lab::Random;

// A photo's segments have the labels below the first, a person's parts those from it on, and the
// surfaces the rest.
constexpr int kFirstPartLabel = 44, kFirstSurfaceLabel = 52;

void label_with(int label, const Plane& matte, Plane& labels) {
  transform_into(
      labels, Context(),
      [=](float before, float share) { return share > 0.5F ? static_cast<float>(label) : before; },
      labels, matte);
}

Plane nearest_resampled(const Plane& plane, int width, int height, float step) {
  return lab::draw(width, height, [&](int x, int y) {
    return plane.mirrored(static_cast<int>((x + 0.5F) * step), static_cast<int>((y + 0.5F) * step));
  });
}

// People give two stretches of one sky, or two zebras, a segment each. So two segments count as
// different only as far as their colours are.
void compare_segments(Collage& collage) {
  constexpr int kTones = 4, kHues = 7, kBins = kTones * kHues * kHues;
  constexpr std::array kSharedBetween{0.3F, 0.6F};
  std::vector<std::array<float, kBins>> counts(kFirstPartLabel);
  const auto bin = [](float value, int count) {
    return std::clamp(static_cast<int>(value * count), 0, count - 1);
  };
  const Image& picture = collage.picture;
  for (int y = 0; y < picture.height(); y += 2) {
    for (int x = 0; x < picture.width(); x += 2) {
      const auto [tone, warm, pink] =
          to_opponent(picture[0].at(x, y), picture[1].at(x, y), picture[2].at(x, y));
      ++counts[static_cast<int>(collage.labels.at(x, y))]
              [(bin(tone, kTones) * kHues + bin(0.5F + 0.5F * warm / (tone + 0.1F), kHues)) *
                   kHues +
               bin(0.5F + pink / (tone + 0.1F), kHues)];
    }
  }
  for (auto& all : counts) {
    const float sum = std::reduce(all.begin(), all.end(), 1e-6F);
    for (float& count : all) count /= sum;
  }
  for (int a = 0; a < kFirstPartLabel; ++a) {
    for (int b = 0; b < kFirstPartLabel; ++b) {
      const float shared =
          std::inner_product(counts[a].begin(), counts[a].end(), counts[b].begin(), 0.0F,
                             std::plus(), [](float p, float q) { return std::min(p, q); });
      collage.apart.at(a, b) = std::clamp(
          (kSharedBetween[1] - shared) / (kSharedBetween[1] - kSharedBetween[0]), 0.0F, 1.0F);
    }
  }
}

// Hairs that stand out from it, in a few directions.
Plane furry(const Plane& matte, float length, Random& random) {
  const int side = matte.width();
  Plane out = matte.copy();
  const float usual = random.uniform(0, 7), per_hair = random.scale(0.3F, 1.2F),
              opacity = random.uniform(0.45F, 1);
  for (int coat = 0; coat < 3; ++coat) {
    const float angle = usual + coat * random.uniform(0.2F, 2.4F), dx = std::cos(angle),
                dy = std::sin(angle);
    const Plane hairs = grain_noise(64, 0, random), curl = slow_noise(side, 8 * length, random);
    const auto hair = [&](int index) { return hairs.at(index % 64, index / 64 % 64); };
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const float across = per_hair * (x * dy - y * dx + 0.4F * length * curl.at(x, y)) + 2048;
        const int index = static_cast<int>(across);
        const float reach = length * std::max(0.0F, hair(index));
        const float cover = opacity * std::min(1.0F, 3 - 6 * std::abs(across - index - 0.5F));
        out.at(x, y) += (1 - out.at(x, y)) * cover *
                        matte.mirrored(std::lrint(x - reach * dx), std::lrint(y - reach * dy));
      }
    }
  }
  return out;
}

// The colour of the light, the exposure, and the order of the channels.
void vary_colours(Image& picture, bool any_hue, Random& random) {
  const float exposure = random.scale(0.65F, 1.25F), saturation = random.scale(0.6F, 1.5F),
              cast = random.scale(0.01F, 0.15F);
  const Plane grey = brightness(picture, Context());
  for (Plane& plane : picture) {
    transform_into(
        plane, Context(),
        [=, gain = exposure * (1 + cast * random.normal())](float value, float tone) {
          return std::clamp(gain * (tone + saturation * (value - tone)), 0.0F, 1.0F);
        },
        plane, grey);
  }
  if (any_hue) std::swap(picture[random.between(0, 2)], picture[random.between(0, 2)]);
}

}  // namespace

CollageMaker::CollageMaker(const Sources& sources, uint64_t seed)
    : segmented_(read_bsds(sources.bsds, "train")),
      drawings_(shelve_stock(sources.gathered / "drawings")),
      lettering_(shelve_stock(sources.gathered / "lettering")),
      sitters_(shelve_sitters(sources.gathered)),
      materials_(sources.photos, sources.gathered, seed) {}

Plane CollageMaker::some_matte(int side, float zoom, Random& random) const {
  const float kind = random.uniform();
  Plane matte;
  if (kind < 0.5F) {
    const Plane segments =
        zoom_segments(one_of(one_of(segmented_, random).drawings, random).segments, side,
                      zoom * random.scale(0.8F, 1.8F), random);
    const int modulus = random.between(2, 5);
    const int group = static_cast<int>(segments.at(random.between(0, side - 1), side / 2));
    matte =
        gaussian_blur(transform(
                          Context(),
                          [=](float segment) {
                            return (static_cast<int>(segment) - group) % modulus == 0 ? 1.0F : 0.0F;
                          },
                          segments),
                      0.5F, Context());
  } else if (kind < 0.72F) {
    matte = Artwork::shape(side, random);
  } else {
    const bool letters = kind > 0.9F;
    const Stock& stock = one_of(letters ? lettering_ : drawings_, random);
    matte = std::move(
        stock.seen(side, {.x = random.uniform(0.2F, 0.8F) * side,
                          .y = random.uniform(0.2F, 0.8F) * side,
                          .u = 0.5F,
                          .v = 0.5F,
                          .width = zoom * (letters ? stock.width() * random.scale(0.5F, 1.6F)
                                                   : random.scale(60, 300)),
                          .angle = some_direction(random) / 57.3F})[3]);
    if (letters) return matte;
  }
  return random.chance(0.1F * zoom) ? furry(matte, zoom * random.scale(1.5F, 7), random)
                                    : std::move(matte);
}

// A matte that shows, and does not hide all else. A `broad` one has room for a texture.
Plane CollageMaker::some_patch(int side, bool broad, Random& random) const {
  constexpr int kRoomPixels = 14, kTries = 8;
  for (int tries = 1;; ++tries) {
    Plane matte = some_matte(side, 1, random);
    const double share = lab::mean(matte);
    const double roomy = lab::mean(transform(
        Context(), [](float cover) { return cover > 0.95F; },
        reduce(matte, kRoomPixels, Context(), Kernel::kLinear)));
    if (tries == kTries || (share > 0.05 && share < 0.5 && (!broad || roomy > 0.4 * share)))
      return matte;
  }
}

void CollageMaker::start_with_photo(Collage& collage, Random& random) const {
  const Photo& photo = one_of(segmented_, random);
  // Of two people's drawings the finer, since the coarser joins a shirt to its wearer.
  const Plane *segments = &one_of(photo.drawings, random).segments,
              &other = one_of(photo.drawings, random).segments;
  if (range_of(other).max > range_of(*segments).max) segments = &other;
  const float step = random.scale(0.55F, 1.2F);
  const int width = static_cast<int>(photo.image.width() / step),
            height = static_cast<int>(photo.image.height() / step);
  const Window window({0, 0, width, height}, collage.labels.width(), random);
  collage.picture =
      window.of(resample(photo.image, width, height, step, Kernel::kCubic, Context()));
  collage.labels = transform(
      Context(), [](float segment) { return segment < kFirstPartLabel ? segment : 0; },
      window.of(nearest_resampled(*segments, width, height, step)));
  compare_segments(collage);
  vary_colours(collage.picture, random.chance(0.3F), random);
}

void CollageMaker::add_sitter(Collage& collage, Random& random) const {
  const Sitter& sitter = one_of(sitters_, random);
  const int side = collage.labels.width(), size = static_cast<int>(random.scale(170, 620));
  const float step = static_cast<float>(sitter.parts.width()) / size;
  // The shoulders end where the square does.
  const Rect part{(size - side) / 2 + random.between(-50, 50),
                  size < side ? size - side : random.between((size - side) / 3, size - side), side,
                  side};
  const Image person =
      crop(resample(sitter.picture, size, size, step, Kernel::kCubic, Context()), part);
  const Plane parts = crop(nearest_resampled(sitter.parts, size, size, step), part);
  const auto part_at = [&](int x, int y) { return Sitter::part_of(parts.at(x, y)); };
  const Plane matte = lab::draw(side, side, [&](int x, int y) {
    return Rect{0, 0, size, size}.contains({part.x + x, part.y + y, 1, 1})
               ? std::clamp(person[3].at(x, y), 0.0F, 1.0F)
               : 0;
  });
  Image colours(0, 0, 3);
  for (int c = 0; c < 3; ++c) colours[c] = person[c].copy();
  vary_colours(colours, random.chance(0.08F), random);
  if (random.chance(0.85F)) {
    lay(materials_.surface(side, 1, random),
        gaussian_blur(
            lab::draw(side, side, [&](int x, int y) { return part_at(x, y) == Sitter::kShirt; }),
            0.6F, Context()),
        colours);
  }
  if (random.chance(0.7F)) materials_.shine_on(colours, random);
  lay(colours, matte, collage.picture);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      if (matte.at(x, y) > 0.5F)
        collage.labels.at(x, y) = part_at(x, y) == 0 ? 0 : kFirstPartLabel + part_at(x, y);
    }
  }
}

// Covers some of a photo's segments with other surfaces. They keep their outlines, their neighbours
// and the light that falls on them, which no drawing of ours has.
void CollageMaker::reupholster(Collage& collage, int& label, Random& random) const {
  const int side = collage.labels.width();
  const auto some_segment = [&] {
    return collage.labels.at(random.between(0, side - 1), random.between(0, side - 1));
  };
  for (int count = random.between(1, 2); count > 0; --count) {
    Image surface = materials_.surface(side, 1, random);
    if (random.chance(0.4F)) dye(surface, mean_colour(collage.picture));
    for (int piece = random.between(1, 2); piece > 0; --piece) {
      const float segment = some_segment();
      if (segment >= kFirstPartLabel) continue;
      const Plane matte =
          gaussian_blur(transform(
                            Context(), [=](float own) { return own == segment; }, collage.labels),
                        0.6F, Context());
      lay(lit_as(collage.picture, matte, surface, random), matte, collage.picture);
      label_with(label, matte, collage.labels);
    }
    ++label;
  }
}

// In paint, through which the ground may show.
void CollageMaker::add_lettering(Collage& collage, int label, Random& random) const {
  const int side = collage.labels.width();
  const float scale = random.scale(0.45F, 1.5F),
              angle = random.chance(0.6F) ? 0 : some_direction(random) / 57.3F;
  Image paint = materials_.plain(side, random);
  dye(paint, random.chance(0.5F) ? some_colour(0.75F, 1, 0.04F, random)
                                 : some_colour(0.03F, 0.8F, random.scale(0.02F, 0.3F), random));
  lay(collage.picture, Plane(side, side, random.uniform(0, 0.25F)), paint);
  for (int count = random.between(1, 3); count > 0; --count) {
    const Stock& stock = one_of(lettering_, random);
    const Plane matte = std::move(stock.seen(side, {.x = random.uniform(0.2F, 0.8F) * side,
                                                    .y = random.uniform(0.1F, 0.9F) * side,
                                                    .u = 0.5F,
                                                    .v = 0.5F,
                                                    .width = scale * stock.width(),
                                                    .angle = angle})[3]);
    lay(paint, matte, collage.picture);
    label_with(label, matte, collage.labels);
  }
}

Image CollageMaker::camouflaged(int side, const Camouflage& camouflage, Random& random) const {
  // Two plain surfaces need their colours.
  constexpr float kLeastRoughness = 0.025F;
  const bool closely = camouflage.contrast > 0;
  Image surface;
  for (int tries = 0; tries < 8; ++tries) {
    surface = materials_.surface(side, 1, random);
    Colour colour = camouflage.hue;
    const float tone = closely ? random.scale(0.95F, 1.05F) : random.scale(0.85F, 1.15F);
    for (float& value : colour)
      value = std::max(0.05F, tone * value + (closely ? 0.003F : 0.01F) * random.normal());
    dye(surface, colour);
    const auto roughness = static_cast<float>(lab::deviation(transform(
        Context(), std::minus(), surface[1], crop(surface[1], surface.bounds().moved(3, 4)))));
    if (roughness < kLeastRoughness) continue;
    if (closely) {
      const Plane grey = brightness(surface, Context());
      const float gain = camouflage.contrast * random.scale(0.8F, 1.25F) / roughness,
                  level = luma(colour[0], colour[1], colour[2]),
                  colourful = random.chance(0.6F) ? 0 : random.uniform();
      for (int c = 0; c < 3; ++c) {
        transform_into(
            surface[c], Context(),
            [&](float value, float shade) {
              const float own = std::lerp(colour[c] * shade / level, value, colourful);
              return std::clamp(colour[c] + gain * (own - colour[c]), 0.0F, 1.0F);
            },
            surface[c], grey);
      }
    }
    break;
  }
  return surface;
}

void CollageMaker::add_surface(Collage& collage, int label, const Plane& matte,
                               const Camouflage* camouflage, Random& random) const {
  const int side = matte.width();
  Image surface = camouflage == nullptr ? materials_.surface(side, 1, random)
                                        : camouflaged(side, *camouflage, random);
  if (camouflage == nullptr || random.chance(camouflage->contrast > 0 ? 0.15F : 0.5F))
    materials_.shine_on(surface, random);
  if (random.chance(0.25F)) {
    cast_shadow(gaussian_blur(
                    crop(matte, matte.bounds().moved(random.between(-9, 9), random.between(-9, 9))),
                    random.scale(1, 8), Context()),
                collage.picture, random);
  }
  lay(surface, matte, collage.picture);
  label_with(label, matte, collage.labels);
}

Collage CollageMaker::collage(int side, Random& random) const {
  Collage collage{Image(side, side, 3), Plane(side, side, 0),
                  Plane(Collage::kLabels, Collage::kLabels, 1)};
  for (Plane& plane : collage.picture) plane.fill(0);
  const bool real = random.chance(0.42F), peopled = random.chance(0.08F);
  // Fur, bark and stone are all brown, and then only their texture tells them apart.
  const bool one_hue = random.chance(0.65F);
  Camouflage camouflage{some_colour(0.25F, 0.8F, random.scale(0.015F, 0.15F), random)};
  if (random.chance(0.6F)) camouflage.contrast = camouflage.hue[1] * random.scale(0.07F, 0.4F);
  const auto some_camouflage = [&] {
    return one_hue && random.chance(0.85F) ? &camouflage : nullptr;
  };
  int label = kFirstSurfaceLabel;
  if (real) {
    start_with_photo(collage, random);
    camouflage.hue = mean_colour(collage.picture);
    if (random.chance(0.5F)) reupholster(collage, label, random);
  } else {
    add_surface(collage, label++, Plane(side, side, 1), some_camouflage(), random);
  }
  for (int count = real      ? random.between(-3, 1)
                   : peopled ? 1
                             : random.between(2, 4);
       count > 0; --count) {
    const Camouflage* own = some_camouflage();
    add_surface(collage, label++, some_patch(side, own != nullptr, random), own, random);
  }
  if (random.chance(0.14F)) add_lettering(collage, label, random);
  if (peopled) add_sitter(collage, random);
  if (!real && random.chance(0.45F)) materials_.shine_on(collage.picture, random);
  if (random.chance(0.2F)) mix_light(collage.picture, random);
  if (random.chance(real ? 0.1F : 0.3F)) {
    cast_shadow(gaussian_blur(some_matte(side, 1.5F, random), random.scale(1.2F, 14), Context()),
                collage.picture, random);
  }
  if (random.chance(0.06F)) {
    const Plane grey = brightness(collage.picture, Context());
    for (Plane& plane : collage.picture) plane = grey.copy();
  }
  Image unused = collage.picture.copy();
  photograph(collage.picture, unused, 0.25F, random);
  return collage;
}

}  // namespace strata::train
