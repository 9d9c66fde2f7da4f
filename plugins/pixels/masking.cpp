#include "plugins/pixels/masking.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "plugins/pixels/texture_code.h"

namespace strata::host {

Source masked(const Source& source, const ResultMask& mask, const Rect& rect) {
  return source.reselected(
      rect, transform(Context(), std::multiplies(), source.selection(rect), mask.in(rect)));
}

void bake_mask(const Plane& mask, const Pixels* outside, Pixels& pixels) {
  const Encoding encoding(pixels.format());
  const int width = mask.width(), components = encoding.components();
  std::vector<float> own(static_cast<size_t>(width) * components),
      other(own.size(), kNeutralTexture);
  for (int y = 0; y < mask.height(); ++y) {
    encoding.unpack(pixels.at(0, y), own.data(), width);
    if (outside != nullptr) encoding.unpack(outside->at(0, y), other.data(), width);
    for (int i = 0; i < width * components; ++i) {
      if (i % components < encoding.channels())
        own[i] = std::lerp(other[i], own[i], mask.at(i / components, y));
    }
    encoding.pack(own.data(), pixels.at(0, y), width);
  }
}

void multiply_alpha(const Plane& mask, Pixels& pixels) {
  const Encoding encoding(pixels.format());
  const int width = mask.width(), components = encoding.components();
  std::vector<float> row(static_cast<size_t>(width) * components);
  for (int y = 0; y < mask.height(); ++y) {
    encoding.unpack(pixels.at(0, y), row.data(), width);
    for (int x = 0; x < width; ++x) row[(x + 1) * components - 1] *= mask.at(x, y);
    encoding.pack(row.data(), pixels.at(0, y), width);
  }
}

Plane with_selection(const Plane& mask, const Source& source, const Settings& settings) {
  using enum WritesSelection::Combination;
  const Plane selection = source.selection(source.bounds());
  const auto by = [&](auto operation) { return transform(Context(), operation, selection, mask); };
  const auto* selecting = std::get_if<WritesSelection>(&settings.filter().writes);
  if (selecting == nullptr) return by(std::multiplies());
  const float counts = source.has_selection() ? 1 : 0;
  switch (selecting->combination(settings)) {
    case kAdd:
      return by([counts](float a, float b) { return std::min(1.0F, counts * a + b); });
    case kSubtract:
      return by([counts](float a, float b) { return std::max(0.0F, counts * a - b); });
    case kIntersect:
      return by([counts](float a, float b) { return std::min(counts * a, b); });
    case kReplace:
      break;
  }
  return mask.copy();
}

void paint_mask(const Plane& mask, bool alone, Pixels& frame) {
  // No one tint shows on every colour, but stripes of a dark and a light one do.
  constexpr std::array<std::array<float, 3>, 2> kTints{{{0.65F, 0.0F, 0.1F}, {0.9F, 0.15F, 0.25F}}};
  constexpr float kTintOpacity = 0.6F;
  constexpr int kStripePixels = 8;
  auto* values = reinterpret_cast<float*>(frame.data());
  for (int y = 0; y < mask.height(); ++y) {
    for (int x = 0; x < mask.width(); ++x, values += 4) {
      const float share = mask.at(x, y);
      const auto& tint = kTints[(frame.rect().x + x + frame.rect().y + y) / kStripePixels % 2];
      for (int c = 0; c < 3; ++c)
        values[c] = alone ? share : values[c] + kTintOpacity * (1 - share) * (tint[c] - values[c]);
    }
  }
}

}  // namespace strata::host
