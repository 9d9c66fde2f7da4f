#include "plugins/pixels/transfer.h"

#include <array>
#include <cmath>

#include "common/image/pointwise.h"

namespace strata::host {
namespace {

// The new value of a texture that adds `adds` now. What it gives up must lie between `least` and
// `most`. NaN if there is none.
float new_texture(float adds, float wanted, float least, float most, const BlendValues& values) {
  if (values.largest_code() == 0) {
    const float rest = values.bounded()
                           ? std::clamp(adds - std::clamp(wanted, least, most), -1.0F, 1.0F)
                           : adds - wanted;
    return (1 + rest) / 2;
  }
  const double q = values.largest_code(), now = std::round(q * adds) + q;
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

Image BlendValues::from_stored(Image planes) const {
  for (int c = 0; c < stored_.channels(); ++c) {
    for (int y = 0; y < planes.height(); ++y) change_.forth(planes[c].row(y), planes.width());
  }
  return planes;
}

Image BlendValues::to_stored(Image planes) const {
  for (int c = 0; c < stored_.channels(); ++c) {
    for (int y = 0; y < planes.height(); ++y) change_.back(planes[c].row(y), planes.width());
  }
  return planes;
}

void BlendValues::store(const Image& planes, Pixels& pixels) const {
  Image stored = planes_of(pixels);
  const Image before = from_stored(stored.copy()), after = to_stored(planes.copy());
  for (int c = 0; c < planes.channels(); ++c) {
    transform_into(
        stored[c], Context(),
        [](float old, float was, float is, float fresh) { return is == was ? old : fresh; },
        stored[c], before[c], planes[c], after[c]);
  }
  store_planes(stored, pixels);
}

Image BlendValues::rounded(const Image& planes) const {
  Pixels pixels(planes.bounds(), stored_.with_alpha(true).format());
  store_planes(to_stored(planes.copy()), pixels);
  return from_stored(planes_of(pixels));
}

void transfer(const Image& wanted, const Plane& free, const BlendValues& values, Image& texture,
              std::span<Image* const> below) {
  const int channels = wanted.channels();
  const Image added = added_by(texture);
  const auto for_takers = [&](int x, int y, auto task) {
    for (Image* layer : below) {
      if (layer == below[0] || (*layer)[channels].at(x, y) > 0) task(*layer);
    }
  };
  // What the texture can give up at a pixel, before a layer below would be clipped.
  const auto room = [&](int c, int x, int y) {
    std::array<float, 2> limits{-INFINITY, INFINITY};
    for_takers(x, y, [&](const Image& layer) {
      limits = {std::max(limits[0], -layer[c].at(x, y)),
                std::min(limits[1], 1 - layer[c].at(x, y))};
    });
    return limits;
  };

  // Its alpha says where it is to replace the texture.
  Image fresh = texture.copy();
  for (int y = 0; y < free.height(); ++y) {
    for (int x = 0; x < free.width(); ++x) {
      const float alpha = texture[channels].at(x, y);
      bool possible = free.at(x, y) > 0 && (alpha == 0 || alpha == 1), needed = false;
      for (int c = 0; possible && c < channels; ++c) {
        const auto [least, most] = room(c, x, y);
        const float value = new_texture(added[c].at(x, y), wanted[c].at(x, y), least, most, values);
        possible = std::isfinite(value);
        if (possible) fresh[c].at(x, y) = value;
        needed = needed || wanted[c].at(x, y) != 0;
      }
      fresh[channels].at(x, y) = possible && needed ? 1 : 0;
    }
  }

  // The layers below make up for the texture's rounding, where they have the room.
  constexpr float kFloatRounding = 1e-6F;
  fresh = values.rounded(fresh);
  for (int y = 0; y < free.height(); ++y) {
    for (int x = 0; x < free.width(); ++x) {
      const auto given = [&](int c) { return added[c].at(x, y) - (2 * fresh[c].at(x, y) - 1); };
      bool moves = fresh[channels].at(x, y) > 0;
      for (int c = 0; moves && values.bounded() && c < channels; ++c) {
        const auto [least, most] = room(c, x, y);
        moves = given(c) >= least - kFloatRounding && given(c) <= most + kFloatRounding;
      }
      if (!moves) continue;
      texture[channels].at(x, y) = 1;
      for (int c = 0; c < channels; ++c) {
        texture[c].at(x, y) = fresh[c].at(x, y);
        for_takers(x, y, [&](Image& layer) { layer[c].at(x, y) += given(c); });
      }
    }
  }
}

}  // namespace strata::host
