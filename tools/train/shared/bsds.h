// BSDS500 in its published layout: images/SPLIT/ID.jpg and groundTruth/SPLIT/ID.mat.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/image/plane.h"

namespace strata::train {

// One person's drawing of a photo.
struct Drawing {
  Plane segments;    // Whole numbers from 1.
  Plane boundaries;  // 0 or 1.
};

struct Photo {
  Image image;
  std::vector<Drawing> drawings;
};

// In the order of their names. Throws an Error if the folder has none.
std::vector<Photo> read_bsds(const std::filesystem::path& folder, const std::string& split);

}  // namespace strata::train
