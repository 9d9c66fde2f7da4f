#include "tools/train/scenes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/gaussian.h"

namespace strata::train {
namespace {

using lab::Random;
constexpr float kPi = std::numbers::pi_v<float>;

std::map<float, Rect> bounds_of_segments(const Plane& segments) {
  std::map<float, Rect> all;
  for (int y = 0; y < segments.height(); ++y) {
    for (int x = 0; x < segments.width(); ++x) {
      Rect& box = all.try_emplace(segments.at(x, y), Rect{x, y, 1, 1}).first->second;
      const int left = std::min(box.x, x);
      box = {left, box.y, std::max(box.right(), x + 1) - left, y + 1 - box.y};
    }
  }
  return all;
}

struct Point {
  float x, y;
};

// Paints with the coverage that a signed distance in pixels gives, negative inside.
struct Brush {
  Image& image;
  Plane& segments;
  std::array<float, 3> colour;
  float softness;
  float opacity;
  float segment;  // 0 leaves the segments alone.

  void fill(Point centre, float reach, const std::function<float(float, float)>& distance) const {
    const Rect box = Rect{static_cast<int>(centre.x), static_cast<int>(centre.y), 1, 1}
                         .grown(static_cast<int>(reach + softness + 2))
                         .intersection(image.bounds());
    for (int y = box.y; y < box.bottom(); ++y) {
      for (int x = box.x; x < box.right(); ++x) {
        const float t =
            std::clamp(0.5F - distance(x - centre.x, y - centre.y) / softness, 0.0F, 1.0F);
        if (t == 0) continue;
        const float cover = opacity * t * t * (3 - 2 * t);
        for (int c = 0; c < 3; ++c) image[c].at(x, y) += cover * (colour[c] - image[c].at(x, y));
        if (segment != 0 && t > 0.5F) segments.at(x, y) = segment;
      }
    }
  }

  void line(Point from, Point to, float width) const {
    const float dx = (to.x - from.x) / 2, dy = (to.y - from.y) / 2;
    fill({from.x + dx, from.y + dy}, std::hypot(dx, dy) + width, [=](float x, float y) {
      const float t = std::clamp((x * dx + y * dy) / (dx * dx + dy * dy + 1e-6F), -1.0F, 1.0F);
      return std::sqrt((x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy)) - width / 2;
    });
  }
};

void paint_curve(const Brush& brush, Point at, Random& random) {
  const float width = random.scale(1, 6);
  const float wander = random.chance(0.4F) ? 0 : random.uniform(0, 0.2F);
  float angle = random.chance(0.2F) ? random.between(0, 3) * kPi / 2 : random.uniform(0, 2 * kPi);
  float turn = 0;
  for (int steps = static_cast<int>(random.scale(4, 40)); steps > 0; --steps) {
    const Point next{at.x + 5 * std::cos(angle), at.y + 5 * std::sin(angle)};
    brush.line(at, next, width);
    at = next;
    turn = 0.8F * turn + wander * random.normal();
    angle += turn;
  }
}

void paint_polygon(const Brush& brush, Point centre, float radius, Random& random) {
  const int sides = std::array{3, 4, 4, 5, 0, 0}[random.between(0, 5)];
  const float angle = random.chance(0.3F) ? 0 : random.uniform(0, kPi);
  const float cosine = std::cos(angle), sine = std::sin(angle), squeeze = random.scale(1, 4);
  std::vector<Point> normals;
  normals.reserve(sides);
  for (int i = 0; i < sides; ++i)
    normals.push_back({std::cos(2 * kPi * i / sides), std::sin(2 * kPi * i / sides)});
  brush.fill(centre, 2 * radius, [&](float x, float y) {
    const float u = x * cosine + y * sine, v = (y * cosine - x * sine) * squeeze;
    const float length = std::sqrt(u * u + v * v) + 1e-6F;
    const auto beyond = [&](const Point& normal) {
      return (u * normal.x + v * normal.y - radius) /
             std::sqrt(normal.x * normal.x + squeeze * squeeze * normal.y * normal.y);
    };
    float distance = sides == 0 ? beyond({u / length + 1e-6F, v / length}) : -1e9F;
    for (const Point& normal : normals) distance = std::max(distance, beyond(normal));
    return distance;
  });
}

// Strokes between the points of a 3×5 grid, numbered along its rows from 'a'. A space lifts the
// pen.
constexpr std::array kLetters{"mbo gi",   "amnlhgh fba", "cbdjno", "amnlfba", "camo gh", "cam gh",
                              "cbdjnlih", "am co gi",    "bn",     "am cgo",  "amo",     "mahco",
                              "maoc",     "bdjnlfb",     "mabfhg", "mabfhgo", "cbdhlnm", "ac bn",
                              "ajnlc",    "anc",         "amhoc",  "ao cm",   "ahc hn",  "acmo",
                              "gm ghlo",  "ihjno io",    "jlhgjno"};

void paint_text(const Brush& brush, Point at, Random& random) {
  const float height = random.scale(8, 70);
  const float width = height * random.uniform(0.45F, 0.8F);
  const float pen = std::max(1.0F, height * random.uniform(0.07F, 0.22F));
  const float slant = random.chance(0.7F) ? 0 : random.uniform(0, 0.3F);
  const float angle = random.chance(0.7F) ? 0 : random.uniform(-0.6F, 0.6F);
  const float advance = width + pen + height * random.uniform(0.08F, 0.25F);
  const int columns = random.between(2, 10);
  const int rows = random.between(1, 4);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      if (random.chance(0.12F)) continue;
      const auto place = [&](char point) {
        const std::div_t cell = std::div(point - 'a', 3);
        const float v = height * cell.quot / 4;
        const float u = (column - columns / 2.0F) * advance + width * cell.rem / 2 - slant * v;
        const float down = v + (row - rows / 2.0F) * (1.35F * height + pen);
        return Point{at.x + u * std::cos(angle) - down * std::sin(angle),
                     at.y + u * std::sin(angle) + down * std::cos(angle)};
      };
      for (const char* s = kLetters[random.between(0, kLetters.size() - 1)]; s[1] != 0; ++s) {
        if (s[0] != ' ' && s[1] != ' ') brush.line(place(s[0]), place(s[1]), pen);
      }
    }
  }
}

}  // namespace

Image flatten_segments(const Image& photo, const Plane& segments, float sigma) {
  Image out = image_like(photo);
  for (const auto& [label, box] : bounds_of_segments(segments)) {
    const Plane inside = transform(
        Context(), [wanted = label](float segment) { return segment == wanted ? 1.0F : 0.0F; },
        crop(segments, box));
    const Plane weight = gaussian_blur(inside, sigma, Context());
    for (int c = 0; c < photo.channels(); ++c) {
      const Plane sum = gaussian_blur(
          transform(Context(), std::multiplies(), inside, crop(photo[c], box)), sigma, Context());
      for (int y = 0; y < box.height; ++y) {
        for (int x = 0; x < box.width; ++x) {
          if (inside.at(x, y) > 0) out[c].at(box.x + x, box.y + y) = sum.at(x, y) / weight.at(x, y);
        }
      }
    }
  }
  return out;
}

Image calm_photo(const Image& photo, const Plane& segments, float limit, float strength) {
  const Context context;
  // The usual amplitude of the detail is a geometric mean, which a few edges hardly raise.
  const Image detail = difference(photo, flatten_segments(photo, segments, limit / 4), context);
  Plane energy = transform(
      context, [](float r, float g, float b) { return r * r + g * g + b * b; }, detail[0],
      detail[1], detail[2]);
  energy = transform(
      context, [](float e) { return std::log(e + 1e-5F) / 2; }, gaussian_blur(energy, 1, context));
  const Image usual = flatten_segments(Image(std::move(energy)), segments, 6 + limit / 2);

  constexpr float kLeastRange = 0.005F;
  const float multiple = 1.1F * std::exp2(2.2F * strength);
  const Plane leniency = transform(
      context,
      [=](float log_amplitude) {
        const float range = std::clamp(multiple * std::exp(log_amplitude), kLeastRange, 0.5F);
        return std::sqrt(std::log(range / kLeastRange) / 2);
      },
      usual[0]);

  BilateralFilter filter({static_cast<int>(limit / 3.5F) + 1, limit / 4, kLeastRange});
  const Rect padded = photo.bounds().grown(filter.margin());
  const Plane lenient = crop(leniency, padded);
  const View lenient_view = lenient.view();
  Image result = photo.copy();
  for (int pass = 0; pass < 4; ++pass) {
    const Image values = crop(result, padded);
    Image guide = values.copy();
    // Sets the segments far apart.
    transform_into(
        guide[0], context, [](float v, float s) { return v + 4 * std::fmod(s, 61.0F); }, guide[0],
        crop(segments, padded));
    filter.apply(values.views(), guide.views(), &lenient_view, photo.bounds(), result);
  }
  return result;
}

void paint_fields(Image& image, Plane& segments, Random& random) {
  const float softness = random.chance(0.6F) ? 0.01F : random.scale(1, 4);
  const bool tinted = random.chance(0.6F);
  const auto side = static_cast<float>(image.width());
  for (int field = 0, count = random.between(2, 4); field < count; ++field) {
    Brush brush{image, segments, {}, softness, 1, 2000.0F + field};
    const float tone = random.uniform(0.1F, 0.9F);
    for (float& value : brush.colour)
      value = std::clamp(tone + (tinted ? 0.15F * random.normal() : 0), 0.0F, 1.0F);
    const float angle =
        random.chance(0.6F) ? random.between(0, 3) * kPi / 2 : random.uniform(0, 2 * kPi);
    const float cosine = std::cos(angle), sine = std::sin(angle);
    const float beyond = field == 0 ? 2 * side : side * random.uniform(-0.35F, 0.2F);
    brush.fill({side / 2, side / 2}, side,
               [=](float x, float y) { return x * cosine + y * sine - beyond; });
  }
}

void paint_shapes(Image& image, Plane& segments, Random& random) {
  for (int count = random.between(1, 7); count > 0; --count) {
    const float tone = random.chance(0.5F) ? random.uniform(0, 0.2F) : random.uniform();
    const float colourful = random.chance(0.5F) ? 0.05F : 0.35F;
    Brush brush{image, segments, {}, random.chance(0.8F) ? random.uniform(1, 2.2F) : 0.01F, 1, 0};
    for (float& value : brush.colour)
      value = std::clamp(tone + colourful * random.normal(), 0.0F, 1.0F);
    const Point at{random.uniform(0, image.width()), random.uniform(0, image.height())};
    const float choice = random.uniform();
    if (choice < 0.35F) {
      paint_curve(brush, at, random);
    } else if (choice < 0.55F) {
      paint_text(brush, at, random);
    } else if (choice < 0.85F) {
      brush.segment = 1000 + count;
      paint_polygon(brush, at, random.scale(4, 70), random);
    } else {
      brush.softness = random.scale(3, 40);
      brush.opacity = random.uniform(0.2F, 0.8F);
      paint_polygon(brush, at, random.scale(15, 80), random);
    }
  }
}

}  // namespace strata::train
