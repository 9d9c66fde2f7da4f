#include "common/catalogue.h"
#include "common/methods/repair/holes.h"
#include "tests/twins/twins.h"
#include "tests/unit/support.h"
#include "tools/lab/results.h"
#include "tools/lab/selected.h"

namespace strata {
namespace {

Plane round_hole(const Rect& bounds, int middle_x, int middle_y, int radius) {
  return lab::draw(bounds.width, bounds.height,
                   [=](int x, int y) { return std::hypot(x - middle_x, y - middle_y) < radius; });
}

Image stained(const Image& image, const Plane& hole, float stain = 1) {
  return lab::draw(image.width(), image.height(), image.channels(), [&](int x, int y, int c) {
    return hole.at(x, y) > 0 ? stain : image[c].at(x, y);
  });
}

Image mended(const Image& image, const Plane& hole,
             const Settings& settings = Settings(filters::repair()), float stain = 1) {
  const Image damaged = stained(image, hole, stain);
  return lab::overlaid(lab::Masked(damaged, hole), settings, threaded());
}

TEST(Repair, ComparesPatchesAsItsTwinDoes) {
  lab::Random random(3);
  const Image image = lab::draw(19, 15, 8, [&](int, int, int) { return random.normal(); });
  const Plane weights = lab::draw(19, 15, [&](int, int) { return random.uniform(); });
  std::vector<PixelTraits> traits(size_t{19} * 15);
  std::vector<float> flat(traits.size());
  for (int i = 0; i < 19 * 15; ++i) {
    flat[i] = weights.at(i % 19, i / 19);
    for (int c = 0; c < 8; ++c) traits[i][c] = image[c].at(i % 19, i / 19);
  }
  on_every_target([&] {
    const Pin target{random.between(3, 15), random.between(3, 11)},
        source{random.between(3, 15), random.between(3, 11)};
    const auto corner = [](const Pin& middle) { return 19 * (middle.y - 3) + middle.x - 3; };
    PatchDifference fast;
    patch_comparison()(&traits[corner(target)], &flat[corner(target)], &traits[corner(source)], 19,
                       fast);
    const PatchDifference literal = twin::patch_difference(image, weights, target, source);
    for (int c = 0; c < 8; ++c) {
      EXPECT_NEAR(fast.sums[c], literal.sums[c], 1e-4);
      EXPECT_NEAR(fast.squares[c], literal.squares[c], 1e-3);
    }
  });
}

TEST(Repair, ContinuesATextureAtItsOwnAmplitude) {
  for (const char* name : {"gravel", "grass"}) {
    const Image image = crop(sample(name), {100, 100, 280, 280});
    const Plane hole = round_hole(image.bounds(), 140, 140, 45);
    EXPECT_LT(figure(name, lab::unlikeness(mended(image, hole), image, hole)), 0.2);
  }
}

TEST(Repair, ContinuesAPatternInStepAndAnOutlineAndShading) {
  lab::Random random(2);
  const Image image = lab::draw(260, 240, 3, [&](int x, int y, int c) {
    const float weave = 0.1F * lab::stripes(x, y, 17) + 0.1F * lab::stripes(x, y, 11, 90);
    return (y > 90 + x / 4 ? 0.6F - 0.15F * c + weave : 0.2F + 0.1F * c) + 0.0008F * x +
           0.004F * random.normal();
  });
  const Rect around{90, 85, 80, 80};
  EXPECT_GT(
      figure("dB", lab::psnr(crop(mended(image, round_hole(image.bounds(), 130, 125, 38)), around),
                             crop(image, around))),
      28);
}

TEST(Repair, UsesNothingInsideAndFollowsItsSeed) {
  SKIP_WITHOUT_PRETRAINED_NETWORKS();
  const Image image = crop(sample("chelsea"), {200, 60, 200, 180});
  const Plane hole = round_hole(image.bounds(), 100, 90, 20);
  for (const char* like : {"", "160,40"}) {
    Settings settings = Settings(filters::repair()).set("like", like);
    const Image first = mended(image, hole, settings);
    EXPECT_EQ(lab::psnr(first, mended(image, hole, settings, -0.3F)), 200);
    EXPECT_EQ(lab::psnr(stained(first, hole), stained(image, hole)), 200);
    EXPECT_LT(lab::psnr(first, mended(image, hole, settings.set("seed", 1))), 60);
  }
}

TEST(Repair, BringsNoLettersIntoAPlank) {
  const Image grass = sample("grass");
  const Image image = lab::draw(300, 240, 1, [&](int x, int y, int) {
    return y % 60 > 15 && y % 60 < 45 && x % 24 < 8 && x > 70 && x < 230
               ? 0.95F
               : 0.15F + 0.3F * grass[0].at(x / 3, y);
  });
  const Plane hole = lab::draw(300, 240, [](int x, int y) {
    return Rect{60, 128, 184, 44}.contains({x, y, 1, 1});
  });
  EXPECT_LT(range_of(crop(mended(image, hole)[0], {60, 128, 184, 44})).max, 0.55);
}

TEST(Repair, FillsDustAndALongScratchPieceByPiece) {
  const Image image = sample("coffee");
  const Plane hole = lab::draw(image.width(), image.height(), [](int x, int y) {
    return std::abs(y - 0.5 * x - 30) < 2 || std::hypot(x % 97 - 3, y % 83 - 3) < 4;
  });
  const Image damaged = stained(image, hole);
  for (const Hole& piece : holes_in(lab::Masked(damaged, hole), INT32_MAX, Context()))
    EXPECT_LT(piece.rect.area(), 170 * 170);
  EXPECT_GT(figure("dB", lab::psnr(mended(image, hole), image)), 40);
}

TEST(Repair, DrawsOnADonorOrOnThePointsSurface) {
  SKIP_WITHOUT_PRETRAINED_NETWORKS();
  const auto ribs = [](int x, int y) { return 0.5F + 0.15F * lab::stripes(x, y, 6); };
  const Image image =
      lab::draw(420, 200, 1, [&](int x, int y, int) { return x > 300 ? ribs(x, y) : 0.5F; });
  const Plane hole = round_hole(image.bounds(), 80, 100, 25);
  const auto amplitude = [&](const Settings& settings, const Workspace& workspace = {}) {
    return lab::deviation(
        crop(lab::overlaid(lab::Masked(image, hole), settings, threaded(), workspace)[0],
             {65, 85, 30, 30}));
  };
  Settings settings(filters::repair());
  EXPECT_LT(amplitude(settings), 0.001);
  EXPECT_GT(amplitude(Settings(settings).set("like", "370,100")), 0.07);
  const Image donor = lab::draw(90, 90, 3, [&](int x, int y, int) { return ribs(x, y) - 0.2F; });
  EXPECT_GT(amplitude(settings, {.donors = {{"", std::make_shared<ImagePicture>(donor)}}}), 0.07);
}

TEST(Repair, SaysWhenItCannotWork) {
  const Image image = sample("face");
  const Settings settings(filters::repair());
  EXPECT_TRUE(error_from([&] {
                apply(ImagePicture(image), settings, Context());
              }).starts_with("Nothing is selected"));
  EXPECT_TRUE(error_from([&] {
                apply(lab::Selected(image, image.bounds().grown(-3)), settings, Context());
              }).starts_with("There is nothing left"));
  EXPECT_TRUE(error_from([&] {
                apply(lab::Selected(image, {5, 5, 20, 20}), Settings(settings).set("like", "9,9"),
                      Context());
              }).starts_with("The point 9,9"));
}

}  // namespace
}  // namespace strata
