#include "common/methods/varying/varying.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/octave.h"
#include "common/kernels/pyramid.h"
#include "common/methods/spectral/edge_carry.h"
#include "common/methods/spectral/stratum.h"
#include "common/methods/varying/blemishes.h"
#include "common/methods/varying/scale_drawing.h"
#include "common/methods/varying/sparing.h"

namespace strata {
namespace {

// A quarter of this still shows what a person sees of a texture in the whole picture.
constexpr int64_t kMostWorkingPixels = 1'200'000;
// Before this time a texture is too fine for the reduced copy.
constexpr double kLeastWorkingTime = 0.1;
// The flow has no strict reach. Past this many reduced pixels, what it carries is too faint to see.
constexpr int kSurroundPixels = 48;
// The spectra go on to this time, at which a tenth of the copy's width would be texture.
constexpr double kLatestWorkingTime = 6;
// A peak is known for one only so many steps later.
constexpr int kStepsPastPeak = 4;
// So that a tiny selection is judged with its surroundings.
constexpr float kSurroundWeight = 0.01F;
// The strangeness from which things are spared, at a `spare` of 0 and of 1.
constexpr std::array kSparedDistances{50.0F, 4.0F};

int octaves_to_work_at(const Rect& selected, double coarsest) {
  int octaves = 0;
  while (selected.reduced(octaves).area() > kMostWorkingPixels &&
         (coarsest == 0 || coarsest >= kLeastWorkingTime * (2 << octaves)))
    ++octaves;
  return octaves;
}

Rect working_area(const Picture& picture, int octaves) {
  return picture.around(picture.selected(),
                        {kSurroundPixels << octaves, pyramid_reach(kEdgeCarryReach, octaves).grid});
}

Plane coverage_of_cells(const Picture& picture, const Rect& area, const Rect& cells, int side,
                        const Context& context) {
  constexpr int kRowsPerCell = 4;
  Plane coverage(cells.width, cells.height, kSurroundWeight);
  context.for_each(cells.height, [&](int row, int /*worker*/) {
    for (int i = 0; i < kRowsPerCell; ++i) {
      const int y = std::min(area.height - 1, row * side + (2 * i + 1) * side / (2 * kRowsPerCell));
      const Plane line = picture.coverage({area.x, area.y + y, area.width, 1});
      for (int x = 0; x < area.width; ++x)
        coverage.at(x / side, row) += line.at(x, 0) / static_cast<float>(kRowsPerCell * side);
    }
  });
  return coverage;
}

std::vector<double> mean_spectrum(const LocalSpectra& spectra, const Plane& coverage, int later) {
  std::vector<double> spectrum(static_cast<size_t>(component_index(kLatestTime)) + 1);
  for (int i = 1; i <= spectra.last() && i + later < std::ssize(spectrum); ++i) {
    for (int y = 0; y < coverage.height(); ++y) {
      for (int x = 0; x < coverage.width(); ++x)
        spectrum[i + later] += coverage.at(x, y) * spectra.amplitudes[i].at(x, y);
    }
  }
  return spectrum;
}

Plane raised(const Plane& indices, double steps, const Context& context) {
  return transform(
      context, [by = static_cast<float>(steps)](float index) { return index + by; }, indices);
}

}  // namespace

VaryingTexture::VaryingTexture(const Picture& picture, const VaryingOptions& options,
                               const Context& context)
    : octaves_(octaves_to_work_at(picture.selected(), options.coarsest)),
      area_(working_area(picture, octaves_)),
      reduced_(read_reduced(picture, area_, octaves_, context.part(0, 0.2))) {
  FitOptions fitting{options.kind, options.stiffness};
  if (options.finest > 0) fitting.finest = component_index(options.finest) - later();
  if (options.coarsest > 0) fitting.coarsest = component_index(options.coarsest) - later();
  const double last =
      std::max(fitting.coarsest.value_or(component_index(kLatestWorkingTime) - kStepsPastPeak),
               std::max(fitting.finest, 0.0) + 1);
  const LocalSpectra spectra(
      reduced_, options.colour,
      static_cast<int>(last) + (options.coarsest > 0 ? 2 : 1) * kStepsPastPeak,
      context.part(0.2, 1));
  cell_side_ = spectra.cell_side;
  last_index_ = spectra.last();
  const Context quiet = context.quiet();
  const Plane coverage =
      coverage_of_cells(picture, area_, spectra.cells(), cell_side_ << octaves_, quiet);
  fit_ = fit_scale(spectra, coverage, fitting, quiet);
  spectrum_ = mean_spectrum(spectra, coverage, static_cast<int>(std::lround(later())));
}

Plane VaryingTexture::spread(const Plane& cells, const Rect& area, int octaves,
                             const Context& context) const {
  const Rect size = area.reduced(octaves);
  const auto cell_at = [&](int pixel, int from, int count) {
    const float place =
        (static_cast<float>(pixel) + 0.5F) * static_cast<float>(1 << octaves) + from;
    return std::clamp(place / static_cast<float>(cell_side_ << octaves_) - 0.5F, 0.0F,
                      count - 1.0F);
  };
  Plane out(size.width, size.height);
  context.for_rows(size.width, size.height, [&](int y) {
    const float row = cell_at(y, area.y - area_.y, cells.height());
    for (int x = 0; x < size.width; ++x)
      out.at(x, y) = sample_at(cells, cell_at(x, area.x - area_.x, cells.width()), row);
  });
  return out;
}

Plane VaryingTexture::surface(const Rect& area, const Context& context) const {
  return spread(raised(fit_.surface, later(), context), area, 0, context);
}

Image VaryingTexture::drawing(int side, const Context& context) const {
  return draw_scale(reduced_, fit_, cell_side_, side, context);
}

Stratum VaryingTexture::stratum(const Picture& picture, const StratumOptions& options,
                                const Context& context) const {
  const Context quiet = context.quiet();
  Stratum found;
  found.area_ = working_area(picture, octaves_);
  found.octaves_ = octaves_;
  found.brightness_only_ = options.flow.brightness_only;
  const Image again =
      found.area_ == area_ ? Image() : read_reduced(picture, found.area_, octaves_, quiet);
  const Image& reduced = again.empty() ? reduced_ : again;
  const auto under = [&](double steps, const Context& part) {
    return texture_under(reduced,
                         spread(raised(fit_.surface, steps, quiet), found.area_, octaves_, quiet),
                         options.flow, part);
  };
  found.under_roof_ = under(fit_.end + options.above, context);
  if (options.below) found.under_floor_ = under(-1 - *options.below, quiet);

  if (fit_.found) {
    const Strangeness strangeness = measure_strangeness(
        reduced, found.under_roof_,
        spread(raised(fit_.surface, fit_.end, quiet), found.area_, octaves_ + 1, quiet),
        spread(fit_.trust, found.area_, octaves_ + 1, quiet), quiet);
    soften_steps(reduced, strangeness, found.under_roof_, quiet);
    if (options.spare > 0) {
      const float limit =
          kSparedDistances[0] * std::pow(kSparedDistances[1] / kSparedDistances[0], options.spare);
      found.share_ = share_of_texture(reduced, strangeness, limit, quiet);
      remove_glow(found.share_, strangeness, found.under_roof_, quiet);
    }
  }
  if (options.time_map) {
    TimeMap map(1, std::min(last_index_, static_cast<int>(fit_.highest + fit_.end) + 1));
    LowPasses(reduced.copy(), {kDraftTolerance, options.flow.brightness_only}, false, quiet)
        .for_each(map.last(), quiet, [&](int index, std::span<const View> low_pass) {
          map.add(index, low_pass, quiet);
        });
    found.times_ = raised(map.time, later(), quiet);
  }
  return found;
}

int Stratum::grid() const { return pyramid_reach(kEdgeCarryReach, octaves_).grid; }

Plane Stratum::times(const Rect& area) const {
  Plane out;
  Doubler().enlarge(times_, octaves_, area.within(area_), out);
  return out;
}

Image Stratum::structure(const Picture& picture, const Rect& area, const Context& context) const {
  const Context quiet = context.quiet();
  const Rect seen =
      picture.around(area, {2 * pyramid_reach(kEdgeCarryReach, octaves_).margin, grid()});
  Image structure = picture.read(seen, quiet);
  const auto carried = [&](const Image& reduced, const Context& part) {
    const Rect from = seen.within(area_).reduced(octaves_);
    const auto find = [&](const Image& /*picture*/, const Rect& wanted, const Context& inner) {
      return crop(reduced, wanted.moved(from.x, from.y), inner);
    };
    return carried_texture(structure, area.within(seen), octaves_, find, 0,
                           {kEdgeCarryReach, carry_edges_up}, part);
  };
  Image texture = carried(under_roof_, context);
  if (!under_floor_.empty()) texture = difference(texture, carried(under_floor_, quiet), quiet);
  if (brightness_only_) texture = Image(brightness(texture, quiet));
  structure = crop_down(std::move(structure), area.within(seen), quiet);

  std::vector<Doubler> doublers(context.threads());
  std::vector<Plane> shares(context.threads());
  for_tiles(structure.bounds(), 256, quiet, [&](const Rect& tile, int worker) {
    Plane& share = shares[worker];
    if (share_.empty()) {
      share = Plane(tile.width, tile.height, 1);
    } else {
      doublers[worker].enlarge(share_, octaves_, tile.moved(area.x, area.y).within(area_), share);
    }
    for (int c = 0; c < structure.channels(); ++c) {
      for (int y = 0; y < tile.height; ++y) {
        float* to = structure[c].row(tile.y + y) + tile.x;
        const float* from = texture[c % texture.channels()].row(tile.y + y) + tile.x;
        const float* part = share.row(y);
        for (int x = 0; x < tile.width; ++x)
          to[x] -= from[x] * std::min(1.0F, std::max(0.0F, part[x]));
      }
    }
  });
  return structure;
}

}  // namespace strata
