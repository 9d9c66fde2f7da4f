// The people that sitters.py has cut out.
#pragma once

#include <cmath>

#include "tools/lab/image_file.h"
#include "tools/train/shared/shelf.h"
#include "tools/train/shared/stock.h"

namespace strata::train {

struct Sitter {
  // As sitters.py numbers them.
  enum Part { kUnknown, kSkin, kEyes, kBrows, kLips, kHair, kShirt, kNostrils };
  static int part_of(float value) { return static_cast<int>(std::lrint(value * 255 / 32)); }
  // A face's width over the picture's.
  static constexpr float kFaceShare = 0.36F;

  Image picture;  // With its alpha.
  Plane parts;
};

inline Shelf<Sitter> shelve_sitters(const std::filesystem::path& gathered) {
  const auto files = files_in(gathered / "sitters");
  return {files.size(), [files, gathered](size_t index) {
            return Sitter{
                lab::read_image(files[index], true),
                std::move(lab::read_image(gathered / "parts" / files[index].filename())[0])};
          }};
}

}  // namespace strata::train
