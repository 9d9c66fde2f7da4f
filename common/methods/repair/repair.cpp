#include "common/methods/repair/repair.h"

#include <climits>

#include "common/base/memory.h"
#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/image/sampling.h"
#include "common/image/statistics.h"
#include "common/methods/repair/foreign.h"
#include "common/methods/repair/holes.h"
#include "common/methods/repair/opacity.h"
#include "common/methods/repair/seams.h"

namespace strata {
namespace {

// The surroundings reach so many radii and so many pixels from a hole. Further off, a texture has
// another scale and sharpness.
constexpr int kSurroundingRadii = 3, kLeastSurroundingPixels = 24;
// A piece of a long hole is filled this many radii past its ends, where a later one takes over.
constexpr int kOverlapRadii = 2;
// The rim that says which colours belong is so many times thinner than the radius.
constexpr int kRadiiPerRim = 10;
// A guided hole needs no rim, and in pieces of this radius it needs little memory.
constexpr int kLargestGuidedRadius = 64;
constexpr int kMostDonorSheets = 4, kLeastSheetPixels = 64;
// The search takes about so many bytes for each pixel of its canvas.
constexpr int64_t kCanvasBytes = 220, kUncheckedCanvasPixels = 1 << 20;

// `rect` of a picture, with nothing to fill yet.
Canvas sheet_of(const Picture& picture, const Rect& rect, const Plane& selection,
                const SoftMask* meant, const Context& context) {
  Canvas sheet{
      picture.read(rect, context),
      transform(
          context,
          [](float visible, float selected) { return visible >= 1 && selected == 0 ? 1.0F : 0.0F; },
          picture.visibility(rect), selection),
      Plane(rect.width, rect.height, 0)};
  sheet.giving =
      meant == nullptr
          ? sheet.known.copy()
          : transform(
                context, [](float known, float share) { return share > 0.5F ? known : 0; },
                sheet.known, meant->roughly(rect, 0));
  return sheet;
}

// Beside each other, with a column that is not known between them.
Canvas side_by_side(std::vector<Canvas> sheets) {
  if (sheets.size() == 1) return std::move(sheets[0]);
  int width = -1, height = 0;
  for (const Canvas& sheet : sheets) {
    width += sheet.known.width() + 1;
    height = std::max(height, sheet.known.height());
  }
  Canvas all{Image(width, height, sheets[0].picture.channels()), Plane(width, height, 0),
             Plane(width, height, 0), Plane(width, height, 0)};
  for (Plane& plane : all.picture) plane.fill(0);
  int left = 0;
  for (const Canvas& sheet : sheets) {
    for (int c = 0; c < all.picture.channels(); ++c)
      paste(sheet.picture[c].view(), all.picture[c], left, 0);
    for (const auto mask : {&Canvas::known, &Canvas::hole, &Canvas::giving})
      paste((sheet.*mask).view(), all.*mask, left, 0);
    left += sheet.known.width() + 1;
  }
  return all;
}

// Gives a donor's sheet the channels and the mean colour of what `counted` marks.
void match_colours(const Canvas& own, const Plane& counted, Canvas& donor) {
  const auto mean = [](const Plane& plane, const Plane& known) {
    return total_of(transform(Context(), std::multiplies(), plane, known)) /
           std::max(1.0, total_of(known));
  };
  if (donor.picture.channels() != own.picture.channels()) {
    const Plane grey = brightness(donor.picture, Context());
    donor.picture = Image(0, 0, own.picture.channels());
    for (Plane& plane : donor.picture) plane = grey.copy();
  }
  for (int c = 0; c < own.picture.channels() && total_of(counted) > 0; ++c) {
    const auto shift =
        static_cast<float>(mean(own.picture[c], counted) - mean(donor.picture[c], donor.known));
    transform_into(
        donor.picture[c], Context(), [shift](float value) { return value + shift; },
        donor.picture[c]);
  }
}

class Mender {
 public:
  Mender(const Picture& picture, const RepairOptions& options)
      : picture_(picture), options_(options) {}

  // `earlier` are the patches of the turns before.
  Patch mend(const Hole& hole, std::span<const Patch> earlier, const Context& context) const {
    const Context quiet = context.quiet();
    for (int reach = kSurroundingRadii * hole.radius + kLeastSurroundingPixels;; reach *= 2) {
      const Rect window = picture_.around(hole.rect, {reach});
      const bool last = window == picture_.bounds() || !options_.donors.empty();
      Canvas canvas = canvas_for(hole, window, earlier, quiet);
      if (!last && total_of(canvas.giving) < 2 * total_of(canvas.hole)) continue;
      if (const int64_t pixels = canvas.known.bounds().area(); pixels > kUncheckedCanvasPixels)
        require_memory(kCanvasBytes * pixels);
      const Rect own = hole.rect.within(window);
      Plane share = share_for(window, own, canvas.hole);
      if (total_of(share) > 0) {
        const std::vector<Octave> octaves = octaves_of(canvas, quiet);
        if (octaves.empty() && last) throw NothingToDrawFrom();
        if (octaves.empty()) continue;
        join_pieces(fill_hole(octaves, options_.seed, context), canvas.picture, quiet);
      }
      return {hole.rect, crop(canvas.picture, own), std::move(share),
              opacity_after_repair(picture_, hole.rect, window)};
    }
  }

 private:
  // Its first sheet is the window.
  Canvas canvas_for(const Hole& hole, const Rect& window, std::span<const Patch> earlier,
                    const Context& context) const {
    const Plane selection = picture_.selection(window);
    std::vector<Canvas> sheets;
    Canvas& own =
        sheets.emplace_back(sheet_of(picture_, window, selection, options_.meant, context));
    const Rect filled =
        hole.rect.grown(kOverlapRadii * hole.radius).intersection(window).within(window);
    for (int y = filled.y; y < filled.bottom(); ++y) {
      for (int x = filled.x; x < filled.right(); ++x)
        own.hole.at(x, y) = selection.at(x, y) > 0 ? 1 : 0;
    }
    for (const Patch& patch : earlier) {
      const Rect part = patch.rect.intersection(window);
      lay_patch(patch, window, own.picture);
      for (int y = part.y; !part.empty() && y < part.bottom(); ++y) {
        for (int x = part.x; x < part.right(); ++x) {
          if (patch.share.at(x - patch.rect.x, y - patch.rect.y) < 1) continue;
          own.known.at(x - window.x, y - window.y) = 1;
          own.hole.at(x - window.x, y - window.y) = 0;
        }
      }
    }
    if (options_.like.empty()) withhold_foreign(own, kRepairRadius + hole.radius / kRadiiPerRim);

    const int side = std::max({window.width, window.height, kLeastSheetPixels});
    if (!options_.donors.empty()) own.giving.fill(0);
    for (const NamedPicture& donor : options_.donors) {
      for (const Rect& rect : sample_places(*donor.picture, side, kMostDonorSheets)) {
        Canvas sheet =
            sheet_of(*donor.picture, rect, Plane(rect.width, rect.height, 0), nullptr, context);
        match_colours(sheets[0], options_.guided ? sheets[0].hole : sheets[0].known, sheet);
        sheets.push_back(std::move(sheet));
      }
    }
    for (size_t i = 0; options_.donors.empty() && i < options_.like.size(); ++i) {
      const Rect rect = picture_.around({options_.like[i].x, options_.like[i].y, 1, 1}, {side / 2});
      sheets.push_back(sheet_of(picture_, rect, picture_.selection(rect), options_.meant, context));
    }
    Canvas canvas = side_by_side(std::move(sheets));
    canvas.guided = options_.guided;
    return canvas;
  }

  // The hole in `own`, less where the transparency around it continues.
  Plane share_for(const Rect& window, const Rect& own, const Plane& hole) const {
    const Plane outside = transform(
        Context(), [](float selected) { return selected > 0 ? 0.0F : 1.0F; },
        picture_.selection(window));
    Image hidden(transform(
        Context(), [](float visible, float counts) { return counts * (1 - visible); },
        picture_.visibility(window), outside));
    if (total_of(hidden[0]) == 0) return crop(hole, own);
    fill_unknown(hidden, outside, Context());
    return transform(
        Context(), [](float filled, float gone) { return gone < 0.5F ? filled : 0; },
        crop(hole, own), crop(hidden[0], own));
  }

  const Picture& picture_;
  const RepairOptions& options_;
};

}  // namespace

std::vector<Patch> repair(const Picture& picture, const RepairOptions& options,
                          const Context& context) {
  const std::vector<Hole> holes =
      holes_in(picture, options.guided ? kLargestGuidedRadius : INT_MAX, context.quiet());
  const Mender mender(picture, options);
  std::vector<Patch> patches(holes.size());
  const auto done = [&](size_t count) {
    return static_cast<double>(count) / static_cast<double>(holes.size());
  };
  for (size_t first = 0, end = 0; first < holes.size(); first = end) {
    while (end < holes.size() && holes[end].turn == holes[first].turn) ++end;
    const Context turn = context.part(done(first), done(end));
    // A lone hole gets the threads.
    turn.for_each(static_cast<int>(end - first), [&](int index, int /*worker*/) {
      patches[first + index] = mender.mend(holes[first + index], std::span(patches).first(first),
                                           end - first == 1 ? turn : turn.serial());
    });
  }
  return patches;
}

}  // namespace strata
