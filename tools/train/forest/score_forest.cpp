// A forest's ODS F-measure on BSDS500's val split, beside a plain gradient's.
//   score-forest BSDS500_FOLDER MODEL
#include <cmath>
#include <fstream>
#include <iostream>
#include <sstream>

#include "common/base/text.h"
#include "common/edges/detector.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/luv.h"
#include "tools/lab/patterns.h"
#include "tools/train/forest/edge_score.h"

namespace strata::train {
namespace {

// The colour gradient at σ 2, scaled so that its best threshold lies among those tried.
Plane gradient(const Image& image) {
  const Image luv = gaussian_blur(to_luv(image, Context()), 2, Context());
  return lab::draw(image.width(), image.height(), [&](int x, int y) {
    float squared = 0;
    for (const Plane& plane : luv) {
      const float dx = plane.mirrored(x + 1, y) - plane.mirrored(x - 1, y);
      const float dy = plane.mirrored(x, y + 1) - plane.mirrored(x, y - 1);
      squared += dx * dx + dy * dy;
    }
    return 3 * std::sqrt(squared);
  });
}

void score(const std::string& folder, const std::string& model) {
  std::ostringstream bytes;
  bytes << std::ifstream(model, std::ios::binary).rdbuf();
  const Forest forest = Forest::parse(bytes.str());
  const std::vector<Photo> photos = read_bsds(folder, "val");
  ThreadPool pool;
  const auto report = [&](const char* name, const std::function<Plane(const Image&)>& detect) {
    const EdgeScore s = score_edges(photos, detect, Context(pool));
    std::cout << format("%-8s ODS %.3f at threshold %.2f (precision %.3f, recall %.3f)\n", name,
                        s.f_measure, s.threshold, s.precision, s.recall)
              << std::flush;
  };
  report("forest", [&](const Image& image) { return detect_edges(forest, image, Context()); });
  report("gradient", gradient);
}

}  // namespace
}  // namespace strata::train

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: score-forest BSDS500_FOLDER MODEL");
  strata::train::score(argv[1], argv[2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
