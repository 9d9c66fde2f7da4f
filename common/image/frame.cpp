#include "common/image/frame.h"

#include "common/image/pointwise.h"

namespace strata {
namespace {

constexpr int kGlancePixels = 512, kStripePixels = 32;

bool shows_anything(const Picture& picture, const Rect& rect) {
  for (int y = rect.y; y < rect.bottom(); y += kGlancePixels) {
    for (int x = rect.x; x < rect.right(); x += kGlancePixels) {
      const Rect glance = Rect{x, y, kGlancePixels, kGlancePixels}.intersection(rect);
      if (range_of(picture.visibility(glance)).max > 0) return true;
    }
  }
  return false;
}

// `line(first, count)` gives so many rows or columns, counted from one side.
template <class Line>
int empty_lines(const Picture& picture, int length, const Line& line) {
  int count = 0;
  for (const int step : {kStripePixels, 1}) {
    while (count + step <= length && !shows_anything(picture, line(count, step))) count += step;
  }
  return count;
}

}  // namespace

Rect visible_frame(const Picture& picture) {
  const Rect all = picture.bounds();
  const int top = empty_lines(picture, all.height, [&](int first, int count) {
    return Rect{all.x, all.y + first, all.width, count};
  });
  if (top == all.height) return all;
  const int bottom = empty_lines(picture, all.height, [&](int first, int count) {
    return Rect{all.x, all.bottom() - first - count, all.width, count};
  });
  const int y = all.y + top, height = all.height - top - bottom;
  const int left = empty_lines(picture, all.width, [&](int first, int count) {
    return Rect{all.x + first, y, count, height};
  });
  const int right = empty_lines(picture, all.width, [&](int first, int count) {
    return Rect{all.right() - first - count, y, count, height};
  });
  return {all.x + left, y, all.width - left - right, height};
}

}  // namespace strata
