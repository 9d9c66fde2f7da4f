#include "plugins/batch/files/png_profile.h"

#include <lcms2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

namespace strata::batch {
namespace {

// The white point, and then red, green and blue, each as x and y.
using Chromaticities = std::array<double, 8>;
constexpr Chromaticities kSrgbChromaticities{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
// What programs write when they mean sRGB, and how far they round either.
constexpr double kSrgbGamma = 1 / 2.2, kRounding = 0.005;

using OwnedProfile = std::unique_ptr<void, cmsBool (*)(cmsHPROFILE)>;

cmsToneCurve* curve_for(double gamma) {
  constexpr int kSrgbCurveType = 4;
  constexpr std::array kSrgbCurve{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  return std::abs(gamma - kSrgbGamma) < kRounding
             ? cmsBuildParametricToneCurve(nullptr, kSrgbCurveType, kSrgbCurve.data())
             : cmsBuildGamma(nullptr, 1 / gamma);
}

}  // namespace

std::string implied_profile(png_const_structp png, png_const_infop info) {
  if (png_get_valid(png, info, PNG_INFO_iCCP | PNG_INFO_sRGB) != 0) return "";
  const bool grey = (png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR) == 0;
  double gamma = kSrgbGamma;
  png_get_gAMA(png, info, &gamma);
  Chromaticities xy = kSrgbChromaticities;
  if (!grey)
    png_get_cHRM(png, info, &xy[0], &xy[1], &xy[2], &xy[3], &xy[4], &xy[5], &xy[6], &xy[7]);
  const auto alike = [](double a, double b) { return std::abs(a - b) < kRounding; };
  if (alike(gamma, kSrgbGamma) &&
      std::equal(xy.begin(), xy.end(), kSrgbChromaticities.begin(), alike))
    return "";

  const std::unique_ptr<cmsToneCurve, void (*)(cmsToneCurve*)> curve(curve_for(gamma),
                                                                     cmsFreeToneCurve);
  const std::array curves{curve.get(), curve.get(), curve.get()};
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  const OwnedProfile profile(grey ? cmsCreateGrayProfile(cmsD50_xyY(), curve.get())
                                  : cmsCreateRGBProfile(&white, &primaries, curves.data()),
                             cmsCloseProfile);
  cmsUInt32Number size = 0;
  if (!profile || !cmsSaveProfileToMem(profile.get(), nullptr, &size)) return "";
  std::string bytes(size, '\0');
  cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
  return bytes;
}

std::string encoded_palette(png_const_structp png, png_infop info) {
  png_colorp colours = nullptr;
  int count = 0;
  if (png_get_color_type(png, info) != PNG_COLOR_TYPE_PALETTE ||
      png_get_PLTE(png, info, &colours, &count) == 0)
    return "";
  std::string bytes = implied_profile(png, info);
  png_charp name = nullptr;
  png_bytep embedded = nullptr;
  if (png_uint_32 size = 0; png_get_iCCP(png, info, &name, nullptr, &embedded, &size) != 0)
    bytes.assign(embedded, embedded + size);
  const OwnedProfile from(cmsOpenProfileFromMem(bytes.data(), bytes.size()), cmsCloseProfile);
  if (!from) return "";
  const auto* curve = static_cast<const cmsToneCurve*>(cmsReadTag(from.get(), cmsSigRedTRCTag));
  if (curve == nullptr || !cmsIsToneCurveLinear(curve)) return "";

  const OwnedProfile to(cmsCreate_sRGBProfile(), cmsCloseProfile);
  const std::unique_ptr<void, void (*)(cmsHTRANSFORM)> transform(
      cmsCreateTransform(from.get(), TYPE_RGB_8, to.get(), TYPE_RGB_8, INTENT_RELATIVE_COLORIMETRIC,
                         cmsFLAGS_NOOPTIMIZE),
      cmsDeleteTransform);
  if (!transform) return "";
  std::string palette(count * sizeof *colours, '\0');
  cmsDoTransform(transform.get(), colours, palette.data(), count);
  return palette;
}

}  // namespace strata::batch
