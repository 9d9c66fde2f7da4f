#include "common/base/model_file.h"

#include <zlib.h>

#include <bit>
#include <cmath>
#include <fstream>
#include <sstream>

#include "common/base/data_folder.h"
#include "common/base/error.h"
#include "common/base/text.h"

namespace strata {
namespace {

constexpr std::string_view kMagic = "STRATAMD";
constexpr size_t kHeaderBytes = 24;

// Far more than any model needs, and little enough that a damaged size does no harm.
constexpr uint32_t kLargestPayload = 64 << 20;

const Bytef* bytes_of(std::string_view text) { return reinterpret_cast<const Bytef*>(text.data()); }
Bytef* buffer_of(std::string& text) { return reinterpret_cast<Bytef*>(text.data()); }

uint32_t number_in(std::string_view bytes) {
  uint32_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i)
    value |= uint32_t{static_cast<uint8_t>(bytes[i])} << (8 * i);
  return value;
}

}  // namespace

std::string seal_model(const ModelKind& kind, std::string_view payload) {
  std::string file = std::string(kMagic) + kind.tag;
  append_number(file, kind.version, 4);
  uLongf size = compressBound(payload.size());
  std::string packed(size, '\0');
  compress2(buffer_of(packed), &size, bytes_of(payload), payload.size(), Z_BEST_COMPRESSION);
  append_number(file, size, 4);
  append_number(file, payload.size(), 4);
  return file.append(packed, 0, size);
}

std::filesystem::path model_path(const ModelKind& kind) {
  return data_folder() / "models" / kind.file_name;
}

std::string read_model_file(const ModelKind& kind) {
  const std::filesystem::path path = model_path(kind);
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw Error(
        format(tr("The model %s cannot be read. Install Strata again."), glib_name(path).c_str()));
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::string read_sealed_model(std::istream& stream) {
  constexpr size_t kPackedSizeAt = 16;
  std::string bytes(kHeaderBytes, '\0');
  stream.read(bytes.data(), kHeaderBytes);
  const std::streamsize header = stream.gcount();
  const uint32_t packed = std::min(kLargestPayload, number_in(bytes.substr(kPackedSizeAt, 4)));
  bytes.resize(kHeaderBytes + packed);
  stream.read(bytes.data() + kHeaderBytes, packed);
  bytes.resize(header + stream.gcount());
  return bytes;
}

void expect_sound(const ModelKind& kind, bool sound) {
  if (!sound)
    throw Error(format(tr("The model %s is damaged. Install Strata again."), kind.file_name));
}

ModelReader::ModelReader(const ModelKind& kind, std::string_view file) : kind_(kind), rest_(file) {
  const char* const truncated = tr("The model %s is cut short. Install Strata again.");
  const std::string start = std::string(kMagic) + kind.tag;
  expect(start.starts_with(file.substr(0, start.size())));
  if (file.size() < kHeaderBytes) fail(truncated);
  rest_.remove_prefix(start.size());
  if (number(4) != kind.version) {
    fail(tr("The model %s is for another version of Strata. Install Strata again."));
  }
  const uint32_t packed_size = number(4);
  uLongf size = number(4);
  if (rest_.size() < packed_size) fail(truncated);
  expect(rest_.size() == packed_size && size <= kLargestPayload);
  payload_.resize(size);
  // The stream carries its own checksum.
  expect(uncompress(buffer_of(payload_), &size, bytes_of(rest_), rest_.size()) == Z_OK &&
         size == payload_.size());
  rest_ = payload_;
}

uint32_t ModelReader::number(int bytes) {
  expect(rest_.size() >= static_cast<size_t>(bytes));
  const uint32_t value = number_in(rest_.substr(0, bytes));
  rest_.remove_prefix(bytes);
  return value;
}

float ModelReader::real() {
  const auto value = std::bit_cast<float>(number(4));
  expect(std::isfinite(value));
  return value;
}

uint32_t ModelReader::count(size_t item_bytes) {
  const uint32_t items = number(4);
  expect(items <= rest_.size() / item_bytes);
  return items;
}

std::string ModelReader::text() {
  std::string letters(number(1), '\0');
  for (char& letter : letters) letter = static_cast<char>(number(1));
  return letters;
}

void ModelReader::fail(const char* pattern) const { throw Error(format(pattern, kind_.file_name)); }

void append_number(std::string& payload, uint32_t value, int bytes) {
  for (int i = 0; i < bytes; ++i) payload += static_cast<char>(value >> (8 * i));
}

void append_real(std::string& payload, float value) {
  append_number(payload, std::bit_cast<uint32_t>(value), 4);
}

}  // namespace strata
