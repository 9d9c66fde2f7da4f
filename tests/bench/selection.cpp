// Measures Select by Texture.
//   selection marked DATA       Overlaps on marked/textures, marked/clothes and patchworks, beside
//                               those of SAM alone.
//   selection tree FOLDER       The sky among the twigs of tree.jpg.
//   selection encoders PHOTO    The published networks' times, also without AVX-512.
//   selection speed PHOTO       On 24 megapixels.
#include <hwy/targets.h>

#include <fstream>
#include <iostream>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/statistics.h"
#include "common/methods/select/cells.h"
#include "common/methods/select/selector.h"
#include "common/network/pretrained/dinov2.h"
#include "tests/bench/stopwatch.h"
#include "tests/bench/support.h"
#include "tools/lab/metrics.h"

namespace strata {
namespace {

constexpr int kClicks = 3;
constexpr int kPublishedSamPixels = 1024;
using Overlaps = std::array<double, kClicks>;
using MaskAfter = std::function<Plane(const std::vector<Click>&)>;

Plane centred(const Plane& mask, float sign) {
  return transform(
      Context(), [sign](float share) { return sign * (share - 0.5F); }, mask);
}

// Each further click is at the deepest point of what is missing or of what is too much.
Overlaps overlaps_of(const Plane& truth, const Pin& first, const MaskAfter& mask_after) {
  Overlaps overlaps{};
  std::vector<Click> clicks{{first}};
  for (double& overlap : overlaps) {
    const Plane mask = mask_after(clicks);
    overlap = overlap_of(mask, truth);
    const Heart missing = heart_of(without(truth, mask)), excess = heart_of(without(mask, truth));
    clicks.push_back(missing.depth >= excess.depth ? Click{missing.cell}
                                                   : Click{excess.cell, false});
  }
  return overlaps;
}

// As its authors use it: the best rated of three masks, and then the single one, given the last.
MaskAfter sam_alone(const SamDecoder& sam, const Rect& bounds) {
  return [&sam, bounds, last = std::make_shared<Plane>()](const std::vector<Click>& clicks) {
    std::vector<SamPoint> points;
    points.reserve(clicks.size());
    for (const auto& [pixel, inside] : clicks)
      points.push_back({(pixel.x + 0.5F) / bounds.width, (pixel.y + 0.5F) / bounds.height,
                        inside ? SamPoint::kInside : SamPoint::kOutside});
    SamAnswer answer = sam.answer(points, clicks.size() > 1 ? last.get() : nullptr, all_cores());
    const auto& rated = answer.overlaps;
    *last = std::move(answer.logits[static_cast<int>(
        clicks.size() > 1 ? 0 : std::max_element(rated.begin() + 1, rated.end()) - rated.begin())]);
    return stretch(*last, bounds.width, bounds.height, 1.0 * last->width() / bounds.width,
                   1.0 * last->height() / bounds.height, Kernel::kLinear, Context());
  };
}

MaskAfter ours(const Selector& selector, const Picture& picture) {
  return [&](const std::vector<Click>& clicks) {
    SelectOptions options;
    for (const auto& [pixel, inside] : clicks)
      (inside ? options.like : options.unlike).push_back(pixel);
    return centred(selector.select(picture, options, all_cores())
                       ->at(picture, picture.bounds(), 0, all_cores()),
                   1);
  };
}

Image stretched(const Image& image, int width, int height) {
  Image out(0, 0, image.channels());
  for (int c = 0; c < out.channels(); ++c)
    out[c] = stretch(image[c], width, height, 1.0 * image.width() / width,
                     1.0 * image.height() / height, Kernel::kCubic, all_cores());
  return out;
}

void measure_set(const std::string& folder, const char* ending, bool both_sides) {
  std::array<Overlaps, 2> sums{};
  double count = 0, least = 1;
  for (const std::string& file : files_in(folder, ".truth.png")) {
    const std::string stem = file.substr(0, file.rfind(".truth"));
    const Image image = lab::read_image(stem + ending);
    const ImagePicture picture(image);
    const Selector selector(picture, all_cores());
    const SamDecoder sam(
        sam_embedding(stretched(image, kPublishedSamPixels, kPublishedSamPixels), all_cores()));
    for (int side = 0; side < (both_sides ? 2 : 1); ++side, ++count) {
      const Plane truth = centred(lab::read_image(file)[0], side == 0 ? 1 : -1);
      Pin first = heart_of(truth).cell;
      if (std::string point; std::getline(std::ifstream(stem + ".txt"), point))
        first = Settings(filters::select()).set("like", point).points("like")[0];
      const std::array found{overlaps_of(truth, first, ours(selector, picture)),
                             overlaps_of(truth, first, sam_alone(sam, image.bounds()))};
      least = std::min(least, found[0][0]);
      for (int i = 0; i < 2; ++i)
        std::ranges::transform(sums[i], found[i], sums[i].begin(), std::plus());
    }
  }
  std::cout << format(
                   "%s: %.3f after one click, least %.2f, and %.3f after three; SAM alone %.3f and "
                   "%.3f\n",
                   folder.c_str(), sums[0][0] / count, least, sums[0].back() / count,
                   sums[1][0] / count, sums[1].back() / count)
            << std::flush;
}

void measure_marked(const std::string& data) {
  const Recycling recycling;
  measure_set(data + "/marked/textures", ".jpg", true);
  measure_set(data + "/marked/clothes", ".jpg", false);
  measure_set(data + "/patchworks", ".png", false);
}

int turn_of(const Pin& a, const Pin& b, const Pin& c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

bool in_hull(const Pins& hull, int x, int y) {
  for (size_t i = 0; i < hull.size(); ++i) {
    if (turn_of(hull[i], hull[(i + 1) % hull.size()], {x, y}) < 0) return false;
  }
  return true;
}

// Andrew's monotone chain.
Pins hull_of(Pins points) {
  std::sort(points.begin(), points.end());
  Pins hull;
  for (int pass = 0; pass < 2; ++pass) {
    const size_t start = hull.size();
    for (const Pin& point : points) {
      while (hull.size() > start + 1 && turn_of(hull.end()[-2], hull.back(), point) <= 0)
        hull.pop_back();
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

void measure_tree(const std::string& folder) {
  const Image image = lab::read_image(folder + "/tree.jpg"),
              truth = lab::read_image(folder + "/tree.truth.png");
  const Plane mask =
      take_mask(apply(ImagePicture(image), Settings(filters::select()).set("like", "120,150"),
                      all_cores()))
          .values;
  // Below that is the trunk.
  Pins wood = cells_in(centred(truth[0], -1));
  std::erase_if(wood, [&](const Pin& pixel) { return pixel.y > 0.55 * image.height(); });
  const Pins hull = hull_of(wood);
  double sky = 0, found = 0;
  for (const auto& [x, y] : cells_in(centred(truth[0], 1))) {
    if (!in_hull(hull, x, y)) continue;
    ++sky;
    found += mask.at(x, y) > 0.5F ? 1 : 0;
  }
  double whole = 0, taken = 0;
  for (const auto& [x, y] : wood) {
    if (truth[0].at(x, y) > 0) continue;
    ++whole;
    taken += mask.at(x, y) > 0.5F ? 1 : 0;
  }
  std::cout << format("Of the crown's sky %.1f%% is found, and of its wood %.1f%% is taken\n",
                      100 * found / sky, 100 * taken / whole);
}

void measure_encoders(const std::string& file) {
  constexpr int kDinoPixels = 518;
  const Image photo = lab::read_image(file),
              for_sam = stretched(photo, kPublishedSamPixels, kPublishedSamPixels),
              for_dino = stretched(photo, kDinoPixels, kDinoPixels);
  for (const int64_t disabled : {int64_t{0}, int64_t{HWY_AVX3}}) {
    hwy::DisableTargets(disabled);
    const auto seconds_of = [](const auto& work) {
      return best_seconds_of([&] {
        const Recycling recycling;
        work();
      });
    };
    std::cout << format(
        "%s: SAM %.2f s, DINOv2 %.2f s\n", hwy::TargetName(hwy::SupportedAndGeneratedTargets()[0]),
        seconds_of([&] { sam_embedding(for_sam, all_cores()); }),
        seconds_of([&] { dino_features(for_dino, std::array{kDinoBlocks}, all_cores()); }));
  }
}

void measure_selecting(const std::string& file) {
  Image image = of_24_megapixels(file);
  const ImagePicture picture(image);
  const Recycling recycling;
  Settings settings(filters::select());
  Memo learnt;
  const auto mask_after = [&](const Pins& pins, int octaves, bool rough) {
    const auto meant =
        survey_picture(picture, settings.set_points("like", pins), all_cores(), {.learnt = &learnt})
            ->meant;
    rough ? meant->roughly(image.bounds(), octaves)
          : meant->at(picture, image.bounds(), octaves, all_cores());
  };
  const Pin one{image.width() / 2, image.height() * 6 / 7};
  Pin other{image.width() / 8, image.height() / 3};
  // A fitted preview shows the picture after two halvings, and its mask at first untraced.
  for (const auto& [octaves, rough] : {std::pair{2, true}, {2, false}, {0, false}}) {
    const int halvings = octaves;
    const bool untraced = rough;
    // Nothing that was seen or asked before may serve.
    const double first = best_seconds_of([&] {
      learnt.clear();
      image[0].at(0, 0) *= 0.9F;
      mask_after({one}, halvings, untraced);
    });
    const double further = best_seconds_of([&] {
      ++other.x;
      mask_after({one, other}, halvings, untraced);
    });
    std::cout << format("At 1:%d%s the first mask takes %.2f s, and a further one %.3f\n",
                        1 << octaves, rough ? ", untraced," : "", first, further);
  }
}

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  return strata::run_job_of({{"marked", strata::measure_marked},
                             {"tree", strata::measure_tree},
                             {"encoders", strata::measure_encoders},
                             {"speed", strata::measure_selecting}},
                            count, words);
}
