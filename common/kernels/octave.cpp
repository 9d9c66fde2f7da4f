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

// `in` has a margin of 2. `out` gets its inside doubled, from (left, top) on, each 0 or 1.
void double_plane(const Plane& in, int left, int top, Plane& wide, Plane& out) {
  const int width = in.width() - 4;
  wide.reshape(2 * round_up(width, kMaxLanes), in.height());
  for (int y = 0; y < in.height(); ++y) {
    for (int x = 0; x < width; x += lanes()) {
      const float* at = in.row(y) + x + 2;
      const Vec before = load(at - 1), own = load(at), after = load(at + 1);
      hn::StoreInterleaved2(quarter_way(after, own, before, load(at - 2)),
                            quarter_way(before, own, after, load(at + 2)), Floats(),
                            wide.row(y) + 2 * x);
    }
  }
  for (int y = 0; y < out.height(); ++y) {
    const float* own = wide.row((top + y) / 2 + 2) + left;
    const ptrdiff_t on = (top + y) % 2 == 0 ? -wide.stride() : wide.stride();
    float* to = out.row(y);
    for (int x = 0; x < out.width(); x += lanes()) {
      const float* at = own + x;
      store(quarter_way(load(at - on), load(at), load(at + on), load(at + 2 * on)), to + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(halve_row);
HWY_EXPORT(double_plane);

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

void Doubler::enlarge(const Plane& coarse, int octaves, const Rect& rect, Plane& out) {
  if (octaves == 0) return copy_mirrored(coarse, rect, out);
  // A shift rounds a negative number down, too.
  const int left = rect.x >> 1, top = rect.y >> 1;
  const Rect half{left, top, ((rect.right() + 1) >> 1) - left, ((rect.bottom() + 1) >> 1) - top};
  enlarge(coarse, octaves - 1, half.grown(2), out);
  std::swap(out, source_);
  out.reshape(rect.width, rect.height);
  HWY_DYNAMIC_DISPATCH(double_plane)(source_, rect.x & 1, rect.y & 1, wide_, out);
}

}  // namespace strata
#endif
