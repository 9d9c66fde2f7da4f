#include "plugins/batch/files/tiff_samples.h"

#include <bit>
#include <cmath>

namespace strata::batch {
namespace {

// Whole bytes are in this machine's order, and anything else is packed from the highest bit down.
uint64_t code_at(const uint8_t* row, int64_t index, int bits) {
  const uint8_t* bytes = row + index * bits / 8;
  const int skipped = static_cast<int>(index * bits % 8), count = (skipped + bits + 7) / 8;
  const bool backwards = bits % 8 == 0 && std::endian::native == std::endian::little;
  uint64_t code = 0;
  for (int i = 0; i < count; ++i) code = code << 8 | bytes[backwards ? count - 1 - i : i];
  return bits == 64 ? code : code >> (8 * count - skipped - bits) & ((uint64_t{1} << bits) - 1);
}

double float_of(uint64_t code, int bits) {
  if (bits == 64) return std::bit_cast<double>(code);
  if (bits == 32) return std::bit_cast<float>(static_cast<uint32_t>(code));
  // Half floats, and Photoshop's of 24 bits.
  const int exponent_bits = bits == 16 ? 5 : 7, fraction_bits = bits - 1 - exponent_bits;
  const int largest = (1 << exponent_bits) - 1;
  const int exponent = static_cast<int>(code >> fraction_bits) & largest;
  const double fraction =
      std::ldexp(static_cast<double>(code & ((1U << fraction_bits) - 1)), -fraction_bits);
  const double size = exponent == largest ? (fraction == 0 ? INFINITY : NAN)
                      : exponent == 0     ? std::ldexp(fraction, 1 - largest / 2)
                                          : std::ldexp(1 + fraction, exponent - largest / 2);
  return code >> (bits - 1) != 0 ? -size : size;
}

// Lab has its own rules for signs.
bool is_signed(const Layout& layout) {
  return layout.number_format == SAMPLEFORMAT_INT && !layout.is_lab();
}

double value_of(uint64_t code, const Layout& layout) {
  if (layout.floating()) return float_of(code, layout.bits);
  if (is_signed(layout)) code ^= uint64_t{1} << (layout.bits - 1);
  return static_cast<double>(code) / static_cast<double>((uint64_t{1} << layout.bits) - 1);
}

int sample_bytes_for(const Layout& layout) {
  if (layout.floating()) return layout.bits == 64 ? 8 : 4;
  return layout.bits <= 8 ? 1 : layout.bits <= 16 ? 2 : 4;
}

}  // namespace

bool has_known_numbers(const Layout& layout) {
  const int bits = layout.bits;
  if (layout.floating()) return bits == 16 || bits == 24 || bits == 32 || bits == 64;
  return bits >= 1 && bits <= 32 && layout.number_format <= SAMPLEFORMAT_VOID;
}

Raster read_samples(const Tiff& page, const Layout& layout) {
  Raster raster({layout.width, layout.height, layout.colours, layout.has_alpha(),
                 sample_bytes_for(layout), layout.floating()});
  const int together = layout.apart ? 1 : layout.samples;
  const bool as_stored = together == std::ssize(layout.kept) && !layout.apart &&
                         layout.bits == 8 * raster.shape().sample_bytes && !is_signed(layout);
  page.decode([&](const Rect& piece, int plane, const uint8_t* bytes) {
    const int64_t row_bytes = (int64_t{piece.width} * together * layout.bits + 7) / 8;
    const Rect inside = piece.intersection({0, 0, layout.width, layout.height});
    for (int y = 0; y < inside.height; ++y) {
      const uint8_t* row = bytes + y * row_bytes;
      const int64_t first = int64_t{piece.y + y} * layout.width + piece.x;
      if (as_stored) {
        std::copy_n(row, int64_t{inside.width} * raster.shape().pixel_bytes(),
                    raster.bytes_of(first));
        continue;
      }
      for (int to = 0; to < std::ssize(layout.kept); ++to) {
        const int from = layout.kept[to] - plane;
        if (from < 0 || from >= together) continue;
        for (int64_t x = 0; x < inside.width; ++x)
          raster.set(first + x, to,
                     value_of(code_at(row, x * together + from, layout.bits), layout));
      }
    }
  });
  return raster;
}

}  // namespace strata::batch
