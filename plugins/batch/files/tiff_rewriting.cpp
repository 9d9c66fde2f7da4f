#include "plugins/batch/files/tiff_rewriting.h"

#include <array>
#include <cmath>

#include "plugins/batch/faults.h"
#include "plugins/batch/files/plain_tiff.h"
#include "plugins/batch/files/tiff_samples.h"
#include "plugins/batch/files/to_rgb.h"

namespace strata::batch {
namespace {

void require_decoder(const Layout& layout) {
  if (TIFFIsCODECConfigured(layout.compression)) return;
  const TIFFCodec* codec = TIFFFindCODEC(layout.compression);
  throw Error(format(tr("This kind of TIFF cannot be read with the compression %s. Save it with "
                        "LZW or ZIP."),
                     codec != nullptr ? codec->name : std::to_string(layout.compression).c_str()));
}

bool is_convertible(const Tiff& page, const Layout& layout) {
  uint16_t inks = INKSET_CMYK, extras = 0;
  uint16_t* kinds = nullptr;
  TIFFGetField(page.get(), TIFFTAG_INKSET, &inks);
  TIFFGetFieldDefaulted(page.get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  return (layout.bits == 8 || layout.bits == 16) && !layout.floating() && inks == INKSET_CMYK &&
         layout.samples - extras == layout.colours && layout.model != PHOTOMETRIC_ITULAB;
}

// Subsampled or logarithmic colours, which libtiff alone can put together.
bool needs_rendering(const Layout& layout) {
  return layout.model == PHOTOMETRIC_LOGL || layout.model == PHOTOMETRIC_LOGLUV ||
         (layout.model == PHOTOMETRIC_YCBCR &&
          (layout.compression != COMPRESSION_JPEG || layout.apart));
}

void require_known(const Tiff& page, const Layout& layout) {
  const bool cmyk = layout.model == PHOTOMETRIC_SEPARATED;
  std::array<char, 1024> cause{};
  bool known = has_known_numbers(layout) && layout.samples >= layout.colours;
  if (needs_rendering(layout)) {
    known = TIFFRGBAImageOK(page.get(), cause.data()) &&
            (layout.model != PHOTOMETRIC_YCBCR || (layout.bits == 8 && layout.samples == 3));
  } else if (cmyk || layout.is_lab()) {
    known &= is_convertible(page, layout);
  } else if (layout.model == PHOTOMETRIC_PALETTE) {
    known &= layout.bits <= 16 && !layout.floating();
  } else {
    known &= layout.model <= PHOTOMETRIC_RGB || layout.model == PHOTOMETRIC_YCBCR;
  }
  if (!known)
    throw unreadable_kind(cmyk              ? "CMYK"
                          : layout.is_lab() ? "Lab"
                                            : "TIFF",
                          layout.samples, layout.bits);
}

Raster rendered(const Tiff& page, const Layout& layout) {
  const std::vector<uint32_t> pixels = page.render();
  Raster raster({layout.width, layout.height, layout.colours});
  for (int64_t i = 0; i < std::ssize(pixels); ++i) {
    for (int c = 0; c < layout.colours; ++c) raster.bytes_of(i)[c] = pixels[i] >> 8 * c & 0xFF;
  }
  return raster;
}

// colour = f(colour, alpha)
template <class Function>
void change_colours(Raster& raster, Function f) {
  const Raster::Shape shape = raster.shape();
  for (int64_t i = 0; i < shape.pixels(); ++i) {
    const double alpha = shape.alpha ? raster.get(i, shape.colours) : 1;
    for (int c = 0; c < shape.colours; ++c) raster.set(i, c, f(raster.get(i, c), alpha));
  }
}

Raster looked_up(const Tiff& page, const Raster& indices, int bits) {
  std::array<uint16_t*, 3> map{};
  if (!TIFFGetField(page.get(), TIFFTAG_COLORMAP, &map[0], &map[1], &map[2])) throw cut_short();
  const int count = 1 << bits;
  // Some old programs store codes of 8 bits.
  const bool narrow = std::ranges::all_of(map, [count](const uint16_t* codes) {
    return *std::max_element(codes, codes + count) < 256;
  });
  Raster::Shape shape = indices.shape();
  shape.colours = 3;
  // A code of 8 bits is stored times 256 or times 257.
  const int shift = narrow || shape.sample_bytes == 2 ? 0 : 8;
  const double largest = narrow || shape.sample_bytes == 1 ? 255 : 65535;
  Raster raster(shape);
  for (int64_t i = 0; i < shape.pixels(); ++i) {
    const auto index = std::lround(indices.get(i, 0) * (count - 1));
    for (int c = 0; c < 3; ++c) raster.set(i, c, (map[c][index] >> shift) / largest);
    if (shape.alpha) raster.set(i, 3, indices.get(i, 1));
  }
  return raster;
}

Raster decoded(const Tiff& page, const Layout& layout) {
  if (needs_rendering(layout)) return rendered(page, layout);
  if (layout.model == PHOTOMETRIC_YCBCR)
    TIFFSetField(page.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  Raster raster = read_samples(page, layout);
  if (layout.model == PHOTOMETRIC_PALETTE) return looked_up(page, raster, layout.bits);
  if (layout.alpha_kind == EXTRASAMPLE_ASSOCALPHA && !layout.is_lab())
    change_colours(raster, [](double v, double alpha) { return alpha > 0 ? v / alpha : v; });
  if (layout.model == PHOTOMETRIC_MINISWHITE)
    change_colours(raster, [](double v, double /*alpha*/) { return 1 - v; });
  return raster;
}

}  // namespace

std::string rewrite_page(const Tiff& page, const std::filesystem::path& destination) {
  const Layout layout(page);
  require_decoder(layout);
  require_known(page, layout);
  Raster raster = decoded(page, layout);
  Metadata metadata = page.metadata();

  std::string notes;
  if (layout.model == PHOTOMETRIC_SEPARATED || layout.is_lab()) {
    add_note(notes, convert_to_rgb(!layout.is_lab()                     ? ColourModel::kCmyk
                                   : layout.model == PHOTOMETRIC_CIELAB ? ColourModel::kCieLab
                                                                        : ColourModel::kIccLab,
                                   raster, metadata));
  }
  if (layout.model == PHOTOMETRIC_PALETTE)
    add_note(notes, tr("The image is indexed, so it was converted to RGB."));
  if (!page.has(TIFFTAG_PHOTOMETRIC))
    add_note(
        notes,
        tr("The file does not say which value is black. Check that the result is no negative."));
  if (const int left = layout.samples - static_cast<int>(layout.kept.size()); left > 0) {
    add_note(notes,
             format(tr("Channels left out, since they are neither colour nor transparency (such as "
                       "infrared or a saved selection): %d."),
                    left));
  }
  if (page.has(TIFFTAG_IMAGESOURCEDATA))
    add_note(notes, tr("The file has Photoshop's layers. Its flattened picture was filtered."));
  write_plain_tiff(raster, std::move(metadata), destination);
  return notes;
}

}  // namespace strata::batch
