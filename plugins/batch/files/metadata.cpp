#include "plugins/batch/files/metadata.h"

#include <tiffio.h>

namespace strata::batch {

uint64_t ByteOrder::number(const char* bytes, int count) const {
  uint64_t number = 0;
  for (int i = 0; i < count; ++i)
    number = number << 8 | static_cast<uint8_t>(bytes[big_endian ? i : count - 1 - i]);
  return number;
}

std::string ByteOrder::bytes(uint64_t number, int count) const {
  std::string bytes(count, '\0');
  for (int i = 0; i < count; ++i)
    bytes[big_endian ? count - 1 - i : i] = static_cast<char>(number >> 8 * i);
  return bytes;
}

int bytes_of_type(int type) {
  return type == TIFF_NOTYPE || type > TIFF_IFD8 ? 0
                                                 : TIFFDataWidth(static_cast<TIFFDataType>(type));
}

Tag Metadata::tag_of(int type, std::initializer_list<uint64_t> numbers) const {
  Tag tag{type};
  for (const uint64_t number : numbers)
    tag.bytes += order.bytes(number, type == TIFF_RATIONAL ? 4 : bytes_of_type(type));
  return tag;
}

int Metadata::orientation() const {
  const auto found = main.find(TIFFTAG_ORIENTATION);
  if (found == main.end()) return ORIENTATION_TOPLEFT;
  const uint64_t number =
      order.number(found->second.bytes.data(), bytes_of_type(found->second.type));
  return number >= ORIENTATION_TOPLEFT && number <= ORIENTATION_LEFTBOT ? static_cast<int>(number)
                                                                        : ORIENTATION_TOPLEFT;
}

std::string Metadata::profile() const {
  const auto found = main.find(TIFFTAG_ICCPROFILE);
  return found == main.end() ? "" : found->second.bytes;
}

}  // namespace strata::batch
