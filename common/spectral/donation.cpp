#include "common/spectral/donation.h"

#include <algorithm>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/sampling.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/spectral/lost_detail.h"
#include "common/spectral/low_passes.h"

namespace strata {
namespace {

constexpr int kSmallestDonor = 24;
// A donor whose fine bands are all fainter than this is flat.
constexpr float kLeastTexture = 6e-4F;
// Of a donor with more pixels than kSheets squares of kSheetSide, only such squares are searched.
constexpr int kSheetSide = 768;
constexpr int kSheets = 4;
constexpr int kProbeSide = 256;

// A part of a donor, at full size.
struct Material {
  int donor;
  Plane brightness;
  Plane coverage;
  LostDetail loss{.misfit = -1};  // A negative misfit marks a flat one.
};

// The `side` pixels square of a plane with the most coverage, among a few.
Rect best_covered(const Plane& coverage, int side) {
  const Rect size = Rect{0, 0, side, side}.intersection(coverage.bounds());
  Rect best = size;
  double most = -1;
  // The middle comes first, and wins a tie.
  for (const int place : {4, 1, 3, 5, 7, 0, 2, 6, 8}) {
    const Rect rect = size.moved((coverage.width() - size.width) * (place % 3) / 2,
                                 (coverage.height() - size.height) * (place / 3) / 2);
    double sum = 0;
    for (int y = rect.y; y < rect.bottom(); y += 4) {
      for (int x = rect.x; x < rect.right(); x += 4) sum += coverage.at(x, y);
    }
    if (sum <= most) continue;
    most = sum;
    best = rect;
  }
  return best;
}

std::vector<Material> read_materials(const Picture& target, std::span<const NamedPicture> donors,
                                     const Context& context) {
  std::vector<Material> all;
  if (donors.empty()) {
    const Rect selected = target.selected();
    const Rect rect =
        target.around(selected, {std::clamp(std::max(selected.width, selected.height), 256, 512)});
    Plane rest = transform(
        context, [](float visible, float chosen) { return chosen > 0 ? 0 : visible; },
        target.visibility(rect), target.coverage(rect));
    bool any = false;
    for (int y = 0; y < rect.height; ++y)
      any = any || *std::max_element(rest.row(y), rest.row(y) + rect.width) > 0;
    if (!any) {
      throw Error(
          tr("There is no donor. Pick a donor layer, or select only the area to restore, so "
             "that the rest of the layer can be the donor."));
    }
    all.push_back({-1, brightness(target.read(rect, context), context), std::move(rest)});
  }
  for (int index = 0; index < std::ssize(donors); ++index) {
    const Picture& picture = *donors[index].picture;
    if (std::min(picture.bounds().width, picture.bounds().height) < kSmallestDonor) continue;
    for (const Rect& rect : sample_places(picture, kSheetSide, kSheets)) {
      all.push_back(
          {index, brightness(picture.read(rect, context), context), picture.visibility(rect)});
    }
  }
  if (all.empty()) {
    throw Error(format(tr("The donor is too small. It needs at least %d × %d pixels."),
                       kSmallestDonor, kSmallestDonor));
  }
  return all;
}

BandAmplitudes measure_target(const Picture& target, const Context& context) {
  const Rect middle = sample_places(target, 2 * kProbeSide, 1)[0].intersection(target.selected());
  return band_amplitudes(brightness(target.read(middle, context), context), target.coverage(middle),
                         context);
}

// Drops the flat materials, and notes how much finer than the target each of the others is.
void compare_bands(const BandAmplitudes& wanted, std::vector<Material>& materials,
                   const Context& context) {
  context.for_each(static_cast<int>(materials.size()), [&](int i, int /*worker*/) {
    const Rect probe =
        best_covered(materials[i].coverage, materials[i].donor < 0 ? 2 * kProbeSide : kProbeSide);
    const Plane plane = crop(materials[i].brightness, probe);
    const Plane coverage = crop(materials[i].coverage, probe);
    const BandAmplitudes own = band_amplitudes(plane, coverage, context.serial());
    // One part of a donor may be flat while another is not.
    const Plane detail = transform(
        context.serial(), [](float a, float b, float c) { return std::abs(a - b) * c; },
        materials[i].brightness, gaussian_blur(materials[i].brightness, 2, context.serial()),
        materials[i].coverage);
    int64_t textured = 0;
    for (int y = 0; y < detail.height(); ++y) {
      textured += std::count_if(detail.row(y), detail.row(y) + detail.width(),
                                [](float v) { return v > 10 * kLeastTexture; });
    }
    if (textured * 20 < detail.bounds().area() &&
        *std::max_element(own.begin(), own.begin() + 4) < kLeastTexture)
      return;
    materials[i].loss = estimate_lost_detail(wanted, plane, coverage, context.serial());
  });
  std::erase_if(materials, [](const Material& material) { return material.loss.misfit < 0; });
  if (materials.empty())
    throw Error(tr("The donor is too flat: it has no texture to give. Pick a sharper one."));
}

// Where a pose puts the pixel (dx, dy) from its piece's centre, in a donor at full size.
class Placement {
 public:
  Placement(const Pose& pose, int reduction)
      : x_((pose.x + 0.5F) * reduction - 0.5F),
        y_((pose.y + 0.5F) * reduction - 0.5F),
        right_(Pose{0, 0, 0, pose.angle, pose.mirrored}.moved(1, 0)),
        down_(Pose{0, 0, 0, pose.angle, pose.mirrored}.moved(0, 1)) {}

  float sample(const Plane& donor, float dx, float dy) const {
    return sample_sharply_at(donor, x_ + dx * right_.x + dy * down_.x,
                             y_ + dx * right_.y + dy * down_.y);
  }

 private:
  float x_, y_;
  Pose right_, down_;
};

// A donor as a whole differs from the target in more than sharpness. Where it has a piece's true
// counterpart, the blur can be measured far better, and the pieces' contrast follows.
void measure_on_counterpart(const Plane& target, const Plane& coverage, int index,
                            Material& material, int reduction, std::vector<Piece>& pieces,
                            const Context& context) {
  const auto worth = [&](const Piece& piece) {
    const Rect box =
        Rect{piece.x * reduction, piece.y * reduction, 1, 1}.grown(kPieceSide / 2 * reduction);
    const bool inside = target.bounds().contains(box) && coverage.at(box.x, box.y) > 0.9F &&
                        coverage.at(box.right() - 1, box.bottom() - 1) > 0.9F;
    return piece.pose.donor == index && inside ? piece.correlation : 0;
  };
  const Piece best = std::ranges::max(pieces, {}, worth);
  if (worth(best) < 0.96F) return;

  const Rect box =
      Rect{best.x * reduction, best.y * reduction, 1, 1}.grown(kPieceSide * 3 / 4 * reduction);
  const Placement placement(best.pose, reduction);
  const float middle = (box.width + reduction) / 2.0F - 1;
  Plane counterpart(box.width, box.height);
  for (int y = 0; y < box.height; ++y) {
    for (int x = 0; x < box.width; ++x)
      counterpart.at(x, y) = placement.sample(material.brightness, x - middle, y - middle);
  }
  const Plane inside = crop(coverage, box);
  const LostDetail loss = estimate_lost_detail(band_amplitudes(crop(target, box), inside, context),
                                               counterpart, inside, context);
  if (loss.misfit > 0.03F) return;
  material.loss = loss;
  for (Piece& piece : pieces) {
    if (piece.pose.donor == index) piece.contrast *= loss.contrast / best.contrast;
  }
}

// What a blur takes from the donor's texture. The donor's edges outlast the flow, and stay behind.
Plane fine_band(const Plane& plane, float sigma, const Context& context) {
  LowPasses flow(Image(plane.copy()), {.tolerance = kDraftTolerance / 2}, false, context.quiet());
  const std::array times{std::min(3.0, 0.7 + 0.45 * sigma)};
  Plane texture =
      transform(context.quiet(), std::minus(), plane, cut_at(flow, times, context)[0][0]);
  transform_into(texture, context.quiet(), std::minus(), texture,
                 gaussian_blur(texture, sigma, context.quiet()));
  return texture;
}

}  // namespace

Donation::Donation(const Picture& target, std::span<const NamedPicture> donors, float sigma,
                   const Context& context) {
  const Context quiet = context.quiet();
  std::vector<Material> materials = read_materials(target, donors, quiet);
  compare_bands(measure_target(target, quiet), materials, context.part(0, 0.15));
  std::vector<float> sigmas;
  for (Material& material : materials) {
    if (sigma > 0) material.loss.sigma = sigma;
    sigmas.push_back(material.loss.sigma);
  }
  std::ranges::sort(sigmas);
  reduction_ = std::max(1, static_cast<int>(sigmas[sigmas.size() / 2] + 0.3F));

  const auto sheet_of = [&](const Plane& plane, const Plane& coverage, float misfit) {
    return Sheet{reduce(plane, reduction_, quiet),
                 reduce(coverage, reduction_, quiet, Kernel::kLinear), misfit};
  };
  std::vector<Sheet> sheets;
  sheets.reserve(materials.size());
  for (const Material& material : materials) {
    sheets.push_back(sheet_of(gaussian_blur(material.brightness, material.loss.sigma, quiet),
                              material.coverage, std::min(material.loss.misfit, 0.1F)));
  }
  area_ = target.around(target.selected(), {kPieceSide / 2 * reduction_});
  const Plane plane = brightness(target.read(area_, quiet), quiet);
  const Plane coverage = target.coverage(area_);
  pieces_ = match_pieces(sheet_of(plane, coverage, 0), sheets, context.part(0.15, 0.8));

  std::vector<int> counts(materials.size());
  fine_bands_.resize(materials.size());
  for (const Piece& piece : pieces_) {
    Material& material = materials[piece.pose.donor];
    if (counts[piece.pose.donor]++ > 0) continue;
    if (sigma == 0)
      measure_on_counterpart(plane, coverage, piece.pose.donor, material, reduction_, pieces_,
                             quiet);
    fine_bands_[piece.pose.donor] =
        fine_band(material.brightness, material.loss.sigma, context.part(0.8, 1));
  }
  const Material& main = materials[std::ranges::max_element(counts) - counts.begin()];
  main_donor_ = main.donor;
  sigma_ = main.loss.sigma;
}

Plane Donation::texture(const Rect& area, const Context& context) const {
  const auto scale = static_cast<float>(reduction_);
  const int reach = kPieceSide / 2 * reduction_;
  const float softness = 2.5F * scale;
  const Rect padded = area.grown(static_cast<int>(3 * softness) + 1);
  // The pieces' weighted sums of their values and of their squares, and of the weights.
  Image sums(padded.width, padded.height, 3);
  for (Plane& plane : sums) plane.fill(0);
  for_tiles(padded, 256, context, [&](const Rect& tile, int /*worker*/) {
    for (const Piece& piece : pieces_) {
      const float centre_x = area_.x + (piece.x + 0.5F) * scale - 0.5F;
      const float centre_y = area_.y + (piece.y + 0.5F) * scale - 0.5F;
      const Rect box = Rect{static_cast<int>(centre_x), static_cast<int>(centre_y), 1, 1}
                           .grown(reach)
                           .intersection(tile);
      if (box.empty()) continue;
      const Placement placement(piece.pose, reduction_);
      const auto window = [reach](float d) {
        return std::pow(std::max(0.0F, 1 - std::abs(d) / reach), 2.0F);
      };
      for (int y = box.y; y < box.bottom(); ++y) {
        for (int x = box.x; x < box.right(); ++x) {
          const float dx = x - centre_x, dy = y - centre_y;
          const float value =
              piece.contrast * placement.sample(fine_bands_[piece.pose.donor], dx, dy);
          const float weight = window(dx) * window(dy);
          sums[0].at(x - padded.x, y - padded.y) += weight * value;
          sums[1].at(x - padded.x, y - padded.y) += weight * value * value;
          sums[2].at(x - padded.x, y - padded.y) += weight;
        }
      }
    }
  });
  // Where pieces overlap and disagree, their mean has less contrast than they; that is given back.
  const Context quiet = context.quiet();
  const auto mean = [](float sum, float weight) { return sum / (weight + 1e-12F); };
  const Plane blend = transform(quiet, mean, sums[0], sums[2]);
  const Plane wanted = gaussian_blur(transform(quiet, mean, sums[1], sums[2]), softness, quiet);
  const Plane got =
      gaussian_blur(transform(quiet, std::multiplies(), blend, blend), softness, quiet);
  return crop(transform(
                  quiet,
                  [](float value, float want, float have) {
                    return value * std::min(2.0F, std::sqrt(want / (have + 1e-12F)));
                  },
                  blend, wanted, got),
              area.within(padded));
}

}  // namespace strata
