#include "common/methods/spectral/low_passes.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"

namespace strata {
namespace {

Image copy_of(std::span<const View> views, const Context& context) {
  Image image(views[0].width, views[0].height, static_cast<int>(views.size()));
  context.quiet().for_rows(image.width(), image.height(), [&](int y) {
    for (int c = 0; c < image.channels(); ++c)
      std::copy_n(views[c].row(y), image.width(), image[c].row(y));
  });
  return image;
}

// A step's work grows about as the root of its time.
double work_until(int index) { return std::pow(kTimeRatio, 0.6 * index) - 1; }

}  // namespace

LowPasses::LowPasses(Image image, const FlowOptions& options, bool keep, const Context& context)
    : bounds_(image.bounds()),
      flow_channels_(options.brightness_only ? 1 : image.channels()),
      keep_(keep) {
  if (flow_channels_ < image.channels()) {
    colour_ = std::move(image);
    image = Image(brightness(colour_, context));
    for (Plane& plane : colour_) transform_into(plane, context, std::minus(), plane, image[0]);
  }
  flow_.emplace(image, options.tolerance, options.pacing, context);
}

void LowPasses::for_each(int last, const Context& context, const Visit& visit) {
  Flow& flow = flow_.value();
  for (int index = 0; index <= last; ++index) {
    if (index < static_cast<int>(kept_.size())) {
      visit(index, kept_[index].views());
      continue;
    }
    if (index > 0) flow.advance(context);
    std::vector<View> views(flow_channels_);
    for (int c = 0; c < flow_channels_; ++c) views[c] = flow.low_pass(c);
    if (keep_) kept_.push_back(copy_of(views, context.uninterruptible()));
    visit(index, views);
    context.checkpoint(work_until(index) / work_until(std::max(last, 1)));
  }
  if (!keep_) flow_.reset();
}

Image LowPasses::with_colour(Image sum, const Context& context) const {
  if (colour_.empty()) return sum;
  Image out = image_like(colour_);
  for (int c = 0; c < out.channels(); ++c)
    transform_into(out[c], context, std::plus(), colour_[c], sum[0]);
  return out;
}

std::vector<Image> cut_at(LowPasses& source, std::span<const double> times,
                          const Context& context) {
  const Rect bounds = source.bounds();
  std::vector<Image> cuts(times.size());
  const int last = static_cast<int>(std::ceil(low_pass_index(std::ranges::max(times))));
  source.for_each(last, context, [&](int index, std::span<const View> low_pass) {
    for (size_t i = 0; i < times.size(); ++i) {
      const float share = share_of(index, static_cast<float>(low_pass_index(times[i])));
      if (share == 0) continue;
      if (cuts[i].empty()) {
        cuts[i] = copy_of(low_pass, context);
        continue;
      }
      context.quiet().for_rows(bounds.width, bounds.height, [&](int y) {
        for (int c = 0; c < cuts[i].channels(); ++c) {
          float* to = cuts[i][c].row(y);
          const float* from = low_pass[c].row(y);
          for (int x = 0; x < bounds.width; ++x) to[x] += share * (from[x] - to[x]);
        }
      });
    }
  });
  return cuts;
}

const Plane& Components::next(std::span<const View> low_pass, const Context& context) {
  if (previous_.empty()) previous_ = copy_of(low_pass, context);
  const int width = previous_.width();
  const float share = 1.0F / static_cast<float>(previous_.channels());
  magnitude_.reshape(width, previous_.height());
  context.for_rows(width, previous_.height(), [&](int y) {
    float* out = magnitude_.row(y);
    std::fill_n(out, width, 0.0F);
    for (int c = 0; c < previous_.channels(); ++c) {
      float* before = previous_[c].row(y);
      const float* now = low_pass[c].row(y);
      for (int x = 0; x < width; ++x) out[x] += (before[x] - now[x]) * (before[x] - now[x]);
      std::copy_n(now, width, before);
    }
    for (int x = 0; x < width; ++x) out[x] = std::sqrt(share * out[x]);
  });
  return magnitude_;
}

}  // namespace strata
