// Trains line shift's edge forest on BSDS500's train split.
//   train-forest BSDS500_FOLDER MODEL [PATCHES_PER_TREE] [SEED]
// The result does not depend on the number of threads. Each needs 2 KB of memory a patch.
#include <fstream>
#include <iostream>

#include "common/base/text.h"
#include "common/image/context.h"
#include "tools/train/forest/tree_grower.h"

namespace strata::train {
namespace {

void train(const std::string& folder, const std::string& model, int patches, uint64_t seed) {
  const std::vector<Photo> photos = read_bsds(folder, "train");
  std::vector<std::vector<Forest::Decision>> trees(Forest::kTrees);
  ThreadPool pool(std::clamp(static_cast<int>(std::thread::hardware_concurrency()), 1, 4));
  Context(pool).for_each(Forest::kTrees, [&](int index, int /*worker*/) {
    lab::Random random(seed * Forest::kTrees + index);
    const ForestSamples samples(photos, patches, random);
    trees[index] = grow_tree(samples, random);
    std::cout << format("tree %d: %d patches, %zu nodes\n", index, samples.size(),
                        trees[index].size())
              << std::flush;
  });
  if (!(std::ofstream(model, std::ios::binary) << Forest::serialise(trees)).flush()) {
    throw std::runtime_error("cannot write " + model);
  }
}

}  // namespace
}  // namespace strata::train

int main(int argc, char** argv) try {
  if (argc < 3) {
    throw std::invalid_argument(
        "usage: train-forest BSDS500_FOLDER MODEL [PATCHES_PER_TREE] [SEED]");
  }
  strata::train::train(argv[1], argv[2], argc > 3 ? std::stoi(argv[3]) : 700'000,
                       argc > 4 ? std::stoull(argv[4]) : 1);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
