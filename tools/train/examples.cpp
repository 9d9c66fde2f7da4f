#include "tools/train/examples.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/split/features.h"
#include "tools/lab/image_file.h"
#include "tools/train/camera.h"
#include "tools/train/scenes.h"
#include "tools/train/window.h"

namespace strata::train {
namespace {

using lab::Random;

// The shares of the examples that are a real photo as it is; and of the rest, those that start from
// each kind of ground.
constexpr float kRealShare = 0.15F;
constexpr float kPlainGroundShare = 0.45F;
constexpr float kFlattenedGroundShare = 0.43F;
// Of those, this share is only a few long outlines under textures, with nothing to be unsure of.
constexpr float kOutlineShare = 0.08F;
// A photo that is larger than this is halved, as the filter would do.
constexpr int kLargestPhotoSide = 1200;

// Changes the exposure, contrast, saturation and order of the colours.
void recolour(const std::vector<Image*>& images, Random& random) {
  const float contrast = random.chance(0.5F) ? 1 : random.scale(0.5F, 1.25F);
  const float offset = (1 - contrast) * random.uniform();
  const float saturation = random.chance(0.5F) ? 1 : random.scale(0.5F, 2);
  const int first = random.chance(0.6F) ? 0 : random.between(1, 2);
  for (Image* image : images) {
    const Plane grey = brightness(*image, Context());
    for (Plane& plane : *image) {
      transform_into(
          plane, Context(),
          [=](float v, float y) {
            return std::clamp(offset + contrast * (y + saturation * (v - y)), 0.0F, 1.0F);
          },
          plane, grey);
    }
    std::rotate(image->begin(), image->begin() + first, image->end());
  }
}

// Most limits are those of a halved picture.
float some_limit(Random& random) {
  return random.chance(0.75F) ? random.scale(kLargestLimit / 2, kLargestLimit)
                              : random.scale(kSmallestLimit, kLargestLimit / 2);
}

// Lays `top`, whose colours are multiplied by its alpha, over each of the images.
void lay_over(const Image& top, const std::vector<Image*>& images) {
  for (Image* image : images) {
    for (int c = 0; c < 3; ++c) {
      transform_into(
          (*image)[c], Context(),
          [](float below, float colour, float alpha) { return colour + (1 - alpha) * below; },
          (*image)[c], top[c], top[3]);
    }
  }
}

Image outlines(int side, Plane& segments, Random& random) {
  Image structure = shaded_ground(side, random);
  segments = Plane(side, side, 0);
  if (random.chance(0.4F)) paint_fields(structure, segments, random);
  if (random.chance(0.85F)) paint_discs(structure, segments, random);
  return structure;
}

// A pattern far coarser than the limit, which must stay.
void add_pattern(Image& structure, const Plane& pattern, Random& random) {
  const float amplitude = random.scale(0.05F, 0.25F);
  for (Plane& plane : structure) {
    transform_into(
        plane, Context(),
        [=](float v, float t) { return std::clamp(v * (1 + amplitude * t), 0.0F, 1.0F); }, plane,
        pattern);
  }
}

}  // namespace

ExampleMaker::ExampleMaker(const Sources& sources, uint64_t seed, const Context& context)
    : segmented_(read_bsds(sources.bsds, "train")),
      drawings_(read_stock(sources.gathered / "drawings", context)),
      lettering_(read_stock(sources.gathered / "lettering", context)),
      coverings_(sources.gathered / "surfaces", seed, context),
      flattened_(2 * segmented_.size()) {
  const auto segments_of = [](const Photo& photo, Random& random) {
    return &one_of(photo.drawings, random).segments;
  };
  context.for_each(static_cast<int>(flattened_.size()), [&](int index, int /*worker*/) {
    Random random(seed * 1'000'003 + index);
    const Photo& photo = segmented_[index / 2];
    const Plane* segments = segments_of(photo, random);
    flattened_[index] = {flatten_segments(photo.image, *segments, random.scale(4, 16)), segments};
  });

  struct Source {
    std::filesystem::path file;  // Or else
    const Photo* segmented;
    Subject subject;
  };
  std::vector<Source> all;
  for (const Photo& photo : segmented_) all.push_back({"", &photo, Subject::kMixed});
  const auto subjects = read_subjects(sources.subjects);
  for (const std::filesystem::path& file : files_in(sources.photos)) {
    const auto listed = subjects.find(file.stem().string());
    const Subject subject = listed == subjects.end() ? Subject::kMixed : listed->second;
    const int times = subject == Subject::kFaces ? 5 : subject == Subject::kSurfaces ? 2 : 1;
    all.insert(all.end(), times, {file, nullptr, subject});
  }
  taught_.resize(all.size());
  context.for_each(static_cast<int>(all.size()), [&](int index, int /*worker*/) {
    Random random(seed * 3'000'017 + index);
    const Source& source = all[index];
    Taught& one = taught_[index];
    one.segments = source.segmented == nullptr ? nullptr : segments_of(*source.segmented, random);
    one.photo =
        source.segmented == nullptr ? lab::read_image(source.file) : source.segmented->image.copy();
    if (std::max(one.photo.width(), one.photo.height()) > kLargestPhotoSide) {
      const double step = random.uniform(2, 3.5F);
      one.photo =
          resample(one.photo, static_cast<int>(one.photo.width() / step),
                   static_cast<int>(one.photo.height() / step), step, Kernel::kCubic, Context());
    }
    if (one.photo.channels() == 1) {
      const Image grey = std::move(one.photo);
      one.photo = lab::draw(grey.width(), grey.height(), 3,
                            [&](int x, int y, int) { return grey[0].at(x, y); });
    }
    one.limit = std::max(2 * kSmallestLimit, some_limit(random));
    one.strength = random.uniform();
    one.lesson = teach(one.photo, one.segments, source.subject, one.limit, one.strength);
  });
}

Example ExampleMaker::real(int side, Random& random) const {
  const Taught& one = one_of(taught_, random);
  const Window window(one.photo.bounds(), side, random);
  Example example{window.of(one.photo), window.of(one.lesson.structure),
                  window.of(one.lesson.sureness), one.limit, one.strength};
  recolour({&example.picture, &example.structure}, random);
  return example;
}

// A drawing or some lettering, somewhere in the square.
Image ExampleMaker::thing(int side, float zoom, Random& random) const {
  // The height of a line of the lettering, in its own pixels.
  constexpr float kLetteringPixels = 48;
  const bool letters = random.chance(0.14F);
  const Stock& stock = one_of(letters ? lettering_ : drawings_, random);
  const auto own_width = static_cast<float>(stock.width());
  const float width =
      letters ? own_width * random.scale(7, 50) / kLetteringPixels * zoom
              : random.scale(50, 330) * zoom * own_width / std::max(stock.width(), stock.height());
  Image seen = stock.seen(side, {.x = random.uniform(0.1F, 0.9F) * side,
                                 .y = random.uniform(0.1F, 0.9F) * side,
                                 .u = random.uniform(0.25F, 0.75F),
                                 .v = random.uniform(0.25F, 0.75F),
                                 .width = std::min(width, 1.5F * own_width),
                                 .angle = random.chance(0.6F) ? 0 : random.uniform(0, 7),
                                 .squeeze = letters || random.chance(0.5F) ? 1.0F : -1.0F});
  const float range = letters ? 0 : random.chance(0.3F) ? 1 : random.uniform(0.6F, 0.95F);
  const float least = letters && random.chance(0.5F) ? 0.1F : (1 - range) * random.uniform();
  const float colourful = letters && random.chance(0.4F) ? 0.3F : 0.02F;
  for (int c = 0; c < 3; ++c) {
    const float black = std::clamp(least + colourful * random.normal(), 0.0F, 1 - range);
    transform_into(
        seen[c], Context(),
        [=](float colour, float alpha) { return black * alpha + range * colour; }, seen[c],
        seen[3]);
  }
  if (random.chance(0.4F))
    std::rotate(seen.begin(), seen.begin() + random.between(1, 2), seen.begin() + 3);
  return seen;
}

// The structure, with what is printed on it.
Image ExampleMaker::ground(int side, float zoom, float strength, Plane& segments,
                           Random& random) const {
  const float kind = random.uniform();
  Image structure;
  segments = Plane(side, side, 0);
  int things = random.chance(0.25F - 0.2F * strength) ? 1 : 0;
  if (kind < kPlainGroundShare) {
    structure = shaded_ground(side, random);
    if (random.chance(0.25F)) paint_fields(structure, segments, random);
    if (random.chance(0.25F)) paint_discs(structure, segments, random);
    things = random.between(random.chance(0.8F) ? 1 : 0, 3);
  } else {
    const Flattened& flat = one_of(flattened_, random);
    const Taught& calm = one_of(taught_, random);
    const bool flattened = kind < kPlainGroundShare + kFlattenedGroundShare;
    const Image& source = flattened ? flat.structure : calm.lesson.structure;
    const Window window(source.bounds(), side, random);
    structure = window.of(source);
    if (const Plane* drawn = flattened ? flat.segments : calm.segments)
      segments = window.of(*drawn);
    recolour({&structure}, random);
  }
  for (int i = 0; i < things; ++i) {
    const Image top = thing(side, zoom, random);
    lay_over(top, {&structure});
    transform_into(
        segments, Context(),
        [=](float before, float alpha) { return alpha > 0.5F ? 3001.0F + i : before; }, segments,
        top[3]);
  }
  if (random.chance(0.3F - 0.3F * strength)) paint_shapes(structure, segments, random);
  return structure;
}

Example ExampleMaker::composed(int side, float zoom, Random& random) const {
  Example example{.sureness = Plane(side, side, 1),
                  .limit = some_limit(random) * zoom,
                  .strength = random.uniform()};
  const float limit = example.limit;
  Plane segments;
  example.plain = random.chance(kOutlineShare);
  Image& structure = example.structure =
      example.plain ? outlines(side, segments, random)
                    : ground(side, zoom, example.strength, segments, random);
  if (!example.plain && limit < 16 && random.chance(limit < 8 ? 0.3F : 0.08F)) {
    add_pattern(structure,
                gaussian_blur(coverings_.pattern(side, 2.8F * limit, 5 * limit, random), limit / 10,
                              Context()),
                random);
  }
  if (random.chance(0.12F))
    structure = gaussian_blur(structure, random.scale(0.4F, 1.5F), Context());

  // No texture; one over all; or one for each group of segments, of which one may stay clean.
  const float choice = random.uniform();
  const int groups = choice < 0.08F ? 0 : choice < 0.68F ? 1 : random.between(2, 3);
  const bool made_of = !example.plain && random.chance(groups == 1 ? 0.12F : 0.5F);
  const int modulus = std::max(1, groups + (groups > 1 && random.chance(0.5F) ? 1 : 0));
  example.picture = structure.copy();
  for (int group = 0; group < groups; ++group) {
    const Plane inside =
        gaussian_blur(transform(
                          Context(),
                          [=](float segment) {
                            return static_cast<int>(segment) % modulus == group ? 1.0F : 0.0F;
                          },
                          segments),
                      0.45F, Context());
    Image under = structure.copy();
    const Image over =
        made_of ? coverings_.make_of_surface(under, limit, random)
                : coverings_.cover(under, limit * std::exp2(example.strength - 0.5F), random);
    const auto blend = [](float before, float after, float share) {
      return before + share * (after - before);
    };
    for (int c = 0; c < 3; ++c) {
      transform_into(example.picture[c], Context(), blend, example.picture[c], over[c], inside);
      transform_into(structure[c], Context(), blend, structure[c], under[c], inside);
    }
  }
  if (example.plain) return example;
  // Things and wires in front, which have no texture.
  if (random.chance(made_of ? 0.4F : 0.06F))
    lay_over(thing(side, zoom, random), {&example.picture, &structure});
  if (random.chance((made_of ? 0.4F : 0.06F) * (1 - 0.7F * example.strength))) {
    Random same = random;
    paint_shapes(example.picture, segments, same);
    paint_shapes(structure, segments, random);
  }
  return example;
}

Example ExampleMaker::make(int side, bool full_size, uint64_t seed) const {
  Random random(seed);
  const bool is_real = random.chance(kRealShare);
  Example example = is_real ? real(side, random) : composed(side, full_size ? 2 : 1, random);
  if (random.chance(0.14F)) {
    for (Image* image : {&example.picture, &example.structure})
      *image = Image(brightness(*image, Context()));
  }
  photograph(example.picture, example.structure, full_size ? (is_real ? 0.6F : 1) : 0.3F, random);
  return example;
}

}  // namespace strata::train
