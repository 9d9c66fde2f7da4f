#include "common/network/weight_file.h"

// Inlined, it needs no library.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <fstream>

#include "common/base/error.h"
#include "common/base/text.h"

namespace strata {
namespace {

static_assert(std::endian::native == std::endian::little);

uint64_t checksum_of(const Plane& rows) {
  uint64_t sum = 0;
  for (int y = 0; y < rows.height(); ++y)
    sum = sum * 31 + XXH3_64bits(rows.row(y), rows.width() * sizeof(float));
  return sum;
}

}  // namespace

bool is_installed(const ModelKind& pretrained) {
  std::error_code ignored;
  return std::filesystem::exists(model_path(pretrained), ignored);
}

WeightFile::WeightFile(const ModelKind& kind) : WeightFile(kind, model_path(kind)) {}

WeightFile::WeightFile(const ModelKind& kind, std::filesystem::path path)
    : kind_(kind), path_(std::move(path)) {
  std::ifstream file(path_, std::ios::binary);
  if (!file) {
    throw Error(format(tr("This needs the network %s, which is not installed. Install a package of "
                          "Strata, or build it again where huggingface.co can be reached."),
                       kind.file_name));
  }
  const std::string list = read_sealed_model(file);
  start_ = std::ssize(list);
  ModelReader reader(kind, list);
  while (!reader.at_end()) {
    Entry& entry = entries_[reader.text()];
    entry.width = static_cast<int>(reader.number(2));
    entry.height = static_cast<int>(reader.number(2));
    entry.offset = reader.number(4);
    entry.checksum = reader.number(4);
    entry.checksum |= uint64_t{reader.number(4)} << 32;
  }
}

const WeightFile::Entry& WeightFile::entry(const std::string& name) const {
  expect_sound(kind_, has(name));
  return entries_.at(name);
}

void WeightFile::read(const Entry& entry, Plane& rows) const {
  std::ifstream file(path_, std::ios::binary);
  file.seekg(start_ + entry.offset);
  for (int y = 0; y < rows.height(); ++y)
    file.read(reinterpret_cast<char*>(rows.row(y)), rows.width() * std::streamsize{sizeof(float)});
  expect_sound(kind_, file.good() && checksum_of(rows) == entry.checksum);
}

Plane WeightFile::table(const std::string& name) const {
  const Entry& found = entry(name);
  Plane table(found.width, found.height, 0);
  read(found, table);
  return table;
}

Matrix WeightFile::matrix(const std::string& name) const {
  const Entry& found = entry(name);
  Matrix matrix(found.width, found.height);
  read(found, matrix.panels());
  return matrix;
}

void WeightWriter::add(const std::string& name, int width, int height, const Plane& rows) {
  append_number(list_, name.size(), 1);
  list_ += name;
  append_number(list_, width, 2);
  append_number(list_, height, 2);
  append_number(list_, arrays_.size(), 4);
  const uint64_t checksum = checksum_of(rows);
  append_number(list_, checksum, 4);
  append_number(list_, checksum >> 32, 4);
  for (int y = 0; y < rows.height(); ++y)
    arrays_.append(reinterpret_cast<const char*>(rows.row(y)), rows.width() * sizeof(float));
}

}  // namespace strata
