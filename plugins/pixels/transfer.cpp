#include "plugins/pixels/transfer.h"

#include <array>
#include <cmath>

#include "common/image/pointwise.h"

namespace strata::host {
namespace {

// The new value of a texture that adds `adds` now. What it gives up must lie between `least` and
// `most`. NaN if there is none.
float new_texture(float adds, float wanted, float least, float most, const Encoding& encoding) {
  if (encoding.largest_code() == 0) {
    const float rest = encoding.bounded()
                           ? std::clamp(adds - std::clamp(wanted, least, most), -1.0F, 1.0F)
                           : adds - wanted;
    return (1 + rest) / 2;
  }
  const double q = encoding.largest_code(), now = std::round(q * adds) + q;
  const double lowest = std::max(0.0, std::ceil((now - std::round(q * most)) / 2)),
               highest = std::min(q, std::floor((now - std::round(q * least)) / 2));
  return lowest > highest
             ? NAN
             : static_cast<float>(std::clamp(std::round((now - q * wanted) / 2), lowest, highest) /
                                  q);
}

}  // namespace

Image planes_of(const Pixels& pixels) {
  const Encoding encoding(pixels.format());
  const Rect& rect = pixels.rect();
  const int components = encoding.components();
  Image planes(rect.width, rect.height, encoding.channels() + 1);
  planes[encoding.channels()].fill(1);
  for (int y = 0; y < rect.height; ++y) {
    std::array<float*, 4> rows{};
    for (int c = 0; c < components; ++c) rows[c] = planes[c].row(y);
    encoding.unpack_apart(pixels.at(rect.x, rect.y + y), rows, rect.width);
  }
  return planes;
}

void store_planes(const Image& planes, Pixels& pixels) {
  const Encoding encoding(pixels.format());
  const Rect& rect = pixels.rect();
  const int components = encoding.components();
  for (int y = 0; y < rect.height; ++y) {
    std::array<const float*, 4> rows{};
    for (int c = 0; c < components; ++c) rows[c] = planes[c].row(y);
    encoding.pack_apart(rows, pixels.at(rect.x, rect.y + y), rect.width);
  }
}

Image added_by(const Image& texture) {
  Image added(0, 0, texture.channels() - 1);
  for (int c = 0; c < added.channels(); ++c)
    added[c] = transform(
        Context(),
        [](float value, float alpha) { return alpha == 0 ? 0 : alpha * (2 * value - 1); },
        texture[c], texture[added.channels()]);
  return added;
}

void transfer(const Image& wanted, const Plane& free, const Encoding& encoding, Image& texture,
              std::span<Image* const> below) {
  const int channels = wanted.channels();
  const Image added = added_by(texture);
  for (int y = 0; y < free.height(); ++y) {
    for (int x = 0; x < free.width(); ++x) {
      float& alpha = texture[channels].at(x, y);
      bool possible = free.at(x, y) > 0 && (alpha == 0 || alpha == 1), needed = false;
      std::array<float, 3> values{};
      for (int c = 0; possible && c < channels; ++c) {
        float least = -INFINITY, most = INFINITY;
        for (const Image* layer : below) {
          if (layer != below[0] && (*layer)[channels].at(x, y) == 0) continue;
          least = std::max(least, -(*layer)[c].at(x, y));
          most = std::min(most, 1 - (*layer)[c].at(x, y));
        }
        values[c] = new_texture(added[c].at(x, y), wanted[c].at(x, y), least, most, encoding);
        possible = std::isfinite(values[c]);
        needed = needed || wanted[c].at(x, y) != 0;
      }
      if (!possible || !needed) continue;
      alpha = 1;
      for (int c = 0; c < channels; ++c) {
        texture[c].at(x, y) = values[c];
        for (Image* layer : below) {
          if (layer == below[0] || (*layer)[channels].at(x, y) > 0)
            (*layer)[c].at(x, y) += added[c].at(x, y) - (2 * values[c] - 1);
        }
      }
    }
  }
}

}  // namespace strata::host
