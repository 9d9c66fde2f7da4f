#include "common/methods/select/look.h"

#include <cmath>
#include <mutex>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/select/cells.h"
#include "common/network/pretrained/dinov2.h"

namespace strata {
namespace {

// SAM has learnt at 1024, which takes twice as long and selects no better.
constexpr int kSamSidePixels = 768;
// DINOv2 has learnt from this many.
constexpr double kDinoPatches = 1369;
// A small picture is enlarged no more than this for SAM, and for DINOv2.
constexpr int kMostSamZoom = 3, kMostDinoZoom = 2;
// SAM takes a prior of this logit as sure.
constexpr float kSurePriorLogit = 6;

Meaning of_unit_length(Meaning meaning) {
  const float length =
      std::sqrt(std::inner_product(meaning.begin(), meaning.end(), meaning.begin(), 1e-12F));
  for (float& value : meaning) value /= length;
  return meaning;
}

void add_token(const float* token, float weight, Meaning& sum) {
  std::transform(sum.begin(), sum.end(), token, sum.begin(),
                 [weight](float before, float value) { return before + weight * value; });
}

TokenGrid meanings_in(const Likeness& likeness, const Context& context) {
  const Rect bounds = likeness.bounds();
  const double patch = std::max(std::sqrt(static_cast<double>(bounds.area()) / kDinoPatches),
                                1.0 * kDinoPatchPixels / kMostDinoZoom);
  const auto side = [patch](int pixels) {
    return kDinoPatchPixels *
           static_cast<int>(std::clamp(std::round(pixels / patch), 1.0, kDinoPatches));
  };
  TokenGrid grid = std::move(
      dino_features(likeness.stretched(side(bounds.width), side(bounds.height), context.quiet()),
                    std::array{kDinoBlocks}, context)[0]);
  for (int i = 0; i < grid.tokens.height(); ++i) {
    float* token = grid.tokens.row(i);
    std::ranges::copy(of_unit_length({token, token + grid.tokens.width()}), token);
  }
  return grid;
}

// SAM's masks stop just short of it.
void continue_to_border(Plane& logits) {
  constexpr int kShortPixels = 2;
  const Rect all = logits.bounds(), inner = all.grown(-kShortPixels);
  logits = crop(crop(logits, inner), all.within(inner));
}

// Where SAM is unsure, the chequer of its doublings shows.
Plane unspeckled(const Plane& logits) {
  constexpr float kBlurPixels = 1.5F, kUnsureLogit = 1.5F, kPlainLogit = 3;
  const Plane sizes = transform(
      Context(), [](float logit) { return std::abs(logit); }, logits);
  return transform(
      Context(),
      [](float own, float soft, float size) {
        return soft + smooth_step(size, kUnsureLogit, kPlainLogit) * (own - soft);
      },
      logits, gaussian_blur(logits, kBlurPixels, Context()), dilated(sizes, 1));
}

SamPoint point_in(const Rect& bounds, const Pin& pixel, SamPoint::Kind kind) {
  return {(pixel.x - bounds.x + 0.5F) / bounds.width, (pixel.y - bounds.y + 0.5F) / bounds.height,
          kind};
}

bool are_equal(const Image& one, const Image& other) {
  if (one.bounds() != other.bounds() || one.channels() != other.channels()) return false;
  for (int c = 0; c < one.channels(); ++c) {
    for (int y = 0; y < one.height(); ++y) {
      if (!std::equal(one[c].row(y), one[c].row(y) + one.width(), other[c].row(y))) return false;
    }
  }
  return true;
}

}  // namespace

struct Look::Encodings {
  Encodings(const Likeness& likeness, Image picture, const Context& context)
      : bounds(likeness.bounds()),
        square(std::move(picture)),
        sam(sam_embedding(square, context.part(0, 0.6))),
        meanings(meanings_in(likeness, context.part(0.6, 1))),
        cosines(Matrix::of_rows(meanings.tokens.view())) {}

  Rect bounds;
  Image square;
  SamDecoder sam;
  TokenGrid meanings;
  Matrix cosines;
};

Look::Look(const Picture& picture, const Context& context)
    : likeness_(std::make_shared<Likeness>(picture, context.part(0, 0.2))) {
  const Rect bounds = picture.bounds();
  const int side =
      std::min(kSamSidePixels,
               round_up(kMostSamZoom * std::max(bounds.width, bounds.height), kSamGridPixels));
  Image square = likeness_->stretched(side, side, context.quiet());
  // After a dialog the picture is read again, since it may have changed. Mostly it has not.
  static std::mutex mutex;
  static std::shared_ptr<const Encodings> latest;
  const std::lock_guard lock(mutex);
  if (!latest || latest->bounds != bounds || !are_equal(latest->square, square)) {
    latest.reset();
    latest = std::make_shared<Encodings>(*likeness_, std::move(square), context.part(0.2, 1));
  }
  encodings_ = latest;
}

Plane Look::on_cells(const Plane& plane) const {
  const Rect bounds = likeness_->bounds(), cells = likeness_->cells();
  const double cell = likeness_->cell_pixels();
  return stretch(plane, cells.width, cells.height, cell * plane.width() / bounds.width,
                 cell * plane.height() / bounds.height, Kernel::kLinear, Context());
}

SamAnswer Look::ask(std::span<const Click> clicks, const Plane* prior,
                    const Context& context) const {
  const Rect bounds = likeness_->bounds(), mask = encodings_->sam.mask_bounds();
  std::vector<SamPoint> points;
  points.reserve(clicks.size());
  for (const auto& [pixel, inside] : clicks)
    points.push_back(point_in(bounds, pixel, inside ? SamPoint::kInside : SamPoint::kOutside));
  Plane sure;
  if (prior != nullptr) {
    const double cell = likeness_->cell_pixels();
    sure = stretch(
        transform(
            Context(),
            [](float logit) { return kSurePriorLogit * std::min(1.0F, std::max(-1.0F, logit)); },
            *prior),
        mask.width, mask.height, bounds.width / cell / mask.width,
        bounds.height / cell / mask.height, Kernel::kLinear, Context());
  }
  return on_cells(encodings_->sam.answer(points, prior == nullptr ? nullptr : &sure, context),
                  context);
}

SamAnswer Look::ask_in(const Rect& cells, const Context& context) const {
  const Rect bounds = likeness_->bounds();
  const std::array corners{
      point_in(bounds, likeness_->middle_of({cells.x, cells.y}), SamPoint::kUpperLeft),
      point_in(bounds, likeness_->middle_of({cells.right(), cells.bottom()}),
               SamPoint::kLowerRight)};
  return on_cells(encodings_->sam.answer(corners, nullptr, context), context);
}

SamAnswer Look::on_cells(SamAnswer answer, const Context& context) const {
  context.quiet().for_each(SamAnswer::kMasks, [&](int i, int /*worker*/) {
    continue_to_border(answer.logits[i]);
    answer.logits[i] = on_cells(unspeckled(answer.logits[i]));
  });
  return answer;
}

Meaning Look::meaning_at(const Pin& pixel) const {
  const TokenGrid& grid = encodings_->meanings;
  const Rect bounds = likeness_->bounds();
  const float x = (pixel.x - bounds.x + 0.5F) * grid.width / bounds.width - 0.5F,
              y = (pixel.y - bounds.y + 0.5F) * grid.height / bounds.height - 0.5F;
  Meaning sum(grid.tokens.width());
  for (int corner = 0; corner < 4; ++corner) {
    const int i = static_cast<int>(std::floor(x)) + corner % 2,
              j = static_cast<int>(std::floor(y)) + corner / 2;
    add_token(grid.at(mirror(i, grid.width), mirror(j, grid.height)),
              (1 - std::abs(x - i)) * (1 - std::abs(y - j)), sum);
  }
  return of_unit_length(std::move(sum));
}

Meaning Look::meaning_of(const Pins& cells, float& purity) const {
  const TokenGrid& grid = encodings_->meanings;
  const Rect all = likeness_->cells();
  const float share = static_cast<float>(grid.tokens.height()) / static_cast<float>(all.area());
  std::vector<float> filled(grid.tokens.height());
  for (const auto& [x, y] : cells)
    filled[y * grid.height / all.height * grid.width + x * grid.width / all.width] += share;
  Meaning sum(grid.tokens.width());
  float squares = 0;
  for (int i = 0; i < std::ssize(filled); ++i) {
    if (filled[i] == 0) continue;
    add_token(grid.tokens.row(i), filled[i] * filled[i], sum);
    squares += filled[i] * filled[i];
  }
  purity = std::min(1.0F, squares / (share * static_cast<float>(cells.size()) + 1e-12F));
  return of_unit_length(std::move(sum));
}

Plane Look::cosines_to(const Meaning& meaning) const {
  const TokenGrid& grid = encodings_->meanings;
  const Plane row = encodings_->cosines(View{meaning.data(), 0, grid.tokens.width(), 1});
  return on_cells(copy_of({row.row(0), grid.width, grid.width, grid.height}));
}

}  // namespace strata
