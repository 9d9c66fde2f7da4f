#include "plugins/batch/files/tiff.h"

#include <glib.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "common/base/memory.h"
#include "plugins/batch/faults.h"
#include "plugins/batch/files/check.h"

namespace strata::batch {
namespace {

// libtiff's first complaint since this was cleared.
std::string complaint;

void hear_error(const char* /*module*/, const char* pattern, va_list arguments) {
  g_autofree gchar* text = g_strdup_vprintf(pattern, arguments);
  if (complaint.empty()) complaint = text;
}

// The fax and JPEG decoders only warn of what they could not read.
void hear_warning(const char* /*module*/, const char* pattern, va_list arguments) {
  g_autofree gchar* text = g_strdup_vprintf(pattern, arguments);
  if (complaint.empty() && g_regex_match_simple("premature|line length mismatch|bad Huffman code",
                                                text, G_REGEX_CASELESS, GRegexMatchFlags{})) {
    complaint = text;
  }
}

TIFF* open_tiff(const std::filesystem::path& file) {
  TIFFSetErrorHandler(hear_error);
  TIFFSetWarningHandler(hear_warning);
  complaint.clear();
  // "m" keeps the file from being mapped, which would end the process if a network drive went away.
  return TIFFOpen(glib_name(file).c_str(), "rm");
}

uint64_t longer_side(const Directories& all, const Directory& one) {
  return std::max(all.number(one, TIFFTAG_IMAGEWIDTH), all.number(one, TIFFTAG_IMAGELENGTH));
}

bool is_marked_as_no_page(const Directories& all, const Directory& one) {
  return (all.number(one, TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0 ||
         all.number(one, TIFFTAG_OSUBFILETYPE) == OFILETYPE_REDUCEDIMAGE;
}

// Exif's way, with no mark and often no size. Whole pages in the old kind of JPEG have the same
// tag.
bool is_exif_thumbnail(const Directories& all, const Directory& one) {
  constexpr uint64_t kLargestThumbnailPixels = 320;
  return one.has(TIFFTAG_JPEGIFOFFSET) && longer_side(all, one) <= kLargestThumbnailPixels;
}

// The largest of a directory and its SubIFDs that is a page.
std::optional<Directory> picture_in(const Directories& all, const Directory& listed) {
  std::optional<Directory> largest;
  const auto consider = [&](const std::optional<Directory>& one) {
    if (one && !is_marked_as_no_page(all, *one) &&
        (!largest || longer_side(all, *one) > longer_side(all, *largest)))
      largest = one;
  };
  consider(listed);
  for (const uint64_t place : all.numbers(listed, TIFFTAG_SUBIFD)) consider(all.at(place));
  return largest;
}

}  // namespace

Tiff::Tiff(const std::filesystem::path& file)
    : tiff_(open_tiff(file), TIFFClose),
      directories_(std::make_unique<std::ifstream>(file, std::ios::binary)) {
  if (!tiff_) throw damaged(complaint);
  list_pages();
}

void Tiff::list_pages() {
  const std::optional<Directory> first = directories_.first();
  if (!first) throw cut_short();
  compound_ = first->next != 0;
  std::set<uint64_t> seen;
  for (std::optional<Directory> listed = first; listed && seen.insert(listed->place).second;) {
    const std::optional<Directory> picture = picture_in(directories_, *listed);
    if (picture && (listed->place == first->place || !is_exif_thumbnail(directories_, *picture)))
      pages_.push_back({*listed, *picture});
    if (listed->next == 0) break;
    listed = directories_.at(listed->next);
    broken_ = !listed;
  }
  if (!pages_.empty()) return;
  // A preview is not taken for the picture that was lost.
  if (broken_ || first->has(TIFFTAG_SUBIFD)) throw cut_short();
  pages_.push_back({*first, *first});
}

int64_t Tiff::turn_to(int page) {
  complaint.clear();
  if (page >= std::ssize(pages_)) throw damaged(tr("its list of pages breaks off"));
  page_ = page;
  if (!TIFFSetSubDirectory(get(), pages_[page].picture.place)) throw damaged(complaint);
  return checked_pixels(field<uint32_t>(TIFFTAG_IMAGEWIDTH), field<uint32_t>(TIFFTAG_IMAGELENGTH));
}

Metadata Tiff::metadata() const {
  Metadata metadata;
  directories_.add_metadata(pages_[page_].picture, metadata);
  if (is_below_preview()) directories_.add_metadata(pages_[page_].listed, metadata);
  return metadata;
}

void Tiff::decode(const PieceVisitor& visit) const {
  const bool tiled = TIFFIsTiled(get());
  const auto width = field<uint32_t>(TIFFTAG_IMAGEWIDTH);
  const auto height = field<uint32_t>(TIFFTAG_IMAGELENGTH);
  const int64_t across = tiled ? field<uint32_t>(TIFFTAG_TILEWIDTH) : width;
  const int64_t down = tiled ? field<uint32_t>(TIFFTAG_TILELENGTH)
                             : std::min(height, field<uint32_t>(TIFFTAG_ROWSPERSTRIP));
  const tmsize_t size = tiled ? TIFFTileSize(get()) : TIFFStripSize(get());
  if (size <= 0 || checked_pixels(across, down) == 0) throw damaged(complaint);
  require_memory(size);
  std::vector<uint8_t> bytes(size);

  const bool apart = field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const int planes = apart ? field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL) : 1;
  const auto read = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  uint32_t index = 0;
  complaint.clear();
  for (int plane = 0; plane < planes; ++plane) {
    for (Rect piece{0, 0, static_cast<int>(across), static_cast<int>(down)};
         piece.y < int64_t{height}; piece.y += piece.height) {
      for (piece.x = 0; piece.x < int64_t{width}; piece.x += piece.width) {
        if (read(get(), index++, bytes.data(), size) < 0 || !complaint.empty())
          throw damaged(complaint);
        visit(piece, plane, bytes.data());
      }
    }
  }
}

std::vector<uint32_t> Tiff::render() const {
  const auto width = field<uint32_t>(TIFFTAG_IMAGEWIDTH);
  const auto height = field<uint32_t>(TIFFTAG_IMAGELENGTH);
  const int64_t count = checked_pixels(width, height);
  require_memory(count * 4);
  std::vector<uint32_t> pixels(count);
  complaint.clear();
  if (!TIFFReadRGBAImageOriented(get(), width, height, pixels.data(),
                                 field<uint16_t>(TIFFTAG_ORIENTATION), 1) ||
      !complaint.empty())
    throw damaged(complaint);
  return pixels;
}

void Tiff::single_out(const std::filesystem::path& copy) const {
  std::fstream file(copy, std::ios::in | std::ios::out | std::ios::binary);
  const auto put_link = [&](uint64_t place, uint64_t link) {
    file.seekp(static_cast<std::streamoff>(place))
        << directories_.order().bytes(link, directories_.link_bytes());
  };
  // The header's link to the first page, and this page's to the next.
  put_link(directories_.link_bytes(), pages_[page_].picture.place);
  put_link(pages_[page_].picture.link_place, 0);
  if (!file.flush()) throw cannot_write(copy);
}

}  // namespace strata::batch
