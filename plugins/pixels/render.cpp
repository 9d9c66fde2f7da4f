#include "plugins/pixels/render.h"

#include <algorithm>
#include <cmath>

#include "plugins/pixels/texture_code.h"

namespace strata::host {
namespace {

using Interleaved = std::array<float, 4 * Span::kLength>;

template <int kComponents>
void interleave(const Span::Colours& colours, const Span::Values& alpha, int length, float* out) {
  constexpr int kChannels = kComponents < 3 ? 1 : 3;
  for (int i = 0; i < length; ++i) {
    for (int c = 0; c < kChannels; ++c) out[i * kComponents + c] = colours[c][i];
    if (kComponents > kChannels) out[i * kComponents + kComponents - 1] = alpha[i];
  }
}

void store(const Encoding& encoding, const Span::Colours& colours, const Span::Values& alpha,
           const Span& span, Pixels& out) {
  constexpr std::array kInterleave{interleave<1>, interleave<2>, interleave<3>, interleave<4>};
  Interleaved values;
  kInterleave[encoding.components() - 1](colours, alpha, span.length, values.data());
  encoding.pack(values.data(), out.at(span.x, span.y), span.length);
}

// Starts a layer as the source, unless the filter is going to write all of it.
Pixels start_as_source(const Source& source, const Rect& rect) {
  Pixels out(rect, source.encoding().format());
  if (source.selected().contains(rect)) return out;
  for (int y = rect.y; y < rect.bottom(); ++y) {
    std::copy_n(source.pixels(rect).at(rect.x, y), out.stride(), out.at(rect.x, y));
  }
  return out;
}

Pixels start_as_neutral(const Source& source, const Encoding& encoding, const Rect& rect) {
  Pixels out(rect, encoding.format());
  if (source.selected().contains(rect)) return out;
  std::array<float, 4> neutral{};
  std::fill_n(neutral.begin(), encoding.channels(), kNeutralTexture);
  encoding.pack(neutral.data(), out.data(), 1);
  const int64_t total = rect.area() * out.pixel_bytes();
  for (int64_t done = out.pixel_bytes(); done < total; done *= 2) {
    std::copy_n(out.data(), std::min(done, total - done), out.data() + done);
  }
  return out;
}

// Blends perceptual targets into the source's native values, by the selection.
class Blender {
 public:
  Blender(const Source& source, int x, int y, int length) : encoding_(source.encoding()) {
    source.load(x, y, length, span);
    const float* selection = source.selection(x, y);
    for (int i = 0; i < length; ++i) {
      const float selected = selection == nullptr ? 1 : selection[i];
      inside[i] = selected > 0 ? 1 : 0;
      effect[i] = span.known[i] > 0 ? selected : 0;
    }
    for (int c = 0; c < encoding_.channels(); ++c) {
      round_trip_[c] = span.perceptual[c];
      encoding_.to_native(round_trip_[c].data(), length);
    }
  }

  const float* row_of(const Plane& plane, const Rect& area) const {
    return plane.row(span.y - area.y) + (span.x - area.x);
  }

  // Turns `target` into the native change that leads to it. As a difference of two converted
  // values it is exactly 0 for an unchanged pixel, and it spares what the curve would clip.
  void to_change(int channel, Span::Values& target) const {
    encoding_.to_native(target.data(), span.length);
    for (int i = 0; i < span.length; ++i)
      target[i] = effect[i] * (target[i] - round_trip_[channel][i]);
  }

  Span span;
  Span::Values inside;  // 1 where anything is selected.
  Span::Values effect;  // The selection, or 0 where the pixel has no colour to speak of.

 private:
  const Encoding& encoding_;
  Span::Colours round_trip_;
};

// Moves from `rest` into `texture` all that it has over the source plus `change`, in whole codes.
void take_codes(const Blender& blender, int c, const Span::Values& change, int q,
                Span::Values& rest, Span::Values& texture) {
  const auto scale = static_cast<float>(q);
  const float unit = 1 / scale;
  for (int i = 0; i < blender.span.length; ++i) {
    int code = static_cast<int>(rest[i] * scale + 0.5F);  // NOLINT(bugprone-incorrect-roundings)
    const int k = take_texture_code(code, (blender.span.native[c][i] + change[i]) * scale, q);
    texture[i] = static_cast<float>(k) * unit;
    rest[i] += blender.inside[i] * (static_cast<float>(code) * unit - rest[i]);
  }
}

// The same for the float precisions, where `taken` is what earlier textures hold.
void take_floats(const Blender& blender, int c, const Span::Values& change,
                 const Encoding& encoding, Span::Values& taken, Span::Values& texture) {
  const int length = blender.span.length;
  for (int i = 0; i < length; ++i) {
    float wanted = change[i];
    if (encoding.bounded()) {
      const float value = blender.span.native[c][i];
      wanted = std::clamp(value + wanted, 0.0F, 1.0F) - value;
    }
    texture[i] = kNeutralTexture - (wanted + taken[i]) / 2;
  }
  // What is stored may be rounded, to half floats above all, and the structure must make up for it.
  const int pixels = divide_up(length, encoding.components());
  std::array<float, Span::kLength + 4> rounded{};
  alignas(double) std::array<std::byte, sizeof(double) * rounded.size()> stored;
  std::copy_n(texture.begin(), length, rounded.begin());
  encoding.pack(rounded.data(), stored.data(), pixels);
  encoding.unpack(stored.data(), rounded.data(), pixels);
  for (int i = 0; i < length; ++i) taken[i] += 2 * (rounded[i] - kNeutralTexture);
}

// Calls `task` for spans that cover the selected part of `rect`, with a result that has their
// levels at full size.
void for_result_spans(const Source& source, const Result& result, const Rect& rect,
                      const Context& context,
                      const std::function<void(const Result&, const Blender&)>& task) {
  const Rect selected = rect.intersection(source.selected());
  if (!result.compact()) {
    return for_spans(selected, context, [&](int x, int y, int length) {
      task(result, Blender(source, x, y, length));
    });
  }
  // So that a part stays in the cache.
  constexpr int kPartRows = 32;
  const int columns = divide_up(selected.width, Span::kLength);
  std::vector<Result> parts(context.threads());
  std::vector<Doubler> doublers(context.threads());
  context.for_each(columns * divide_up(selected.height, kPartRows), [&](int index, int worker) {
    const Rect part = Rect{selected.x + index % columns * Span::kLength,
                           selected.y + index / columns * kPartRows, Span::kLength, kPartRows}
                          .intersection(selected);
    result.spell_out(part, doublers[worker], parts[worker]);
    for (int y = part.y; y < part.bottom(); ++y)
      task(parts[worker], Blender(source, part.x, y, part.width));
  });
}

// The native change that gives each texture its gain.
Span::Colours adjustment(const Blender& blender, int channels, const Result& result,
                         const std::vector<Part>& textures) {
  Span::Colours colours = blender.span.perceptual;
  for (int c = 0; c < channels; ++c) {
    const float* finer = blender.span.perceptual[c].data();
    for (size_t level = 0; level < textures.size(); ++level) {
      const float* coarser = blender.row_of(result.levels[level][c], result.area);
      const auto extra = static_cast<float>(textures[level].gain - 1);
      if (extra > 0 && !result.enhanceable.empty()) {
        const float* share = blender.row_of(result.enhanceable[level].image[0], result.area);
        for (int i = 0; i < blender.span.length; ++i)
          colours[c][i] +=
              extra * std::min(1.0F, std::max(0.0F, share[i])) * (finer[i] - coarser[i]);
      } else {
        for (int i = 0; i < blender.span.length; ++i)
          colours[c][i] += extra * (finer[i] - coarser[i]);
      }
      finer = coarser;
    }
    blender.to_change(c, colours[c]);
  }
  return colours;
}

}  // namespace

Encoding texture_encoding(const Source& source) {
  return source.encoding().with_alpha(source.has_selection() || source.encoding().needs_alpha());
}

std::vector<Pixels> render_split(const Source& source, const Result& result, const Rect& rect,
                                 const Context& context) {
  const Encoding& encoding = source.encoding();
  const Encoding for_texture = texture_encoding(source);
  const int q = encoding.largest_code();
  std::vector<Pixels> layers;
  layers.push_back(start_as_source(source, rect));
  for (int i = 0; i < result.level_count(); ++i) {
    layers.push_back(start_as_neutral(source, for_texture, rect));
  }

  for_result_spans(source, result, rect, context, [&](const Result& part, const Blender& blender) {
    const int length = blender.span.length;
    Span::Colours rest = blender.span.native;
    Span::Colours taken{};
    Span::Colours texture;
    Span::Values change;
    for (size_t level = 0; level < part.levels.size(); ++level) {
      for (int c = 0; c < encoding.channels(); ++c) {
        std::copy_n(blender.row_of(part.levels[level][c], part.area), length, change.begin());
        blender.to_change(c, change);
        if (q != 0) {
          take_codes(blender, c, change, q, rest[c], texture[c]);
        } else {
          take_floats(blender, c, change, encoding, taken[c], texture[c]);
        }
      }
      store(for_texture, texture, blender.inside, blender.span, layers[level + 1]);
    }
    for (int c = 0; q == 0 && c < encoding.channels(); ++c) {
      for (int i = 0; i < length; ++i) rest[c][i] -= taken[c][i];
    }
    store(encoding, rest, blender.span.alpha, blender.span, layers[0]);
  });
  return layers;
}

Pixels render_adjusted(const Source& source, const Result& result,
                       const std::vector<Part>& textures, const Rect& rect,
                       const Context& context) {
  Pixels out = start_as_source(source, rect);
  for_result_spans(source, result, rect, context, [&](const Result& part, const Blender& blender) {
    const int length = blender.span.length;
    Span::Colours colours = adjustment(blender, source.channels(), part, textures);
    for (int c = 0; c < source.channels(); ++c) {
      for (int i = 0; i < length; ++i) colours[c][i] += blender.span.native[c][i];
    }
    store(source.encoding(), colours, blender.span.alpha, blender.span, out);
  });
  return out;
}

Pixels render_addition(const Source& source, const Result& result, const Part& texture,
                       const Rect& rect, const Context& context) {
  const Encoding encoding = source.encoding().with_alpha(true);
  const std::vector textures{texture};
  Pixels out = start_as_neutral(source, encoding, rect);
  for_result_spans(source, result, rect, context, [&](const Result& part, const Blender& blender) {
    const int length = blender.span.length;
    Span::Colours colours = adjustment(blender, source.channels(), part, textures);
    Span::Values alpha;
    for (int i = 0; i < length; ++i) {
      alpha[i] = blender.effect[i] > 0 ? blender.span.alpha[i] : 0;
      for (int c = 0; c < source.channels(); ++c)
        colours[c][i] = kNeutralTexture + colours[c][i] / 2;
    }
    store(encoding, colours, alpha, blender.span, out);
  });
  return out;
}

Pixels render_map(const Source& source, const Result& result, const Part& map, const Rect& rect,
                  const Context& context) {
  const Image& image = result.maps.at(map.id);
  const int channels = std::max(image.channels(), source.channels());
  const Babl* space =
      channels == source.channels() ? babl_format_get_space(source.encoding().format()) : nullptr;
  Pixels out(rect, format_in(space, channels == 1 ? "Y~ float" : "R~G~B~ float"));
  std::fill_n(out.data(), rect.area() * out.pixel_bytes(), std::byte{0});
  for_spans(rect.intersection(source.selected()), context, [&](int x, int y, int length) {
    const float* selection = source.selection(x, y);
    auto* to = reinterpret_cast<float*>(out.at(x, y));
    for (int c = 0; c < channels; ++c) {
      const float* from = image[c % image.channels()].row(y - result.area.y) + (x - result.area.x);
      for (int i = 0; i < length; ++i) {
        to[i * channels + c] = from[i] * (selection == nullptr ? 1 : selection[i]);
      }
    }
  });
  return out;
}

}  // namespace strata::host
