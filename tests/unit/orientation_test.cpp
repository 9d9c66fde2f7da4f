#include <numbers>

#include "common/catalogue.h"
#include "common/methods/spectral/gabor.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

constexpr double kDegree = std::numbers::pi / 180;

// The mean difference, in degrees, between half the map's hue and `direction` anticlockwise.
double mean_error(const Image& map, const Rect& rect,
                  const std::function<double(int, int)>& direction) {
  return lab::mean(lab::draw(rect.width, rect.height, [&](int u, int v) {
    const int x = rect.x + u, y = rect.y + v;
    const double r = map[0].at(x, y), g = map[1].at(x, y), b = map[2].at(x, y);
    const double hue = std::atan2(std::sqrt(3) * (g - b), 2 * r - g - b) / kDegree;
    return std::abs(std::remainder(hue / 2 - direction(x, y), 180));
  }));
}

TEST(Gabor, MatchesItsTwin) {
  const Image image = crop(sample("grass"), {0, 0, 130, 11});
  for (const float wavelength : {2.5F, 4.0F, 8.0F}) {
    const double agreement = least_psnr_from(
        Image(twin::strongest_response(image[0], wavelength)),
        [&] { return Image(strongest_response(image[0], wavelength, threaded()).strength); });
    EXPECT_GT(figure("dB", agreement), 60);
  }
}

TEST(Orientation, FollowsConcentricCircles) {
  const Image circles(lab::draw(200, 200, [](int x, int y) {
    return 0.5F + 0.2F * lab::stripes(std::hypot(x - 100.0F, y - 100.0F), 0, 8);
  }));
  const Maps result = std::get<Maps>(
      apply(ImagePicture(circles), Settings(filters::orientation()).set("bands", 1), threaded()));
  const auto tangent = [](int x, int y) { return std::atan2(100 - y, x - 100) / kDegree + 90; };
  EXPECT_LT(
      figure("degrees", mean_error(result.images.at("orientation-1"), circles.bounds(), tangent)),
      3);
}

TEST(Orientation, EachBandHasItsOwnAngle) {
  // These run 30° and 120° anticlockwise from level.
  const Image image(lab::draw(192, 192, [](int x, int y) {
    return 0.5F + 0.08F * lab::stripes(x, y, 4, 60) + 0.25F * lab::stripes(x, y, 24, -30);
  }));
  const Maps result = std::get<Maps>(
      apply(ImagePicture(image), Settings(filters::orientation()).set("bands", 2), threaded()));
  const Rect inner = image.bounds().grown(-32);
  EXPECT_LT(figure("fine, degrees", mean_error(result.images.at("orientation-1"), inner,
                                               [](int, int) { return 30; })),
            3);
  EXPECT_LT(figure("coarse, degrees", mean_error(result.images.at("orientation-2"), inner,
                                                 [](int, int) { return 120; })),
            3);
}

}  // namespace
}  // namespace strata
