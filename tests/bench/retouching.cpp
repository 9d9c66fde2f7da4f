// Measures Retouch Skin.
//   retouching faces FOLDER   On every tenth face of the Face Research Lab London Set, NAME.jpg
//   with
//                             its landmarks NAME.tem. No network has learnt from those.
//   retouching speed PHOTO    On 24 megapixels, against Split Texture.
#include <fstream>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "tests/bench/stopwatch.h"
#include "tests/bench/support.h"
#include "tools/lab/patterns.h"
#include "tools/lab/results.h"

namespace strata {
namespace {

using Outline = std::vector<std::array<float, 2>>;

Plane inside_of(const Rect& bounds, const Outline& marks,
                const std::vector<std::vector<int>>& outlines) {
  return lab::draw(bounds.width, bounds.height, [&](int x, int y) {
    bool inside = false;
    for (const std::vector<int>& outline : outlines) {
      for (size_t i = 0; i < outline.size(); ++i) {
        const auto& [ax, ay] = marks[outline[i]];
        const auto& [bx, by] = marks[outline[(i + 1) % outline.size()]];
        if ((ay > y) != (by > y) && x < ax + (y - ay) * (bx - ax) / (by - ay)) inside = !inside;
      }
    }
    return inside;
  });
}

double codes_rms(const Image& image, const Plane& where) {
  double sum = 0;
  for (const Plane& plane : image)
    sum += total_of(transform(
        all_cores(), [](float value, float share) { return share * value * value; }, plane, where));
  return 255 * std::sqrt(sum / image.channels() / std::max(1.0, total_of(where)));
}

constexpr std::array kFigureNames{"tone", "spots left", "by RMS", "detail", "there",
                                  "eyes", "lips",       "brows",  "hair",   "clothes"};
using Figures = std::array<double, kFigureNames.size()>;

Figures figures_of(const std::string& stem) {
  std::ifstream file(stem + ".tem");
  size_t count = 0;
  file >> count;
  Outline marks(count);
  for (auto& [x, y] : marks) file >> x >> y;
  const Image clean = lab::read_image(stem + ".jpg");
  const Rect bounds = clean.bounds();
  const float face = marks[112][0] - marks[109][0], eyes = marks[0][1], middle = marks[55][0];

  // On the cheeks and the forehead, in face widths from between the eyes.
  constexpr std::array<std::array<float, 2>, 6> kPlaces{{{-0.29F, 0.2F},
                                                         {0.29F, 0.2F},
                                                         {-0.25F, 0.36F},
                                                         {0.25F, 0.36F},
                                                         {-0.08F, -0.25F},
                                                         {0.1F, -0.24F}}};
  lab::Random random(static_cast<uint64_t>(face));
  Image spotted = clean.copy();
  Plane spots(bounds.width, bounds.height, 0), skin = spots.copy();
  for (const auto& [across, down] : kPlaces) {
    const float sigma = face * random.scale(0.005F, 0.02F), depth = random.uniform(0.12F, 0.3F);
    const Pin at{static_cast<int>(middle + face * across), static_cast<int>(eyes + face * down)};
    const Rect near = Rect{at.x, at.y, 1, 1}.grown(static_cast<int>(0.07F * face));
    for (int y = near.y; y < near.bottom(); ++y) {
      for (int x = near.x; x < near.right(); ++x) {
        const auto away = static_cast<float>(std::hypot(x - at.x, y - at.y)) / sigma;
        for (int c = 0; c < 3; ++c)
          spotted[c].at(x, y) *=
              1 - depth * std::array{0.1F, 1.0F, 0.9F}[c] * std::exp(-away * away / 2);
        if (away < 2) spots.at(x, y) = 1;
        skin.at(x, y) = 1;
      }
    }
  }
  const auto retouched = [](const Image& image) {
    return lab::overlaid(ImagePicture(image), Settings(filters::skin()), all_cores());
  };
  const auto less = [](const Image& a, const Image& b) { return difference(a, b, all_cores()); };
  const auto fine = [&](const Image& image) {
    return less(image, gaussian_blur(image, 1.5F, all_cores()));
  };
  const Image result = retouched(spotted), change = less(result, spotted), detail = fine(result),
              own_detail = fine(clean);
  // Of the spots themselves; and of all change at their places, which a healed blotch is part of.
  const Image left = less(result, retouched(clean)), planted = less(spotted, clean);
  const auto along = [](const Image& a, const Image& b) {
    double sum = 0;
    for (int c = 0; c < a.channels(); ++c)
      sum += total_of(transform(all_cores(), std::multiplies(), a[c], b[c]));
    return sum;
  };
  const auto change_in = [&](const std::vector<std::vector<int>>& outlines) {
    return codes_rms(change, inside_of(bounds, marks, outlines));
  };
  return {codes_rms(clean, skin),
          along(left, planted) / along(planted, planted),
          codes_rms(left, spots) / codes_rms(planted, spots),
          codes_rms(detail, skin) / codes_rms(own_detail, skin),
          codes_rms(detail, spots) / codes_rms(own_detail, spots),
          change_in({{18, 19, 20, 21, 22, 30, 29, 28}, {23, 24, 25, 26, 27, 33, 32, 31}}),
          change_in({{87, 88, 89, 90, 91, 92, 93, 108, 107, 106, 105, 104}}),
          change_in({{71, 72, 73, 74, 75, 76, 84, 83}, {77, 78, 79, 80, 81, 82, 86, 85}}),
          codes_rms(change, lab::draw(bounds.width, bounds.height,
                                      [&](int x, int y) {
                                        return std::abs(x - middle) < 0.3F * face &&
                                               std::abs(y - marks[139][1] + 0.1F * face) <
                                                   0.07F * face;
                                      })),
          codes_rms(change, lab::draw(bounds.width, bounds.height, [&](int x, int y) {
                      return std::abs(x - middle) > 0.7F * face && y > 0.9F * bounds.height;
                    }))};
}

void print_means(const std::string& name, std::span<const Figures> all) {
  std::cout << name;
  for (size_t i = 0; i < kFigureNames.size(); ++i) {
    double sum = 0;
    for (const Figures& one : all) sum += one[i];
    std::cout << format(", %s %.2f", kFigureNames[i], sum / static_cast<double>(all.size()));
  }
  std::cout << '\n';
}

void measure_faces(const std::string& folder) {
  std::vector<Figures> all;
  int index = 0;
  for (const std::string& file : files_in(folder, ".jpg")) {
    if (index++ % 10 == 9)
      print_means(file, {&all.emplace_back(figures_of(file.substr(0, file.size() - 4))), 1});
  }
  std::ranges::sort(all);
  print_means("All", all);
  print_means("The darkest third", std::span(all).first(all.size() / 3));
  print_means("The lightest third", std::span(all).last(all.size() / 3));
}

void measure_retouching(const std::string& file) {
  const Image image = of_24_megapixels(file);
  const auto seconds_for = [&](const Filter& filter) {
    return seconds_of([&] { apply(ImagePicture(image), Settings(filter), all_cores()); });
  };
  // Each runs once, as in GIMP, and so unpacks its models.
  const double split = seconds_for(filters::split());
  std::cout << format("Retouch Skin takes %.2f of split's %.2f s\n",
                      seconds_for(filters::skin()) / split, split);
}

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  return strata::run_job_of(
      {{"faces", strata::measure_faces}, {"speed", strata::measure_retouching}}, count, words);
}
