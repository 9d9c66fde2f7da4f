#include "tools/train/pattern/pages.h"

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "tools/train/pattern/grids.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {
namespace {

using lab::Random;

// Wider ones are the leveller's.
constexpr float kWidestFineBands = 11;

class Compositor {
 public:
  Compositor(const Artwork& artwork, int side, Random& random)
      : artwork_(artwork), side_(side), random_(random) {
    page_.screens = Plane(side, side, 0);
    page_.ink = Plane(side, side, 0);
    page_.light = {Image(side, side, 3), Image(side, side, 3)};
    for (Image* image : {&page_.light.scan, &page_.light.truth}) {
      for (Plane& plane : *image) plane.fill(1);
    }
  }

  Page compose(bool with_pattern) {
    const float kind = random_.uniform();
    if (!with_pattern) {
      kind < 0.16F   ? plain_page()
      : kind < 0.24F ? screenshot()
      : kind < 0.42F ? chart()
      : kind < 0.76F ? plain(artwork_.scene(side_, 0, random_))
                     : plain_photo();
    } else {
      kind < 0.38F   ? printed_page()
      : kind < 0.57F ? comic()
      : kind < 0.62F ? swatches()
      : kind < 0.72F ? monitor()
                     : textured_photo();
    }
    return std::move(page_);
  }

 private:
  Plane all() const { return {side_, side_, 1}; }
  Plane shape() { return Artwork::shape(side_, random_); }
  Plane lettering() {
    return random_.chance(0.2F) ? symbol_grid(side_, random_) : artwork_.type(side_, random_);
  }
  Plane within(Plane ink, const Plane& area) const {
    transform_into(ink, Context(), std::multiplies(), ink, area);
    return ink;
  }

  void paste(const Printed& print, const Plane& area, float period) {
    lay(print.scan, area, page_.light.scan);
    lay(print.truth, area, page_.light.truth);
    const float screen = period == 0 ? 0 : static_cast<float>(++screens_);
    transform_into(
        page_.screens, Context(),
        [=](float before, float share) { return share > 0.5F ? screen : before; }, page_.screens,
        area);
    lay(Plane(side_, side_, 0), area, page_.ink);
    page_.period = std::max(page_.period, period);
  }
  // Where a print leaves the paper white, it has no dots.
  void paste_dots(const Printed& print, const Plane& area, float period) {
    constexpr float kLeastInk = 0.004F;
    paste(print, area, period);
    const Plane ink = gaussian_blur(transform(
                                        Context(),
                                        [](float r, float g, float b) {
                                          return 1 - std::min({r, g, b});
                                        },
                                        print.truth[0], print.truth[1], print.truth[2]),
                                    0.4F * period, Context());
    transform_into(
        page_.screens, Context(),
        [](float screen, float share, float amount) {
          return share > 0.5F && amount < kLeastInk ? 0 : screen;
        },
        page_.screens, area, ink);
  }
  void paste_plain(Image picture, const Plane& area) {
    const Image light = light_of(std::move(picture));
    paste({light.copy(), light.copy()}, area, 0);
  }
  void plain(Image picture) { paste_plain(std::move(picture), all()); }

  // Solid ink, or paper that is left white.
  void overprint(Plane ink, bool black) {
    const float kind = black ? 0 : random_.uniform();
    // Most programs mix codes and not light, which makes a thin line darker.
    if (page_.drawn && kind < 0.75F && random_.chance(0.6F)) {
      transform_into(
          ink, Context(), [](float share) { return share * (2 - share); }, ink);
    }
    lay(Plane(side_, side_, kind < 0.75F ? 1 : 0), ink, page_.ink);
    Colour light = kind < 0.75F   ? some_colour(0, random_.scale(0.002F, 0.08F), 0.002F, random_)
                   : kind < 0.88F ? Colour{1, 1, 1}
                                  : some_colour(0, 0.4F, 0.3F, random_);
    if (page_.drawn && black) light = {};
    for (Image* image : {&page_.light.scan, &page_.light.truth}) lay(light, ink, *image);
  }

  // Its colour, its fibres, uneven light, and the other side's type.
  void put_on_paper() {
    if (page_.drawn) return;
    const float grey = page_.bitonal ? 0.9F : random_.uniform(0.5F, 1),
                yellowed = random_.scale(0.003F, 0.3F);
    const float fibres = random_.scale(0.002F, 0.04F), uneven = random_.scale(0.002F, 0.08F);
    const float through = random_.chance(0.3F) ? random_.scale(0.02F, 0.2F) : 0;
    const Plane back =
        through > 0 ? gaussian_blur(lettering(), random_.scale(0.8F, 3), Context()) : all();
    const Plane grain = grain_noise(side_, random_.uniform(0, 1.5F), random_);
    const Plane shading = slow_noise(side_, random_.scale(200, 1500), random_);
    for (Image* image : {&page_.light.scan, &page_.light.truth}) {
      const float rough = image == &page_.light.truth && page_.dots ? 0 : fibres;
      for (int c = 0; c < 3; ++c) {
        const float paper = grey * (1 - yellowed * c * c / 4);
        transform_into((*image)[c], Context(),
                       [=](float light, float speck, float shade, float ink) {
                         return light * paper *
                                (1 + rough * speck + uneven * shade - through * ink);
                       },
                       (*image)[c], grain, shading, back);
      }
    }
  }

  // Under a threshold, uneven ink makes dots fail in clumps.
  void mottle(Image& light) {
    const float depth = random_.scale(0.05F, 0.6F);
    const Plane clumps = grain_noise(side_, random_.scale(0.6F, 2.5F), random_);
    for (Plane& plane : light) {
      transform_into(
          plane, Context(),
          [=](float value, float clump) { return value * std::max(0.0F, 1 + depth * clump); },
          plane, clumps);
    }
  }

  // Dots that differ at random.
  void spatter(Image& tones) {
    const float depth = random_.scale(0.08F, 0.35F), darker = random_.uniform(0.1F, 1);
    const Plane specks = grain_noise(side_, random_.uniform(0, 1.3F), random_);
    for (Plane& plane : tones) {
      transform_into(
          plane, Context(),
          [=](float tone, float speck) {
            return std::clamp(darker * tone + depth * speck, 0.0F, 1.0F);
          },
          plane, specks);
    }
  }

  float dot_period() {
    const float kind = random_.uniform();
    return kind < 0.1F    ? random_.scale(1.4F, 2.3F)
           : kind < 0.86F ? random_.scale(2.3F, 9)
                          : random_.scale(9, 26);
  }

  // A picture that was printed at this period has little detail that is finer.
  Image picture_for(float period) {
    const float kind = random_.uniform();
    if (kind < 0.25F) return artwork_.flats(side_, random_);
    if (kind < 0.37F) return artwork_.scene(side_, 3 * period, random_);
    if (kind < 0.42F)
      return artwork_.thing(side_, std::max(1.0F, period * random_.scale(0.3F, 0.9F)), random_);
    const float zoom = random_.chance(0.45F) && period < 8
                           ? 1
                           : std::max(1.0F, period * random_.scale(0.2F, 0.9F));
    return artwork_.photo(side_, zoom, random_);
  }

  // White lines and type on solid ink.
  void reverse_out() {
    const Plane area = shape();
    leave_blank(area);
    overprint(area.copy(), true);
    for (int count = random_.between(1, 3); count > 0; --count) {
      const float kind = random_.uniform();
      overprint_white(within(
          kind < 0.55F
              ? Artwork::strokes(side_, random_)
              : within(kind < 0.75F ? artwork_.hatching(side_, random_) : lettering(), shape()),
          area));
    }
  }

  // With a blank margin, unless it fills the page.
  void add_grid(const Plane& area) {
    if (!page_.bitonal && random_.chance(0.22F))
      return paste_plain(coloured_grid(artwork_, side_, random_), area);
    leave_blank(transform(
        Context(), [](float near) { return std::clamp(40 * near - 1, 0.0F, 1.0F); },
        gaussian_blur(area, random_.scale(1, 10), Context())));
    const bool reversed = random_.chance(0.12F);
    const Colour pale = some_colour(0.1F, 0.6F, 0.3F, random_);
    Plane ink = symbol_grid(side_, random_);
    if (reversed)
      transform_into(
          ink, Context(), [](float share) { return 1 - share; }, ink);
    // A form is printed pale, or in a colour.
    if (!page_.bitonal && random_.chance(0.3F)) {
      for (Image* image : {&page_.light.scan, &page_.light.truth})
        lay(pale, within(ink.copy(), area), *image);
      return;
    }
    overprint(within(std::move(ink), area), random_.chance(0.85F));
  }

  void chart() {
    page_.bitonal = random_.chance(0.15F);
    page_.drawn = random_.chance(0.3F);
    const bool photographed = !page_.bitonal && random_.chance(0.2F),
               ruled = !photographed && random_.chance(0.35F);
    if (photographed) plain(artwork_.photo(side_, random_.scale(1, 3), random_));
    if (ruled) overprint(ruling(side_, random_), random_.chance(0.5F));
    if (!photographed && random_.chance(0.5F))
      overprint(within(lettering(), random_.chance(0.5F) ? all() : shape()), true);
    if (ruled && random_.chance(0.5F)) overprint(Artwork::strokes(side_, random_), false);
    for (int count = random_.between(ruled ? -1 : 1, 3); count > 0; --count)
      add_grid(random_.chance(0.15F) ? all() : shape());
    if (!photographed) put_on_paper();
  }

  void add_line_art(float chance) {
    if (random_.chance(chance)) reverse_out();
    if (random_.chance(0.15F)) add_grid(shape());
    if (random_.chance(chance)) overprint(within(artwork_.hatching(side_, random_), shape()), true);
    if (random_.chance(chance)) overprint(Artwork::strokes(side_, random_), false);
    if (random_.chance(chance / 2)) {
      const Plane area = shape();
      leave_blank(area);
      overprint(within(Artwork::stipple(side_, random_), area), true);
    }
  }

  void leave_blank(const Plane& area) {
    Image white(side_, side_, 3);
    for (Plane& plane : white) plane.fill(1);
    paste_plain(std::move(white), area);
  }

  void plain_photo() {
    plain(random_.chance(0.1F) ? artwork_.flats(side_, random_)
          : random_.chance(0.45F)
              ? artwork_.thing(side_, random_.scale(0.6F, 3), random_)
              : artwork_.photo(side_, random_.chance(0.6F) ? 1 : random_.scale(1, 3), random_));
    page_.drawn = random_.chance(0.4F);
    if (random_.chance(0.15F)) overprint(within(lettering(), shape()), false);
  }

  // Of a headline.
  Plane large_type() {
    const float zoom = random_.scale(2, 7), rough = random_.scale(0.02F, 0.2F);
    return transform(
        Context(),
        [=](float share, float speck) {
          return std::clamp(0.5F + zoom * (share * (1 + rough * speck) - 0.45F), 0.0F, 1.0F);
        },
        resample(lettering(), side_, side_, 1 / zoom, Kernel::kCubic, Context()),
        grain_noise(side_, random_.uniform(0, 1), random_));
  }

  // Of a gutter, or past the sheet's edge. A threshold turns its rim into grit.
  void cast_shadow() {
    const Plane shadow = gaussian_blur(within(shape(), shape()), random_.scale(2, 30), Context());
    for (Image* image : {&page_.light.scan, &page_.light.truth}) lay(Colour{}, shadow, *image);
  }

  // The ground is plain, or has faint shapes.
  Image lettered(const Plane& ink, bool light_on_dark) {
    Image shown = artwork_.flats(side_, random_);
    const Colour dark = some_colour(0, 0.25F, random_.scale(0.003F, 0.1F), random_),
                 light = some_colour(0.6F, 1.05F, random_.scale(0.003F, 0.15F), random_);
    lay(light_on_dark ? dark : light,
        Plane(side_, side_, random_.chance(0.8F) ? 1 : random_.uniform(0.7F, 1)), shown);
    lay(light_on_dark ? light : dark, ink, shown);
    return shown;
  }

  void screenshot() {
    page_.drawn = random_.chance(0.9F);
    for (int count = random_.between(1, 2), i = 0; i < count; ++i)
      paste_plain(lettered(artwork_.sharp_type(side_, random_), random_.chance(0.6F)),
                  i == 0 ? all() : shape());
    if (random_.chance(0.2F)) paste_plain(picture_for(0), shape());
  }

  void plain_page() {
    page_.bitonal = random_.chance(0.4F);
    page_.drawn = random_.chance(0.12F);
    if (!page_.bitonal && random_.chance(0.2F)) plain(artwork_.flats(side_, random_));
    const bool engraved = random_.chance(0.3F);
    overprint(engraved                ? artwork_.hatching(side_, random_)
              : random_.chance(0.25F) ? large_type()
                                      : lettering(),
              random_.chance(0.85F));
    if (!engraved && !page_.bitonal && random_.chance(0.2F)) plain(lettered(lettering(), true));
    for (int count = engraved ? random_.between(0, 3) : 0; count > 0; --count) {
      const Plane area = shape();
      overprint_white(area);
      overprint(
          within(random_.chance(0.7F) ? artwork_.hatching(side_, random_) : lettering(), area),
          true);
    }
    if (!page_.bitonal && random_.chance(0.15F)) paste_plain(picture_for(0), shape());
    add_line_art(0.2F);
    if (random_.chance(page_.bitonal ? 0.5F : 0.15F)) cast_shadow();
    put_on_paper();
  }

  void overprint_white(const Plane& area) {
    for (Image* image : {&page_.light.scan, &page_.light.truth}) lay(Colour{1, 1, 1}, area, *image);
    lay(Plane(side_, side_, 0), area, page_.ink);
  }

  void printed_page() {
    page_.dots = true;
    page_.bitonal = random_.chance(0.28F);
    const bool whole = random_.chance(0.45F);
    if (!whole && random_.chance(0.75F)) overprint(lettering(), true);
    if (!whole && !page_.bitonal && random_.chance(0.15F)) paste_plain(picture_for(0), shape());
    float period =
        page_.bitonal && random_.chance(0.65F) ? random_.scale(1.7F, 3.5F) : dot_period();
    for (int count = whole ? 1 : random_.between(1, 2); count > 0; --count) {
      const Plane area = whole ? all() : shape();
      Printed print = in_dots(picture_for(period), period, area, random_);
      if (page_.bitonal) mottle(print.scan);
      if (period < 8 && random_.chance(0.33F))
        add_moire(print, std::min(22.0F, period * random_.scale(1.8F, 7)), random_);
      if (period < 6 && random_.chance(0.22F)) {
        const float finish = period * random_.scale(1.5F, 4);
        add_overlay(print.scan, finish, finish < kWidestFineBands && random_.chance(0.3F), random_);
        paste(print, area, period);
      } else {
        paste_dots(print, area, period);
      }
      if (random_.chance(0.5F))
        overprint(within(lettering(), random_.chance(0.5F) ? area.copy() : within(shape(), area)),
                  false);
      if (random_.chance(0.3F)) period *= random_.scale(0.7F, 1.4F);
    }
    add_line_art(0.12F);
    put_on_paper();
  }

  // Lines that a reduced page shows thinner than a pixel.
  Plane hairlines() {
    Plane ink = Artwork::hairlines(side_, random_);
    transform_into(
        ink, Context(), [depth = random_.uniform(0.5F, 1)](float share) { return depth * share; },
        ink);
    return ink;
  }

  // Tints with little or nothing else, as a program or a very clean scan gives them.
  void swatches() {
    page_.dots = true;
    page_.drawn = random_.chance(0.7F);
    const float period = dot_period(), colourful = random_.chance(0.6F) ? 0 : 0.2F;
    Image tones(side_, side_, 3);
    for (Plane& plane : tones) plane.fill(0);
    for (int count = random_.between(1, 4), i = 0; i < count; ++i)
      lay(some_colour(0.15F, 0.97F, colourful, random_), i == 0 ? all() : shape(), tones);
    if (random_.chance(0.3F)) tones = picture_for(period);
    const Plane area = random_.chance(0.65F) ? all() : shape();
    paste_dots(in_dots(tones, period, area, random_), area, period);
    put_on_paper();
  }

  Printed screentone(const Image& tones, float period, const Plane& area) {
    const float kind = period < 6 ? random_.uniform() : 1;
    page_.sandy = page_.sandy || kind < 0.2F;
    if (kind < 0.2F) return sand_tone(tones, random_);
    if (kind < 0.3F) return ruled_tone(tones, random_);
    Image shading = tones.copy();
    const bool rough = kind < 0.42F;
    if (rough) spatter(shading);
    Printed print = page_.drawn && random_.chance(0.6F) ? dither(shading, period, random_)
                                                        : in_dots(shading, period, area, random_);
    if (rough) print.truth = gaussian_blur(print.truth, 3, Context());
    return print;
  }

  // Flat tones between black lines.
  void comic() {
    page_.dots = true;
    page_.drawn = random_.chance(0.5F);
    page_.bitonal = random_.chance(0.45F);
    const float usual = random_.scale(2.0F, random_.chance(0.45F) ? 3.5F : 13);
    if (random_.chance(0.5F)) overprint(lettering(), true);
    for (int count = random_.between(1, 4); count > 0; --count) {
      const Plane area = random_.chance(0.2F) ? all() : shape();
      const float period = usual * random_.scale(0.8F, 1.4F);
      const Image tones = artwork_.flats(side_, random_);
      paste_dots(screentone(tones, period, area), area, period);
      if (random_.chance(0.3F)) overprint(within(hairlines(), shape()), true);
      if (random_.chance(0.6F)) overprint(within(Artwork::contours(tones, random_), area), true);
      if (random_.chance(0.7F)) overprint(Artwork::contours(Image(area.copy()), random_), true);
    }
    if (random_.chance(0.5F)) overprint(within(lettering(), shape()), true);
    if (random_.chance(0.3F)) {
      const Plane area = shape();
      leave_blank(area);
      overprint(
          within(random_.chance(0.5F) ? artwork_.hatching(side_, random_) : lettering(), area),
          true);
    }
    for (int count = random_.between(1, 3); count > 0; --count)
      overprint(Artwork::strokes(side_, random_), true);
    if (random_.chance(0.35F)) overprint_white(Artwork::strokes(side_, random_));
    if (random_.chance(0.2F)) overprint(within(shape(), shape()), true);
    add_line_art(0.35F);
    put_on_paper();
  }

  // From afar, its pixels are a faint mesh that aliases, amid the camera's noise.
  void far_monitor() {
    Printed print = display(artwork_.photo(side_, random_.scale(1, 3), random_),
                            random_.scale(1.2F, 4), 0.3F, random_);
    const float noise = random_.scale(0.02F, 0.15F);
    const Plane grain = grain_noise(side_, random_.uniform(0, 0.6F), random_);
    for (Plane& plane : print.scan)
      transform_into(
          plane, Context(), [=](float light, float speck) { return light * (1 + noise * speck); },
          plane, grain);
    flicker(print, 0.6F);
    paste(print, all(), 2);
  }

  void flicker(Printed& print, float chance) {
    if (random_.chance(chance / 2))
      add_overlay(print.scan, random_.scale(4, kWidestFineBands), true, random_);
  }

  void monitor() {
    page_.dots = page_.displayed = true;
    if (random_.chance(0.5F)) return far_monitor();
    Image shown =
        random_.chance(0.3F) ? artwork_.photo(side_, 1, random_) : artwork_.flats(side_, random_);
    if (random_.chance(0.65F)) {
      const bool dark = random_.chance(0.5F);
      if (random_.chance(0.6F))
        lay(some_colour(dark ? 0.05F : 0.7F, dark ? 0.4F : 1, 0.12F, random_), all(), shown);
      const Plane small = lettering();
      lay(some_colour(dark ? 0.8F : 0, dark ? 1 : 0.2F, 0.1F, random_), small, shown);
    }
    const bool whole = random_.chance(0.75F);
    if (!whole) plain(artwork_.photo(side_, random_.scale(1, 3), random_));
    const float period = random_.scale(1.6F, 14);
    Printed print = display(shown, period, 0.1F, random_);
    flicker(print, 0.2F);
    paste(print, whole ? all() : shape(), period);
  }

  void textured_photo() {
    const bool bands = random_.chance(0.15F), whole = random_.chance(0.7F);
    const float period = bands                  ? random_.scale(3, kWidestFineBands)
                         : random_.chance(0.8F) ? random_.scale(3, 18)
                                                : random_.scale(14, 36);
    const float kind = random_.uniform();
    Image picture =
        kind < 0.08F ? artwork_.scene(side_, 2 * period, random_)
        : kind < 0.13F
            ? artwork_.flats(side_, random_)
            : artwork_.photo(side_, random_.chance(0.75F) ? 1 : random_.scale(1, 3), random_);
    if (random_.chance(0.14F)) {
      // A page of type, perhaps around a part of the picture.
      Image page = picture.copy();
      lay(some_colour(0.7F, 0.97F, 0.02F, random_), all(), page);
      lay(some_colour(0, 0.25F, 0.02F, random_), lettering(), page);
      lay(picture, shape(), page);
      picture = std::move(page);
    } else if (random_.chance(0.1F))
      lay(some_colour(0, 1, 0.1F, random_), within(lettering(), shape()), picture);
    page_.drawn = random_.chance(0.3F);
    paste(overlay(picture, period, bands, random_), all(), period);
    // The print ends, or something lies on it.
    for (int count = whole ? 0 : random_.between(1, 2); count > 0; --count) {
      Image other = random_.chance(0.7F) ? artwork_.flats(side_, random_) : picture.copy();
      paste_plain(std::move(other), shape());
    }
  }

  const Artwork& artwork_;
  int side_;
  Random& random_;
  Page page_;
  int screens_ = 0;
};

}  // namespace

Scan make_scan(const Artwork& artwork, int side, bool with_pattern, Random& random) {
  return scan_page(Compositor(artwork, side, random).compose(with_pattern), random);
}

}  // namespace strata::train
