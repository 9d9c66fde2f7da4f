// What a preview of a 24-megapixel picture costs after a setting changes, as a share of the full
// render, and how near to that render it is.
//   preview PHOTO
#include <iostream>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "tests/bench/stopwatch.h"
#include "tools/lab/image_file.h"
#include "tools/lab/metrics.h"

namespace strata {
namespace {

// `changed` is the setting that costs the filter most of those that are in plain view.
void measure(const Image& image, const char* name, const char* changed, double value) {
  static ThreadPool pool;
  const Context context(pool);
  const Rect window{2700, 1700, 680, 460};
  const Filter& filter = *filters::find(name);
  const ImagePicture picture(image);
  const Settings before(filter);
  Settings settings(filter);
  settings.set(changed, value);

  Result whole, part;
  const double full = seconds_of([&] { whole = apply(picture, settings, context); });
  std::unique_ptr<Survey> survey;
  const double surveying = seconds_of([&] {
    if (filter.survey != nullptr) survey = filter.survey(picture, settings, context);
  });
  const double running = seconds_of([&] {
    part = filter.run({picture, window, settings, survey.get()}, context);
  });
  const double preview = running + (settings.same_through(Stage::kSurvey, before) ? 0 : surveying);

  const auto shown = [&window](const Result& result) {
    return crop(result.levels.empty() ? result.maps.begin()->second : result.levels.back(),
                window.within(result.area));
  };
  std::cout << format("%-20s full %5.1f s, first preview %.2f s, new %s 1/%.0f of full, %.0f dB",
                      name, full, surveying + running, changed, full / preview,
                      lab::psnr(shown(part), shown(whole)))
            << std::endl;
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) try {
  using strata::measure;
  if (argc != 2) throw std::invalid_argument("usage: preview PHOTO");
  strata::set_data_folder(STRATA_SOURCE);
  const strata::Image image = strata::crop(strata::lab::read_image(argv[1]), {0, 0, 6000, 4000});
  for (const char* name : {"patch-shift", "adaptive-bilateral", "line-shift", "phase-wls", "split"})
    measure(image, name, "size", 7);
  measure(image, "orientation", "bands", 1);
  measure(image, "bands", "bands", 2);
  measure(image, "stratum", "above", 1.4);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
