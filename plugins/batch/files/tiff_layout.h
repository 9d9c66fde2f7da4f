// How a TIFF page stores its pixels, and what its samples mean.
#pragma once

#include <string>
#include <vector>

#include "plugins/batch/files/tiff.h"

namespace strata::batch {

struct Layout {
  explicit Layout(const Tiff& page);

  bool is_lab() const;
  bool floating() const { return number_format == SAMPLEFORMAT_IEEEFP; }
  bool has_alpha() const { return alpha_kind != EXTRASAMPLE_UNSPECIFIED; }

  int width, height, samples, bits, number_format, compression;
  bool apart;  // Whether each sample has a plane of its own.
  int model;   // The photometric interpretation.
  int colours;
  int alpha_kind = EXTRASAMPLE_UNSPECIFIED;
  // The samples that make the picture: the colours, and then alpha.
  std::vector<int> kept;
};

// Whether GIMP 2.10, 3.0 and 3.2 are all known to read the page rightly, if it is the only one.
bool is_plain(const Tiff& page);

}  // namespace strata::batch
