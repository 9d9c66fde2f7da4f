#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <fstream>
#include <optional>
#include <vector>

#include "plugins/batch/faults.h"
#include "plugins/batch/files/check.h"
#include "plugins/batch/files/jpeg_metadata.h"
#include "plugins/batch/files/plain_tiff.h"
#include "plugins/batch/files/to_rgb.h"

// These need <cstdio>, and the second the first.
#include <jpeglib.h>
// Apart, so that they stay in this order.
#include <jerror.h>

namespace strata::batch {
namespace {

class JpegReader {
 public:
  explicit JpegReader(const std::filesystem::path& file)
      : bytes_(std::filesystem::file_size(file)) {
    std::ifstream(file, std::ios::binary)
        .read(reinterpret_cast<char*>(bytes_.data()), std::ssize(bytes_));
    jpeg_.err = jpeg_std_error(&errors_);
    errors_.error_exit = stop;
    errors_.emit_message = warn;
    jpeg_.client_data = this;
    jpeg_create_decompress(&jpeg_);
  }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;
  ~JpegReader() { jpeg_destroy_decompress(&jpeg_); }

  int64_t check() {
    if (setjmp(way_out_) != 0) return after_stop();
    start();
    // This still reads every code, and skips most of the arithmetic.
    jpeg_.scale_num = 1;
    jpeg_.scale_denom = DCTSIZE;
    jpeg_start_decompress(&jpeg_);
    row_.resize(size_t{jpeg_.output_width} * jpeg_.output_components);
    for (JSAMPROW row = row_.data(); jpeg_.output_scanline < jpeg_.output_height;) {
      jpeg_read_scanlines(&jpeg_, &row, 1);
    }
    has_all_rows_ = true;
    cmyk_ = jpeg_.out_color_space == JCS_CMYK;
    jpeg_finish_decompress(&jpeg_);
    return pixels();
  }

  // These are for after check(). GIMP 3.2 washes CMYK out, and any GIMP drops the picture after an
  // error.
  bool needs_rewriting() const { return cmyk_ || failed_at_end_; }
  std::string oddity() const {
    if (stray_bytes_ > 0) {
      return format(tr("Stray bytes after the picture's data: %d. They can mean damage, so look at "
                       "the result."),
                    stray_bytes_);
    }
    return ended_ || failed_at_end_ ? unended_note() : "";
  }

  // In place of check(). Returns a note for the user.
  std::string rewrite(const std::filesystem::path& destination) {
    if (setjmp(way_out_) != 0) throw damaged(message());
    for (const int marker : {JPEG_COM, JPEG_APP0 + 1, JPEG_APP0 + 2, JPEG_APP0 + 13})
      jpeg_save_markers(&jpeg_, marker, UINT16_MAX);
    start();
    metadata_ = metadata_of(jpeg_);
    jpeg_start_decompress(&jpeg_);
    const int width = static_cast<int>(jpeg_.output_width);
    Raster& raster = raster_.emplace(
        Raster::Shape{width, static_cast<int>(jpeg_.output_height), jpeg_.output_components});
    const bool cmyk = jpeg_.out_color_space == JCS_CMYK;
    while (jpeg_.output_scanline < jpeg_.output_height) {
      JSAMPROW row = raster.bytes_of(int64_t{jpeg_.output_scanline} * width);
      jpeg_read_scanlines(&jpeg_, &row, 1);
      // Everyone follows Photoshop, where 0 is full ink.
      if (cmyk) std::transform(row, row + 4 * width, row, std::bit_not<JSAMPLE>());
    }
    std::string note = cmyk ? convert_to_rgb(ColourModel::kCmyk, raster, metadata_) : "";
    write_plain_tiff(raster, metadata_, destination);
    return note;
  }

 private:
  int64_t pixels() const { return checked_pixels(jpeg_.image_width, jpeg_.image_height); }

  void start() {
    jpeg_mem_src(&jpeg_, bytes_.data(), bytes_.size());
    jpeg_read_header(&jpeg_, TRUE);
    pixels();
    scans_ = jpeg_.src->next_input_byte;
  }

  std::string message() {
    std::array<char, JMSG_LENGTH_MAX> text{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&jpeg_), text.data());
    return text.data();
  }

  int64_t after_stop() {
    const int64_t count = pixels();
    const int code = errors_.msg_code;
    // A kind of JPEG that this library lacks, and that GIMP's may have.
    if (code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED) return count;
    failed_at_end_ = has_all_rows_ && !found_damage_;
    if (failed_at_end_) return count;
    throw ended_ ? cut_short() : damaged(message());
  }

  // Whether more than the end mark is lacking, as far as that shows at the file's end. With
  // Huffman codes, the next warning tells of a scan that is not whole.
  bool ends_early() {
    if (scans_ == nullptr || jpeg_.arith_code) return true;
    if (!jpeg_.progressive_mode) return jpeg_has_multiple_scans(&jpeg_);
    return std::any_of(
        jpeg_.coef_bits, jpeg_.coef_bits + jpeg_.num_components,
        [](const auto& bits_to_come) { return std::ranges::count(bits_to_come, 0) < DCTSIZE2; });
  }

  // Some cameras pad the picture's data, or leave other bytes after it. A wrong code also makes the
  // data end early. That is certain before another part of the picture, or after a lost sector.
  bool skipped_codes() {
    constexpr int kHarmlessBytes = 8, kSectorBytes = 512;
    const int count = errors_.msg_parm.i[0], next_marker = errors_.msg_parm.i[1];
    if (scans_ == nullptr || count <= kHarmlessBytes) return false;
    const JOCTET* end = jpeg_.src->next_input_byte;
    if (end < bytes_.data() + kHarmlessBytes || end > bytes_.data() + bytes_.size()) return false;
    if (std::count(end - kHarmlessBytes, end - 2, end[-kHarmlessBytes]) == kHarmlessBytes - 2)
      return false;
    stray_bytes_ = count;
    const JOCTET* decoded = end - std::min<ptrdiff_t>(count, end - scans_);
    return (next_marker != JPEG_EOI && !has_all_rows_) ||
           std::search_n(scans_, decoded, kSectorBytes, 0) != decoded;
  }

  bool is_damage(int warning) {
    switch (warning) {
      case JWRN_JPEG_EOF:
        ended_ = true;
        return ends_early();
      case JWRN_EXTRANEOUS_DATA:
        return skipped_codes();
      default:
        return warning == JWRN_HIT_MARKER || warning == JWRN_HUFF_BAD_CODE ||
               warning == JWRN_ARITH_BAD_CODE || warning == JWRN_MUST_RESYNC;
    }
  }

  static void stop(j_common_ptr jpeg) {
    std::longjmp(static_cast<JpegReader*>(jpeg->client_data)->way_out_, 1);
  }

  static void warn(j_common_ptr jpeg, int level) {
    auto* reader = static_cast<JpegReader*>(jpeg->client_data);
    reader->found_damage_ = level < 0 && reader->is_damage(jpeg->err->msg_code);
    if (reader->found_damage_) stop(jpeg);
  }

  std::vector<JOCTET> bytes_;
  std::vector<JSAMPLE> row_;
  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf way_out_{};
  // What rewrite() makes is kept here, since a jump would pass its destructors.
  std::optional<Raster> raster_;
  Metadata metadata_;
  const JOCTET* scans_ = nullptr;  // Where they begin, once the header is read.
  int stray_bytes_ = 0;
  bool cmyk_ = false;
  bool has_all_rows_ = false;
  bool ended_ = false;
  bool found_damage_ = false;
  bool failed_at_end_ = false;
};

}  // namespace

Loadable prepare_jpeg(const std::filesystem::path& file, const std::filesystem::path& folder) {
  JpegReader reader(file);
  Loadable loadable{file, reader.check(), reader.oddity()};
  if (!reader.needs_rewriting()) return loadable;
  loadable.path = copy_of(file, folder, "tif");
  add_note(loadable.note, JpegReader(file).rewrite(loadable.path));
  return loadable;
}

void require_whole_jpeg(const std::filesystem::path& file) {
  JpegReader reader(file);
  reader.check();
  if (!reader.oddity().empty()) throw cut_short();
}

}  // namespace strata::batch
