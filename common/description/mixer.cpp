#include "common/description/mixer.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/split/tones.h"

namespace strata {
namespace {

std::vector<float> gains_of(const Settings& settings) {
  const Filter& filter = settings.filter();
  // A split's layers add up to the source.
  const bool gained = settings.adjusted() || filter.writes == Writes::kAddition;
  std::vector<float> gains;
  for (const Part& texture : filter.textures(settings))
    gains.push_back(gained ? static_cast<float>(texture.gain) : 1);
  return gains;
}

Finish finish_of(const Settings& settings) {
  return settings.revision().finish == nullptr ? Finish() : settings.revision().finish(settings);
}

// Adds what a gain does to a texture. Only its part above 1 is held to the `shares`, if there are
// any.
void add_gain(float gain, const float* texture, const float* shares, int length, float* calming,
              float* beyond) {
  const float kept = std::clamp(gain, 0.0F, 1.0F), more = gain - kept;
  for (int i = 0; kept < 1 && i < length; ++i) calming[i] += (kept - 1) * texture[i];
  if (more > 0 && shares != nullptr) {
    for (int i = 0; i < length; ++i)
      beyond[i] += more * std::min(1.0F, std::max(0.0F, shares[i])) * texture[i];
  } else if (more != 0) {
    for (int i = 0; i < length; ++i) beyond[i] += more * texture[i];
  }
}

}  // namespace

Mixer::Mixer(const Picture& picture, const Result& result, const Settings& settings,
             const Context& context)
    : gains_(gains_of(settings)), finish_(finish_of(settings)) {
  const bool idle = finish_.colour == 1 && std::ranges::count(gains_, 1.0F) == std::ssize(gains_);
  if (finish_.protects_tones && !idle) exposure_ = exposure_for(picture, result, context);
}

bool Mixer::serves(const Settings& settings) const {
  return gains_ == gains_of(settings) && finish_ == finish_of(settings);
}

void Mixer::changes(const Result& levels, int x, int y, int length, const Colours& colours,
                    Colours& calming, Colours& beyond) const {
  const int channels = levels.levels[0].channels();
  const auto row_of = [&](const Plane& plane) {
    return plane.row(y - levels.area.y) + (x - levels.area.x);
  };
  for (int c = 0; c < channels; ++c) {
    std::fill_n(calming[c].begin(), length, 0.0F);
    std::fill_n(beyond[c].begin(), length, 0.0F);
  }
  Colours texture;
  Row grey;
  for (size_t level = 0; level < gains_.size(); ++level) {
    const float gain = gains_[level];
    const float* shares =
        levels.enhanceable.empty() ? nullptr : row_of(levels.enhanceable[level].image[0]);
    for (int c = 0; c < channels; ++c) {
      const float* finer = level == 0 ? colours[c].data() : row_of(levels.levels[level - 1][c]);
      std::transform(finer, finer + length, row_of(levels.levels[level][c]), texture[c].begin(),
                     std::minus());
    }
    const bool parted = channels == 3 && finish_.colour != 1;
    for (int i = 0; parted && i < length; ++i)
      grey[i] = luma(texture[0][i], texture[1][i], texture[2][i]);
    for (int c = 0; c < channels; ++c) {
      if (parted) {
        add_gain(gain, grey.data(), shares, length, calming[c].data(), beyond[c].data());
        for (int i = 0; i < length; ++i) texture[c][i] -= grey[i];
      }
      add_gain(parted ? gain * finish_.colour : gain, texture[c].data(), shares, length,
               calming[c].data(), beyond[c].data());
    }
  }
}

Reduced Mixer::exposure_for(const Picture& picture, const Result& result,
                            const Context& context) const {
  LightMeter meter(result.area, result.texture_size, picture.channels());
  std::vector<Part> parts(context.threads());
  meter.for_parts(kLongestRow, context, [&](const Rect& rect, int worker) {
    const Result& levels = parts[worker].spelled;
    result.spell_out(rect, parts[worker].doubler, parts[worker].spelled);
    const Image pixels = picture.read(rect, context.serial());
    Colours colours, calming, beyond;
    for (int y = 0; y < rect.height; ++y) {
      for (int c = 0; c < pixels.channels(); ++c)
        std::copy_n(pixels[c].row(y), rect.width, colours[c].begin());
      changes(levels, rect.x, rect.y + y, rect.width, colours, calming, beyond);
      for (int c = 0; c < pixels.channels(); ++c) {
        meter.add(rect.x, rect.y + y, rect.width, c,
                  {colours[c].data(), levels.levels.back()[c].row(y), calming[c].data(),
                   beyond[c].data()});
      }
    }
  });
  return meter.exposure();
}

void Mixer::prepare(const Result& result, const Rect& rect, Part& part) const {
  result.spell_out(rect, part.doubler, part.spelled);
  if (!exposure_.image.empty())
    part.doubler.enlarge(exposure_.image[0], exposure_.octaves, rect.within(result.area),
                         part.exposure);
}

void Mixer::mix(const Result& levels, const Part& part, int x, int y, int length,
                Colours& colours) const {
  Colours calming, beyond;
  changes(levels, x, y, length, colours, calming, beyond);
  for (int c = 0; c < levels.levels[0].channels(); ++c) {
    Row& row = colours[c];
    if (exposure_.image.empty()) {
      for (int i = 0; i < length; ++i) row[i] += calming[c][i] + beyond[c][i];
      continue;
    }
    const float* exposure = part.exposure.row(y - levels.area.y) + (x - levels.area.x);
    for (int i = 0; i < length; ++i)
      row[i] =
          exposed(changed_within_room(calmed(row[i], calming[c][i]), beyond[c][i]), exposure[i]);
  }
}

}  // namespace strata
