// What a change of the gain, and a 50 px edit, cost a live filter on 12 megapixels, as a share of
// its first render; and by how many codes Live Texture's canvas then differs from an export.
//   live PHOTO [OPERATION]
#include <iostream>

#include "common/base/text.h"
#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "tests/bench/stopwatch.h"
#include "tests/gegl_graph.h"
#include "tools/lab/image_file.h"
#include "tools/lab/patterns.h"

namespace strata {
namespace {

void measure(const char* name, const Image& image, bool local) {
  GeglGraph graph(name, interleaved(image));
  Rect stale;
  const auto note = +[](GeglNode*, const GeglRectangle* rect, Rect* to) {
    *to = {rect->x, rect->y, rect->width, rect->height};
  };
  g_signal_connect(graph.node(), "invalidated", G_CALLBACK(note), &stale);
  const double first = seconds_of([&] { graph.render(image.bounds(), nullptr); });
  double gain = INFINITY;
  double edit = INFINITY;
  for (int round = 0; round < 3; ++round) {
    gegl_node_set(graph.node(), "gain", 2.0 + round, nullptr);
    gain = std::min(gain, seconds_of([&] { graph.render(image.bounds(), nullptr); }));
    if (!local) continue;
    // On a corner of four cells, which is the worst place.
    graph.write(interleaved(lab::textured_shapes(50, 50, 3, round), 1536 - 25, 1536 - 25));
    edit = std::min(edit,
                    seconds_of([&] { graph.render(stale.intersection(image.bounds()), nullptr); }));
  }
  std::cout << format("strata:%-20s first %6.2f s, gain %.3f of that", name, first, gain / first)
            << (local ? format(", edit %.3f", edit / first) : "") << std::endl;
}

void measure_staleness(const Image& image) {
  Image painted = image.copy();
  GeglGraph canvas("texture", interleaved(image));
  host::Pixels shown = interleaved(image), exported = interleaved(image);
  canvas.render(image.bounds(), &shown);
  const Image stroke = lab::textured_shapes(50, 50, 3, 9);
  for (const int at : {500, 1511, 2300}) {
    for (int c = 0; c < 3; ++c) paste(stroke[c].view(), painted[c], at, at);
    canvas.write(interleaved(stroke, at, at));
    canvas.render(image.bounds(), &shown);
  }
  GeglGraph("texture", interleaved(painted)).render(image.bounds(), &exported);
  float most = 0;
  for (const Plane& plane : difference(planes_of(shown, 3), planes_of(exported, 3), Context()))
    most = std::max({most, range_of(plane).max, -range_of(plane).min});
  std::cout << format(
      "After three strokes, Live Texture's canvas is within %.1f codes of an export\n", 255 * most);
}

}  // namespace
}  // namespace strata

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) {
    std::cerr << "usage: live PHOTO [OPERATION]\n";
    return 2;
  }
  strata::start_gegl_with_module();
  const strata::Image image = strata::crop(strata::lab::read_image(argv[1]), {0, 0, 4000, 3000});
  if (argc == 2 || argv[2] == std::string("texture")) strata::measure_staleness(image);
  for (const char* name : {"texture", "patch-shift", "adaptive-bilateral", "line-shift"}) {
    if (argc == 2 || argv[2] == std::string(name)) strata::measure(name, image, true);
  }
  for (const char* name : {"phase-wls", "varying-texture"}) {
    if (argc == 2 || argv[2] == std::string(name)) strata::measure(name, image, false);
  }
}
