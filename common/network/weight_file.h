// The converted weights of a published network. The file is a model whose payload lists them, and
// after that come the arrays themselves, unpacked, so that each is read only when it is needed.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "common/base/model_file.h"
#include "common/network/matrix.h"
#include "common/network/tokens.h"

namespace strata {

constexpr ModelKind pretrained_kind(const char* file_name) { return {file_name, "PRET", 1}; }

// Whether the build could fetch it.
bool is_installed(const ModelKind& pretrained);

// Every fault throws an Error with the remedy. It may be read from any thread.
class WeightFile {
 public:
  // The installed one.
  explicit WeightFile(const ModelKind& kind);
  WeightFile(const ModelKind& kind, std::filesystem::path path);

  bool has(const std::string& name) const { return entries_.contains(name); }
  Plane table(const std::string& name) const;
  Matrix matrix(const std::string& name) const;
  LayerNorm norm(const std::string& name, float epsilon) const { return {table(name), epsilon}; }

 private:
  struct Entry {
    int width, height;  // Of a table; or a matrix's inputs and outputs.
    uint64_t checksum;
    int64_t offset;
  };

  const Entry& entry(const std::string& name) const;
  void read(const Entry& entry, Plane& rows) const;

  ModelKind kind_;
  std::filesystem::path path_;
  int64_t start_ = 0;  // Of the arrays.
  std::map<std::string, Entry> entries_;
};

class WeightWriter {
 public:
  void add(const std::string& name, const Plane& table) {
    add(name, table.width(), table.height(), table);
  }
  void add(const std::string& name, const Matrix& matrix) {
    add(name, matrix.inputs(), matrix.outputs(), matrix.panels());
  }
  std::string file(const ModelKind& kind) const { return seal_model(kind, list_) + arrays_; }

 private:
  void add(const std::string& name, int width, int height, const Plane& rows);

  std::string list_, arrays_;
};

}  // namespace strata
