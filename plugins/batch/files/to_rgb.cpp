#include "plugins/batch/files/to_rgb.h"

#include <lcms2.h>
#include <tiff.h>

#include <cmath>
#include <memory>
#include <utility>

#include "common/base/text.h"

namespace strata::batch {
namespace {

constexpr double kLargestCode = 65535;

using Profile = std::unique_ptr<void, cmsBool (*)(cmsHPROFILE)>;
using Transform = std::unique_ptr<void, void (*)(cmsHTRANSFORM)>;

// One colour of a pixel as Little CMS has it in 16 bits.
uint16_t normalised(ColourModel model, const Raster& raster, int64_t pixel, int colour) {
  const bool deep = raster.shape().sample_bytes == 2;
  int code = static_cast<int>(std::lround(raster.get(pixel, colour) * kLargestCode));
  if (colour > 0 && model == ColourModel::kCieLab) code ^= deep ? 0x8000 : 0x8080;
  // In 16 bits a unit of a and b is 256 codes, and so is one of ICC Lab's 255 steps of lightness.
  if (deep && model != ColourModel::kCmyk && (colour > 0 || model == ColourModel::kIccLab))
    code = std::min(code * 257 / 256, 65535);
  return code;
}

// Null for CMYK without a profile that can be used.
Transform transform_for(bool cmyk, const std::string& profile) {
  const Profile from(!cmyk             ? cmsCreateLab4Profile(nullptr)
                     : profile.empty() ? nullptr
                                       : cmsOpenProfileFromMem(profile.data(), profile.size()),
                     cmsCloseProfile);
  if (!from) return {nullptr, cmsDeleteTransform};
  const Profile to(cmsCreate_sRGBProfile(), cmsCloseProfile);
  // A table between Lab and sRGB would be off by several codes near the edge of the gamut.
  const cmsUInt32Number flags =
      cmyk ? cmsFLAGS_BLACKPOINTCOMPENSATION | cmsFLAGS_HIGHRESPRECALC : cmsFLAGS_NOOPTIMIZE;
  return {cmsCreateTransform(from.get(), cmyk ? TYPE_CMYK_16 : TYPE_Lab_16, to.get(), TYPE_RGB_16,
                             INTENT_RELATIVE_COLORIMETRIC, flags),
          cmsDeleteTransform};
}

void subtract_inks(const uint16_t* cmyk, uint16_t* rgb, int pixels) {
  for (int x = 0; x < pixels; ++x, cmyk += 4) {
    for (int i = 0; i < 3; ++i) *rgb++ = (65535U - cmyk[i]) * (65535U - cmyk[3]) / 65535U;
  }
}

}  // namespace

std::string convert_to_rgb(ColourModel model, Raster& raster, Metadata& metadata) {
  const bool cmyk = model == ColourModel::kCmyk;
  const Transform transform = transform_for(cmyk, metadata.profile());
  metadata.main.erase(TIFFTAG_ICCPROFILE);
  // GIMP would choose a profile by these.
  metadata.exif.erase(EXIFTAG_COLORSPACE);
  metadata.interoperability.clear();

  Raster::Shape shape = raster.shape();
  const int colours = std::exchange(shape.colours, 3);
  Raster converted(shape);
  std::vector<uint16_t> from(size_t{1} * shape.width * colours), rgb(size_t{3} * shape.width);
  for (int64_t row = 0; row < shape.pixels(); row += shape.width) {
    for (int x = 0; x < shape.width; ++x) {
      for (int c = 0; c < colours; ++c)
        from[x * colours + c] = normalised(model, raster, row + x, c);
    }
    if (transform) {
      cmsDoTransform(transform.get(), from.data(), rgb.data(), shape.width);
    } else {
      subtract_inks(from.data(), rgb.data(), shape.width);
    }
    for (int x = 0; x < shape.width; ++x) {
      for (int c = 0; c < 3; ++c) converted.set(row + x, c, rgb[3 * x + c] / kLargestCode);
      if (shape.alpha) converted.set(row + x, 3, raster.get(row + x, colours));
    }
  }
  raster = std::move(converted);
  if (transform)
    return format(tr("The picture is %s, so it was converted to sRGB."), cmyk ? "CMYK" : "Lab");
  return tr(
      "The picture is CMYK without a profile, so it was converted to RGB by a simple formula.");
}

}  // namespace strata::batch
