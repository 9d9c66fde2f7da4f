// The container of the trained models. All numbers are little-endian:
//   "STRATAMD", a tag of 4 letters, u32 version, u32 packed size, u32 payload size, zlib stream
#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <string>
#include <string_view>

namespace strata {

struct ModelKind {
  const char* file_name;
  const char* tag;
  uint32_t version;
};

std::string seal_model(const ModelKind& kind, std::string_view payload);

std::filesystem::path model_path(const ModelKind& kind);
// The bytes of a file in the data folder. Throws an Error if it cannot be read.
std::string read_model_file(const ModelKind& kind);

// Those of a model that other bytes follow, as far as the stream has them.
std::string read_sealed_model(std::istream& stream);
// Unless it is sound, throws an Error that says that the model is damaged.
void expect_sound(const ModelKind& kind, bool sound);

// Takes numbers from a model's payload. Every fault throws an Error that says what is wrong.
class ModelReader {
 public:
  // Checks the container.
  ModelReader(const ModelKind& kind, std::string_view file);
  ModelReader(const ModelReader&) = delete;

  uint32_t number(int bytes);
  float real();
  // After its length in one byte.
  std::string text();
  // A count of items that take at least `item_bytes` each, which must fit in what is left.
  uint32_t count(size_t item_bytes);
  bool at_end() const { return rest_.empty(); }
  void expect(bool sound) const { expect_sound(kind_, sound); }
  void expect_end() const { expect(at_end()); }

 private:
  [[noreturn]] void fail(const char* pattern) const;

  ModelKind kind_;
  std::string payload_;
  std::string_view rest_;
};

void append_number(std::string& payload, uint32_t value, int bytes);
void append_real(std::string& payload, float value);

}  // namespace strata
