#include <bit>

#include "common/kernels/gaussian.h"
#include "common/kernels/line_smoothing.h"
#include "common/kernels/window.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

constexpr std::array kWindows{1, 3, 5, 11, 13, 17, 25, 37};

TEST(Window, MatchesItsTwin) {
  lab::Random random(2);
  for (const int k : kWindows) {
    SCOPED_TRACE(k);
    const int width = random.between(1, 70);
    const Image image = lab::textured_shapes(width + k - 1, 3 + k - 1, 1, k);
    const auto literal = [&](double (*op)(double, double), double scale) {
      const twin::Field input = twin::mirrored(image);
      return twin::to_image(
          [&](int x, int y, int c) {
            return scale * twin::fold(input, x + k / 2, y + k / 2, c, k, op);
          },
          width, 3, 1);
    };
    on_every_target([&] {
      WindowFilter filter;
      Image out(0, 0, 1);
      filter.mean(image[0].view(), k, out[0]);
      EXPECT_GT(lab::psnr(out, literal(twin::add, 1.0 / (k * k))), 120);
      filter.min(image[0].view(), k, out[0]);
      EXPECT_EQ(lab::psnr(out, literal(twin::smaller, 1)), 200);
      filter.max(image[0].view(), k, out[0]);
      EXPECT_EQ(lab::psnr(out, literal(twin::larger, 1)), 200);
    });
  }
}

TEST(Window, ArgMinTakesTheFirstMinimumInReadingOrder) {
  lab::Random random(3);
  for (const int k : kWindows) {
    const Plane plane =
        lab::draw(k + 20, k + 2, [&](int, int) { return random.between(0, 4 * k); });
    on_every_target([&] {
      Plane least;
      Plane offsets;
      WindowFilter().arg_min(plane.view(), k, k, least, offsets);
      for (int i = 0; i < 21 * 3; ++i) {
        const auto at = [&](int offset) {
          return plane.at(i % 21 + offset % k, i / 21 + offset / k);
        };
        int first = 0;
        for (int offset = 0; offset < k * k; ++offset)
          first = at(offset) < at(first) ? offset : first;
        ASSERT_EQ(std::bit_cast<int32_t>(offsets.at(i % 21, i / 21)), first) << "k " << k;
        ASSERT_EQ(least.at(i % 21, i / 21), at(first));
      }
    });
  }
}

TEST(Gaussian, MatchesItsTwin) {
  for (const float sigma : {0.5F, 1.5F, 4.0F, 4.5F, 9.0F}) {
    const Image image = lab::textured_shapes(45, 23, 1, 4);
    const Image literal = twin::to_image(
        twin::gaussian(twin::mirrored(image), sigma, static_cast<int>(std::ceil(3 * sigma))), 45,
        23, 1);
    on_every_target([&] {
      EXPECT_GT(lab::psnr(gaussian_blur(image, sigma, threaded()), literal), sigma > 4 ? 65 : 120)
          << "sigma " << sigma;
    });
  }
}

TEST(Bilateral, MatchesItsTwinForEachShapeOfInput) {
  for (const auto& shape : {std::pair{1, 1}, {3, 1}, {3, 3}}) {
    for (const int width : {1, 7, 16, 35}) {
      const Image image = lab::textured_shapes(width, 9, shape.first, 5);
      const Image guide = lab::textured_shapes(width, 9, shape.second, 6);
      const BilateralWindow window{4, 3, 0.08F};
      const Image literal =
          twin::joint_bilateral(image, twin::mirrored(guide), shape.second, window);
      on_every_target([&] {
        const Rect padded = image.bounds().grown(4);
        Image out = image_like(image);
        BilateralFilter(window).apply(crop(image, padded).views(), crop(guide, padded).views(),
                                      nullptr, image.bounds(), out);
        EXPECT_GT(lab::psnr(out, literal), 62);
      });
    }
  }
}

TEST(LineSmoothing, MatchesItsTwin) {
  lab::Random random(37);
  for (int round = 0; round < 12; ++round) {
    Image image = small_picture(random, round);
    const Plane ties = lab::draw(image.width(), image.height(), [&](int, int) {
      return random.chance(0.1F) ? 0 : random.scale(0.01F, 900);
    });
    const bool rows = round % 4 < 2;
    const Image literal = twin::smooth_lines(image, ties, 0.7, rows);
    (rows ? smooth_rows : smooth_columns)(image, ties, 0.7F);
    EXPECT_GT(lab::psnr(image, literal), 110) << round;
  }
}

}  // namespace
}  // namespace strata
