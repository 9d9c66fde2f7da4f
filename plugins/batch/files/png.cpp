#include <png.h>
#include <zlib.h>

#include <array>
#include <cstring>
#include <fstream>
#include <map>
#include <vector>

#include "plugins/batch/faults.h"
#include "plugins/batch/files/check.h"
#include "plugins/batch/files/metadata.h"
#include "plugins/batch/files/png_profile.h"

namespace strata::batch {
namespace {

using Mends = std::map<std::string, std::string>;

constexpr ByteOrder kPngOrder{.big_endian = true};

std::string chunk_of(const std::string& name, const std::string& data) {
  const std::string named = name + data;
  return kPngOrder.bytes(data.size(), 4) + named +
         kPngOrder.bytes(crc32(0, reinterpret_cast<const Bytef*>(named.data()), named.size()), 4);
}

std::string profile_chunk(const std::string& profile) {
  uLongf size = compressBound(profile.size());
  std::string packed(size, '\0');
  // libpng refuses a chunk that is very short, as a grey profile's could be if it were compressed.
  compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
            reinterpret_cast<const Bytef*>(profile.data()), profile.size(), Z_NO_COMPRESSION);
  // The name's end, and the method of compression.
  return chunk_of("iCCP", "ICC profile" + std::string(2, '\0') + packed.substr(0, size));
}

class PngReader {
 public:
  explicit PngReader(const std::filesystem::path& file) : stream_(file, std::ios::binary) {
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_read_fn(png_, this, read);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_ALWAYS,
                                reinterpret_cast<png_const_bytep>(kAnimationChunk), 1);
    png_set_read_user_chunk_fn(png_, this, see_chunk);
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  int64_t check() {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      if (has_all_rows_) return pixels();
      pixels();
      throw stream_.eof() ? cut_short() : damaged(cause_);
    }
    png_read_info(png_, info_);
    const int64_t count = pixels();
    if (frames_ > 1) throw animation(frames_);
    row_.resize(png_get_rowbytes(png_, info_));
    const int64_t rows =
        png_set_interlace_handling(png_) * int64_t{png_get_image_height(png_, info_)};
    for (int64_t y = 0; y < rows; ++y) png_read_row(png_, row_.data(), nullptr);
    has_all_rows_ = true;
    png_read_end(png_, nullptr);
    ended_ = true;
    return count;
  }

  // The rest is for after check().
  bool ended() const { return ended_; }

  // The chunks that GIMP would misread, by their names, each with what is to stand in its place.
  Mends mends() const {
    Mends all;
    // It would move the layer, and so partly off the canvas.
    if (png_get_valid(png_, info_, PNG_INFO_oFFs) != 0) all["oFFs"] = "";
    if (STRATA_GIMP_API != 2) return all;
    // 2.10 has no indexed image in linear light, and ignores a gamma and primaries.
    if (const std::string palette = encoded_palette(png_, info_); !palette.empty()) {
      all.insert({{"PLTE", chunk_of("PLTE", palette)}, {"iCCP", ""}, {"gAMA", ""}, {"cHRM", ""}});
    } else if (const std::string profile = implied_profile(png_, info_); !profile.empty()) {
      all[png_get_valid(png_, info_, PNG_INFO_gAMA) != 0 ? "gAMA" : "cHRM"] =
          profile_chunk(profile);
    }
    return all;
  }

  // The chunks that were whole, and an end mark.
  void write_mended(const Mends& mends, const std::filesystem::path& copy) {
    constexpr int kSignatureBytes = 8, kHeadBytes = 8, kSumBytes = 4;
    constexpr int64_t kBlockBytes = 1 << 20;
    const auto take = [this](int64_t count) {
      std::string bytes(count, '\0');
      if (!stream_.read(bytes.data(), count)) throw cut_short();
      return bytes;
    };
    stream_.clear();
    stream_.seekg(0);
    std::ofstream out(copy, std::ios::binary);
    out << take(kSignatureBytes);
    while (stream_.tellg() < last_chunk_) {
      const std::string head = take(kHeadBytes);
      auto left = static_cast<int64_t>(kPngOrder.number(head.data(), 4)) + kSumBytes;
      if (const auto mend = mends.find(head.substr(4)); mend != mends.end()) {
        out << mend->second;
        stream_.seekg(left, std::ios::cur);
        continue;
      }
      for (out << head; left > 0; left -= kBlockBytes) out << take(std::min(left, kBlockBytes));
    }
    if (!(out << chunk_of("IEND", "")).flush()) throw cannot_write(copy);
  }

 private:
  static constexpr const char* kAnimationChunk = "acTL";

  int64_t pixels() const {
    return checked_pixels(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
  }

  static void read(png_structp png, png_bytep bytes, size_t count) {
    auto* reader = static_cast<PngReader*>(png_get_io_ptr(png));
    std::ifstream& stream = reader->stream_;
    if ((png_get_io_state(png) & PNG_IO_CHUNK_HDR) != 0) reader->last_chunk_ = stream.tellg();
    if (!stream.read(reinterpret_cast<char*>(bytes), count)) png_error(png, "read error");
  }

  static int see_chunk(png_structp png, png_unknown_chunkp chunk) {
    if (std::memcmp(chunk->name, kAnimationChunk, 4) == 0 && chunk->size >= 4) {
      static_cast<PngReader*>(png_get_user_chunk_ptr(png))->frames_ = png_get_int_32(chunk->data);
    }
    return 1;
  }

  static void fail(png_structp png, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->cause_ = message;
    png_longjmp(png, 1);
  }

  std::ifstream stream_;
  std::string cause_;
  std::vector<png_byte> row_;
  int frames_ = 1;
  bool has_all_rows_ = false;
  bool ended_ = false;
  std::streamoff last_chunk_ = 0;  // Where the end mark begins, or what stands in its place.
  png_structp png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                            [](png_structp, png_const_charp) {});
  png_infop info_ = png_create_info_struct(png_);
};

}  // namespace

Loadable prepare_png(const std::filesystem::path& file, const std::filesystem::path& folder) {
  PngReader reader(file);
  const int64_t pixels = reader.check();
  const Mends mends = reader.mends();
  if (reader.ended() && mends.empty()) return {file, pixels};
  const std::filesystem::path copy = copy_of(file, folder, "png");
  reader.write_mended(mends, copy);
  return {copy, pixels, reader.ended() ? "" : unended_note()};
}

void require_whole_png(const std::filesystem::path& file) {
  PngReader reader(file);
  reader.check();
  if (!reader.ended()) throw cut_short();
}

}  // namespace strata::batch
