#include "plugins/pixels/encoding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <mutex>
#include <string>
#include <type_traits>

#include "common/base/wide_loops.h"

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
float value_of(Code code) {
  if constexpr (std::is_floating_point_v<Code>) return code;
  return static_cast<float>(code) * (1.0F / std::numeric_limits<Code>::max());
}

template <class Code>
Code code_of(float value) {
  if constexpr (std::is_floating_point_v<Code>) return value;
  constexpr float kLargest = std::numeric_limits<Code>::max();
  const float rounded = value * kLargest + 0.5F;
  return static_cast<Code>(static_cast<int>(std::min(kLargest, std::max(0.0F, rounded))));
}

template <class Code, int kComponents>
void unpack_codes(const std::byte* stored, const std::array<float*, 4>& rows, int pixels) {
  wide_loops([&] {
    [pixels](const Code* __restrict codes, float* __restrict a, float* __restrict b,
             float* __restrict c, float* __restrict d) {
      for (int i = 0; i < pixels; ++i, codes += kComponents) {
        a[i] = value_of(codes[0]);
        if constexpr (kComponents > 1) b[i] = value_of(codes[1]);
        if constexpr (kComponents > 2) c[i] = value_of(codes[2]);
        if constexpr (kComponents > 3) d[i] = value_of(codes[3]);
      }
    }(reinterpret_cast<const Code*>(stored), rows[0], rows[1], rows[2], rows[3]);
  });
}

template <class Code, int kComponents>
void pack_codes(const std::array<const float*, 4>& rows, std::byte* stored, int pixels) {
  wide_loops([&] {
    [pixels, rows](Code* __restrict codes) {
      for (int i = 0; i < pixels; ++i) {
        for (int c = 0; c < kComponents; ++c)
          codes[i * kComponents + c] = code_of<Code>(rows[c][i]);
      }
    }(reinterpret_cast<Code*>(stored));
  });
}

// By the number of components, less one.
template <class Code>
constexpr std::array kUnpack{unpack_codes<Code, 1>, unpack_codes<Code, 2>, unpack_codes<Code, 3>,
                             unpack_codes<Code, 4>};
template <class Code>
constexpr std::array kPack{pack_codes<Code, 1>, pack_codes<Code, 2>, pack_codes<Code, 3>,
                           pack_codes<Code, 4>};

// Pixels of the precisions that only babl knows pass through so many floats at a time.
constexpr int kBatchPixels = 256;

template <class Row>
std::array<Row*, 4> rows_from(std::array<Row*, 4> rows, int components, int first) {
  for (int c = 0; c < components; ++c) rows[c] += first;
  return rows;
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
  single_ = type == "float";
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
  if (largest_code_ == 255) return kUnpack<uint8_t>[0](stored, {native}, count);
  if (largest_code_ != 0) return kUnpack<uint16_t>[0](stored, {native}, count);
  babl_process(unpack_, stored, native, pixels);
}

void Encoding::pack(const float* native, std::byte* stored, int pixels) const {
  const int count = pixels * components();
  if (largest_code_ == 255) return kPack<uint8_t>[0]({native}, stored, count);
  if (largest_code_ != 0) return kPack<uint16_t>[0]({native}, stored, count);
  babl_process(pack_, native, stored, pixels);
}

void Encoding::unpack_apart(const std::byte* stored, const std::array<float*, 4>& rows,
                            int pixels) const {
  const int last = components() - 1;
  if (largest_code_ == 255) return kUnpack<uint8_t>[last](stored, rows, pixels);
  if (largest_code_ != 0) return kUnpack<uint16_t>[last](stored, rows, pixels);
  if (single_) return kUnpack<float>[last](stored, rows, pixels);
  std::array<float, 4 * kBatchPixels> floats;
  for (int first = 0; first < pixels; first += kBatchPixels) {
    const int count = std::min(kBatchPixels, pixels - first);
    unpack(stored + first * babl_format_get_bytes_per_pixel(format_), floats.data(), count);
    kUnpack<float>[last](reinterpret_cast<const std::byte*>(floats.data()),
                         rows_from(rows, components(), first), count);
  }
}

void Encoding::pack_apart(const std::array<const float*, 4>& rows, std::byte* stored,
                          int pixels) const {
  const int last = components() - 1;
  if (largest_code_ == 255) return kPack<uint8_t>[last](rows, stored, pixels);
  if (largest_code_ != 0) return kPack<uint16_t>[last](rows, stored, pixels);
  if (single_) return kPack<float>[last](rows, stored, pixels);
  std::array<float, 4 * kBatchPixels> floats;
  for (int first = 0; first < pixels; first += kBatchPixels) {
    const int count = std::min(kBatchPixels, pixels - first);
    kPack<float>[last](rows_from(rows, components(), first),
                       reinterpret_cast<std::byte*>(floats.data()), count);
    pack(floats.data(), stored + first * babl_format_get_bytes_per_pixel(format_), count);
  }
}

CurveChange::CurveChange(const Encoding& stored, Curve curve) {
  const std::lock_guard lock(babl_mutex);
  const auto grey_in = [space = babl_format_get_space(stored.format())](Curve one) {
    return make_format(1, one, false, "float", space);
  };
  const Babl* fish = fish_between(grey_in(stored.curve()), grey_in(curve));
  if (!changes_values(fish)) return;
  forth_ = fish;
  back_ = fish_between(grey_in(curve), grey_in(stored.curve()));
}

void CurveChange::forth(float* values, int count) const { convert(forth_, values, count); }

void CurveChange::back(float* values, int count) const { convert(back_, values, count); }

Pixels cut_out(const Pixels& pixels, const Rect& rect) {
  Pixels out(rect.within(rect), pixels.format());
  for (int y = 0; y < rect.height; ++y)
    std::copy_n(pixels.at(rect.x, rect.y + y), out.stride(), out.at(0, y));
  return out;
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
