#include "plugins/batch/files/plain_tiff.h"

#include <tiff.h>

#include <bit>
#include <fstream>

#include "plugins/batch/faults.h"

namespace strata::batch {
namespace {

// A reader holds one strip at a time.
constexpr int64_t kStripBytes = 1 << 20;
constexpr int kHeaderBytes = 8;

// The stored pixels in the order in which they are seen.
struct Walk {
  Walk(const Raster::Shape& shape, int orientation)
      : transposed(orientation >= ORIENTATION_LEFTTOP),
        width(transposed ? shape.height : shape.width),
        height(transposed ? shape.width : shape.height),
        across(transposed ? shape.width : 1),
        down(transposed ? 1 : shape.width) {
    const int corner = (orientation - 1) % 4 + 1;
    if (corner == ORIENTATION_TOPRIGHT || corner == ORIENTATION_BOTRIGHT) reverse(across, width);
    if (corner == ORIENTATION_BOTRIGHT || corner == ORIENTATION_BOTLEFT) reverse(down, height);
  }

  void reverse(int64_t& step, int count) {
    start += step * (count - 1);
    step = -step;
  }

  bool transposed;
  int width, height;
  int64_t across, down, start = 0;
};

void write_pixels(std::ostream& out, const Raster& raster, const Walk& walk, ByteOrder order) {
  const int size = raster.shape().pixel_bytes(), sample_bytes = raster.shape().sample_bytes;
  std::vector<char> row(static_cast<size_t>(walk.width) * size);
  for (int y = 0; y < walk.height; ++y) {
    const int64_t first = walk.start + y * walk.down;
    const int run = walk.across == 1 ? walk.width : 1;
    for (int64_t x = 0; x < walk.width; x += run)
      std::memcpy(&row[x * size], raster.bytes_of(first + x * walk.across), size_t{1} * run * size);
    if (sample_bytes > 1 && order.big_endian != (std::endian::native == std::endian::big)) {
      for (auto sample = row.begin(); sample != row.end(); sample += sample_bytes)
        std::reverse(sample, sample + sample_bytes);
    }
    out.write(row.data(), std::ssize(row));
  }
}

// The place where the bytes begin, which is even.
uint64_t append(std::ostream& out, const std::string& bytes) {
  if (out.tellp() % 2 == 1) out.put('\0');
  const uint64_t place = out.tellp();
  out << bytes;
  return place;
}

uint64_t append_directory(std::ostream& out, const Tags& tags, ByteOrder order) {
  std::string table = order.bytes(tags.size(), 2);
  for (const auto& [name, tag] : tags) {
    std::string values = tag.bytes.size() > 4 ? order.bytes(append(out, tag.bytes), 4) : tag.bytes;
    values.resize(4);
    table += order.bytes(name, 2) + order.bytes(tag.type, 2) +
             order.bytes(tag.bytes.size() / bytes_of_type(tag.type), 4) + values;
  }
  return append(out, table + order.bytes(0, 4));
}

void describe_pixels(const Raster::Shape& shape, const Walk& walk, Metadata& metadata) {
  const auto add = [&metadata](int name, int type, uint64_t number, int count = 1) {
    Tag& tag = metadata.main.try_emplace(name, Tag{type}).first->second;
    for (int i = 0; i < count; ++i) tag.bytes += metadata.tag_of(type, {number}).bytes;
  };
  metadata.main.erase(TIFFTAG_ORIENTATION);
  add(TIFFTAG_ORIENTATION, TIFF_SHORT, ORIENTATION_TOPLEFT);
  add(TIFFTAG_IMAGEWIDTH, TIFF_LONG, walk.width);
  add(TIFFTAG_IMAGELENGTH, TIFF_LONG, walk.height);
  add(TIFFTAG_COMPRESSION, TIFF_SHORT, COMPRESSION_NONE);
  add(TIFFTAG_PHOTOMETRIC, TIFF_SHORT,
      shape.colours == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  add(TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, shape.samples());
  add(TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, 8 * shape.sample_bytes, shape.samples());
  add(TIFFTAG_SAMPLEFORMAT, TIFF_SHORT, shape.floating ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT,
      shape.samples());
  if (shape.alpha) add(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, EXTRASAMPLE_UNASSALPHA);

  const int64_t row_bytes = int64_t{walk.width} * shape.pixel_bytes();
  const int64_t rows = std::max<int64_t>(1, kStripBytes / row_bytes);
  add(TIFFTAG_ROWSPERSTRIP, TIFF_LONG, rows);
  for (int64_t y = 0; y < walk.height; y += rows) {
    add(TIFFTAG_STRIPOFFSETS, TIFF_LONG, kHeaderBytes + y * row_bytes);
    add(TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, std::min(rows, walk.height - y) * row_bytes);
  }

  Tags& tags = metadata.main;
  if (walk.transposed && tags.contains(TIFFTAG_XRESOLUTION) && tags.contains(TIFFTAG_YRESOLUTION))
    std::swap(tags[TIFFTAG_XRESOLUTION], tags[TIFFTAG_YRESOLUTION]);
}

}  // namespace

void write_plain_tiff(const Raster& raster, Metadata metadata, const std::filesystem::path& file) {
  const ByteOrder order = metadata.order;
  const Walk walk(raster.shape(), metadata.orientation());
  describe_pixels(raster.shape(), walk, metadata);

  std::ofstream out(file, std::ios::binary);
  out << (order.big_endian ? "MM" : "II") << order.bytes(TIFF_VERSION_CLASSIC, 2)
      << order.bytes(0, 4);
  write_pixels(out, raster, walk, order);
  const auto link = [&](Tags& from, int name, const Tags& to) {
    if (!to.empty()) from[name] = metadata.tag_of(TIFF_LONG, {append_directory(out, to, order)});
  };
  link(metadata.exif, TIFFTAG_INTEROPERABILITYIFD, metadata.interoperability);
  link(metadata.main, TIFFTAG_EXIFIFD, metadata.exif);
  link(metadata.main, TIFFTAG_GPSIFD, metadata.gps);
  const uint64_t directory = append_directory(out, metadata.main, order);
  if (!(out.seekp(4) << order.bytes(directory, 4)).flush()) throw cannot_write(file);
  // Only 64-bit floats get so far within the limit on pixels.
  if (directory > UINT32_MAX) throw unreadable_kind("TIFF", raster.shape().samples(), 64);
}

}  // namespace strata::batch
