#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

#include "plugins/batch/faults.h"
#include "plugins/batch/files/check.h"
#include "plugins/batch/files/metadata.h"
#include "plugins/batch/formats.h"

namespace strata::batch {
namespace {

// A file of little-endian numbers. Whatever goes past its end throws.
class Cursor {
 public:
  explicit Cursor(const std::filesystem::path& file)
      : stream_(file, std::ios::binary), size_(std::filesystem::file_size(file)) {}

  void require(uint64_t length) const {
    if (length > size_) throw cut_short();
  }

  int64_t at(int place, int count) {
    std::string bytes(count, '\0');
    if (!stream_.seekg(place).read(bytes.data(), count)) throw cut_short();
    return static_cast<int64_t>(ByteOrder().number(bytes.data(), count));
  }

  void skip(int64_t count) {
    for (; count > 0; --count) next();
  }
  int next() {
    const int byte = stream_.rdbuf()->sbumpc();
    if (byte == EOF) throw cut_short();
    return byte;
  }
  std::string line() {
    std::string text;
    if (!std::getline(stream_, text)) throw cut_short();
    return text;
  }

 private:
  std::ifstream stream_;
  uint64_t size_;
};

// The length in the header is often wrong, so it counts only where the rows are compressed.
void require_bmp_length(Cursor& file) {
  constexpr int kOldHeaderBytes = 12, kUncompressed = 0, kBitFields = 3;
  const bool old = file.at(14, 4) == kOldHeaderBytes;
  const int64_t compression = old ? kUncompressed : file.at(30, 4);
  if (compression != kUncompressed && compression != kBitFields) return file.require(file.at(2, 4));
  const int64_t width = file.at(18, old ? 2 : 4), bits = file.at(old ? 24 : 28, 2);
  const int64_t height =
      old ? file.at(20, 2) : std::abs(int64_t{static_cast<int32_t>(file.at(22, 4))});
  if (checked_pixels(width, height) > 0)
    file.require(file.at(10, 4) + (width * bits + 31) / 32 * 4 * height);
}

void require_tga_length(Cursor& file) {
  constexpr int kHeaderBytes = 18, kRunLengthFlag = 8, kRepeatFlag = 0x80;
  const int64_t kind = file.at(2, 1), plain_kind = kind & ~kRunLengthFlag;
  // Indexed, RGB or grey. The format has no mark, so anything else may be another's.
  if (file.at(1, 1) > 1 || plain_kind < 1 || plain_kind > 3) return;
  const int64_t palette_bytes = file.at(1, 1) * file.at(5, 2) * ((file.at(7, 1) + 7) / 8);
  const int64_t before = file.at(0, 1) + palette_bytes;
  int64_t left = checked_pixels(file.at(12, 2), file.at(14, 2));
  const int64_t pixel_bytes = (file.at(16, 1) + 7) / 8;
  if (kind == plain_kind) return file.require(kHeaderBytes + before + left * pixel_bytes);
  file.at(kHeaderBytes - 1, 1);
  for (file.skip(before); left > 0;) {
    const int packet = file.next();
    const int64_t count = std::min<int64_t>(left, (packet & ~kRepeatFlag) + 1);
    file.skip(pixel_bytes * ((packet & kRepeatFlag) != 0 ? 1 : count));
    left -= count;
  }
}

void require_pcx_length(Cursor& file) {
  constexpr int kMark = 10, kHeaderBytes = 128, kPaletteBytes = 768, kRepeatFlags = 0xC0;
  if (file.at(0, 1) != kMark) return;
  const int64_t height = file.at(10, 2) - file.at(6, 2) + 1, planes = file.at(65, 1);
  checked_pixels(file.at(8, 2) - file.at(4, 2) + 1, height);
  const bool run_lengths = file.at(2, 1) != 0, indexed = file.at(3, 1) == 8 && planes == 1;
  int64_t left = height * planes * file.at(66, 2);
  for (file.at(kHeaderBytes - 1, 1); left > 0;) {
    const int byte = file.next();
    const bool repeats = run_lengths && byte >= kRepeatFlags;
    if (repeats) file.next();
    left -= repeats ? byte - kRepeatFlags : 1;
  }
  if (indexed) file.skip(kPaletteBytes);
}

void skip_radiance_row(Cursor& file, int64_t width) {
  constexpr int kChannels = 4, kRepeatFlag = 128;
  for (int64_t left = width, repeat_bits = 0; left > 0;) {
    const std::array pixel{file.next(), file.next(), file.next(), file.next()};
    // This stands for no pixel: each channel follows in runs of its own.
    if (left == width && pixel[0] == 2 && pixel[1] == 2 && (pixel[2] << 8 | pixel[3]) == width) {
      for (left *= kChannels; left > 0;) {
        const int count = file.next();
        file.skip(count > kRepeatFlag ? 1 : count);
        left -= count > kRepeatFlag ? count - kRepeatFlag : count;
      }
      return;
    }
    // In older files this repeats the pixel before, and each further one gives a higher byte.
    const bool repeats = pixel[0] == 1 && pixel[1] == 1 && pixel[2] == 1 && repeat_bits < 32;
    left -= repeats ? int64_t{pixel[3]} << repeat_bits : 1;
    repeat_bits = repeats ? repeat_bits + 8 : 0;
  }
}

void require_radiance_length(Cursor& file) {
  while (!file.line().empty()) continue;
  std::string axis;
  int64_t rows = 0, width = 0;
  std::istringstream(file.line()) >> axis >> rows >> axis >> width;
  if (width <= 0 || checked_pixels(width, std::max<int64_t>(rows, 0)) == 0) return;
  for (; rows > 0; --rows) skip_radiance_row(file, width);
}

}  // namespace

void require_length(const std::filesystem::path& file) {
  std::string start(4, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  Cursor cursor(file);
  if (start.starts_with("BM")) return require_bmp_length(cursor);
  if (start == "RIFF") return cursor.require(cursor.at(4, 4));
  if (start == "#?RA" || start == "#?RG") return require_radiance_length(cursor);
  if (extension_of(file) == "tga") return require_tga_length(cursor);
  if (extension_of(file) == "pcx") return require_pcx_length(cursor);
}

}  // namespace strata::batch
