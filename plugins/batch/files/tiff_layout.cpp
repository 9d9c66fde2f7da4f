#include "plugins/batch/files/tiff_layout.h"

#include <algorithm>

namespace strata::batch {
namespace {

// Sketchbook's description of its layers.
constexpr int kAliasLayersTag = 50784;

bool is_among(int value, std::initializer_list<int> values) {
  return std::ranges::find(values, value) != values.end();
}

int model_of(const Tiff& page, int samples, int compression) {
  if (uint16_t model = 0; TIFFGetField(page.get(), TIFFTAG_PHOTOMETRIC, &model)) return model;
  // Some old scanners leave the tag out.
  if (is_among(compression, {COMPRESSION_CCITTRLE, COMPRESSION_CCITTRLEW, COMPRESSION_CCITTFAX3,
                             COMPRESSION_CCITTFAX4}))
    return PHOTOMETRIC_MINISWHITE;
  return samples >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK;
}

int colours_of(int model) {
  if (model == PHOTOMETRIC_SEPARATED) return 4;
  return is_among(model, {PHOTOMETRIC_MINISWHITE, PHOTOMETRIC_MINISBLACK, PHOTOMETRIC_PALETTE,
                          PHOTOMETRIC_LOGL})
             ? 1
             : 3;
}

}  // namespace

Layout::Layout(const Tiff& page)
    : width(static_cast<int>(page.field<uint32_t>(TIFFTAG_IMAGEWIDTH))),
      height(static_cast<int>(page.field<uint32_t>(TIFFTAG_IMAGELENGTH))),
      samples(page.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
      bits(page.field<uint16_t>(TIFFTAG_BITSPERSAMPLE)),
      number_format(page.field<uint16_t>(TIFFTAG_SAMPLEFORMAT)),
      compression(page.field<uint16_t>(TIFFTAG_COMPRESSION)),
      apart(samples > 1 && page.field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE),
      model(model_of(page, samples, compression)),
      colours(colours_of(model)) {
  for (int colour = 0; colour < colours; ++colour) kept.push_back(colour);
  uint16_t extras = 0;
  uint16_t* kinds = nullptr;
  TIFFGetFieldDefaulted(page.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  for (int i = 0; i < extras && !has_alpha(); ++i) {
    const int sample = samples - extras + i;
    if (sample < colours || kinds[i] == EXTRASAMPLE_UNSPECIFIED) continue;
    alpha_kind = kinds[i];
    kept.push_back(sample);
  }
}

bool Layout::is_lab() const {
  return is_among(model, {PHOTOMETRIC_CIELAB, PHOTOMETRIC_ICCLAB, PHOTOMETRIC_ITULAB});
}

bool is_plain(const Tiff& page) {
  const Layout layout(page);
  const bool plain_samples =
      page.has(TIFFTAG_PHOTOMETRIC) &&
      is_among(layout.model, {PHOTOMETRIC_MINISBLACK, PHOTOMETRIC_RGB}) && !layout.apart &&
      layout.samples == std::ssize(layout.kept) && layout.alpha_kind != EXTRASAMPLE_ASSOCALPHA &&
      (layout.floating()
           ? is_among(layout.bits, {16, 32, 64})
           : layout.number_format == SAMPLEFORMAT_UINT && is_among(layout.bits, {8, 16, 32}));
  // GIMP may have a decoder that is not here, and says so if it has not.
  const bool plain_compression =
      is_among(layout.compression, {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_PACKBITS,
                                    COMPRESSION_DEFLATE, COMPRESSION_ADOBE_DEFLATE}) ||
      !TIFFIsCODECConfigured(layout.compression);
  const bool in_place = page.field<uint16_t>(TIFFTAG_ORIENTATION) == ORIENTATION_TOPLEFT &&
                        page.field<float>(TIFFTAG_XPOSITION) == 0 &&
                        page.field<float>(TIFFTAG_YPOSITION) == 0;
  return plain_samples && plain_compression && in_place && !page.is_below_preview() &&
         !page.has(TIFFTAG_IMAGESOURCEDATA) && !page.has(kAliasLayersTag);
}

}  // namespace strata::batch
