#include "plugins/pixels/source.h"

#include <algorithm>
#include <atomic>
#include <cfloat>
#include <cmath>

#include "common/image/fill.h"

namespace strata::host {
namespace {

// A perceptual value beyond this (two billion times white) would overflow in sums of squares.
constexpr float kLargestValue = 8192;
// The colour of a pixel that is fainter than this is partly noise, and counts for less.
constexpr float kTrustedAlpha = 1.0F / 16;

// The side of GIMP's tiles.
constexpr int kFetchPixels = 128;

template <int kComponents>
void deinterleave(const float* in, Span& span) {
  constexpr int kChannels = kComponents < 3 ? 1 : 3;
  for (int i = 0; i < span.length; ++i) {
    for (int c = 0; c < kChannels; ++c) span.native[c][i] = in[i * kComponents + c];
    span.alpha[i] = kComponents > kChannels ? in[i * kComponents + kComponents - 1] : 1;
  }
}

}  // namespace

void for_spans(const Rect& rect, const Context& context,
               const std::function<void(int, int, int)>& task) {
  context.for_rows(rect.width, rect.height, [&](int row) {
    for (int x = rect.x; x < rect.right(); x += Span::kLength) {
      task(x, rect.y + row, std::min(Span::kLength, rect.right() - x));
    }
  });
}

Source::Source(Pixels pixels)
    : pixels_(std::move(pixels)), encoding_(pixels_.format()), selected_(pixels_.rect()) {}

Source::Source(Pixels pixels, const Encoding& encoding)
    : pixels_(std::move(pixels)), encoding_(encoding), selected_(pixels_.rect()) {}

void Source::fetch_on_demand(std::function<void(const Rect&, Pixels&)> fetch) {
  demand_ = std::make_unique<Demand>();
  demand_->fetch = std::move(fetch);
  demand_->fetched = std::vector<std::atomic<bool>>(static_cast<size_t>(
      divide_up(bounds().width, kFetchPixels) * divide_up(bounds().height, kFetchPixels)));
}

const Pixels& Source::pixels(const Rect& rect) const {
  if (demand_ == nullptr) return pixels_;
  const Rect all = bounds(), inside = rect.within(all);
  for (int row = inside.y / kFetchPixels; row * kFetchPixels < inside.bottom(); ++row) {
    for (int column = inside.x / kFetchPixels; column * kFetchPixels < inside.right(); ++column) {
      std::atomic<bool>& fetched =
          demand_->fetched[row * divide_up(all.width, kFetchPixels) + column];
      if (fetched) continue;
      const std::lock_guard lock(demand_->mutex);
      if (fetched) continue;
      demand_->fetch(Rect{all.x + column * kFetchPixels, all.y + row * kFetchPixels, kFetchPixels,
                          kFetchPixels}
                         .intersection(all),
                     pixels_);
      fetched = true;
    }
  }
  return pixels_;
}

Source::Source(Pixels pixels, const Rect& selected, Plane selection) : Source(std::move(pixels)) {
  selected_ = selected;
  selection_ = std::move(selection);
}

const float* Source::selection(int x, int y) const {
  return has_selection() ? selection_.row(y - selected_.y) + (x - selected_.x) : nullptr;
}

void Source::load(int x, int y, int length, Span& span) const {
  span.x = x;
  span.y = y;
  span.length = length;
  std::array<float, 4 * Span::kLength> interleaved;
  encoding_.unpack(pixels({x, y, length, 1}).at(x, y), interleaved.data(), length);
  constexpr std::array kDeinterleave{deinterleave<1>, deinterleave<2>, deinterleave<3>,
                                     deinterleave<4>};
  kDeinterleave[encoding_.components() - 1](interleaved.data(), span);

  for (int i = 0; i < length; ++i) {
    span.known[i] = std::min(1.0F, std::max(0.0F, span.alpha[i] / kTrustedAlpha));
  }
  for (int c = 0; c < channels(); ++c) {
    Span::Values& values = span.perceptual[c];
    std::copy_n(span.native[c].begin(), length, values.begin());
    encoding_.to_perceptual(values.data(), length);
    if (encoding_.bounded()) continue;
    for (int i = 0; i < length; ++i) {
      // Without branches, so that it is vectorised. A NaN fails both tests.
      const bool valid = static_cast<int>(std::abs(values[i]) <= kLargestValue) &
                         static_cast<int>(std::abs(span.native[c][i]) <= FLT_MAX);
      values[i] = valid ? values[i] : 0;
      span.known[i] = valid ? span.known[i] : 0;
    }
  }
}

bool Source::copy_known(const Rect& rect, const Rect& frame, Image& image,
                        const Context& context) const {
  std::atomic<bool> all_known = true;
  for_spans(rect, context, [&](int x, int y, int length) {
    Span span;
    load(x, y, length, span);
    for (int c = 0; c < channels(); ++c) {
      std::copy_n(span.perceptual[c].begin(), length, &image[c].at(x - frame.x, y - frame.y));
    }
    if (may_have_holes() &&
        std::count(span.known.begin(), span.known.begin() + length, 1.0F) < length)
      all_known = false;
  });
  return all_known;
}

Image Source::read(const Rect& rect, const Context& context) const {
  Image image(rect.width, rect.height, channels());
  if (copy_known(rect, rect, image, context)) return image;
  return with_holes_filled(*this, rect, std::move(image), context);
}

Image with_holes_filled(const Picture& picture, const Rect& rect, Image image,
                        const Context& context) {
  if (const Rect aligned = picture.around(rect, {0, Source::kFillGrid}); aligned != rect) {
    image = {};
    return crop(picture.read(aligned, context.quiet()), rect.within(aligned));
  }
  fill_unknown(image, picture.visibility(rect), context.quiet());
  return image;
}

Plane Source::visibility(const Rect& rect) const {
  return may_have_holes() ? known_in(rect, Context()) : Plane(rect.width, rect.height, 1);
}

Plane Source::known_in(const Rect& rect, const Context& context) const {
  Plane known(rect.width, rect.height);
  for_spans(rect, context, [&](int x, int y, int length) {
    Span span;
    load(x, y, length, span);
    std::copy_n(span.known.begin(), length, &known.at(x - rect.x, y - rect.y));
  });
  return known;
}

Plane Source::coverage(const Rect& rect) const {
  Plane coverage = visibility(rect);
  for (int y = 0; has_selection() && y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x) {
      const bool inside = selected_.contains({rect.x + x, rect.y + y, 1, 1});
      coverage.at(x, y) *= inside ? *selection(rect.x + x, rect.y + y) : 0;
    }
  }
  return coverage;
}

}  // namespace strata::host
