// Trains the network of Split Texture on generated examples and BSDS500's train split.
//   train-network BSDS500_FOLDER MODEL [STEPS] [SEED]
// The result does not depend on the number of threads.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <utility>

#include "tools/train/backpropagation.h"
#include "tools/train/optimiser.h"

namespace strata::train {
namespace {

constexpr int kSide = 128;
constexpr int kBatch = 8;
constexpr int kReportEvery = 250;

// A short warm-up, a plateau, and a long linear descent.
float rate_at(int step, int steps) {
  return std::min({1.0F, (step + 1) / 100.0F, (steps - step) / (0.75F * steps)});
}

void train(const std::string& folder, const std::string& model, int steps, uint64_t seed) {
  ThreadPool pool;
  const Context context(pool);
  const std::vector<Photo> photos = read_bsds(folder, "train");
  const ExampleMaker maker(photos, seed, context);

  lab::Random random(seed);
  Network network;
  randomise(network, random);
  Optimiser optimiser;
  std::vector<Backpropagation> workers(context.threads());
  std::vector<Network> gradients(kBatch);
  std::vector<double> decibels(kBatch);
  for (int step = 0; step < steps; ++step) {
    const std::vector<Layer> transposed = transposed_layers(network);
    context.for_each(kBatch, [&](int index, int worker) {
      const Example example = maker.make(kSide, (seed << 32) + step * kBatch + index);
      const auto errors = workers[worker].run(network, transposed, example, gradients[index]);
      decibels[index] -= 10 * std::log10(errors.squared + 1e-5);
    });
    optimiser.step(network, gradients, rate_at(step, steps), context);

    if ((step + 1) % kReportEvery != 0 && step + 1 != steps) continue;
    double total = 0;
    for (double& sum : decibels) total += std::exchange(sum, 0);
    std::cout << "step " << step + 1 << ": " << total / kBatch / (step % kReportEvery + 1)
              << " dB on the examples" << std::endl;
    std::ofstream(model, std::ios::binary) << network.serialise();
  }
}

}  // namespace
}  // namespace strata::train

int main(int argc, char** argv) try {
  if (argc < 3)
    throw std::invalid_argument("usage: train-network BSDS500_FOLDER MODEL [STEPS] [SEED]");
  strata::train::train(argv[1], argv[2], argc > 3 ? std::stoi(argv[3]) : 32000,
                       argc > 4 ? std::stoull(argv[4]) : 1);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
