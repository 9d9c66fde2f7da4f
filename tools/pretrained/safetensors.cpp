#include "tools/pretrained/safetensors.h"

#include <regex>

#include "common/base/error.h"

namespace strata {

// The files are known by their checksums, so a pattern is enough for their JSON.
Safetensors::Safetensors(const std::filesystem::path& path) : file_(path, std::ios::binary) {
  uint32_t length = 0;
  file_.read(reinterpret_cast<char*>(&length), sizeof length).seekg(sizeof(uint64_t));
  std::string header(length, ' ');
  if (!file_.read(header.data(), length)) throw Error(path.string() + " cannot be read");
  const int64_t start = file_.tellg();
  const std::regex entry(
      R"re("([^"]+)":\{"dtype":"F32","shape":\[(?:1,)*(\d+)([\d,]*)\],"data_offsets":\[(\d+),(\d+))re");
  for (std::sregex_iterator found(header.begin(), header.end(), entry), end; found != end;
       ++found) {
    const int height = found->length(3) == 0 ? 1 : std::stoi(found->str(2));
    const int64_t first = std::stoll(found->str(4)), last = std::stoll(found->str(5));
    arrays_[found->str(1)] = {start + first, static_cast<int>((last - first) / 4 / height), height};
  }
}

Plane Safetensors::rows(const std::string& name) {
  if (!has(name)) throw Error("there is no array " + name);
  const auto [offset, width, height] = arrays_[name];
  Plane plane(width, height);
  file_.seekg(offset);
  for (int y = 0; y < height; ++y)
    file_.read(reinterpret_cast<char*>(plane.row(y)), width * std::streamsize{sizeof(float)});
  if (!file_) throw Error("the array " + name + " is cut short");
  return plane;
}

}  // namespace strata
