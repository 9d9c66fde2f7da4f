#include "tools/train/skin/portraits.h"

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/window.h"

namespace strata::train {
namespace {

using lab::Random;

// Where each pixel of a portrait lies in the sitter's picture, whose side counts as 1.
struct Posture {
  Plane u, v;
};

Posture some_posture(int side, float face, Random& random) {
  const float step = Sitter::kFaceShare / face, angle = 0.22F * random.normal(),
              yaw = random.uniform(-1.3F, 1.3F), flip = random.chance(0.5F) ? 1 : -1,
              aspect = random.scale(0.88F, 1.2F);
  const float middle_u = 0.5F + 0.07F * random.normal(), middle_v = 0.55F + 0.1F * random.normal();
  const Plane across = slow_noise(side, 0.7F * face, random),
              down = slow_noise(side, 0.7F * face, random);
  Posture posture{Plane(side, side), Plane(side, side)};
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const float dx = flip * step * (x - side / 2.0F), dy = step * (y - side / 2.0F);
      const float u = middle_u - 0.5F + aspect * (std::cos(angle) * dx + std::sin(angle) * dy);
      // A head that is turned shows one cheek wider than the other.
      posture.u.at(x, y) = 0.5F + u + yaw * u * u / (1 + 8 * u * u) + 0.007F * across.at(x, y);
      posture.v.at(x, y) =
          middle_v + std::cos(angle) * dy - std::sin(angle) * dx + 0.007F * down.at(x, y);
    }
  }
  return posture;
}

Plane posed(const Plane& plane, const Posture& posture) {
  return transform(
      Context(),
      [&, side = static_cast<float>(plane.width())](float u, float v) {
        return sample_at(plane, u * side, v * side);
      },
      posture.u, posture.v);
}

// The middle of a part's pixels in the left or the right half, in the sitter's picture.
std::array<float, 2> middle_of(const Sitter& sitter, int part, int half) {
  const int side = sitter.parts.width();
  float u = 0, v = 0, count = 1e-3F;
  for (int y = 0; y < side; y += 3) {
    for (int x = half * side / 2; x < (half + 1) * side / 2; x += 3) {
      if (Sitter::part_of(sitter.parts.at(x, y)) != part) continue;
      u += x;
      v += y;
      ++count;
    }
  }
  return {u / count / side, v / count / side};
}

// Lays something that is no skin over the portrait.
template <class Paint>
void cover_up(const Paint& paint, const Plane& matte, Portrait& portrait) {
  lay(paint, matte, portrait.picture);
  lay(Plane(matte.width(), matte.height(), 0), matte, portrait.skin);
  lay(Plane(matte.width(), matte.height(), 1), matte, portrait.known);
}

void add_glasses(const Sitter& sitter, const Posture& posture, Portrait& portrait, Random& random) {
  const auto left = middle_of(sitter, Sitter::kEyes, 0),
             right = middle_of(sitter, Sitter::kEyes, 1);
  const float middle = (left[0] + right[0]) / 2, level = left[1] + random.uniform(0, 0.015F),
              apart = (right[0] - left[0]) / 2;
  const float wide = apart * random.uniform(0.75F, 0.92F),
              tall = wide * random.uniform(0.55F, 0.95F), thick = random.scale(0.001F, 0.008F),
              power = random.uniform(2, 5), sharpness = portrait.face / Sitter::kFaceShare;
  const Plane matte = transform(
      Context(),
      [=](float u, float v) {
        const float dx = std::abs(u - middle) - 1.1F * apart, dy = v - level;
        const float radius = std::pow(
            std::pow(std::abs(dx) / wide, power) + std::pow(std::abs(dy) / tall, power), 1 / power);
        const float bar = radius > 1 && dx < 1.6F * apart ? std::abs(dy + 0.4F * tall) : 1;
        return std::clamp(0.5F + sharpness * (thick - std::min(tall * std::abs(radius - 1), bar)),
                          0.0F, 1.0F);
      },
      posture.u, posture.v);
  cover_up(some_colour(0, random.chance(0.7F) ? 0.2F : 0.9F, 0.08F, random), matte, portrait);
}

// Teeth or lipstick.
void change_mouth(const Sitter& sitter, const Posture& posture, const Plane& lips,
                  Portrait& portrait, Random& random) {
  if (random.chance(0.4F))
    return lay(
        Colour{random.uniform(0.3F, 0.8F), 0.12F, 0.18F},
        transform(
            Context(), [by = random.uniform(0.2F, 0.7F)](float share) { return by * share; }, lips),
        portrait.picture);
  const float level = middle_of(sitter, Sitter::kLips, 0)[1], open = random.uniform(0.004F, 0.014F),
              white = random.uniform(0.6F, 0.95F);
  cover_up(Colour{white, 0.94F * white, 0.85F * white},
           transform(
               Context(),
               [=](float share, float v) {
                 return share * std::clamp(400 * (open - std::abs(v - level)), 0.0F, 1.0F);
               },
               lips, posture.v),
           portrait);
}

// A beard about the jaw, or locks that hang anywhere.
void add_hair(const CollageMaker& maker, const Posture& posture, const Plane& lips,
              Portrait& portrait, Random& random) {
  const int side = lips.width();
  const bool beard = random.chance(0.55F);
  const Plane grain = grain_noise(side, 0.5F, random),
              edge = slow_noise(side, 0.2F * portrait.face, random);
  const float length = beard ? random.scale(1.5F, 6) : random.scale(10, 60),
              slant = 0.5F * random.normal();
  const Plane strands = lab::draw(side, side, [&](int x, int y) {
    return sample_at(grain, x + slant * y + 2 * edge.at(x, y), y / length);
  });
  const float start = random.uniform(0.6F, 0.66F);
  const Plane place =
      beard ? transform(
                  Context(),
                  [=](float u, float v, float mouth, float skin, float rough) {
                    const float off = std::abs(u - 0.5F);
                    return (1 - mouth) * skin *
                           std::clamp(30 * std::min(v + 0.6F * std::max(0.0F, off - 0.08F) - start +
                                                        0.006F * rough,
                                                    0.78F - v),
                                      0.0F, 1.0F);
                  },
                  posture.u, posture.v, lips, portrait.skin, edge)
            : gaussian_blur(maker.some_matte(side, 1, random), 4, Context());
  const Plane matte = transform(
      Context(),
      [](float share, float strand) {
        return std::clamp(share * (1.1F + 0.5F * strand) - 0.15F, 0.0F, 1.0F);
      },
      place, strands);
  const float tone = random.scale(0.06F, 0.7F), red = random.uniform(0, 0.45F);
  const Colour colour{tone * (1 + red), tone, tone * (1 - red)};
  lay(lab::draw(side, side, 3,
                [&](int x, int y, int c) {
                  return colour[c] * std::exp(0.25F * strands.mirrored(x + 7, y));
                }),
      matte, portrait.picture);
  transform_into(
      portrait.skin, Context(),
      [](float skin, float share) { return skin * std::clamp(1.4F - 2 * share, 0.0F, 1.0F); },
      portrait.skin, place);
  lay(Plane(side, side, 1), place, portrait.known);
}

void relight(const CollageMaker& maker, const Posture& posture, Portrait& portrait,
             Random& random) {
  Image& picture = portrait.picture;
  const int side = picture.width();
  if (random.chance(0.6F)) maker.materials().shine_on(picture, random);
  const float across = random.chance(0.5F) ? 0 : 7 * random.normal(),
              contrast = random.scale(0.8F, 1.9F);
  const float exposure = std::min(random.scale(0.55F, 1.35F), 0.88F / portrait.sample[0]),
              saturation = random.scale(0.55F, 1.6F), cast = random.scale(0.015F, 0.2F);
  const float level = luma(portrait.sample[0], portrait.sample[1], portrait.sample[2]),
              gloss = random.chance(0.4F) ? random.uniform(0.1F, 0.6F) : 0;
  const float warmth = random.chance(0.55F) ? random.uniform(0, 1) : 0;
  const Plane grey = brightness(picture, Context()),
              sheen = slow_noise(side, 0.25F * portrait.face, random);
  for (int c = 0; c < 3; ++c) {
    // The shade has another colour than the light. In skin it is redder, as a spot is.
    const float power = contrast - 1 + warmth * std::array{0.3F, 1.0F, 1.2F}[c];
    const float gain = exposure * (1 + cast * random.normal()),
                slope = across * (1 + 0.15F * random.normal());
    transform_into(
        picture[c], Context(),
        [=](float value, float tone, float u, float shine, float skin) {
          const float light = std::pow(std::clamp(tone / level, 0.02F, 1.15F), power) *
                              std::min(1.15F, 0.15F + std::exp(slope * (u - 0.5F)));
          const float lit = gain * light * (tone + saturation * (value - tone));
          return std::clamp(
              lit + gloss * skin *
                        std::clamp(0.6F * shine - 0.4F + 3 * (tone / level - 1), 0.0F, 1.0F) *
                        (1 - lit),
              0.0F, 1.0F);
        },
        picture[c], grey, posture.u, sheen, portrait.skin);
  }
}

// Of the middle of the face, or of any skin if that does not show.
Colour sample_of(const Portrait& portrait, const Posture& posture) {
  Colour sum{};
  float total = 1e-9F;
  for (int y = 0; y < portrait.skin.height(); y += 2) {
    for (int x = 0; x < portrait.skin.width(); x += 2) {
      const bool central = std::abs(posture.u.at(x, y) - 0.5F) < 0.12F &&
                           std::abs(posture.v.at(x, y) - 0.53F) < 0.05F;
      const float weight = (portrait.skin.at(x, y) + 1e-5F) * (central ? 1 : 0.01F);
      for (int c = 0; c < 3; ++c) sum[c] += weight * portrait.picture[c].at(x, y);
      total += weight;
    }
  }
  return {sum[0] / total, sum[1] / total, sum[2] / total};
}

}  // namespace

Portrait make_portrait(const CollageMaker& maker, int side, Random& random, float face) {
  const Sitter& sitter = one_of(maker.sitters(), random);
  Portrait portrait{.picture = Image(0, 0, 3), .face = face};
  const Posture posture = some_posture(side, portrait.face, random);
  for (int c = 0; c < 3; ++c) portrait.picture[c] = posed(sitter.picture[c], posture);
  const Plane parts = transform(
      Context(),
      [&, size = static_cast<float>(sitter.parts.width())](float u, float v) {
        return Sitter::part_of(sitter.parts.mirrored(std::lrint(u * size), std::lrint(v * size)));
      },
      posture.u, posture.v);
  const auto where = [&parts](int part) {
    return transform(
        Context(), [part](float own) { return own == part; }, parts);
  };
  portrait.skin = where(Sitter::kSkin);
  portrait.known = transform(
      Context(), [](float part) { return static_cast<int>(part) != Sitter::kUnknown; }, parts);
  portrait.sample = sample_of(portrait, posture);

  const Materials& materials = maker.materials();
  const auto some_thing = [&] {
    Image thing = random.chance(0.4F) ? materials.photo(side, random.scale(1, 2.5F), random)
                                      : materials.surface(side, 1, random);
    // Wood, brick and cloth often have nearly the colour of skin.
    if (random.chance(0.3F)) {
      Colour near = portrait.sample;
      for (float& value : near) value *= 1 + 0.1F * random.normal();
      dye(thing, near);
    }
    return thing;
  };
  const Plane behind = transform(
      Context(), [](float alpha) { return 1 - alpha; }, posed(sitter.picture[3], posture));
  cover_up(some_thing(), behind, portrait);
  if (random.chance(0.85F))
    cover_up(some_thing(), gaussian_blur(where(Sitter::kShirt), 0.7F, Context()), portrait);
  const Plane lips = gaussian_blur(where(Sitter::kLips), 1, Context());
  if (random.chance(0.35F)) change_mouth(sitter, posture, lips, portrait, random);
  // From above, nostrils are small, and often as red as a spot.
  if (random.chance(0.35F)) {
    const Plane nostrils = gaussian_blur(where(Sitter::kNostrils), portrait.face / 150, Context());
    const float red = random.uniform(0.45F, 0.85F);
    lay(portrait.sample,
        transform(
            Context(), [](float share) { return std::min(1.0F, 2 * share); }, nostrils),
        portrait.picture);
    lay(Colour{red * portrait.sample[0], 0.6F * red * portrait.sample[1],
               0.6F * red * portrait.sample[2]},
        transform(
            Context(),
            [least = random.uniform(0.2F, 0.7F)](float share) {
              return std::clamp(3 * (share - least), 0.0F, 1.0F);
            },
            nostrils),
        portrait.picture);
  }
  if (random.chance(0.3F)) add_hair(maker, posture, lips, portrait, random);
  if (random.chance(0.25F)) add_glasses(sitter, posture, portrait, random);
  if (random.chance(0.2F)) cover_up(some_thing(), maker.some_matte(side, 0.6F, random), portrait);
  relight(maker, posture, portrait, random);
  portrait.sample = sample_of(portrait, posture);
  return portrait;
}

}  // namespace strata::train
