#include "common/methods/donation/donation.h"

#include <deque>
#include <numbers>

#include "common/catalogue.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/donation/blur_measure.h"
#include "tests/unit/support.h"
#include "tools/lab/selected.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

using lab::Selected;

struct Library {
  void add(Image image) {
    donors.push_back({"", std::make_shared<ImagePicture>(images.emplace_back(std::move(image)))});
  }
  std::deque<Image> images;
  std::vector<NamedPicture> donors;
};

Image grey_sample(const std::string& name, const Rect& rect) {
  return Image(brightness(crop(sample(name), rect), Context()));
}

// A square around (x, y) of a sample, turned and perhaps mirrored.
Image turned(const std::string& name, int centre_x, int centre_y, float degrees, bool mirrored) {
  const Plane plane = brightness(sample(name), Context());
  const Pose pose{0, static_cast<float>(centre_x), static_cast<float>(centre_y),
                  degrees * std::numbers::pi_v<float> / 180, mirrored};
  return Image(lab::draw(200, 200, [&](int x, int y) {
    const Pose at = pose.moved(x - 100.0F, y - 100.0F);
    return sample_sharply_at(plane, at.x, at.y);
  }));
}

Image blurred_in(const Image& image, const Rect& rect, float sigma) {
  Image result = image.copy();
  paste(gaussian_blur(image[0], sigma, Context()).view().part(rect), result[0], rect.x, rect.y);
  return result;
}

// The selection, with its new texture.
Image restored(const Picture& target, const Donation& donation) {
  const Rect rect = target.selected();
  return Image(transform(Context(), std::plus(), target.read(rect, Context())[0],
                         donation.texture(target, rect, threaded())[0]));
}

Image restored(const Picture& target, std::span<const NamedPicture> donors = {}) {
  return restored(target, Donation(target, donors, 0, threaded()));
}

Plane grain(int width, int height, float sigma, float amplitude, uint64_t seed) {
  lab::Random random(seed);
  const Plane noise = gaussian_blur(
      lab::draw(width, height, [&](int, int) { return random.normal(); }), sigma, Context());
  return transform(
      Context(), [by = amplitude / lab::deviation(noise)](float value) { return value * by; },
      noise);
}

Plane fine_band(const Plane& plane, float sigma) {
  return transform(Context(), std::minus(), plane, gaussian_blur(plane, sigma, Context()));
}

// The direction of the structure tensor, in degrees.
double direction_of(const Plane& plane) {
  double along = 0, across = 0;
  for (int y = 1; y + 1 < plane.height(); ++y) {
    for (int x = 1; x + 1 < plane.width(); ++x) {
      const double dx = plane.at(x + 1, y) - plane.at(x - 1, y),
                   dy = plane.at(x, y + 1) - plane.at(x, y - 1);
      along += dx * dx - dy * dy;
      across += 2 * dx * dy;
    }
  }
  return std::atan2(across, along) * 90 / std::numbers::pi;
}

struct Case {
  const char* name;
  int x, y;              // The target's centre in the sample.
  int donor_x, donor_y;  // The donor's; elsewhere, it is another part of the same texture.
  float degrees;
  bool mirrored;
  float sigma;
  bool has_direction;
};

TEST(Donation, FindsTheRightDonorAndRestoresItsDirectionAndAmplitude) {
  for (const Case& one : {Case{"brick", 256, 256, 256, 256, 37, false, 2, true},
                          Case{"gravel", 256, 256, 256, 256, 90, true, 2, false},
                          Case{"grass", 256, 256, 256, 256, 200, true, 1.5F, false},
                          Case{"brick", 130, 256, 370, 256, 65, true, 1.5F, true},
                          Case{"coffee", 500, 110, 500, 110, 120, true, 1.5F, true}}) {
    SCOPED_TRACE(std::string(one.name) + " from " + std::to_string(one.donor_y));
    Library library;
    int right = -1;
    for (const std::string name : {"brick", "gravel", "grass", "coffee", "chelsea"}) {
      if (name == one.name) right = static_cast<int>(library.donors.size());
      library.add(name == one.name
                      ? turned(name, one.donor_x, one.donor_y, one.degrees, one.mirrored)
                      : turned(name, 220, 150, 0, false));
    }
    lab::Random random(18);
    for (const int kind : {1, 9}) {
      library.add(Image(transform(
          Context(), [](float t) { return 0.5F + 0.1F * t; },
          lab::make_texture(lab::texture_kinds()[kind], 200, 200, 9, random))));
    }
    const Image original = grey_sample(one.name, {one.x - 80, one.y - 80, 160, 160});
    const Rect region{32, 32, 96, 96};
    const Image target = blurred_in(original, region, one.sigma);

    const Donation donation(Selected(target, region), library.donors, 0, threaded());
    EXPECT_EQ(donation.main_donor(), right);
    const Plane fine = fine_band(restored(Selected(target, region), donation)[0], one.sigma);
    const Plane wanted = fine_band(crop(original[0], region), one.sigma);
    figure("sigma", donation.sigma());
    EXPECT_NEAR(figure("amplitude", lab::deviation(fine) / lab::deviation(wanted)), 1, 0.2);
    if (!one.has_direction) continue;
    EXPECT_LT(
        figure("degrees", std::abs(std::remainder(direction_of(fine) - direction_of(wanted), 180))),
        10);
  }
}

TEST(Donation, APhotoGainsFromItsOwnMirrorImage) {
  const Image original = grey_sample("chelsea", {60, 20, 300, 240});
  const Image target = gaussian_blur(original, 2, Context());
  Library library;
  library.add(crop(original, original.bounds().moved(300, 0)));
  figure("dB before", lab::psnr(target, original));
  // It takes the right pieces up to the far borders to get past 41.
  EXPECT_GT(figure("dB after", lab::psnr(restored(ImagePicture(target), library.donors), original)),
            46);
}

TEST(Donation, FollowsCurvedStrandsAtAnEvenContrast) {
  // Strands at two scales, straight in the donor and in arcs in the target.
  const auto strands = [](float across) {
    return 0.5F + 0.1F * lab::stripes(across, 0, 13) + 0.06F * lab::stripes(across, 0, 3.7F);
  };
  Library library;
  library.add(Image(lab::draw(160, 160, [&](int x, int) { return strands(x); })));
  const Image target = gaussian_blur(
      Image(
          lab::draw(240, 200, [&](int x, int y) { return strands(std::hypot(x + 150, y + 150)); })),
      1.7F, Context());
  const Plane texture =
      std::move(Donation(ImagePicture(target), library.donors, 1.7F, threaded())
                    .texture(ImagePicture(target), target.bounds(), threaded())[0]);
  double least = 1, most = 0;
  for (int y = 16; y < 168; y += 8) {
    for (int x = 16; x < 208; x += 8) {
      const Plane part = crop(texture, {x, y, 16, 16});
      least = std::min(least, lab::deviation(part));
      most = std::max(most, lab::deviation(part));
      ASSERT_LT(
          std::abs(std::remainder(
              direction_of(part) - std::atan2(y + 158, x + 158) * 180 / std::numbers::pi, 180)),
          10);
    }
  }
  EXPECT_GT(figure("least contrast over most", least / most), 0.78);
}

TEST(Donation, TheRestOfTheLayerCanBeTheDonor) {
  const Image original = grey_sample("gravel", {0, 0, 260, 220});
  const Rect region{90, 70, 80, 80};
  const Image target = blurred_in(original, region, 2);
  const Donation donation(Selected(target, region), {}, 0, threaded());
  EXPECT_EQ(donation.main_donor(), -1);
  EXPECT_NEAR(figure("amplitude",
                     lab::deviation(fine_band(restored(Selected(target, region), donation)[0], 2)) /
                         lab::deviation(fine_band(crop(original[0], region), 2))),
              1, 0.25);
}

TEST(Donation, SkinGetsSkinAndNotTheDonorsHairs) {
  // The target has blotches, and the donor has hairs, which look the same once they are blurred.
  const auto skin = [](uint64_t seed, const std::function<float(int, int)>& more) {
    const Plane pores = grain(300, 300, 0.9F, 0.012F, seed);
    return Image(
        lab::draw(300, 300, [&](int x, int y) { return 0.6F + pores.at(x, y) + more(x, y); }));
  };
  const Plane blotches = grain(300, 300, 7, 0.012F, 3), strands = grain(300, 1, 0.7F, 0.12F, 4);
  const Image original = skin(1, [&](int x, int y) { return blotches.at(x, y); });
  Library library;
  library.add(skin(
      2, [&](int x, int y) { return y % 150 < 80 ? strands.mirrored(x + y / 2, 0) - 0.15F : 0; }));
  const Image target = gaussian_blur(original, 3, Context());
  const lab::DetailMatch match =
      lab::match_detail(restored(ImagePicture(target), library.donors), original);
  EXPECT_GE(figure("blocks", match.blocks), 0.9);
  EXPECT_LT(figure("peaks", match.peaks), 1.35);
}

// Streaks at 30°, whose contrast triples from left to right.
Image streaks() {
  const Plane noise = grain(500, 90, 1, 1, 5);
  return Image(lab::draw(360, 300, [&](int x, int y) {
    return 0.5F + 0.02F * std::pow(3.0F, x / 360.0F) *
                      sample_at(noise, 0.5F * x + 0.866F * y, (0.866F * x - 0.5F * y + 150) / 6);
  }));
}

TEST(Donation, FlatPaintGetsTheAmplitudeAndDirectionOfItsSurroundings) {
  const Image original = streaks();
  const Rect hole{100, 80, 160, 140};
  Image target = original.copy();
  paste(Plane(hole.width, hole.height, 0.5F).view(), target[0], hole.x, hole.y);
  const Image result = restored(Selected(target, hole));
  const lab::DetailMatch match = lab::match_detail(result, crop(original, hole));
  EXPECT_GE(figure("blocks", match.blocks), 0.9);
  EXPECT_LT(figure("peaks", match.peaks), 1.35);
  EXPECT_NEAR(figure("degrees", direction_of(result[0])), direction_of(original[0]), 8);

  // A repeat would make it like itself at some shift. Such streaks are somewhat so by chance.
  const auto self_likeness = [](const Plane& plane) {
    const Rect probe{0, 0, 70, 60};
    const Plane detail = fine_band(plane, 3);
    double likest = 0;
    for (int dy = 0; dy <= 80; ++dy) {
      for (int dx = dy < 24 ? 24 : 0; dx <= 90; ++dx) {
        likest = std::max(likest, lab::agreement(Image(crop(detail, probe)),
                                                 Image(crop(detail, probe.moved(dx, dy)))));
      }
    }
    return likest;
  };
  EXPECT_LT(figure("likeness to itself", self_likeness(result[0])),
            figure("the original's", self_likeness(crop(original[0], hole))) + 0.15);
}

TEST(Donation, FlatPaintKeepsItsColourAndWhatIsSharpBesideIt) {
  const Image original = crop(sample("chelsea"), {60, 10, 300, 280});
  const Rect paint{110, 100, 80, 80}, loose = paint.grown(20);
  constexpr std::array kPaint{0.3F, 0.45F, 0.6F};
  Image target = original.copy();
  for (int c = 0; c < 3; ++c) paste(Plane(80, 80, kPaint[c]).view(), target[c], paint.x, paint.y);
  const Selected picture(target, loose);
  const Image texture = Donation(picture, {}, 0, threaded()).texture(picture, loose, threaded());
  for (const Plane& plane : texture) {
    const Plane inner = crop(plane, paint.grown(-15).within(loose));
    EXPECT_NEAR(lab::mean(inner), 0, 0.05);
    EXPECT_GT(lab::deviation(inner), 0.015);
    EXPECT_LT(lab::deviation(crop(plane, {0, 0, loose.width, 10})), 0.01);
  }
}

TEST(Donation, TheBorderOfABlurDoesNotShowWhereverTheSelectionEnds) {
  const Image original(transform(
      Context(), [](float value) { return 0.5F + value; }, grain(360, 360, 1, 0.03F, 6)));
  const Rect blur{110, 110, 140, 140};
  for (const int slack : {0, 36}) {
    Image target = blurred_in(original, blur, 2.5F);
    const Rect selection = blur.grown(slack);
    paste(restored(Selected(target, selection))[0].view(), target[0], selection.x, selection.y);
    const Plane own = fine_band(target[0], 2), wanted = fine_band(original[0], 2);
    for (int x = blur.x - 36; x < blur.x + 42; x += 6) {
      const Rect strip{x, blur.y, 6, blur.height};
      EXPECT_NEAR(lab::deviation(crop(own, strip)) / lab::deviation(crop(wanted, strip)), 1, 0.3)
          << "slack " << slack << ", at " << x;
    }
  }
}

TEST(Donation, MeasuresTheBlurWhateverTheContrast) {
  const Plane gravel = brightness(sample("gravel"), Context());
  const Plane all(256, 256, 1);
  for (const float sigma : {1.5F, 3.0F, 6.0F}) {
    const Plane target = transform(
        Context(), [](float value) { return std::round(value * 100) / 255; },
        crop(gaussian_blur(gravel, sigma, Context()), all.bounds()));
    const MeasuredBlur blur =
        BlurMeasure(target, all, threaded())
            .against(crop(gravel, all.bounds().moved(256, 256)), all, threaded());
    EXPECT_NEAR(figure("over the truth", blur.sigma / sigma), 1, 0.12);
  }
}

TEST(Donation, AMissingSmallOrFlatDonorIsRefused) {
  const Image target = grey_sample("gravel", {0, 0, 80, 80});
  const auto refusal = [&](Image donor) {
    Library library;
    if (!donor.empty()) library.add(std::move(donor));
    return error_from([&] {
      apply(ImagePicture(target), Settings(filters::donate()), threaded(),
            {.donors = library.donors});
    });
  };
  EXPECT_TRUE(refusal({}).starts_with("There is no donor."));
  EXPECT_TRUE(
      refusal(grey_sample("gravel", {0, 0, 200, 10})).starts_with("The donor is too small."));
  EXPECT_TRUE(refusal(Image(lab::draw(90, 90, [](int x, int) {
                return x / 200.0F;
              }))).starts_with("The donor is too flat"));
}

}  // namespace
}  // namespace strata
