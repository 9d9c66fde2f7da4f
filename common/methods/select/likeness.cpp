#include "common/methods/select/likeness.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/select/encoding.h"

namespace strata {
namespace {

// In a larger picture the matcher's view would not span a coarse texture's elements.
constexpr double kMatchedPixels = 300'000;
// Finer octaves are read anew where an outline needs them, and so take no memory.
constexpr int kFirstKeptOctave = 2;
// Evens out the elements of a texture that the matcher has not.
constexpr float kSmoothingBlocks = 2;

Image features_of(const Image& picture, const Context& context) {
  const Network& matcher = Network::installed<kMatcher>();
  const int grid = 2 * matcher.reach().grid;
  std::vector<Tensor> tensors(1);
  encode_for_matcher(
      crop(picture, {0, 0, round_up(picture.width(), grid), round_up(picture.height(), grid)}),
      tensors[0]);
  matcher.run(tensors, context);
  Image features(divide_up(picture.width(), 2), divide_up(picture.height(), 2), kMatcher.outputs);
  context.quiet().for_rows(features.width() * features.channels(), features.height(), [&](int y) {
    for (int c = 0; c < features.channels(); ++c) {
      for (int x = 0; x < features.width(); ++x) features[c].at(x, y) = tensors.back().at(x, y)[c];
    }
  });
  return features;
}

float gain_for(const Image& picture) {
  // A lamp or the sun may be far brighter than white.
  constexpr float kBelowWhite = 0.99F, kWhite = 0.93F, kBlackest = 1e-6F;
  Plane brightest(picture.width(), picture.height(), kBlackest);
  for (const Plane& plane : picture)
    transform_into(
        brightest, Context(), [](float a, float b) { return std::max(a, b); }, brightest, plane);
  return kWhite /
         quantile(values_in(brightest, Plane(picture.width(), picture.height(), 1)), kBelowWhite);
}

Image opponents_of(const Image& picture) {
  Image colours(picture.width(), picture.height(), 3);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      const Colour colour = opponent_pixel(picture, x, y);
      for (int c = 0; c < 3; ++c) colours[c].at(x, y) = colour[c];
    }
  }
  return colours;
}

// The length of the gradient, over all channels.
Plane steps_in(const Image& image) {
  const Rect all = image.bounds();
  Plane sums(all.width, all.height, 0);
  for (const Plane& plane : image) {
    for (const Pin& way : {Pin{1, 0}, Pin{0, 1}}) {
      transform_into(
          sums, Context(),
          [](float sum, float ahead, float behind) {
            return sum + (ahead - behind) * (ahead - behind);
          },
          sums, crop(plane, all.moved(way.x, way.y)), crop(plane, all.moved(-way.x, -way.y)));
    }
  }
  return transform(
      Context(), [](float sum) { return std::sqrt(sum) / 2; }, sums);
}

}  // namespace

Likeness::Likeness(const Picture& picture, const Context& context) : bounds_(picture.bounds()) {
  const double step =
      std::max(1.0, std::sqrt(static_cast<double>(bounds_.area()) / kMatchedPixels));
  cell_pixels_ = 2 * step;
  const int octaves = std::ilogb(step);
  first_octave_ = std::min(kFirstKeptOctave, octaves);
  pyramid_.push_back(read_reduced(picture, bounds_, first_octave_, context.part(0, 0.5)));
  while (first_octave_ + std::ssize(pyramid_) < octaves + 3)
    pyramid_.push_back(halve(pyramid_.back(), context.quiet()));
  gain_ = gain_for(pyramid_.back());
  for (Image& level : pyramid_) expose(level);

  const auto side = [step](int pixels) { return static_cast<int>(std::ceil(pixels / step)); };
  const Image matched =
      resample(pyramid_[octaves - first_octave_], side(bounds_.width), side(bounds_.height),
               std::ldexp(step, -octaves), Kernel::kCubic, context.quiet());
  features_ = features_of(matched, context.part(0.5, 1));
  colours_ = opponents_of(halve(matched, context.quiet()));
  const Image blocks = halve(features_, context.quiet());
  smooth_features_ = gaussian_blur(blocks, kSmoothingBlocks, context.quiet());
  steps_ = steps_in(blocks);
  smooth_steps_ = steps_in(smooth_features_);

  visibility_.reshape(features_.width(), features_.height());
  for (int y = 0; y < visibility_.height(); ++y) {
    const Plane row = picture.visibility({bounds_.x, middle_of({0, y}).y, bounds_.width, 1});
    for (int x = 0; x < visibility_.width(); ++x)
      visibility_.at(x, y) = row.at(middle_of({x, y}).x - bounds_.x, 0);
  }
}

Pin Likeness::middle_of(const Pin& cell) const {
  const auto middle = [this](int place, int pixels) {
    return std::min(pixels - 1, static_cast<int>((place + 0.5) * cell_pixels_));
  };
  return {bounds_.x + middle(cell.x, bounds_.width), bounds_.y + middle(cell.y, bounds_.height)};
}

Pin Likeness::cell_of(const Pin& pixel) const {
  const auto cell = [this](int place, int cells) {
    return std::clamp(static_cast<int>((place + 0.5) / cell_pixels_), 0, cells - 1);
  };
  return {cell(pixel.x - bounds_.x, features_.width()),
          cell(pixel.y - bounds_.y, features_.height())};
}

Plane Likeness::coverage(const Picture& picture) const {
  Plane sums(features_.width(), features_.height(), 0);
  const Rect selected = picture.selected().intersection(bounds_);
  const auto share = static_cast<float>(1 / (cell_pixels_ * cell_pixels_));
  for (int y = selected.y; y < selected.bottom(); ++y) {
    const Plane row = picture.coverage({selected.x, y, selected.width, 1});
    for (int x = 0; x < selected.width; ++x) {
      if (row.at(x, 0) == 0) continue;
      const Pin cell = cell_of({selected.x + x, y});
      sums.at(cell.x, cell.y) += share * row.at(x, 0);
    }
  }
  return sums;
}

Image Likeness::reduced(const Picture& picture, const Rect& rect, int octaves) const {
  if (octaves >= first_octave_) return crop(pyramid_.at(octaves - first_octave_), rect);
  const Rect inside = rect.intersection(bounds_at(octaves));
  const Rect full = Rect{bounds_.x + (inside.x << octaves), bounds_.y + (inside.y << octaves),
                         inside.width << octaves, inside.height << octaves}
                        .intersection(bounds_);
  Image part = picture.read(full, Context());
  for (int octave = 0; octave < octaves; ++octave) part = halve(part, Context());
  expose(part);
  return crop_down(std::move(part), rect.within(inside), Context());
}

Image Likeness::stretched(int width, int height, const Context& context) const {
  const double across = static_cast<double>(bounds_.width) / width,
               down = static_cast<double>(bounds_.height) / height;
  const int level = std::clamp(std::ilogb(std::min(across, down)) - first_octave_, 0,
                               static_cast<int>(pyramid_.size()) - 1);
  Image image(0, 0, pyramid_[level].channels());
  for (int c = 0; c < image.channels(); ++c) {
    image[c] =
        stretch(pyramid_[level][c], width, height, std::ldexp(across, -first_octave_ - level),
                std::ldexp(down, -first_octave_ - level), Kernel::kCubic, context);
    transform_into(
        image[c], context, [](float value) { return std::min(1.0F, std::max(0.0F, value)); },
        image[c]);
  }
  return image;
}

void Likeness::expose(Image& image) const {
  // Brighter values than this are new to the networks.
  constexpr float kBrightest = 1.5F;
  for (Plane& plane : image) {
    transform_into(
        plane, Context(),
        [gain = gain_](float value) {
          return std::min(1.0F * kBrightest, std::max(0.0F, gain * value));
        },
        plane);
  }
}

}  // namespace strata
