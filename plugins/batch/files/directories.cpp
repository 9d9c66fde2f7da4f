#include "plugins/batch/files/directories.h"

#include <tiff.h>

#include <algorithm>
#include <array>

namespace strata::batch {
namespace {

// The tags of a picture's own directory that stay true however its pixels are stored.
constexpr std::array kDescribingTags{
    TIFFTAG_DOCUMENTNAME, TIFFTAG_IMAGEDESCRIPTION, TIFFTAG_MAKE, TIFFTAG_MODEL,
    TIFFTAG_ORIENTATION, TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION, TIFFTAG_PAGENAME,
    TIFFTAG_RESOLUTIONUNIT, TIFFTAG_SOFTWARE, TIFFTAG_DATETIME, TIFFTAG_ARTIST,
    TIFFTAG_HOSTCOMPUTER, TIFFTAG_XMLPACKET, TIFFTAG_COPYRIGHT, TIFFTAG_RICHTIFFIPTC,
    TIFFTAG_PHOTOSHOP, TIFFTAG_ICCPROFILE,
    // Windows' ratings, title, comment, author, keywords and subject.
    18246, 18249, 40091, 40092, 40093, 40094, 40095,
    // GeoTIFF's.
    33550, 33922, 34264, 34735, 34736, 34737};

}  // namespace

Directories::Directories(std::unique_ptr<std::istream> stream)
    : stream_(std::move(stream)),
      size_(std::max<std::streamoff>(0, stream_->seekg(0, std::ios::end).tellg())) {
  order_.big_endian = read(0, 2) == "MM";
  if (read_number(2, 2) == TIFF_VERSION_BIG) link_bytes_ = 8;
}

std::optional<Directory> Directories::first() const {
  return at(read_number(link_bytes_, link_bytes_));
}

std::optional<Directory> Directories::at(uint64_t place) const {
  // libtiff's own limit.
  constexpr uint64_t kMostEntries = 4096;
  const int count_bytes = link_bytes_ == 8 ? 8 : 2;
  const int entry_bytes = 4 + 2 * link_bytes_;
  const uint64_t count = place == 0 ? 0 : read_number(place, count_bytes);
  if (count == 0 || count > kMostEntries || !holds(place, count_bytes + count * entry_bytes))
    return {};

  Directory directory{.place = place, .link_place = place + count_bytes + count * entry_bytes};
  const std::string table = read(place + count_bytes, count * entry_bytes);
  for (size_t start = 0; start < table.size(); start += entry_bytes) {
    const auto field = [&](int offset, int bytes) {
      return order_.number(&table[start + offset], bytes);
    };
    Directory::Entry entry{static_cast<int>(field(2, 2)), field(4, link_bytes_),
                           place + count_bytes + start + 4 + link_bytes_};
    const uint64_t bytes = entry.count > size_ ? 0 : entry.count * bytes_of_type(entry.type);
    if (bytes > static_cast<uint64_t>(link_bytes_))
      entry.place = field(4 + link_bytes_, link_bytes_);
    if (bytes > 0 && holds(entry.place, bytes))
      directory.entries.emplace(static_cast<int>(field(0, 2)), entry);
  }
  directory.next = read_number(directory.link_place, link_bytes_);
  return directory;
}

std::vector<uint64_t> Directories::numbers(const Directory& directory, int tag) const {
  if (!directory.has(tag)) return {};
  const Directory::Entry& entry = directory.entries.at(tag);
  const int bytes = bytes_of_type(entry.type);
  const std::string values = read(entry.place, entry.count * bytes);
  std::vector<uint64_t> numbers(entry.count);
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = order_.number(&values[i * bytes], bytes);
  return numbers;
}

uint64_t Directories::number(const Directory& directory, int tag) const {
  if (!directory.has(tag)) return 0;
  const Directory::Entry& entry = directory.entries.at(tag);
  return read_number(entry.place, bytes_of_type(entry.type));
}

void Directories::add_metadata(const Directory& directory, Metadata& metadata) const {
  metadata.order = order_;
  for (const int tag : kDescribingTags) add_tag(directory, tag, metadata.main);
  add_linked(directory, TIFFTAG_GPSIFD, metadata.gps);
  if (const auto exif = add_linked(directory, TIFFTAG_EXIFIFD, metadata.exif))
    add_linked(*exif, TIFFTAG_INTEROPERABILITYIFD, metadata.interoperability);
}

bool Directories::holds(uint64_t place, uint64_t bytes) const {
  return place <= size_ && bytes <= size_ - place;
}

std::string Directories::read(uint64_t place, uint64_t bytes) const {
  std::string text(bytes, '\0');
  stream_->clear();
  if (holds(place, bytes))
    stream_->seekg(static_cast<std::streamoff>(place)).read(text.data(), std::ssize(text));
  return text;
}

uint64_t Directories::read_number(uint64_t place, int bytes) const {
  return order_.number(read(place, bytes).data(), bytes);
}

void Directories::add_tag(const Directory& directory, int tag, Tags& tags) const {
  if (!directory.has(tag)) return;
  const Directory::Entry& entry = directory.entries.at(tag);
  // The later types are links, or are only for BigTIFF.
  if (entry.type <= TIFF_DOUBLE)
    tags.emplace(tag, Tag{entry.type, read(entry.place, entry.count * bytes_of_type(entry.type))});
}

std::optional<Directory> Directories::add_linked(const Directory& directory, int link,
                                                 Tags& tags) const {
  std::optional<Directory> linked = at(number(directory, link));
  if (!linked) return {};
  for (const auto& [tag, entry] : linked->entries) {
    // These hold places in the file that they came from.
    if (tag != EXIFTAG_MAKERNOTE && tag != TIFFTAG_INTEROPERABILITYIFD) add_tag(*linked, tag, tags);
  }
  return linked;
}

}  // namespace strata::batch
