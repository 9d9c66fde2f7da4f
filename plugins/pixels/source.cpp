#include "plugins/pixels/source.h"

#include <algorithm>
#include <atomic>
#include <cfloat>
#include <cmath>

#include "common/image/fill.h"
#include "common/image/pointwise.h"

namespace strata::host {
namespace {

// A perceptual value beyond this (two billion times white) would overflow in sums of squares.
constexpr float kLargestValue = 8192;
// The colour of a pixel that is fainter than this is partly noise, and counts for less.
constexpr float kTrustedAlpha = 1.0F / 16;

// The side of GIMP's tiles.
constexpr int kFetchPixels = 128;

// A NaN fails the tests. They have no branches, so that they are vectorised.
void forget_invalid(const Span::Values& native, int length, Span::Values& values,
                    Span::Values& known) {
  wide_loops([&] {
    for (int i = 0; i < length; ++i) {
      const bool valid = static_cast<int>(std::abs(values[i]) <= kLargestValue) &
                         static_cast<int>(std::abs(native[i]) <= FLT_MAX);
      values[i] = valid ? values[i] : 0;
      known[i] = valid ? known[i] : 0;
    }
  });
}

bool any_below(const Span::Values& values, int length, float least) {
  int count = 0;
  for (int i = 0; i < length; ++i) count += values[i] < least ? 1 : 0;
  return count > 0;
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
    : pixels_(std::make_shared<Pixels>(std::move(pixels))),
      encoding_(pixels_->format()),
      selected_(pixels_->rect()) {}

Source::Source(Pixels pixels, const Encoding& encoding)
    : Source(std::make_shared<Pixels>(std::move(pixels)), encoding) {}

Source::Source(std::shared_ptr<Pixels> pixels, const Encoding& encoding)
    : pixels_(std::move(pixels)), encoding_(encoding), selected_(pixels_->rect()) {}

Source Source::reselected(const Rect& selected, Plane selection) const {
  Source other(pixels_, encoding_);
  other.demand_ = demand_;
  other.selected_ = selected;
  other.selection_ = std::move(selection);
  other.pixels_per_inch_ = pixels_per_inch_;
  return other;
}

Alpha Source::alpha_in(const Rect& rect) const {
  return encoding_.has_alpha() ? host::alpha_in(pixels(rect), rect) : Alpha::kOpaque;
}

void Source::fetch_on_demand(std::function<void(const Rect&, Pixels&)> fetch) {
  demand_ = std::make_shared<Demand>();
  demand_->fetch = std::move(fetch);
  demand_->fetched = std::vector<std::atomic<bool>>(static_cast<size_t>(
      divide_up(bounds().width, kFetchPixels) * divide_up(bounds().height, kFetchPixels)));
}

const Pixels& Source::pixels(const Rect& rect) const {
  if (demand_ == nullptr) return *pixels_;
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
                     *pixels_);
      fetched = true;
    }
  }
  return *pixels_;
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
  std::array rows{span.native[0].data(), span.native[1].data(), span.native[2].data(),
                  span.alpha.data()};
  rows[channels()] = span.alpha.data();
  encoding_.unpack_apart(pixels({x, y, length, 1}).at(x, y), rows, length);
  wide_loops([&] {
    if (!encoding_.has_alpha()) std::fill_n(span.alpha.begin(), length, 1.0F);
    for (int i = 0; i < length; ++i)
      span.known[i] = std::min(1.0F, std::max(0.0F, span.alpha[i] / kTrustedAlpha));
  });
  for (int c = 0; c < channels(); ++c) {
    Span::Values& values = span.perceptual[c];
    std::copy_n(span.native[c].begin(), length, values.begin());
    encoding_.to_perceptual(values.data(), length);
    if (!encoding_.bounded()) forget_invalid(span.native[c], length, values, span.known);
  }
}

bool Source::copy_known(const Rect& rect, const Rect& frame, Image& image,
                        const Context& context) const {
  std::atomic<bool> all_known = true;
  for_spans(rect, context, [&](int x, int y, int length) {
    Span span;
    std::array<float*, 4> rows{};
    for (int c = 0; c < channels(); ++c) rows[c] = &image[c].at(x - frame.x, y - frame.y);
    if (encoding_.bounded()) {
      rows[channels()] = span.alpha.data();
      encoding_.unpack_apart(pixels({x, y, length, 1}).at(x, y), rows, length);
      for (int c = 0; c < channels(); ++c) encoding_.to_perceptual(rows[c], length);
      if (encoding_.has_alpha() && any_below(span.alpha, length, kTrustedAlpha)) all_known = false;
      return;
    }
    load(x, y, length, span);
    for (int c = 0; c < channels(); ++c) std::copy_n(span.perceptual[c].begin(), length, rows[c]);
    if (any_below(span.known, length, 1)) all_known = false;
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

Plane Source::opacity(const Rect& rect) const {
  Plane opacity(rect.width, rect.height, 1);
  if (!encoding_.has_alpha()) return opacity;
  for_spans(rect, Context(), [&](int x, int y, int length) {
    Span span;
    load(x, y, length, span);
    // A NaN fails the test.
    std::transform(span.alpha.begin(), span.alpha.begin() + length,
                   &opacity.at(x - rect.x, y - rect.y),
                   [](float alpha) { return alpha > 0 ? std::min(alpha, 1.0F) : 0; });
  });
  return opacity;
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

Plane Source::selection(const Rect& rect) const {
  Plane shares(rect.width, rect.height, has_selection() ? 0 : 1);
  if (const Rect part = rect.intersection(selected_); has_selection() && !part.empty())
    paste(selection_.view().part(part.within(selected_)), shares, part.x - rect.x, part.y - rect.y);
  return shares;
}

Plane Source::coverage(const Rect& rect) const {
  Plane coverage = selection(rect);
  if (may_have_holes())
    transform_into(coverage, Context(), std::multiplies(), coverage, visibility(rect));
  return coverage;
}

}  // namespace strata::host
