// A real photo has no known structure. This makes a guess, and says where it is a safe one.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "common/image/plane.h"

namespace strata::train {

enum class Subject { kMixed, kThings, kSurfaces, kFaces };

// By the stem of a photo's file name, from subjects.txt.
std::map<std::string, Subject> read_subjects(const std::filesystem::path& file);

struct Lesson {
  Image structure;
  Plane sureness;  // From 0 to 1.
};

// Detail is texture where it is as strong as is usual over a wide area, and structure where it
// stands far out from that: eyes, letters, wires, outlines. Between the two the teacher is unsure.
// With more `strength` (0 to 1), less stands out. `segments` may be null; no texture crosses them.
Lesson teach(const Image& photo, const Plane* segments, Subject subject, float limit,
             float strength);

}  // namespace strata::train
