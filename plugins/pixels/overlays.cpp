#include "plugins/pixels/overlays.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "plugins/pixels/texture_code.h"
#include "plugins/pixels/transfer.h"

namespace strata::host {

OverlayPixels::OverlayPixels(const Source& source, const Overlay& overlay, const Rect& rect)
    : source_(source),
      rect_(rect),
      adds_(overlay.adds),
      native_(rect.width, rect.height, source.channels() + 1),
      share_(rect.width, rect.height, 0),
      opacity_(source.opacity(rect)) {
  for (Plane& plane : native_) plane.fill(0);
  const int channels = source.channels();
  const bool adds = overlay.adds;
  for (const Patch& patch : *overlay.patches) {
    const Rect part = patch.rect.intersection(rect);
    if (part.empty()) continue;
    for_spans(part, Context(), [&](int x, int y, int length) {
      Span span;
      if (adds) source.load(x, y, length, span);
      const float* given = &patch.share.row(y - patch.rect.y)[x - patch.rect.x];
      float* share = &share_.at(x - rect.x, y - rect.y);
      for (int c = 0; c < channels; ++c) {
        Span::Values values;
        std::copy_n(&patch.image[c].row(y - patch.rect.y)[x - patch.rect.x], length,
                    values.begin());
        source.encoding().to_native(values.data(), length);
        if (adds) source.encoding().to_native(span.perceptual[c].data(), length);
        float* to = &native_[c].at(x - rect.x, y - rect.y);
        for (int i = 0; i < length; ++i) {
          const float value = !adds ? values[i]
                              : span.known[i] > 0
                                  ? source.encoding().storable(values[i]) - span.perceptual[c][i]
                                  : 0;
          to[i] = given[i] >= share[i] ? value : to[i];
        }
      }
      for (int i = 0; !patch.opacity.empty() && i < length; ++i) {
        if (given[i] >= share[i])
          opacity_.at(x - rect.x + i, y - rect.y) =
              patch.opacity.at(x - patch.rect.x + i, y - patch.rect.y);
      }
      for (int i = 0; i < length; ++i) share[i] = std::max(share[i], given[i]);
      std::fill_n(&native_[channels].at(x - rect.x, y - rect.y), length, 1.0F);
    });
  }
  transform_into(
      share_, Context(),
      [](float share, float selected, float opacity) { return opacity > 0 ? share * selected : 0; },
      share_, source.selection(rect), opacity_);
}

bool OverlayPixels::fits_over_source() const {
  const auto misfit = [](float share, float after, float before) {
    return share > 0 && (after < kOpaqueFrom || (before < kOpaqueFrom && share < 1)) ? 1.0F : 0.0F;
  };
  return range_of(transform(Context(), misfit, share_, opacity_, source_.opacity(rect_))).max == 0;
}

Pixels OverlayPixels::pixels(bool masked) const {
  Image planes = native_.copy();
  for (int c = 0; adds_ && c < source_.channels(); ++c)
    transform_into(
        planes[c], Context(), [](float change) { return kNeutralTexture + change; }, planes[c]);
  if (!masked) planes[source_.channels()] = share_.copy();
  Pixels out(rect_, source_.encoding().with_alpha(true).format());
  store_planes(planes, out);
  return out;
}

void OverlayPixels::lay_over(Image& below) const {
  Plane& alpha = below[source_.channels()];
  for (int c = 0; c < source_.channels(); ++c) {
    transform_into(
        below[c], Context(),
        [adds = adds_](float under, float own, float share, float before, float after) {
          if (share == 0 || adds) return share == 0 ? under : under + share * own;
          const float weight = share == 1 ? 1 : share * after / std::lerp(before, after, share);
          return weight == 1 ? own : under + weight * (own - under);
        },
        below[c], native_[c], share_, alpha, opacity_);
  }
  if (adds_) return;
  transform_into(
      alpha, Context(),
      [](float before, float after, float share) {
        return share == 1 ? after : before + share * (after - before);
      },
      alpha, opacity_, share_);
}

Pixels render_overlaid(const Source& source, std::span<const Overlay> overlays, const Rect& rect) {
  Pixels out(rect, source.encoding().format());
  for (int y = rect.y; y < rect.bottom(); ++y)
    std::copy_n(source.pixels(rect).at(rect.x, y), out.stride(), out.at(rect.x, y));
  Rect touched;
  for (const Overlay& overlay : overlays) {
    for (const Patch& patch : *overlay.patches)
      touched = touched.joined(patch.rect.intersection(rect));
  }
  if (touched.empty()) return out;

  Image below(touched.width, touched.height, source.channels() + 1);
  for_spans(touched, Context(), [&](int x, int y, int length) {
    Span span;
    source.load(x, y, length, span);
    for (int c = 0; c < below.channels(); ++c)
      std::copy_n((c < source.channels() ? span.native[c] : span.alpha).begin(), length,
                  &below[c].at(x - touched.x, y - touched.y));
  });
  for (const Overlay& overlay : overlays) OverlayPixels(source, overlay, touched).lay_over(below);
  Pixels changed(touched, out.format());
  store_planes(below, changed);
  for (int y = touched.y; y < touched.bottom(); ++y)
    std::copy_n(changed.at(touched.x, y), changed.stride(), out.at(touched.x, y));
  return out;
}

}  // namespace strata::host
