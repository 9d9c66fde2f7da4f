#include "common/catalogue.h"
#include "common/kernels/gaussian.h"
#include "tests/unit/support.h"
#include "tools/lab/results.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

// The sample face, enlarged, with pores, a red spot on one cheek and a mole on the other.
struct Sitting {
  static constexpr Pin kSpot{212, 285}, kMole{385, 295};

  Sitting() {
    const Image face = resample(sample("face"), 600, 600, 1 / 3.0, Kernel::kCubic, Context());
    lab::Random random(7);
    const Plane pores = lab::draw(600, 600, [&](int, int) { return 0.01F * random.normal(); });
    clean = lab::draw(600, 600, 3,
                      [&](int x, int y, int c) { return face[c].at(x, y) + pores.at(x, y); });
    marked = lab::draw(600, 600, 3, [&](int x, int y, int c) {
      const auto square = [&](const Pin& at, float sigma) {
        return static_cast<float>(std::pow(std::hypot(x - at.x, y - at.y) / sigma, 2)) / 2;
      };
      return clean[c].at(x, y) *
             (1 - std::array{0.02F, 0.22F, 0.2F}[c] * std::exp(-square(kSpot, 3.5F))) *
             (1 -
              std::array{0.35F, 0.43F, 0.48F}[c] * std::exp(-std::pow(square(kMole, 2.2F), 2.0F)));
    });
  }

  Image retouched(const Settings& settings) const {
    return lab::overlaid(ImagePicture(marked), settings, threaded());
  }
  double left_of(const Pin& mark, const Image& result) const {
    const auto depth = [&](const Image& image) {
      return lab::mean(
          crop(difference(clean, image, Context())[1], Rect{mark.x, mark.y, 1, 1}.grown(3)));
    };
    return depth(result) / depth(marked);
  }

  Image clean, marked;
};

double fine_detail_in(const Image& image, const Rect& rect) {
  return lab::deviation(
      crop(difference(image, gaussian_blur(image, 1.5F, Context()), Context())[1], rect));
}

TEST(Skin, TakesTheSpotAndKeepsTheMoleThePoresAndAllElse) {
  const Sitting sitting;
  const Image result = sitting.retouched(Settings(filters::skin()));
  EXPECT_LT(std::abs(figure("spot", sitting.left_of(Sitting::kSpot, result))), 0.25);
  EXPECT_GT(figure("mole", sitting.left_of(Sitting::kMole, result)), 0.85);
  const Rect there = Rect{Sitting::kSpot.x, Sitting::kSpot.y, 1, 1}.grown(7);
  EXPECT_GT(fine_detail_in(result, there), 0.8 * fine_detail_in(sitting.clean, there));
  // An eye, the teeth, the hair and the wall.
  for (const Rect& other : {Rect{215, 218, 36, 20}, Rect{255, 353, 80, 17}, Rect{200, 30, 250, 110},
                            Rect{0, 0, 80, 350}})
    EXPECT_GT(lab::psnr(crop(result, other), crop(sitting.marked, other)), 55) << other.x;
}

TEST(Skin, FollowsTheUsersWordOnEachMark) {
  const Sitting sitting;
  const Settings usual(filters::skin());
  const Image turned = sitting.retouched(
      Settings(usual).set_points("keep", {Sitting::kSpot}).set_points("take", {Sitting::kMole}));
  EXPECT_GT(sitting.left_of(Sitting::kSpot, turned), 0.85);
  EXPECT_LT(sitting.left_of(Sitting::kMole, turned), 0.3);
  EXPECT_LT(
      sitting.left_of(Sitting::kMole, sitting.retouched(Settings(usual).set("keep-moles", 0))),
      0.3);
  EXPECT_NEAR(sitting.left_of(Sitting::kSpot, sitting.retouched(Settings(usual).set("spots", 0.5))),
              0.5, 0.15);

  const auto survey = survey_picture(ImagePicture(sitting.marked), usual, threaded());
  const auto parameter_at = filters::skin().pointing.parameter_at;
  EXPECT_STREQ(parameter_at(survey.get(), Sitting::kSpot), "keep");
  EXPECT_STREQ(parameter_at(survey.get(), Sitting::kMole), "take");
  EXPECT_STREQ(parameter_at(survey.get(), {5, 5}), "like");
}

TEST(Skin, ScalesThePores) {
  const Sitting sitting;
  const Rect cheek = Rect{Sitting::kSpot.x, Sitting::kSpot.y, 1, 1}.grown(12);
  const auto detail = [&](double gain) {
    return fine_detail_in(sitting.retouched(Settings(filters::skin()).set("pores", gain)), cheek) /
           fine_detail_in(sitting.clean, cheek);
  };
  EXPECT_LT(detail(0.3), 0.55);
  EXPECT_GT(detail(1.6), 1.25);
}

TEST(Skin, WithoutAFaceItWaitsForAClick) {
  for (const char* name : {"coffee", "chelsea", "lettering"}) {
    const Image image = sample(name);
    EXPECT_EQ(
        lab::psnr(lab::overlaid(ImagePicture(image), Settings(filters::skin()), threaded()), image),
        200)
        << name;
  }
  Sitting half;
  for (Image* image : {&half.clean, &half.marked})
    *image = crop(*image, {0, 0, Sitting::kSpot.x + 45, 600});
  std::string finding;
  apply(ImagePicture(half.marked), Settings(filters::skin()), threaded(), {},
        [&](const Survey& survey) { finding = survey.finding; });
  EXPECT_TRUE(finding.starts_with("No face was found"));
  EXPECT_LT(half.left_of(Sitting::kSpot,
                         half.retouched(Settings(filters::skin())
                                            .set_points("like", {{Sitting::kSpot.x + 14,
                                                                  Sitting::kSpot.y - 10}}))),
            0.35);
}

TEST(Skin, EvensASelectedBackdropAndKeepsItsWeaveAndTone) {
  const auto cloth = [](float creases) {
    return lab::draw(500, 400, 3, [=](int x, int y, int c) {
      return 0.4F + 0.1F * c + 0.02F * lab::stripes(x, y, 2.5F, 90) +
             creases * lab::stripes(x, y, 37, 20);
    });
  };
  const Image creased = cloth(0.04F);
  const Rect selection{40, 40, 420, 320}, inner = selection.grown(-20);
  const Image result = lab::overlaid(lab::Selected(creased, selection),
                                     Settings(filters::skin()).set("evenness", 1), threaded());
  EXPECT_GT(figure("dB", lab::psnr(crop(result, inner), crop(cloth(0), inner))), 42);
}

TEST(Skin, SparesWhatStandsBeforeASelectedBackdrop) {
  const Rect thing{200, 0, 90, 400};
  const Image scene = lab::draw(500, 400, 3, [&](int x, int y, int) {
    return thing.contains({x, y, 1, 1}) ? 0.25F : 0.8F;
  });
  const Image result = lab::overlaid(lab::Selected(scene, {40, 40, 420, 320}),
                                     Settings(filters::skin()).set("evenness", 1), threaded());
  EXPECT_GT(figure("dB", lab::psnr(result, scene)), 45);
}

}  // namespace
}  // namespace strata
