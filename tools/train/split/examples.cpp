#include "tools/train/split/examples.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/artwork.h"
#include "tools/train/shared/camera.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/scenes.h"
#include "tools/train/shared/window.h"
#include "tools/train/split/handiwork.h"
#include "tools/train/split/trims.h"

namespace strata::train {
namespace {

using lab::Random;

// The shares of the examples that are a real photo, a page, or made of pieces or lines; and of the
// rest, those that start from each kind of ground.
constexpr float kRealShare = 0.21F, kPageShare = 0.1F, kHandmadeShare = 0.23F;
constexpr float kPlainGroundShare = 0.52F;
constexpr float kFlattenedGroundShare = 0.38F;
// Of those, this share is only a few long outlines under textures, with nothing to be unsure of.
constexpr float kOutlineShare = 0.2F;
// Before all of those, this share of the finder's examples teaches it to obey a large size.
constexpr float kRegionsShare = 0.1F;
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

// Most limits are those of the finder's last octave.
Question some_question(float zoom, Random& random) {
  const bool own_scales = random.chance(0.7F);
  const float limit = zoom > 1 || random.chance(own_scales ? 0.72F : 0.45F) ? random.scale(16, 32)
                      : !own_scales && random.chance(0.45F) ? random.scale(32, Question::kMostLimit)
                                                            : random.scale(own_scales ? 9 : 6, 16);
  return {zoom * limit, random.uniform(), own_scales,
          own_scales || random.chance(0.6F) ? 0 : random.uniform(0, 0.5F)};
}

// From 0 to 1: the segments whose numbers leave this remainder.
Plane group_of(const Plane& segments, int modulus, int group) {
  return gaussian_blur(
      transform(
          Context(),
          [=](float segment) { return static_cast<int>(segment) % modulus == group ? 1.0F : 0.0F; },
          segments),
      0.45F, Context());
}

// Uneven light, and now and then folds.
void shine_on(Example& example, Random& random) {
  const int side = example.picture.width();
  const float depth = random.scale(0.02F, 0.2F),
              folds = random.chance(0.75F) ? 0 : random.scale(0.04F, 0.2F);
  const Plane slow = slow_noise(side, random.scale(500, 2000), random),
              quick = slow_noise(side, example.question.limit * random.scale(7, 16), random);
  for (Image* image : {&example.picture, &example.structure}) {
    for (Plane& plane : *image) {
      transform_into(
          plane, Context(),
          [=](float tone, float a, float b) {
            return tone * std::clamp(1 - depth - folds + depth * a + folds * b, 0.2F, 1.05F);
          },
          plane, slow, quick);
    }
  }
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

ExampleMaker::ExampleMaker(const Sources& sources, uint64_t seed)
    : segmented_(read_bsds(sources.bsds, "train")),
      drawings_(shelve_stock(sources.gathered / "drawings")),
      lettering_(shelve_stock(sources.gathered / "lettering")),
      pages_(shelve_stock(sources.gathered / "pages")),
      coverings_(sources.gathered / "surfaces", seed),
      seed_(seed << 40) {
  for (const Photo& photo : segmented_) photos_.push_back({"", &photo, Subject::kMixed});
  const auto subjects = read_subjects(sources.subjects);
  for (const std::filesystem::path& file : files_in(sources.photos)) {
    const auto listed = subjects.find(file.stem().string());
    const Subject subject = listed == subjects.end() ? Subject::kMixed : listed->second;
    const int times = subject == Subject::kFaces ? 5 : subject == Subject::kSurfaces ? 2 : 1;
    photos_.insert(photos_.end(), times, {file, nullptr, subject});
  }
}

const Plane& ExampleMaker::some_segments(Random& random) const {
  return one_of(one_of(segmented_, random).drawings, random).segments;
}

const ExampleMaker::Flattened& ExampleMaker::some_flattened(Random& random) const {
  return flattened_.pick(number_, random, [this](int64_t index) {
    Random own(seed_ + 4 * index + 1);
    const Photo& photo = one_of(segmented_, own);
    const Plane& segments = one_of(photo.drawings, own).segments;
    return Flattened{flatten_segments(photo.image, segments, own.scale(4, 16)), &segments};
  });
}

const ExampleMaker::Taught& ExampleMaker::some_taught(Random& random) const {
  return taught_.pick(number_, random, [this](int64_t index) {
    Random own(seed_ + 4 * index + 2);
    const Source& source = one_of(photos_, own);
    Taught one{.subject = source.subject,
               .limit = std::min(32.0F, some_question(1, own).limit),
               .strength = own.uniform()};
    if (source.segmented != nullptr)
      one.segments = &one_of(source.segmented->drawings, own).segments;
    one.photo =
        source.segmented == nullptr ? lab::read_image(source.file) : source.segmented->image.copy();
    if (std::max(one.photo.width(), one.photo.height()) > kLargestPhotoSide) {
      const double step = own.uniform(2, 3.5F);
      one.photo =
          resample(one.photo, static_cast<int>(one.photo.width() / step),
                   static_cast<int>(one.photo.height() / step), step, Kernel::kCubic, Context());
    }
    if (one.photo.channels() == 1) {
      const Image grey = std::move(one.photo);
      one.photo = lab::draw(grey.width(), grey.height(), 3,
                            [&](int x, int y, int) { return grey[0].at(x, y); });
    }
    one.lesson = teach(one.photo, one.segments, source.subject, one.limit, one.strength);
    return one;
  });
}

Example ExampleMaker::real(int side, Random& random) const {
  const Taught& one = some_taught(random);
  const Window window(one.photo.bounds(), side, random);
  Example example{
      window.of(one.photo),
      window.of(one.lesson.structure),
      window.of(one.lesson.sureness),
      {one.limit, one.strength, random.chance(one.subject == Subject::kSurfaces ? 0.25F : 0.8F)}};
  recolour({&example.picture, &example.structure}, random);
  return example;
}

// A photo of which only the regions that people drew are to stay.
Example ExampleMaker::regions(int side, Random& random) const {
  constexpr float kLimitPerSigma = 3, kWidthPerLimit = 0.55F;
  const Photo& photo = one_of(segmented_, random);
  const float limit = random.scale(16, Question::kMostLimit);
  const Plane segments =
      merge_segments(photo.image, one_of(photo.drawings, random).segments, kWidthPerLimit * limit);
  const Window window(photo.image.bounds(), side, random);
  Example example{window.of(photo.image),
                  window.of(flatten_segments(photo.image, segments, limit / kLimitPerSigma)),
                  Plane(side, side, 0.6F),
                  {limit, random.uniform(), false, random.uniform(0.7F, 1)}};
  example.structure = snap_outlines(example.structure, example.picture);
  recolour({&example.picture, &example.structure}, random);
  if (random.chance(0.4F)) furnish(example, random);
  photograph(example.picture, example.structure, 0.3F, random);
  return example;
}

// A drawing or some lettering, somewhere in the square.
Image ExampleMaker::thing(int side, float zoom, Random& random, float lettered) const {
  // The height of a line of the lettering, in its own pixels.
  constexpr float kLetteringPixels = 48;
  if (random.chance(0.045F)) return text(side, zoom, false, random);
  const bool letters = random.chance(lettered);
  const Stock& stock = one_of(letters ? lettering_ : drawings_, random);
  const auto own_width = static_cast<float>(stock.width());
  const float width =
      letters ? own_width * random.scale(7, 50) / kLetteringPixels * zoom
              : random.scale(50, 400) * zoom * own_width / std::max(stock.width(), stock.height());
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
    things = random.between(random.chance(0.9F) ? 2 : 0, 6);
  } else {
    const Flattened& flat = some_flattened(random);
    const Taught& calm = some_taught(random);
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
  Example example{.sureness = Plane(side, side, 1), .question = some_question(zoom, random)};
  const auto [limit, strength, own_scales, insistence] = example.question;
  Plane segments;
  example.plain = random.chance(kOutlineShare);
  Image& structure = example.structure = example.plain
                                             ? outlines(side, segments, random)
                                             : ground(side, zoom, strength, segments, random);
  if (!example.plain && !own_scales && limit < 16 && random.chance(limit < 8 ? 0.3F : 0.08F)) {
    add_pattern(structure,
                gaussian_blur(coverings_.pattern(side, 2.8F * limit, 5 * limit, random), limit / 10,
                              Context()),
                random);
  }
  if (random.chance(0.12F))
    structure = gaussian_blur(structure, random.scale(0.4F, 1.5F), Context());

  // No texture; one over all; or one for each group of segments, of which one may stay clean.
  const float choice = random.uniform();
  const int groups = choice < 0.07F ? 0 : choice < 0.55F ? 1 : random.between(2, 3);
  const bool made_of = !example.plain && random.chance(groups == 1 ? 0.16F : 0.35F);
  const int modulus = std::max(1, groups + (groups > 1 && random.chance(0.5F) ? 1 : 0));
  example.picture = structure.copy();
  for (int group = 0; group < groups; ++group) {
    const Plane inside = group_of(segments, modulus, group);
    Image under = structure.copy();
    const float largest = limit * (own_scales && random.chance(made_of ? 0.65F : 0.45F)
                                       ? random.uniform(1, Question::kOwnScaleLimits)
                                       : 1);
    const Image over =
        made_of ? coverings_.make_of_surface(under, limit, largest, random)
                : coverings_.cover(under, largest * std::exp2(0.7F * (strength - 0.5F)), random);
    lay(over, inside, example.picture);
    lay(under, inside, structure);
  }
  if (!example.plain) put_in_front(example, zoom, made_of ? 0.5F : 0.1F, random);
  return example;
}

// Things and wires, which have no texture.
void ExampleMaker::put_in_front(Example& example, float zoom, float chance, Random& random) const {
  const int side = example.picture.width();
  for (int tries = 0; tries < 2; ++tries) {
    if (random.chance(chance))
      lay_over(thing(side, zoom, random), {&example.picture, &example.structure});
  }
  if (!random.chance(chance * (1 - 0.7F * example.question.strength))) return;
  Plane segments(side, side, 0);
  Random same = random;
  paint_shapes(example.picture, segments, same);
  paint_shapes(example.structure, segments, random);
}

// Type, tables or music in one ink, with their alpha. On a whole page it may be too small to read.
Image ExampleMaker::text(int side, float zoom, bool whole, Random& random) const {
  const Stock& stock = one_of(pages_, random);
  Plane ink = std::move(stock.seen(
      side,
      {.u = random.uniform(),
       .v = random.uniform(),
       .width = stock.width() * std::min(2.5F, zoom * random.scale(whole ? 0.25F : 0.45F, 1.2F)),
       .angle =
           random.chance(0.7F) ? 0.01F * random.normal() : some_direction(random) / 57.3F})[0]);
  const float hardness = random.chance(0.7F) ? 1 : random.scale(1, zoom > 1 ? 30 : 2),
              weight = random.scale(0.8F, 1.5F);
  transform_into(
      ink, Context(),
      [=](float share, float inside) {
        return inside * std::clamp(0.5F + hardness * (weight * share - 0.5F), 0.0F, 1.0F);
      },
      ink, whole ? Plane(side, side, 1) : Artwork::shape(side, random));
  const Colour colour = whole || random.chance(0.6F) ? some_colour(0, 0.3F, 0.03F, random)
                                                     : some_colour(0.6F, 1, 0.1F, random);
  Image top(0, 0, 4);
  for (int c = 0; c < 3; ++c)
    top[c] = transform(
        Context(), [&](float share) { return share * colour[c]; }, ink);
  top[3] = std::move(ink);
  return top;
}

Example ExampleMaker::page(int side, float zoom, Random& random) const {
  if (random.chance(0.5F)) return pale_cloth(side, zoom, random);
  Example example{Image(side, side, 3), Image(side, side, 3), Plane(side, side, 1),
                  some_question(zoom, random)};
  const Colour paper = some_colour(0.65F, 1.1F, random.scale(0.002F, 0.06F), random);
  for (int c = 0; c < 3; ++c) example.structure[c].fill(paper[c]);
  const bool whole = random.chance(0.5F);
  for (int count = whole ? 1 : random.between(1, 3); count > 0; --count) {
    const Image block = text(side, zoom, true, random);
    Image printed(side, side, 3);
    for (int c = 0; c < 3; ++c) printed[c].fill(paper[c]);
    lay_over(block, {&printed});
    lay(printed, whole ? Plane(side, side, 1) : Artwork::shape(side, random), example.structure);
  }
  if (random.chance(0.04F)) {
    for (Plane& plane : example.structure)
      transform_into(
          plane, Context(), [](float v) { return 1 - v; }, plane);
  }
  example.picture = random.chance(0.3F)
                        ? example.structure.copy()
                        : coverings_.cover(example.structure, example.question.limit / 2, random,
                                           random.scale(0.05F, 0.5F));
  if (random.chance(0.5F)) shine_on(example, random);
  return example;
}

// Fine and dark on a pale ground, as small print is. But it has no words, lines or margins.
Example ExampleMaker::pale_cloth(int side, float zoom, Random& random) const {
  Example example{.sureness = Plane(side, side, 1), .question = some_question(zoom, random)};
  example.structure = shaded_ground(side, random);
  lay(some_colour(0.65F, 0.95F, 0.03F, random), Plane(side, side, random.uniform(0.6F, 1)),
      example.structure);
  if (random.chance(0.5F)) lay_over(thing(side, zoom, random), {&example.structure});
  const float size = random.scale(4, 14), kind = random.uniform();
  const Plane whole(side, side, 0);
  // A net is finer than any table that could hold type.
  example.picture =
      kind < 0.25F ? make_of_lines(example.structure, whole, zoom * size / 1.3F, random)
      : kind < 0.4F
          ? work(example.structure, whole, size / 1.5F, random)
          : coverings_.cover(example.structure, 1.4F * size, random, random.uniform(1, 2));
  // Threads, a lens and JPEG make a real one uneven.
  if (kind < 0.4F && random.chance(0.7F))
    example.picture = coverings_.cover(example.picture, size, random, random.scale(0.2F, 0.8F));
  return example;
}

Image ExampleMaker::work(Image& structure, const Plane& segments, float size,
                         Random& random) const {
  if (random.chance(0.48F)) return make_of_lines(structure, segments, size, random);
  Image inlay;
  if (size > 7 && random.chance(0.12F)) {
    // Scraps of a picture, as in a collage.
    const Image& photo = one_of(segmented_, random).image;
    inlay =
        reduce(photo, std::clamp(static_cast<int>(random.scale(40, 200) / size), 1, 12), Context());
    const float depth = random.scale(1, 4);
    for (Plane& plane : inlay) {
      transform_into(
          plane, Context(),
          [=, mean = static_cast<float>(lab::mean(plane))](float v) { return depth * (v - mean); },
          plane);
    }
  } else if (size > 7 && random.chance(0.35F)) {
    inlay = coverings_.variation(128, size * random.scale(0.3F, 1.2F), random);
    const float depth = random.scale(0.04F, 0.7F);
    for (Plane& plane : inlay)
      transform_into(
          plane, Context(), [=](float v) { return depth * v; }, plane);
  }
  return make_of_pieces(structure, segments, size, inlay, random);
}

Example ExampleMaker::handmade(int side, float zoom, const Question& question,
                               Random& random) const {
  const float largest = question.limit * (question.own_scales ? Question::kOwnScaleLimits : 1);
  const auto some_size = [&] {
    return std::max(2.6F, largest * random.scale(random.chance(0.5F) ? 0.3F : 0.09F, 1));
  };
  const float size = some_size();
  Example example{.sureness = Plane(side, side, 1), .question = question};
  Plane segments;
  if (size < 13 * zoom && random.chance(0.55F)) {
    example.structure = ground(side, 1.5F * zoom, 1, segments, random);
  } else {
    segments = zoom_segments(some_segments(random), side,
                             std::max(zoom, size / 25) * random.scale(0.9F, 1.7F), random);
    example.structure = paint_segments(segments, random);
    if (random.chance(0.3F)) paint_discs(example.structure, segments, random);
  }
  // A pattern far coarser than the user's size stays.
  if (!question.own_scales && question.limit < 30 && random.chance(0.2F)) {
    example.structure = work(example.structure, segments, largest * random.scale(3.2F, 6), random);
    example.picture = coverings_.cover(example.structure, question.limit, random);
    return example;
  }

  Image other = example.structure.copy();
  example.picture = work(example.structure, segments, size, random);
  if (random.chance(0.4F)) {
    const float kind = random.uniform();
    const Image second = kind < 0.55F ? work(other, segments, some_size(), random)
                         : kind < 0.8F
                             ? coverings_.make_of_surface(other, question.limit, largest, random)
                             : other.copy();
    const Plane inside = group_of(segments, random.between(2, 3), 0);
    lay(second, inside, example.picture);
    lay(other, inside, example.structure);
  }
  if (random.chance(0.4F))
    example.picture = coverings_.cover(example.picture, std::min(size, question.limit), random,
                                       random.scale(0.2F, 0.8F));
  if (random.chance(0.7F)) shine_on(example, random);
  put_in_front(example, zoom, 0.12F, random);
  return example;
}

// Gives a real photo a wall or a rug, or a patterned cloth that lies in the photo's own folds.
void ExampleMaker::furnish(Example& example, Random& random) const {
  const int side = example.picture.width();
  const Plane segments = zoom_segments(some_segments(random), side, 1, random);
  Example part{.structure = example.structure.copy()};
  if (random.chance(0.5F)) {
    part = handmade(side, 1, example.question, random);
  } else {
    const float size = random.scale(2.4F, std::max(4.0F, example.question.limit / 2));
    part.picture = random.chance(0.6F) ? make_of_lines(part.structure, segments, size, random)
                                       : work(part.structure, segments, size, random);
  }
  const Plane inside = group_of(segments, 2, 0);
  lay(part.picture, inside, example.picture);
  lay(part.structure, inside, example.structure);
  lay(Plane(side, side, 1), inside, example.sureness);
}

void ExampleMaker::trim(Example& example, float zoom, Random& random) const {
  const Question& question = example.question;
  const float period =
      std::max(2.8F, question.limit * (question.own_scales ? 1 : 0.7F) * random.scale(0.14F, 0.9F));
  const bool ribs = random.chance(0.5F);
  for (int count = random.between(1, 2); count > 0; --count) {
    if (ribs && random.chance(0.4F))
      lay_over(thing(example.picture.width(), zoom, random, 0.8F),
               {&example.picture, &example.structure});
    (ribs ? add_ribs : add_hems)(example, period, random);
  }
}

Example ExampleMaker::make(int side, float zoom, int64_t number) {
  number_ = number;
  Random random(seed_ + 4 * number);
  if (zoom == 1 && random.chance(kRegionsShare)) return regions(side, random);
  const float kind = random.uniform();
  const bool is_real = kind<kRealShare, full_size = zoom> 1;
  Example example = is_real                          ? real(side, random)
                    : kind < kRealShare + kPageShare ? page(side, zoom, random)
                    : kind < kRealShare + kPageShare + kHandmadeShare
                        ? handmade(side, zoom, some_question(zoom, random), random)
                        : composed(side, zoom, random);
  if (is_real && random.chance(0.35F)) furnish(example, random);
  if (!example.plain && random.chance(is_real ? 0.25F : 0.09F)) trim(example, zoom, random);
  if (random.chance(0.09F) && !example.plain) {
    const Question& question = example.question;
    const float period = question.limit * (question.own_scales ? Question::kOwnScaleLimits : 1) *
                         random.scale(0.25F, 1);
    const Plane segments = zoom_segments(some_segments(random), side, 2 * zoom, random);
    const Plane inside =
        gaussian_blur(group_of(segments, random.between(1, 2), 0), period / 4, Context());
    lay(in_false_colours(example.picture, Plane(side, side, 0), period, random), inside,
        example.picture);
  } else if (random.chance(0.15F)) {
    for (Image* image : {&example.picture, &example.structure})
      *image = Image(brightness(*image, Context()));
  }
  photograph(example.picture, example.structure, full_size ? (is_real ? 0.6F : 1) : 0.3F, random);
  return example;
}

}  // namespace strata::train
