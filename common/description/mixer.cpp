#include "common/description/mixer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/tones.h"

namespace strata {
namespace {

std::vector<float> gains_of(const Settings& settings) {
  // A split's layers add up to the source.
  const bool gained = !settings.has("output") || settings.adjusted();
  std::vector<float> gains;
  for (const Part& texture : textures_of(settings))
    gains.push_back(gained ? static_cast<float>(texture.gain) : 1);
  return gains;
}

Finish finish_of(const Settings& settings) {
  return settings.revision().finish == nullptr ? Finish() : settings.revision().finish(settings);
}

// Where one gain holds for all textures everywhere, the structure is the only level that counts.
void spell_out_for(const std::vector<float>& gains, float colour, const Split& result,
                   const Rect& rect, Mixer::Part& part) {
  const bool alike = std::ranges::adjacent_find(gains, std::not_equal_to()) == gains.end();
  if (!alike || (!result.enhanceable.empty() && gains[0] * std::max(1.0F, colour) > 1))
    return result.spell_out(rect, part.doubler, part.spelled);
  part.spelled.area = rect;
  part.spelled.levels.resize(1);
  part.spelled.enhanceable.clear();
  copy_mirrored(result.levels.back(), rect.within(result.area), part.spelled.levels[0]);
}

// What gains do to one channel of a row: the changes that take texture away, and those that go
// beyond that, either way.
class Changes {
 public:
  explicit Changes(int length) : length_(length) {}

  // Only a gain's part above 1 is held to the `shares`, if there are any.
  template <class Texture>
  void add(float gain, const float* shares, Texture texture) {
    const float kept = std::clamp(gain, 0.0F, 1.0F), more = gain - kept;
    if (kept < 1) add_to(calming_, calms_, [=](int i) { return (kept - 1) * texture(i); });
    if (more > 0 && shares != nullptr) {
      add_to(beyond_, exceeds_,
             [=](int i) { return more * std::min(1.0F, std::max(0.0F, shares[i])) * texture(i); });
    } else if (more != 0) {
      add_to(beyond_, exceeds_, [=](int i) { return more * texture(i); });
    }
  }

  void apply(bool protects, Mixer::Row& row) const {
    wide_loops([&] {
      const int length = length_;
      const auto add = [&](const Mixer::Row& changes, auto protecting) {
        if (protects) {
          for (int i = 0; i < length; ++i) row[i] = protecting(row[i], changes[i]);
        } else {
          for (int i = 0; i < length; ++i) row[i] += changes[i];
        }
      };
      if (calms_) add(calming_, [](float a, float b) { return calmed(a, b); });
      if (exceeds_) add(beyond_, [](float a, float b) { return changed_within_room(a, b); });
    });
  }

 private:
  template <class Term>
  void add_to(Mixer::Row& sums, bool& begun, Term term) const {
    if (!std::exchange(begun, true)) std::fill_n(sums.begin(), length_, 0.0F);
    wide_loops([&] {
      [length = length_, term](float* __restrict to) {
        for (int i = 0; i < length; ++i) to[i] += term(i);
      }(sums.data());
    });
  }

  int length_;
  bool calms_ = false, exceeds_ = false;
  Mixer::Row calming_, beyond_;
};

}  // namespace

Mixer::Mixer(const Picture& picture, const Split& result, const Settings& settings,
             const Context& context)
    : gains_(gains_of(settings)),
      finish_(finish_of(settings)),
      protects_(finish_.protects_tones &&
                (finish_.colour != 1 || std::ranges::count(gains_, 1.0F) < std::ssize(gains_))) {
  if (protects_) exposure_ = exposure_for(picture, result, context);
}

bool Mixer::serves(const Settings& settings) const {
  return gains_ == gains_of(settings) && finish_ == finish_of(settings);
}

void Mixer::change(const Split& levels, int x, int y, int length, Colours& colours) const {
  const int channels = levels.levels[0].channels();
  const auto row_of = [&](const Plane& plane) {
    return plane.row(y - levels.area.y) + (x - levels.area.x);
  };
  std::array changes{Changes(length), Changes(length), Changes(length)};
  for (size_t level = 0; level < levels.levels.size(); ++level) {
    const float gain = gains_[level];
    const float* shares =
        levels.enhanceable.empty() ? nullptr : row_of(levels.enhanceable[level].image[0]);
    const auto texture_of = [&](int c) {
      return [finer = level == 0 ? colours[c].data() : row_of(levels.levels[level - 1][c]),
              coarser = row_of(levels.levels[level][c])](int i) { return finer[i] - coarser[i]; };
    };
    if (channels == 1 || finish_.colour == 1) {
      for (int c = 0; c < channels; ++c) changes[c].add(gain, shares, texture_of(c));
      continue;
    }
    const std::array textures{texture_of(0), texture_of(1), texture_of(2)};
    Row grey;
    for (int i = 0; i < length; ++i) grey[i] = luma(textures[0](i), textures[1](i), textures[2](i));
    for (int c = 0; c < channels; ++c) {
      changes[c].add(gain, shares, [&grey](int i) { return grey[i]; });
      changes[c].add(gain * finish_.colour, shares,
                     [&grey, texture = textures[c]](int i) { return texture(i) - grey[i]; });
    }
  }
  for (int c = 0; c < channels; ++c) changes[c].apply(protects_, colours[c]);
}

Reduced Mixer::exposure_for(const Picture& picture, const Split& result,
                            const Context& context) const {
  const int channels = picture.channels();
  LightMeter meter(result.area, result.texture_size, channels);
  std::vector<Part> parts(context.threads());
  meter.for_parts(kLongestRow, context, [&](const Rect& rect, int worker) {
    const Split& levels = parts[worker].spelled;
    spell_out_for(gains_, finish_.colour, result, rect, parts[worker]);
    const Image pixels = picture.read(rect, context.serial());
    Colours colours;
    std::array<LightMeter::Rows, 3> rows{};
    for (int y = 0; y < rect.height; ++y) {
      if (!meter.wants(rect.y + y)) continue;
      for (int c = 0; c < channels; ++c) {
        std::copy_n(pixels[c].row(y), rect.width, colours[c].begin());
        rows[c] = {pixels[c].row(y), colours[c].data(), levels.levels.back()[c].row(y)};
      }
      change(levels, rect.x, rect.y + y, rect.width, colours);
      meter.add(rect.x, rect.y + y, rect.width, std::span(rows).first(channels));
    }
  });
  return meter.exposure(context.quiet());
}

void Mixer::prepare(const Split& result, const Rect& rect, Part& part) const {
  spell_out_for(gains_, finish_.colour, result, rect, part);
  if (protects_)
    part.doubler.enlarge(exposure_.image[0], exposure_.octaves, rect.within(result.area),
                         part.exposure);
}

void Mixer::mix(const Split& levels, const Part& part, int x, int y, int length,
                Colours& colours) const {
  change(levels, x, y, length, colours);
  if (!protects_) return;
  const float* exposure = part.exposure.row(y - levels.area.y) + (x - levels.area.x);
  wide_loops([&] {
    for (int c = 0; c < levels.levels[0].channels(); ++c) {
      for (int i = 0; i < length; ++i) colours[c][i] = exposed(colours[c][i], exposure[i]);
    }
  });
}

}  // namespace strata
