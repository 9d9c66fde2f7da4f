#include "common/methods/skin/people.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "common/methods/select/matching.h"
#include "common/methods/skin/faces.h"

namespace strata {
namespace {

// Faces are looked for in a copy of so many pixels, and so found down to a 16th of its side.
constexpr double kSearchedPixels = 1'300'000;
// In face widths: how far a person's skin is looked for beside, above and below the face.
constexpr float kBesideFaces = 2, kAboveFaces = 1, kBelowFaces = 3.5F;
// Within so many widths of its middle the reader is trusted alone. Further off, the matcher must
// agree, by this logit more than it would select.
constexpr float kHeadFaces = 0.8F, kSkinLeniency = 1.5F;

// A part of a face's box, in shares of it.
Rect part_of(const Rect& face, float left, float top, float right, float bottom) {
  const auto at = [&face](float share) {
    return static_cast<int>(share * static_cast<float>(face.width));
  };
  return {face.x + at(left), face.y + at(top), at(right - left), at(bottom - top)};
}

std::vector<Rect> faces_in(const Picture& picture, const Likeness& likeness,
                           const Context& context) {
  const Rect bounds = picture.bounds();
  const double step =
      std::max(1.0, std::sqrt(static_cast<double>(bounds.area()) / kSearchedPixels));
  const int octaves = std::ilogb(step);
  std::vector<Rect> faces = find_faces(
      resample(brightness(likeness.reduced(picture, likeness.bounds_at(octaves), octaves), context),
               static_cast<int>(bounds.width / step), static_cast<int>(bounds.height / step),
               std::ldexp(step, -octaves), Kernel::kLinear, context));
  const auto full = [step](int length) { return static_cast<int>(step * length); };
  for (Rect& face : faces)
    face = {bounds.x + full(face.x), bounds.y + full(face.y), full(face.width), full(face.height)};
  return faces;
}

float faces_away(const Rect& face, const Pin& pixel) {
  return std::hypot(static_cast<float>(2 * (pixel.x - face.x) - face.width),
                    static_cast<float>(2 * (pixel.y - face.y) - face.height)) /
         static_cast<float>(2 * face.width);
}

template <class Visit>
void for_cells(const Complexion& complexion, const Visit& visit) {
  for (int y = 0; y < complexion.skin.height(); ++y) {
    for (int x = 0; x < complexion.skin.width(); ++x) visit(x, y, complexion.pixel_of(x, y));
  }
}

float skin_at(const Complexion& complexion, const Pin& pixel) {
  const Pin cell = complexion.cell_of(pixel);
  return complexion.skin.bounds().contains({cell.x, cell.y, 1, 1})
             ? complexion.skin.at(cell.x, cell.y)
             : 0;
}

// From 0 to 1, by the matcher's logits.
float matched_at(const Likeness& likeness, const Plane& logits, const Pin& pixel) {
  const auto cell = [&likeness](int place) {
    return static_cast<float>((place + 0.5) / likeness.cell_pixels() - 0.5);
  };
  return std::clamp(0.5F + sample_at(logits, cell(pixel.x - likeness.bounds().x),
                                     cell(pixel.y - likeness.bounds().y)),
                    0.0F, 1.0F);
}

}  // namespace

People::People(const Picture& picture, const Context& context)
    : likeness_(picture, context.part(0, 0.25)) {
  const std::vector<Rect> faces = faces_in(picture, likeness_, context.quiet());
  for (int i = 0; i < std::ssize(faces); ++i) {
    const Rect& face = faces[i];
    // The cheeks and the nose.
    const Rect sample = part_of(face, 0.2F, 0.38F, 0.8F, 0.62F).intersection(picture.bounds());
    if (sample.empty()) continue;
    const Rect window =
        part_of(face, -kBesideFaces, -kAboveFaces, 1 + kBesideFaces, 1 + kBelowFaces)
            .intersection(picture.bounds());
    faces_.push_back(
        {face, read_complexion(picture, window, static_cast<float>(face.width), sample,
                               context.part(0.5, 1).step(i, static_cast<int>(faces.size())))});
  }
}

std::vector<Complexion> People::skins(const Picture& picture, const Pins& like, const Pins& unlike,
                                      const Context& context) const {
  std::vector<Prototype> others;
  for (const Pin& pin : unlike) others.push_back(prototype_at(likeness_, pin));

  std::vector<Complexion> skins;
  for (const auto& [face, read] : faces_) {
    Complexion& own =
        skins.emplace_back(Complexion{read.window, read.cell_pixels, read.face, read.skin.copy(),
                                      read.spots.copy(), read.moles.copy(), read.blotches.copy()});
    Plane head(likeness_.visibility().width(), likeness_.visibility().height(), 0);
    for_cells(own, [&, box = face](int x, int y, const Pin& pixel) {
      const Pin cell = likeness_.cell_of(pixel);
      if (faces_away(box, pixel) < kHeadFaces && own.skin.at(x, y) == 1)
        head.at(cell.x, cell.y) = 1;
    });
    const std::vector<Prototype> samples = prototypes_under(likeness_, head);
    if (samples.empty()) {
      skins.pop_back();
      continue;
    }
    const Plane near = match(likeness_, samples, others,
                             others.empty() ? INFINITY : 2 * kSkinLeniency),
                far = match(likeness_, samples, others, kSkinLeniency);
    for_cells(own, [&, box = face](int x, int y, const Pin& pixel) {
      if (own.skin.at(x, y) == 0) return;
      const float away = faces_away(box, pixel);
      const bool nearest = std::ranges::none_of(
          faces_, [&](const Person& other) { return faces_away(other.face, pixel) < away; });
      own.skin.at(x, y) *= !nearest ? 0
                                    : std::lerp(matched_at(likeness_, near, pixel),
                                                matched_at(likeness_, far, pixel),
                                                std::clamp(4 * (away - kHeadFaces), 0.0F, 1.0F));
    });
  }

  Pins pointed;
  std::vector<Prototype> samples;
  for (const Pin& pin : like) {
    if (std::ranges::any_of(skins, [&](const Complexion& one) { return skin_at(one, pin) == 1; }))
      continue;
    pointed.push_back(pin);
    samples.push_back(prototype_at(likeness_, pin));
  }
  if (pointed.empty()) return skins;
  const Plane logits = match(likeness_, samples, others, (others.empty() ? 4 : 2) * kSkinLeniency);
  // With no face to go by, the skin is taken for one.
  const double area = total_of(transform(
      context.quiet(), [](float logit) { return logit > 0; }, logits));
  const auto face = faces_.empty()
                        ? static_cast<float>(std::sqrt(area + 1) * likeness_.cell_pixels())
                        : static_cast<float>(faces_[0].face.width);
  constexpr float kSampleFaces = 0.06F;
  Complexion more = read_complexion(
      picture, picture.bounds(), face,
      picture.around({pointed[0].x, pointed[0].y, 1, 1}, {static_cast<int>(kSampleFaces * face)}),
      context);
  for_cells(more, [&](int x, int y, const Pin& pixel) {
    more.skin.at(x, y) *= matched_at(likeness_, logits, pixel);
    for (const Complexion& one : skins) more.skin.at(x, y) *= 1 - skin_at(one, pixel);
  });
  skins.push_back(std::move(more));
  return skins;
}

double skin_share(const Picture& picture, const std::vector<Complexion>& skins) {
  constexpr int kSamplesAcross = 128;
  const Rect selected = picture.selected();
  double skin = 0, chosen = 0;
  for (int y = selected.y; y < selected.bottom(); y += divide_up(selected.height, kSamplesAcross)) {
    const Plane row = picture.coverage({selected.x, y, selected.width, 1});
    for (int x = 0; x < selected.width; x += divide_up(selected.width, kSamplesAcross)) {
      chosen += row.at(x, 0);
      for (const Complexion& one : skins) skin += row.at(x, 0) * skin_at(one, {selected.x + x, y});
    }
  }
  return chosen > 0 ? std::min(1.0, skin / chosen) : 0;
}

Complexion plain_surface(const Picture& picture, const Context& context) {
  const Rect selected = picture.selected();
  const auto width = static_cast<float>(std::sqrt(static_cast<double>(selected.area())));
  Complexion surface = read_complexion(
      picture, picture.around(selected, {2 + static_cast<int>(2 * width / kReadFacePixels)}), width,
      selected, context.part(0, 0.7));
  take_as_plain(picture, surface, context.part(0.7, 1));
  return surface;
}

}  // namespace strata
