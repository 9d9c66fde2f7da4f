#include <numbers>

#include "common/edges/detector.h"
#include "common/kernels/luv.h"
#include "common/kernels/window.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

TEST(Luv, MatchesItsTwin) {
  for (const Image& photo :
       {crop(sample("coffee"), {200, 100, 77, 200}), crop(sample("brick"), {0, 0, 33, 9})}) {
    EXPECT_GT(least_psnr_from(twin::to_luv(photo), [&] { return to_luv(photo, threaded()); }), 85);
  }
}

TEST(Forest, MatchesItsTwin) {
  for (const Image& photo :
       {crop(sample("coffee"), {150, 40, 61, 45}), crop(sample("brick"), {0, 0, 30, 7})}) {
    const Image literal(twin::detect_edges(Forest::installed(), photo));
    EXPECT_GT(lab::mean(literal[0]), 0.01);
    EXPECT_GT(figure("dB", least_psnr_from(literal,
                                           [&] {
                                             return Image(detect_edges(Forest::installed(), photo,
                                                                       threaded()));
                                           })),
              55);
  }
}

TEST(Forest, SeesAnOutlineAndNotTheTextureOverIt) {
  for (const int channels : {1, 3}) {
    const Image image = lab::draw(128, 96, channels, [](int x, int y, int c) {
      return (x < 64 ? 0.35F : 0.6F + 0.05F * c) +
             0.15F * lab::stripes(x, y, 6, 30) * lab::stripes(x, y, 6, 120);
    });
    const Plane edges =
        line_shift_edges(Forest::installed(), image, image.bounds(), {}, threaded());
    EXPECT_GT(figure("outline", lab::mean(crop(edges, {63, 20, 2, 56}))), 0.3);
    EXPECT_LT(figure("texture", lab::mean(crop(edges, {10, 20, 35, 56}))), 0.03);
  }
}

double distance_from_line_twin(const Image& image, const LineShiftOptions& options) {
  const Plane edges =
      line_shift_edges(Forest::installed(), image, image.bounds(), options, threaded());
  return least_psnr_from(twin::line_shift_pass(image, edges, options),
                         [&] { return line_shift_pass(image.copy(), edges, options, threaded()); });
}

TEST(LineShift, MatchesItsTwinOnAPhotoOfSeveralTiles) {
  EXPECT_GT(figure("dB", distance_from_line_twin(crop(sample("chelsea"), {120, 60, 200, 90}), {})),
            50);
}

TEST(LineShift, MatchesItsTwinAtManySmallSizes) {
  lab::Random random(10);
  for (int round = 0; round < 14; ++round) {
    const Image image = small_picture(random, round);
    const LineShiftOptions options{.k = 3 + round % 7 * 2,
                                   .orientations = random.between(2, 8),
                                   .self_guided_passes = round % 3};
    EXPECT_GT(distance_from_line_twin(image, options), 50) << "round " << round;
  }
}

// Line shift's error over patch shift's, near upright and slanted strips of four widths from
// `narrowest` on, and near a star's sharp points.
double relative_error(int narrowest, int k) {
  const Plane shapes = lab::draw(260, 160, [narrowest](int x, int y) {
    if (x < 130) return (x + (y < 80 ? 0 : y / 2)) % 32 < narrowest + x / 33;
    const double turns = std::atan2(y - 80, x - 195) * 7 / (2 * std::numbers::pi);
    return std::hypot(x - 195, y - 80) < 60 - 80 * std::abs(turns - std::round(turns));
  });
  const Image truth = lab::draw(260, 160, 3, [&](int x, int y, int c) {
    return shapes.at(x, y) > 0 ? 0.75F - 0.05F * c : 0.3F + 0.05F * c;
  });
  lab::Random random(12);
  const Plane texture = lab::make_texture(lab::texture_kinds()[3], 260, 160, 5, random);
  const Image image = lab::draw(260, 160, 3, [&](int x, int y, int c) {
    return truth[c].at(x, y) + 0.06F * texture.at(x, y);
  });
  Plane near;
  WindowFilter().max(crop(shapes, shapes.bounds().grown(3)).view(), 7, near);
  const auto error_near = [&](const Image& result) {
    const Image only_near = lab::draw(260, 160, 3, [&](int x, int y, int c) {
      return (near.at(x, y) > 0 ? result : truth)[c].at(x, y);
    });
    return std::pow(10, -lab::psnr(only_near, truth) / 20) / std::sqrt(lab::mean(near));
  };
  return figure("size " + std::to_string(k) + ", from " + std::to_string(narrowest) + " px",
                error_near(line_shift(Forest::installed(), image.copy(), image.bounds(), {.k = k},
                                      threaded())) /
                    error_near(patch_shift(image.copy(), {.k = k}, threaded())));
}

TEST(LineShift, KeepsThinStripsAndCornersBetterThanPatchShift) {
  for (const int k : {5, 7, 9}) EXPECT_LT(relative_error(2, k), 1);
  for (const int k : {7, 9}) EXPECT_LT(relative_error(3, k), 1);
  // Where its patches fit into half of the strips, patch shift is as good.
  EXPECT_LT(relative_error(3, 5), 1.1);
}

}  // namespace
}  // namespace strata
