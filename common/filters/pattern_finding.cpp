#include "common/filters/pattern_finding.h"

#include <array>
#include <cmath>

#include "common/base/text.h"
#include "common/methods/pattern/portrayal.h"

namespace strata {
namespace {

std::string name_pattern(const std::vector<Peak>& peaks, double pixels_per_inch) {
  // Printers' screens lie between these, in lines per inch. A finer one shows only as its alias.
  constexpr std::array kRulings{40.0, 220.0};
  // Without a resolution, a square lattice is taken for a screen up to this period.
  constexpr float kCoarsestScreenPixels = 9;
  // What a file says when its resolution is not known.
  constexpr double kUnknownPixelsPerInch = 96;

  if (peaks.empty()) return tr("Dither or an irregular screen");
  using enum Lattice::Kind;
  const Lattice lattice = lattice_of(peaks);
  const double period = lattice.period, ruling = pixels_per_inch / period;
  const bool measured =
      pixels_per_inch > kUnknownPixelsPerInch && ruling >= kRulings[0] && ruling <= kRulings[1];
  if (lattice.kind == kSquare && measured)
    return format(tr("Print screen, %d lines per inch at %d°"),
                  static_cast<int>(std::lround(ruling)), lattice.degrees);
  if (lattice.kind == kSquare && period < kCoarsestScreenPixels)
    return format(tr("Print screen or fine weave, with a period of %.1f px at %d°"), period,
                  lattice.degrees);
  if (lattice.kind == kHexagonal) return format(tr("Honeycomb, with a period of %.1f px"), period);
  if (lattice.kind == kStripes)
    return format(tr("Stripes or banding, with a period of %.1f px"), period);
  return format(tr("Weave or moiré, with a period of %.1f px"), period);
}

}  // namespace

std::string describe_patterns(const Patterns& patterns, double pixels_per_inch) {
  if (patterns.empty()) return tr("No repeating pattern was found, so nothing will change.");
  std::string found = patterns.has_screen() ? name_pattern(patterns.peaks(), pixels_per_inch) : "";
  const auto add = [&found](const std::string& more) {
    (found += found.empty() ? "" : "; ") += more;
  };
  const std::optional<Fringes>& fringes = patterns.fringes();
  if (!patterns.bands().empty() || (fringes && !fringes->moire)) {
    add(format(tr("Banding, with a period of about %.0f px"),
               patterns.bands().empty() ? fringes->period : 1 / patterns.bands()[0].frequency()));
  }
  if (fringes && fringes->moire) add(tr("Moiré, as from a display"));
  return found;
}

}  // namespace strata
