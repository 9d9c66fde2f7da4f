#include "plugins/pixels/render.h"

#include <algorithm>
#include <cmath>

#include "common/base/wide_loops.h"
#include "plugins/pixels/texture_code.h"

namespace strata::host {
namespace {

static_assert(Span::kLength == Mixer::kLongestRow);

void store(const Encoding& encoding, const Span::Colours& colours, const Span::Values& alpha,
           const Span& span, Pixels& out) {
  std::array rows{colours[0].data(), colours[1].data(), colours[2].data(), alpha.data()};
  rows[encoding.channels()] = alpha.data();
  encoding.pack_apart(rows, out.at(span.x, span.y), span.length);
}

// Starts a layer as the source, unless the filter is going to write all of it.
Pixels start_as_source(const Source& source, const Split& result, const Rect& rect) {
  Pixels out(rect, source.encoding().format());
  if (source.selected().intersection(result.area).contains(rect)) return out;
  for (int y = rect.y; y < rect.bottom(); ++y) {
    std::copy_n(source.pixels(rect).at(rect.x, y), out.stride(), out.at(rect.x, y));
  }
  return out;
}

Pixels start_as_neutral(const Source& source, const Split& result, const Encoding& encoding,
                        const Rect& rect) {
  Pixels out(rect, encoding.format());
  if (source.selected().intersection(result.area).contains(rect)) return out;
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
    wide_loops([&] {
      for (int i = 0; i < length; ++i) {
        const float selected = selection == nullptr ? 1 : selection[i];
        inside[i] = selected > 0 ? 1 : 0;
        effect[i] = span.known[i] > 0 ? selected : 0;
      }
    });
    for (int c = 0; !encoding_.is_perceptual() && c < encoding_.channels(); ++c) {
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
    const Span::Values& own = (encoding_.is_perceptual() ? span.perceptual : round_trip_)[channel];
    wide_loops([&] {
      for (int i = 0; i < span.length; ++i) target[i] = effect[i] * (target[i] - own[i]);
    });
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
// levels at full size. The mixer may be null.
using SpanTask = std::function<void(const Split&, const Mixer::Part&, const Blender&)>;
void for_result_spans(const Source& source, const Split& result, const Mixer* mixer,
                      const Rect& rect, const Context& context, const SpanTask& task) {
  const Rect selected = rect.intersection(source.selected()).intersection(result.area);
  std::vector<Mixer::Part> parts(context.threads());
  if (!result.compact() && (mixer == nullptr || !mixer->finish().protects_tones)) {
    return for_spans(selected, context, [&](int x, int y, int length) {
      task(result, parts[0], Blender(source, x, y, length));
    });
  }
  // So that a part stays in the cache.
  constexpr int kPartRows = 32;
  const int columns = divide_up(selected.width, Span::kLength);
  context.for_each(columns * divide_up(selected.height, kPartRows), [&](int index, int worker) {
    const Rect place = Rect{selected.x + index % columns * Span::kLength,
                            selected.y + index / columns * kPartRows, Span::kLength, kPartRows}
                           .intersection(selected);
    Mixer::Part& part = parts[worker];
    mixer == nullptr ? result.spell_out(place, part.doubler, part.spelled)
                     : mixer->prepare(result, place, part);
    for (int y = place.y; y < place.bottom(); ++y)
      task(part.spelled, part, Blender(source, place.x, y, place.width));
  });
}

// The native change that gives each texture its gain.
Span::Colours adjustment(const Blender& blender, const Split& levels, const Mixer::Part& part,
                         const Mixer& mixer) {
  const Span& span = blender.span;
  Span::Colours colours = span.perceptual;
  mixer.mix(levels, part, span.x, span.y, span.length, colours);
  for (int c = 0; c < levels.levels[0].channels(); ++c) blender.to_change(c, colours[c]);
  return colours;
}

// Adds less than half a code, so what has not changed by much of a code still rounds to what it
// was. The offsets are Roberts's R2 sequence, which has no clumps.
void dither(const Span& span, int largest_code, Span::Values& change) {
  constexpr uint32_t kAcross = 3242174889U, kDown = 2447445413U;
  const auto codes = static_cast<float>(largest_code);
  const uint32_t first =
      kAcross * static_cast<uint32_t>(span.x) + kDown * static_cast<uint32_t>(span.y);
  for (int i = 0; i < span.length; ++i) {
    const auto offset =
        static_cast<float>(static_cast<int32_t>(first + kAcross * static_cast<uint32_t>(i))) *
        0x1p-32F;
    change[i] += offset * std::min(0.98F / codes, 4 * std::abs(change[i]));
  }
}

}  // namespace

Encoding texture_encoding(const Source& source) {
  return source.encoding().with_alpha(source.has_selection() || source.encoding().needs_alpha());
}

std::vector<Pixels> render_split(const Source& source, const Split& result, const Rect& rect,
                                 const Context& context) {
  const Encoding& encoding = source.encoding();
  const Encoding for_texture = texture_encoding(source);
  const int q = encoding.largest_code();
  std::vector<Pixels> layers;
  layers.push_back(start_as_source(source, result, rect));
  for (int i = 0; i < result.level_count(); ++i) {
    layers.push_back(start_as_neutral(source, result, for_texture, rect));
  }

  for_result_spans(
      source, result, nullptr, rect, context,
      [&](const Split& part, const Mixer::Part& /*unused*/, const Blender& blender) {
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
              wide_loops([&] { take_codes(blender, c, change, q, rest[c], texture[c]); });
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

Pixels render_adjusted(const Source& source, const Split& result, const Mixer& mixer,
                       const Rect& rect, const Context& context, int dither_codes) {
  if (dither_codes == 0) dither_codes = source.encoding().largest_code();
  const bool dithers = mixer.finish().dithers && dither_codes == 255;
  Pixels out = start_as_source(source, result, rect);
  for_result_spans(source, result, &mixer, rect, context,
                   [&](const Split& levels, const Mixer::Part& part, const Blender& blender) {
                     const int length = blender.span.length;
                     Span::Colours colours = adjustment(blender, levels, part, mixer);
                     wide_loops([&] {
                       for (int c = 0; c < source.channels(); ++c) {
                         if (dithers) dither(blender.span, dither_codes, colours[c]);
                         for (int i = 0; i < length; ++i)
                           colours[c][i] += blender.span.native[c][i];
                       }
                     });
                     store(source.encoding(), colours, blender.span.alpha, blender.span, out);
                   });
  return out;
}

Pixels render_addition(const Source& source, const Split& result, const Mixer& mixer,
                       const Rect& rect, const Context& context) {
  const Encoding encoding = source.encoding().with_alpha(true);
  Pixels out = start_as_neutral(source, result, encoding, rect);
  for_result_spans(source, result, &mixer, rect, context,
                   [&](const Split& levels, const Mixer::Part& part, const Blender& blender) {
                     const int length = blender.span.length;
                     Span::Colours colours = adjustment(blender, levels, part, mixer);
                     Span::Values alpha;
                     for (int i = 0; i < length; ++i) {
                       alpha[i] = blender.effect[i] > 0 ? 1 : 0;
                       for (int c = 0; c < source.channels(); ++c) {
                         const float own = blender.span.native[c][i];
                         colours[c][i] =
                             kNeutralTexture + (encoding.storable(own + colours[c][i]) - own) / 2;
                       }
                     }
                     store(encoding, colours, alpha, blender.span, out);
                   });
  return out;
}

Pixels render_map(const Source& source, const Image& map, const Rect& area, const Rect& rect,
                  const Context& context) {
  const int channels = std::max(map.channels(), source.channels());
  const Babl* space =
      channels == source.channels() ? babl_format_get_space(source.encoding().format()) : nullptr;
  Pixels out(rect, format_in(space, channels == 1 ? "Y~ float" : "R~G~B~ float"));
  std::fill_n(out.data(), rect.area() * out.pixel_bytes(), std::byte{0});
  for_spans(rect.intersection(source.selected()).intersection(area), context,
            [&](int x, int y, int length) {
              const float* selection = source.selection(x, y);
              auto* to = reinterpret_cast<float*>(out.at(x, y));
              for (int c = 0; c < channels; ++c) {
                const float* from = map[c % map.channels()].row(y - area.y) + (x - area.x);
                for (int i = 0; i < length; ++i) {
                  to[i * channels + c] = from[i] * (selection == nullptr ? 1 : selection[i]);
                }
              }
            });
  return out;
}

}  // namespace strata::host
