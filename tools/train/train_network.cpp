// Trains one of the two networks of Split Texture; docs/models.md has the whole recipe.
//   train-network finder|refiner BSDS500 PHOTOS GATHERED FOLDER [STEPS]
//   train-network examples BSDS500 PHOTOS GATHERED FOLDER
// The model goes to FOLDER/models, and a checkpoint to FOLDER. The same command carries on from it.
// The refiner needs the finder there. "examples" writes some to look at.
// The result depends neither on the number of threads nor on where a run was stopped.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <numeric>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/legacy/automatic.h"
#include "tools/lab/image_file.h"
#include "tools/train/optimiser.h"
#include "tools/train/pupils.h"

namespace strata::train {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kSeed = 1;
constexpr int kBatch = 6;
constexpr int kCheckpointEvery = 250;

struct Course {
  const Design& design;
  int side;
  int steps;
  float rate;  // At the plateau, as a share of the optimiser's step.
};
constexpr Course kFinderCourse{kFinder, 160, 26000, 0.5F};
constexpr Course kRefinerCourse{kRefiner, 224, 6000, 1};

// A short warm-up, a plateau, and a long linear descent.
float rate_at(int step, int steps) {
  return std::min({1.0F, (step + 1) / 100.0F, (steps - step) / (0.85F * steps)});
}

// The finder starts from the network of strata:adjust, which lacks only a few of its layers.
// Those start out adding next to nothing.
Network first_weights(const Design& design) {
  Network network(design);
  lab::Random random(kSeed);
  randomise(network, random);
  if (&design != &kFinder) return network;
  set_data_folder(STRATA_SOURCE);
  auto known = Network::installed<legacy::kFirstNetwork>().layers().begin();
  for (Layer& layer : network.layers()) {
    if (layer.shape == known->shape && layer.inputs == known->inputs) {
      layer.weights = known->weights;
      layer.bias = known++->bias;
    } else {
      for (float& weight : layer.weights) weight *= 0.02F;
    }
  }
  return network;
}

void train(const Course& course, int steps, const ExampleMaker& maker, const fs::path& folder,
           const Context& context) {
  const bool refines = &course.design == &kRefiner;
  Network network = first_weights(course.design);
  set_data_folder(folder);
  const Network* finder = refines ? &Network::installed<kFinder>() : nullptr;
  const fs::path checkpoint =
      (folder / course.design.model.file_name).replace_extension("checkpoint");
  Optimiser optimiser(course.design);
  if (optimiser.load(network, checkpoint))
    std::cout << "from step " << optimiser.steps() << std::endl;

  std::vector<Pupil> pupils(context.threads());
  std::vector gradients(kBatch, Network(course.design));
  std::vector<double> decibels(kBatch);
  for (int step = optimiser.steps(); step < steps; ++step) {
    const std::vector<Layer> transposed = transposed_layers(network);
    context.for_each(kBatch, [&](int index, int worker) {
      const Example example =
          maker.make(course.side, refines, ((kSeed + refines) << 32) + step * kBatch + index);
      Pupil& pupil = pupils[worker];
      const double squared =
          refines ? pupil.learn_to_refine(network, transposed, *finder, example, gradients[index])
                  : pupil.learn_to_find(network, transposed, example, gradients[index]);
      decibels[index] -= 10 * std::log10(squared + 1e-5);
    });
    optimiser.step(network, gradients, course.rate * rate_at(step, steps), context);

    if ((step + 1) % kCheckpointEvery != 0 && step + 1 != steps) continue;
    std::cout << format("step %d of %d: %.2f dB on the examples", step + 1, steps,
                        std::accumulate(decibels.begin(), decibels.end(), 0.0) / kBatch /
                            (step % kCheckpointEvery + 1))
              << std::endl;
    std::ranges::fill(decibels, 0);
    std::ofstream(folder / "models" / course.design.model.file_name, std::ios::binary)
        << network.serialise();
    optimiser.save(network, checkpoint);
  }
}

void write_examples(const ExampleMaker& maker, const fs::path& folder) {
  for (int i = 0; i < 60; ++i) {
    const Example example = maker.make(kFinderCourse.side, false, i);
    lab::write_image(example.picture, folder / format("%02d-a-picture.png", i));
    lab::write_image(example.structure, folder / format("%02d-b-structure.png", i));
  }
}

void run(const std::vector<std::string>& words) {
  const std::string job = words.size() < 6 ? "" : words[1];
  if (job != "finder" && job != "refiner" && job != "examples") {
    throw std::invalid_argument(
        "usage: train-network finder|refiner|examples BSDS500 PHOTOS GATHERED FOLDER [STEPS]");
  }
  const fs::path folder = words[5];
  fs::create_directories(folder / "models");
  ThreadPool pool;
  const Context context(pool);
  const ExampleMaker maker(
      {words[2], words[3], words[4], STRATA_SOURCE "/tools/train/subjects.txt"}, kSeed, context);
  if (job == "examples") return write_examples(maker, folder);
  const Course& course = job == "finder" ? kFinderCourse : kRefinerCourse;
  train(course, words.size() > 6 ? std::stoi(words[6]) : course.steps, maker, folder, context);
}

}  // namespace
}  // namespace strata::train

int main(int argc, char** argv) try {
  strata::train::run({argv, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
