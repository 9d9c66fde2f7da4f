#include "common/kernels/octave.h"

#include <array>
#include <vector>

#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/octave.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// Catmull-Rom's weights for a place a quarter of the way from b to c.
HWY_INLINE Vec quarter_way(Vec a, Vec b, Vec c, Vec d) {
  return hn::MulAdd(splat(111.0F / 128), b,
                    hn::MulAdd(splat(29.0F / 128), c,
                               hn::MulAdd(splat(-9.0F / 128), a, hn::Mul(splat(-3.0F / 128), d))));
}

// The same curve, twice as wide, for the place in the middle of eight.
HWY_INLINE Vec middle_of(const std::array<Vec, 8>& v) {
  return hn::Mul(splat(0.5F), quarter_way(hn::Add(v[1], v[6]), hn::Add(v[3], v[4]),
                                          hn::Add(v[2], v[5]), hn::Add(v[0], v[7])));
}

}  // namespace

// `line` has room for a row of `in` and for 4 · kMaxLanes on either side.
void halve_row(const Plane& in, int y, float* line, float* out) {
  const int width = in.width();
  std::array<const float*, 8> rows;
  for (int i = 0; i < 8; ++i) rows[i] = in.row(mirror(2 * y - 3 + i, in.height()));
  std::array<Vec, 8> taps;
  for (int x = 0; x < width; x += lanes()) {
    for (int i = 0; i < 8; ++i) taps[i] = load(rows[i] + x);
    store(middle_of(taps), line + x);
  }
  for (int i = 0; i < 4; ++i) {
    line[-1 - i] = line[mirror(-1 - i, width)];
    line[width + i] = line[mirror(width + i, width)];
  }
  for (int x = 0; 2 * x < width; x += lanes()) {
    for (int i = 0; i < 8; i += 2)
      hn::LoadInterleaved2(Floats(), line + 2 * x - 3 + i, taps[i], taps[i + 1]);
    store(middle_of(taps), out + x);
  }
}

// `in` has a margin of 2. `out` gets its inside doubled, from (left, top) on, each 0 or 1; or
// `base` plus `gain` times that. `wide` holds the last five rows, doubled across.
void double_plane(const View& in, int left, int top, const View* base, float gain, Plane& wide,
                  Plane& out) {
  const int width = in.width - 4, length = out.width();
  wide.reshape(2 * round_up(width, kMaxLanes), 6);
  for (int y = 0; y < in.height; ++y) {
    const float* from = in.row(y) + 2;
    float* doubled = wide.row(y % 5);
    for (int x = 0; x < width; x += lanes()) {
      const float* at = from + x;
      const Vec before = load(at - 1), own = load(at), after = load(at + 1);
      hn::StoreInterleaved2(quarter_way(after, own, before, load(at - 2)),
                            quarter_way(before, own, after, load(at + 2)), Floats(),
                            doubled + 2 * x);
    }
    if (y < 4) continue;
    std::array<const float*, 5> rows;
    for (int i = 0; i < 5; ++i) rows[i] = wide.row((y - 4 + i) % 5) + left;
    // A row that `out` lacks goes into the spare one.
    const int upper = 2 * (y - 4) - top;
    float* first = upper < 0 ? wide.row(5) : out.row(upper);
    float* second = upper + 1 == out.height() ? wide.row(5) : out.row(upper + 1);
    const float* first_base = base == nullptr ? nullptr : base->row(std::max(0, upper));
    const float* second_base =
        base == nullptr ? nullptr : base->row(std::min(upper + 1, out.height() - 1));
    for (int x = 0; x < length; x += lanes()) {
      const Vec above = load(rows[1] + x), own = load(rows[2] + x), below = load(rows[3] + x);
      Vec a = quarter_way(below, own, above, load(rows[0] + x));
      Vec b = quarter_way(above, own, below, load(rows[4] + x));
      if (base != nullptr) {
        a = hn::MulAdd(splat(gain), a, load(first_base + x));
        b = hn::MulAdd(splat(gain), b, load(second_base + x));
      }
      store(a, first + x);
      store(b, second + x);
    }
  }
}

void add_views(const View& base, float gain, const View& added, Plane& out) {
  for (int y = 0; y < out.height(); ++y) {
    const float *a = base.row(y), *b = added.row(y);
    float* to = out.row(y);
    for (int x = 0, width = out.width(); x < width; x += lanes())
      store(hn::MulAdd(splat(gain), load(b + x), load(a + x)), to + x);
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(halve_row);
HWY_EXPORT(double_plane);
HWY_EXPORT(add_views);

Plane halve(const Plane& plane, const Context& context) {
  constexpr int kSlack = 4 * kMaxLanes, kBatchRows = 16;
  Plane half(divide_up(plane.width(), 2), divide_up(plane.height(), 2));
  context.for_rows(
      plane.width() * kBatchRows, divide_up(half.height(), kBatchRows), [&](int batch) {
        std::vector<float> line(plane.width() + 2 * kSlack);
        for (int y = batch * kBatchRows; y < std::min(half.height(), (batch + 1) * kBatchRows); ++y)
          HWY_DYNAMIC_DISPATCH(halve_row)(plane, y, &line[kSlack], half.row(y));
      });
  return half;
}

Image halve(const Image& image, const Context& context) {
  Image half(0, 0, image.channels());
  for (int c = 0; c < image.channels(); ++c)
    half[c] = halve(image[c], context.step(c, image.channels()));
  return half;
}

Image read_reduced(const Picture& picture, const Rect& rect, int octaves, const Context& context) {
  // Of the result. All the halvings together reach less far than the margin.
  constexpr int kMargin = 4, kTilePixels = 256;
  if (octaves == 0) return picture.read(rect, context);
  const Rect size = rect.within(rect).reduced(octaves);
  Image out(size.width, size.height, picture.channels());
  const int side = std::max(kTilePixels >> (octaves - 1), 16 * kMargin);
  for_tiles(size, side, context, [&](const Rect& tile, int /*worker*/) {
    const Rect seen = tile.grown(kMargin).intersection(size);
    Image part = picture.read(Rect{rect.x + (seen.x << octaves), rect.y + (seen.y << octaves),
                                   seen.width << octaves, seen.height << octaves}
                                  .intersection(rect),
                              context.serial());
    for (int octave = 0; octave < octaves; ++octave) part = halve(part, context.serial());
    for (int c = 0; c < out.channels(); ++c)
      paste(part[c].view().part(tile.within(seen)), out[c], tile.x, tile.y);
  });
  return out;
}

View Doubler::half_of(const Plane& coarse, int octaves, const Rect& rect, Plane& spare) {
  // A shift rounds a negative number down, too.
  const int left = rect.x >> 1, top = rect.y >> 1;
  const Rect half =
      Rect{left, top, ((rect.right() + 1) >> 1) - left, ((rect.bottom() + 1) >> 1) - top}.grown(2);
  if (octaves == 1) return mirrored_view(coarse, half, source_);
  enlarge(coarse, octaves - 1, half, spare);
  std::swap(spare, source_);
  return source_.view();
}

void Doubler::enlarge(const Plane& coarse, int octaves, const Rect& rect, Plane& out) {
  if (octaves == 0) return copy_mirrored(coarse, rect, out);
  const View half = half_of(coarse, octaves, rect, out);
  out.reshape(rect.width, rect.height);
  HWY_DYNAMIC_DISPATCH(double_plane)(half, rect.x & 1, rect.y & 1, nullptr, 0, wide_, out);
}

void Doubler::enlarge_onto(const View& base, float gain, const Plane& coarse, int octaves,
                           const Rect& rect, Plane& out) {
  if (octaves == 0) return add_scaled(base, gain, mirrored_view(coarse, rect, source_), out);
  const View half = half_of(coarse, octaves, rect, out);
  out.reshape(rect.width, rect.height);
  HWY_DYNAMIC_DISPATCH(double_plane)(half, rect.x & 1, rect.y & 1, &base, gain, wide_, out);
}

void add_scaled(const View& base, float gain, const View& added, Plane& out) {
  out.reshape(base.width, base.height);
  HWY_DYNAMIC_DISPATCH(add_views)(base, gain, added, out);
}

}  // namespace strata
#endif
