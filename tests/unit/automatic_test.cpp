#include <array>
#include <map>

#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/split/carry.h"
#include "common/methods/split/refinement.h"
#include "tests/unit/support.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

Image structure_of(const Image& image, const Settings& settings = Settings(filters::split())) {
  return std::move(lab::apply_split(ImagePicture(image), settings, threaded()).levels[0]);
}

Image covered(const Image& truth, const Plane& texture, float amplitude) {
  return lab::draw(truth.width(), truth.height(), truth.channels(), [&](int x, int y, int c) {
    return truth[c].at(x, y) + amplitude * texture.at(x, y);
  });
}

// A disc and a block on a shaded ground, with edges one pixel wide.
Image shapes(int side) {
  return lab::draw(side, side, 3, [side](int x, int y, int c) {
    const float disc =
        std::clamp(side / 4.0F - std::hypot(x - side / 3.0F, y - side / 3.0F), 0.0F, 1.0F);
    const float ground =
        3 * x > 2 * side && 2 * y > side ? 0.7F - 0.1F * c : 0.3F + 0.15F * y / side;
    return std::lerp(ground, 0.45F + 0.12F * c, disc);
  });
}

TEST(Split, APhotoGivesTheSameLookAtAnyResolution) {
  // As a camera has it: soft at its pixels, and with noise that a fitted view does not show.
  lab::Random random(29);
  const Image scene = crop(sample("chelsea"), {40, 0, 400, 300});
  const Image soft = enlarge(scene, 6, {0, 0, 2400, 1800}, threaded());
  const Image photo = covered(
      soft, crop(lab::draw(256, 256, [&](int, int) { return random.normal(); }), soft.bounds()),
      0.015F);
  const Image texture = difference(photo, structure_of(photo), threaded());
  for (const int factor : {3, 4}) {
    const Image small = lab::reduce_by_area(photo, factor);
    const Image reduced = lab::reduce_by_area(texture, factor);
    EXPECT_GT(figure("agreement",
                     lab::agreement(reduced, difference(small, structure_of(small), threaded()))),
              0.9);
    EXPECT_GT(figure("codes", 255 * lab::deviation(reduced[1])), 4);
  }
}

TEST(Split, TreatsATextureEvenlyWhoseSizeChangesAcrossThePicture) {
  // The period grows from 4 pixels on the left to 26 on the right.
  const Image truth(lab::draw(1400, 700, [](int, int y) { return y < 350 ? 0.35F : 0.65F; }));
  const Image image =
      covered(truth,
              lab::draw(1400, 700,
                        [](int x, int y) {
                          const float period = 4 + 22.0F * x / 1400;
                          return lab::stripes(1400 / 22.0F * std::log(period), 0, 1) +
                                 lab::stripes(y - 350.0F, 0, period);
                        }),
              0.06F);
  const Image structure = structure_of(image);
  for (const int left : {0, 500, 1000})
    EXPECT_GT(figure("dB", lab::psnr(crop(structure, {left, 0, 400, 700}),
                                     crop(truth, {left, 0, 400, 700}))),
              36);
}

TEST(Split, ASelectionGetsThePixelsOfTheWholeAtEveryOctave) {
  const Image image = crop(sample("coffee"), {0, 0, 1001, 803});
  const ImagePicture picture(image);
  for (const Filter* filter : {&filters::split(), &filters::adjust()}) {
    const Settings settings = Settings(*filter).set("size", 60);
    const auto survey = filter->revisions.back().survey(picture, settings, {}, threaded());
    const Rect region{757, 601, 90, 70};
    const auto levels_for = [&](const Rect& wanted) {
      Split part;
      Doubler doubler;
      lab::split_in(
          filter->revisions.back().run({picture, wanted, settings, survey.get()}, threaded()))
          .spell_out(region, doubler, part);
      return part;
    };
    const Split whole = levels_for(image.bounds()), part = levels_for(region);
    for (int i = 0; i < whole.level_count(); ++i)
      EXPECT_GT(figure("dB", lab::psnr(part.levels[i], whole.levels[i])), 55);
  }
}

TEST(Split, KeepsWiresAndLetteringSharpInALargePicture) {
  lab::Random random(30);
  const Image text = sample("lettering");
  const Image truth(lab::draw(900, 700, [&](int x, int y) {
    const float wire =
        std::clamp(2.2F - std::abs(y - 520 - 0.0003F * (x - 400) * (x - 400)), 0.0F, 1.0F);
    const float paper = text.bounds().contains({x - 100, y - 100, 1, 1})
                            ? text[0].at(x - 100, y - 100)
                            : text[0].at(0, 0);
    return std::lerp(0.1F + 0.6F * paper, 0.1F, wire);
  }));
  const Image image =
      covered(truth, lab::make_texture(lab::texture_kinds()[7], 900, 700, 24, random), 0.03F);
  const Image structure = structure_of(image, Settings(filters::split()).set("size", 80));
  for (const Rect& part :
       {text.bounds().moved(100, 100).intersection(truth.bounds()), Rect{300, 505, 200, 30}})
    EXPECT_GT(figure("dB", lab::psnr(crop(structure, part), crop(truth, part))), 36);
}

TEST(Split, RemovesKindsOfTextureThatItNeverMetAndAtFourTimesTheSize) {
  lab::Random random(23);
  const Image truth = shapes(160);
  const auto enlarged = [](const Image& image) {
    return enlarge(image, 4, {0, 0, 640, 640}, threaded());
  };
  double small = 0, large = 0;
  for (const lab::TextureKind& kind : lab::texture_kinds()) {
    if (!kind.held_out) continue;
    const Image image = covered(truth, lab::make_texture(kind, 160, 160, 7, random), 0.07F);
    small += lab::psnr(structure_of(image), truth) / 4;
    large += lab::psnr(structure_of(enlarged(image), Settings(filters::split()).set("size", 80)),
                       enlarged(truth)) /
             4;
  }
  EXPECT_GT(figure("dB", small), 37.4);
  EXPECT_GT(figure("enlarged", large), small - 1);
}

TEST(Split, TakesCoarseTilesWithTheirJointsAndStripesAtFullContrast) {
  constexpr int kSide = 480;
  const Image colours = shapes(kSide);
  lab::Random random(38);
  const Plane shades = lab::draw(20, 20, [&](int, int) { return random.uniform(0.85F, 1.15F); });
  const Plane tiles = lab::draw(kSide, kSide, [&](int x, int y) {
    // Thirteen across.
    const int row = y / 28, along = x + 18 * (row % 2);
    return along % 36 < 2 || y % 28 < 2 ? 0.2F : shades.at(along / 36, row);
  });
  const Plane bands = lab::draw(kSide, kSide, [](int x, int y) {
    return 0.7F + 0.65F * std::tanh(4 * lab::stripes(x, y + 9 * std::sin(x / 50.0F), 17, 60));
  });
  for (const Plane* gains : {&tiles, &bands}) {
    const auto lit = [&](const std::function<float(int, int)>& gain) {
      return lab::draw(kSide, kSide, 3,
                       [&](int x, int y, int c) { return colours[c].at(x, y) * gain(x, y); });
    };
    const Image structure = structure_of(lit([&](int x, int y) { return gains->at(x, y); }));
    EXPECT_GT(figure("dB", lab::psnr(structure,
                                     lit([mean = lab::mean(*gains)](int, int) { return mean; }))),
              34);
    EXPECT_LT(
        figure("codes on the disc", 255 * lab::deviation(crop(structure[1], {100, 100, 120, 120}))),
        2.5);
  }
}

TEST(Split, TakesADarkNetOffAPaleSurfaceAndKeepsItsMeanTone) {
  const Image threads = lab::draw(240, 240, 3, [](int x, int y, int /*channel*/) {
    const float nearest = std::max(lab::stripes(x, y, 9, 4), lab::stripes(x, y, 7, 94));
    return nearest > 0.85F ? 0.5F : 0.96F;
  });
  const Image image = gaussian_blur(threads, 0.6F, threaded()), structure = structure_of(image);
  EXPECT_LT(figure("codes left", 255 * lab::deviation(structure[1])), 3);
  EXPECT_NEAR(figure("codes lighter", 255 * (lab::mean(structure[1]) - lab::mean(image[1]))), 0, 2);
}

TEST(Split, KeepsTheInkOfAPage) {
  const auto ink = [](const Image& image) {
    return lab::deviation(difference(image, gaussian_blur(image, 6, threaded()), threaded())[0]);
  };
  for (const auto& [side, zoom] : {std::pair{500, 0.15F}, {500, 0.4F}, {1300, 0.25F}}) {
    const Image page(page_of_type(side, side, zoom));
    EXPECT_GT(figure("kept", ink(structure_of(page)) / ink(page)), 0.9);
  }
}

TEST(Split, APictureWithoutTextureComesBack) {
  const Image gradient = lab::draw(300, 200, 3, [](int x, int y, int c) {
    return std::round(255 * (x + c * y) / 700.0F) / 255;
  });
  EXPECT_GT(figure("gradient", lab::psnr(structure_of(gradient), gradient)), 50);
  EXPECT_GT(figure("shapes", lab::psnr(structure_of(shapes(200)), shapes(200))), 50);
  EXPECT_GT(figure("large shapes", lab::psnr(structure_of(shapes(2100)), shapes(2100))), 50);
  const Image text = sample("lettering");
  EXPECT_GT(figure("large text", lab::psnr(structure_of(text), text)), 50);
}

TEST(Split, ASizeThatIsLargeForTheFrameTakesAPhotosCoarseMarkings) {
  const Image cat = sample("chelsea");
  const auto markings = [](const Image& image) {
    const Image soft = gaussian_blur(image, 2, threaded());
    return lab::deviation(difference(soft, gaussian_blur(soft, 8, threaded()), threaded())[1]);
  };
  const Image structure = structure_of(cat, Settings(filters::split()).set("size", 100));
  EXPECT_LT(figure("left", markings(structure) / markings(cat)), 0.5);
}

TEST(Split, TheRefinerDrawsNoRimWhereTheFinderTookHalfOfAStep) {
  const Image picture = lab::draw(256, 128, 3, [](int x, int y, int) {
    return 0.5F + 0.3F * std::tanh((x - 120 - y / 8.0F) / 2);
  });
  const auto half_of_all = [](const Image& reduced, const Rect& part, const Context& /*context*/) {
    return lab::draw(part.width, part.height, 3, [&](int x, int y, int c) {
      return (reduced[c].at(part.x + x, part.y + y) - 0.5F) / 2;
    });
  };
  const Rect all = picture.bounds();
  const Image texture = refined_texture({Network::installed<kRefiner>()}, ImagePicture(picture),
                                        all, all, 2, half_of_all, 1, threaded());
  const auto [least, most] =
      range_of(crop(difference(picture, texture, threaded())[1], all.grown(-24)));
  EXPECT_LT(figure("rim", std::max(most - 0.65F, 0.35F - least) / 0.3F), 0.1);
}

TEST(Split, TheUsersSizeKeepsACoarserPattern) {
  const Image coarse(lab::draw(160, 160, [](int x, int y) {
    return 0.5F + 0.12F * std::tanh(3 * lab::stripes(x, y, 18, 30));
  }));
  const Image image = covered(
      coarse, lab::draw(160, 160, [](int x, int y) { return lab::stripes(x, y, 3, 100); }), 0.08F);
  EXPECT_GT(
      figure("size 3, dB",
             lab::psnr(structure_of(image, Settings(filters::split()).set("size", 3)), coarse)),
      32);
  EXPECT_LT(figure("size 20, left", lab::deviation(structure_of(
                                        image, Settings(filters::split()).set("size", 20))[0])),
            0.02);
}

// How a split treats a textured step from 0.35 to 0.65 at x = 64, seen in the mean of all rows.
struct StepResponse {
  StepResponse(const Image& image, const Image& structure) {
    std::array<double, 128> profile{};
    for (int x = 32; x < 96; ++x) {
      const Rect column{x, 0, 1, image.height()};
      profile[x] = lab::mean(crop(structure[0], column));
      // Gain 3 adds the texture twice more.
      halo = std::max(halo, 2 * std::abs(lab::mean(crop(image[0], column)) - profile[x]) / 0.3);
    }
    const auto crossing = [&](double share) {
      int x = 32;
      while (profile[x + 1] < 0.35 + 0.3 * share) ++x;
      return x + (0.35 + 0.3 * share - profile[x]) / (profile[x + 1] - profile[x]);
    };
    width = crossing(0.9) - crossing(0.1);
  }
  double halo = 0;  // As a share of the step.
  double width;     // From 10 to 90%, in pixels.
};

TEST(Split, MakesNoHalos) {
  constexpr int kRows = 480;
  const Image truth =
      lab::draw(128, kRows, 3, [](int x, int, int) { return x < 64 ? 0.35F : 0.65F; });
  lab::Random random(24);
  for (const int kind : {1, 3, 6}) {
    Plane texture = lab::make_texture(lab::texture_kinds()[kind], 128, kRows, 6, random);
    // The texture itself must not move the mean profile.
    for (int x = 0; x < 128; ++x) {
      const auto mean = static_cast<float>(lab::mean(crop(texture, {x, 0, 1, kRows})));
      for (int y = 0; y < kRows; ++y) texture.at(x, y) -= mean;
    }
    const Image image = covered(truth, texture, 0.05F);
    const StepResponse ours(image, structure_of(image));
    const StepResponse blurred(image, gaussian_blur(image, 3, threaded()));
    EXPECT_LT(figure("halo", ours.halo), 0.055);
    EXPECT_LT(figure("width", ours.width), StepResponse(image, truth).width + 1);
    EXPECT_GT(figure("a Gaussian split's halo", blurred.halo), 0.5);
    EXPECT_GT(figure("its width", blurred.width), 7);
  }
}

// At gain 3, the largest mean shift at any distance from the rim, as a share of the step.
double halo_around(float radius, float squeeze, float step, const Plane& texture) {
  constexpr int kRings = 15;
  const Plane distance = lab::draw(texture.width(), texture.height(), [&](int x, int y) {
    const float u = x - texture.width() / 2.0F - 0.3F,
                v = (y - texture.height() / 2.0F + 0.4F) * squeeze;
    return (std::hypot(u, v) - radius) * std::hypot(u, v) / std::hypot(u, v * squeeze);
  });
  const Image truth = lab::draw(texture.width(), texture.height(), 3, [&](int x, int y, int) {
    return 0.5F + step * (std::clamp(0.5F - distance.at(x, y), 0.0F, 1.0F) - 0.5F);
  });
  const auto ring_means = [&](const Plane& plane) {
    std::map<long, std::pair<double, int>> sums;
    for (int y = 0; y < plane.height(); ++y) {
      for (int x = 0; x < plane.width(); ++x) {
        auto& [mean, count] = sums[std::lround(distance.at(x, y))];
        mean += (plane.at(x, y) - mean) / ++count;
      }
    }
    return sums;
  };
  // The texture itself must not move the mean of a ring.
  const auto own = ring_means(texture);
  const Image image =
      covered(truth,
              lab::draw(texture.width(), texture.height(),
                        [&](int x, int y) {
                          return texture.at(x, y) - own.at(std::lround(distance.at(x, y))).first;
                        }),
              0.05F);
  const auto found = ring_means(difference(image, structure_of(image), Context())[1]);
  double halo = 0;
  for (int ring = -kRings; ring <= kRings; ++ring)
    halo = std::max(halo, std::abs(2 * found.at(ring).first / step));
  return halo;
}

TEST(Split, MakesNoHalosOnCurves) {
  lab::Random random(31);
  for (const int kind : {1, 3, 6}) {
    const Plane texture = lab::make_texture(lab::texture_kinds()[kind], 256, 256, 6, random);
    for (const auto& [radius, squeeze, step] : {std::array{30.0F, 1.0F, 0.3F},
                                                {60.0F, 1.0F, -0.3F},
                                                {100.0F, 1.0F, 0.3F},
                                                {90.0F, 2.2F, -0.3F}})
      EXPECT_LT(figure("halo", halo_around(radius, squeeze, step, texture)), 0.04);
  }
}

}  // namespace
}  // namespace strata
