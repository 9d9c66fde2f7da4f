#include "plugins/pixels/encoding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <string>

namespace strata::host {
namespace {

std::recursive_mutex babl_mutex;

const Babl* make_format(int channels, Curve curve, bool alpha, const std::string& type,
                        const Babl* space) {
  const char* mark = curve == Curve::kLinear ? "" : curve == Curve::kProfile ? "'" : "~";
  std::string name;
  for (const char letter : std::string(channels == 1 ? "Y" : "RGB")) (name += letter) += mark;
  return format_in(space, (name + (alpha ? "A " : " ") + type).c_str());
}

std::string type_of(const Babl* format) { return babl_get_name(babl_format_get_type(format, 0)); }

// Applies a conversion of grey floats in place. babl's own input and output may not overlap.
void convert(const Babl* fish, float* values, int count) {
  if (fish == nullptr) return;
  std::array<float, 1024> batch;
  for (int done = 0; done < count; done += static_cast<int>(batch.size())) {
    const int size = std::min(count - done, static_cast<int>(batch.size()));
    std::copy_n(values + done, size, batch.data());
    babl_process(fish, batch.data(), values + done, size);
  }
}

bool changes_values(const Babl* fish) {
  constexpr std::array kSamples{0.01F, 0.05F, 0.2F, 0.5F, 0.8F};
  std::array converted = kSamples;
  convert(fish, converted.data(), static_cast<int>(converted.size()));
  return !std::ranges::equal(kSamples, converted,
                             [](float a, float b) { return std::abs(a - b) < 1e-4F; });
}

// babl has quick paths for only some of these, and rounds differently in them.
template <class Code>
void unpack_codes(const std::byte* stored, float* native, int count, int largest) {
  const auto* codes = reinterpret_cast<const Code*>(stored);
  const float scale = 1.0F / static_cast<float>(largest);
  for (int i = 0; i < count; ++i) native[i] = static_cast<float>(codes[i]) * scale;
}

template <class Code>
void pack_codes(const float* native, std::byte* stored, int count, int largest) {
  auto* codes = reinterpret_cast<Code*>(stored);
  const auto scale = static_cast<float>(largest);
  for (int i = 0; i < count; ++i) {
    const float rounded = native[i] * scale + 0.5F;
    codes[i] = static_cast<Code>(static_cast<int>(std::min(scale, std::max(0.0F, rounded))));
  }
}

}  // namespace

const Babl* format_in(const Babl* space, const char* encoding) {
  const std::lock_guard lock(babl_mutex);
  return babl_format_with_space(encoding, space);
}

const Babl* fish_between(const Babl* from, const Babl* to) {
  const std::lock_guard lock(babl_mutex);
  return babl_fish(from, to);
}

Pixels::Pixels(const Rect& rect, const Babl* format)
    : rect_(rect),
      format_(format),
      pixel_bytes_(babl_format_get_bytes_per_pixel(format)),
      bytes_(take_block(rect.area() * pixel_bytes_)) {}

Encoding::Encoding(const Babl* format)
    : format_(format), has_alpha_(babl_format_has_alpha(format) != 0) {
  // Also while the fishes first run, which is when some of them make formats of their own.
  const std::lock_guard lock(babl_mutex);
  channels_ = babl_format_get_n_components(format) - (has_alpha_ ? 1 : 0);
  const std::string name = babl_format_get_encoding(format);
  if (name.find('\'') != std::string::npos) curve_ = Curve::kProfile;
  if (name.find('~') != std::string::npos) curve_ = Curve::kPerceptual;

  const std::string type = type_of(format);
  largest_code_ = type == "u8" ? 255 : type == "u16" ? 65535 : 0;
  bounded_ = type.starts_with('u');
  if (largest_code_ == 0) {
    // The type alone changes, so any curve and space will do; babl is quickest with these.
    const Babl* stored = make_format(channels_, Curve::kLinear, has_alpha_, type, nullptr);
    const Babl* floats = make_format(channels_, Curve::kLinear, has_alpha_, "float", nullptr);
    unpack_ = fish_between(stored, floats);
    pack_ = fish_between(floats, stored);
  }

  // A colour value is converted as a grey one is, by the space's curve.
  const Babl* space = curve_ == Curve::kProfile ? babl_format_get_space(format) : nullptr;
  const Babl* native = make_format(1, curve_, false, "float", space);
  const Babl* perceptual = make_format(1, space == nullptr ? Curve::kProfile : Curve::kPerceptual,
                                       false, "float", space);
  if (const Babl* fish = fish_between(native, perceptual); changes_values(fish)) {
    to_perceptual_ = fish;
    to_native_ = fish_between(perceptual, native);
    changes_values(to_native_);
  }
}

Encoding Encoding::with_alpha(bool alpha) const {
  return Encoding(
      make_format(channels_, curve_, alpha, type_of(format_), babl_format_get_space(format_)));
}

void Encoding::unpack(const std::byte* stored, float* native, int pixels) const {
  const int count = pixels * components();
  if (largest_code_ == 255) return unpack_codes<uint8_t>(stored, native, count, largest_code_);
  if (largest_code_ != 0) return unpack_codes<uint16_t>(stored, native, count, largest_code_);
  babl_process(unpack_, stored, native, pixels);
}

void Encoding::pack(const float* native, std::byte* stored, int pixels) const {
  const int count = pixels * components();
  if (largest_code_ == 255) return pack_codes<uint8_t>(native, stored, count, largest_code_);
  if (largest_code_ != 0) return pack_codes<uint16_t>(native, stored, count, largest_code_);
  babl_process(pack_, native, stored, pixels);
}

Pixels with_alpha(Pixels pixels, bool alpha) {
  const Encoding from(pixels.format());
  if (from.has_alpha() == alpha) return pixels;
  const Encoding to = from.with_alpha(alpha);
  Pixels out(pixels.rect(), to.format());
  constexpr std::array kWhite{1.0F, 1.0F, 1.0F, 1.0F};
  alignas(double) std::array<std::byte, 4 * sizeof(double)> opaque;
  to.pack(kWhite.data(), opaque.data(), 1);
  const int kept = std::min(pixels.pixel_bytes(), out.pixel_bytes());
  for (int64_t i = 0; i < pixels.rect().area(); ++i) {
    std::byte* end = std::copy_n(pixels.data() + i * pixels.pixel_bytes(), kept,
                                 out.data() + i * out.pixel_bytes());
    std::copy_n(opaque.begin(), out.pixel_bytes() - kept, end);
  }
  return out;
}

void Encoding::to_perceptual(float* values, int count) const {
  convert(to_perceptual_, values, count);
}

void Encoding::to_native(float* values, int count) const { convert(to_native_, values, count); }

}  // namespace strata::host
