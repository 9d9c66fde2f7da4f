// What the dialog's preview of 24 megapixels at 16 bits costs, as a share of the full render, and
// how near to that render it is. The view has 900 × 600 pixels.
//   preview PHOTO [FILTER]
#include <cmath>
#include <iostream>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "plugins/pixels/previewer.h"
#include "plugins/pixels/render.h"
#include "tests/bench/stopwatch.h"
#include "tests/bench/support.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"

namespace strata::host {
namespace {

Source sixteen_bits_of(const Image& image) {
  Pixels pixels(image.bounds(), babl_format("R'G'B' u16"));
  auto* to = reinterpret_cast<uint16_t*>(pixels.data());
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (const Plane& plane : image)
        *to++ = static_cast<uint16_t>(std::lround(65535 * plane.at(x, y)));
    }
  }
  return Source(std::move(pixels));
}

Image planes_of(Pixels frame) {
  const Source source(std::move(frame));
  return source.read(source.bounds(), Context());
}

void measure(const Source& source, const Filter& filter) {
  const Context context = all_cores();
  Settings settings(filter);
  const std::string shown =
      preview_choices(
          settings)[std::holds_alternative<WritesMaps>(filter.writes) || settings.adjusted() ? 0
                                                                                             : 1]
          .id;
  const Sight fitted{source.bounds(), 2, shown}, close{{2700, 1700, 900, 600}, 0, shown};

  Image near_alone, near_in_whole, draft, final;
  const double zoomed = seconds_of(
      [&] { near_alone = planes_of(Previewer(source, nullptr).render(settings, close, context)); });
  Previewer previewer(source, nullptr);
  const double drafted = seconds_of([&] {
    previewer.original(fitted, context);
    if (auto frame = previewer.draft(settings, fitted, context))
      draft = planes_of(std::move(*frame));
  });
  const double full =
      seconds_of([&] { final = planes_of(previewer.render(settings, fitted, context)); });
  near_in_whole = planes_of(previewer.render(settings, close, context));
  std::cout << format("%-20s fitted %4.1f s; at 100%% 1/%.0f of that and %.0f dB", filter.name,
                      full, full / zoomed, lab::psnr(near_alone, near_in_whole));
  if (!draft.empty())
    std::cout << format("; draft %.2f of it and %.1f dB", drafted / full, lab::psnr(draft, final));
  if (settings.has("gain")) {
    settings.set("gain", 2);
    const Sight result{fitted.rect, fitted.octaves, "result"};
    std::cout << format("; new gain %.0f ms",
                        1000 * seconds_of([&] { previewer.draft(settings, result, context); }));
  }
  std::cout << std::endl;
}

}  // namespace
}  // namespace strata::host

int main(int argc, char** argv) try {
  using namespace strata;
  if (argc != 2 && argc != 3) throw std::invalid_argument("usage: preview PHOTO [FILTER]");
  set_data_folder(STRATA_BUILD);
  babl_init();
  const host::Source source =
      host::sixteen_bits_of(crop(lab::read_image(argv[1]), {0, 0, 6000, 4000}));
  for (const Filter* filter : filters::all()) {
    if (argc == 3 ? argv[2] == std::string(filter->name) : layer_parameter(*filter) == nullptr)
      host::measure(source, *filter);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
