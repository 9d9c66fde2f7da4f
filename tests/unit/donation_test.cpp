#include "common/spectral/donation.h"

#include <deque>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tests/unit/support.h"
#include "tools/lab/textures.h"

namespace strata {
namespace {

class Selected final : public Picture {
 public:
  Selected(const Image& image, const Rect& selection) : image_(image), selection_(selection) {}

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Rect selected() const override { return selection_; }
  Image read(const Rect& rect, const Context& /*context*/) const override {
    return crop(image_, rect);
  }
  Plane coverage(const Rect& rect) const override {
    return lab::draw(rect.width, rect.height, [&](int x, int y) {
      return selection_.contains({rect.x + x, rect.y + y, 1, 1});
    });
  }

 private:
  const Image& image_;
  Rect selection_;
};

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
    const Plane restored = transform(Context(), std::plus(), crop(target[0], region),
                                     donation.texture(region, threaded()));
    const Plane fine = fine_band(restored, one.sigma);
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
  const Donation donation(ImagePicture(target), library.donors, 0, threaded());
  const Image restored(
      transform(Context(), std::plus(), target[0], donation.texture(target.bounds(), threaded())));
  EXPECT_GT(figure("dB after", lab::psnr(restored, original)),
            figure("dB before", lab::psnr(target, original)) + 3);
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
  const Plane texture = Donation(ImagePicture(target), library.donors, 1.7F, threaded())
                            .texture(target.bounds(), threaded());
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
  EXPECT_GT(figure("least contrast over most", least / most), 0.75);
}

TEST(Donation, TheRestOfTheLayerCanBeTheDonor) {
  const Image original = grey_sample("gravel", {0, 0, 260, 220});
  const Rect region{90, 70, 80, 80};
  const Image target = blurred_in(original, region, 2);
  const Donation donation(Selected(target, region), {}, 0, threaded());
  EXPECT_EQ(donation.main_donor(), -1);
  EXPECT_NEAR(figure("amplitude", lab::deviation(donation.texture(region, threaded())) /
                                      lab::deviation(fine_band(crop(original[0], region), 2))),
              1, 0.25);
}

TEST(Donation, AMissingSmallOrFlatDonorIsRefused) {
  const Image target = grey_sample("gravel", {0, 0, 80, 80});
  const auto refusal = [&](Image donor) {
    Library library;
    if (!donor.empty()) library.add(std::move(donor));
    return error_from([&] { Donation(ImagePicture(target), library.donors, 0, threaded()); });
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
