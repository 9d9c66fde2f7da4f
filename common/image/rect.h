#pragma once

#include <algorithm>
#include <cstdint>

namespace strata {

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  int right() const { return x + width; }
  int bottom() const { return y + height; }
  int64_t area() const { return int64_t{width} * height; }
  bool empty() const { return width <= 0 || height <= 0; }

  Rect grown(int margin) const {
    return {x - margin, y - margin, width + 2 * margin, height + 2 * margin};
  }
  Rect moved(int dx, int dy) const { return {x + dx, y + dy, width, height}; }
  // The same rectangle, measured from the corner of `frame`.
  Rect within(const Rect& frame) const { return moved(-frame.x, -frame.y); }
  // After so many halvings of a picture on whose grid the corner lies.
  Rect reduced(int octaves) const {
    return {x >> octaves, y >> octaves, -(-width >> octaves), -(-height >> octaves)};
  }

  Rect intersection(const Rect& other) const {
    const int left = std::max(x, other.x);
    const int top = std::max(y, other.y);
    return {left, top, std::max(0, std::min(right(), other.right()) - left),
            std::max(0, std::min(bottom(), other.bottom()) - top)};
  }
  // The smallest rectangle that holds both.
  Rect joined(const Rect& other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    const int left = std::min(x, other.x);
    const int top = std::min(y, other.y);
    return {left, top, std::max(right(), other.right()) - left,
            std::max(bottom(), other.bottom()) - top};
  }
  bool contains(const Rect& other) const { return intersection(other) == other; }

  bool operator==(const Rect&) const = default;
};

constexpr int divide_up(int value, int divisor) { return (value + divisor - 1) / divisor; }
constexpr int round_up(int value, int multiple) { return divide_up(value, multiple) * multiple; }

// Folds any coordinate into 0 … size − 1, repeating the border pixel: … 1 0 | 0 1 2 | 2 1 …
constexpr int mirror(int position, int size) {
  if (position >= 0 && position < size) return position;
  const int period = 2 * size;
  const int folded = (position % period + period) % period;
  return folded < size ? folded : period - 1 - folded;
}

}  // namespace strata
