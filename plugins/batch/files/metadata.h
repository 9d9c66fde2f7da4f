// What a TIFF file or an Exif block says about its picture, in the tags' own bytes.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>

namespace strata::batch {

struct ByteOrder {
  bool big_endian = false;

  uint64_t number(const char* bytes, int count) const;
  std::string bytes(uint64_t number, int count) const;
};

// Of one value of a TIFF type; 0 for an unknown type.
int bytes_of_type(int type);

struct Tag {
  int type = 0;
  std::string bytes;
};
using Tags = std::map<int, Tag>;

struct Metadata {
  ByteOrder order;
  Tags main, exif, interoperability, gps;

  // For a rational type, each value is two numbers.
  Tag tag_of(int type, std::initializer_list<uint64_t> numbers) const;
  // From 1 to 8, as Exif has it.
  int orientation() const;
  // Empty if there is none.
  std::string profile() const;
};

}  // namespace strata::batch
