// Reads the floats in a file of Hugging Face's format.
#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "common/image/plane.h"

namespace strata {

// Every fault throws an Error.
class Safetensors {
 public:
  explicit Safetensors(const std::filesystem::path& path);

  bool has(const std::string& name) const { return arrays_.contains(name); }
  // With a row for each index of the first dimension that is not 1; of a vector, one row.
  Plane rows(const std::string& name);

 private:
  struct Array {
    int64_t offset;
    int width, height;
  };

  std::ifstream file_;
  std::map<std::string, Array> arrays_;
};

}  // namespace strata
