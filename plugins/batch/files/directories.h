// The directories of a TIFF file or an Exif block, as they are stored. libtiff opens only those
// that describe pixels, and gives only the tags that it knows.
#pragma once

#include <istream>
#include <memory>
#include <optional>
#include <vector>

#include "plugins/batch/files/metadata.h"

namespace strata::batch {

struct Directory {
  struct Entry {
    int type = 0;
    uint64_t count = 0;
    uint64_t place = 0;  // Of the values.
  };

  uint64_t place = 0;
  // Those whose values are not all in the file are left out.
  std::map<int, Entry> entries;
  uint64_t link_place = 0;
  uint64_t next = 0;  // What that link holds: the next directory's place, or 0.

  bool has(int tag) const { return entries.contains(tag); }
};

class Directories {
 public:
  explicit Directories(std::unique_ptr<std::istream> stream);

  const ByteOrder& order() const { return order_; }
  // The header's link to the first directory lies at this place, too.
  int link_bytes() const { return link_bytes_; }

  // Nothing if there is no whole one.
  std::optional<Directory> first() const;
  std::optional<Directory> at(uint64_t place) const;

  std::vector<uint64_t> numbers(const Directory& directory, int tag) const;
  // The first of those, or 0.
  uint64_t number(const Directory& directory, int tag) const;

  // Adds what is about the picture, and not about how its pixels are stored. Tags that are there
  // already stay.
  void add_metadata(const Directory& directory, Metadata& metadata) const;

 private:
  bool holds(uint64_t place, uint64_t bytes) const;
  // Zeros past the end.
  std::string read(uint64_t place, uint64_t bytes) const;
  uint64_t read_number(uint64_t place, int bytes) const;
  void add_tag(const Directory& directory, int tag, Tags& tags) const;
  std::optional<Directory> add_linked(const Directory& directory, int link, Tags& tags) const;

  std::unique_ptr<std::istream> stream_;
  uint64_t size_;
  ByteOrder order_;
  int link_bytes_ = 4;
};

}  // namespace strata::batch
