// Each kernel's vector operations a second on one thread, as a share of the most that the processor
// can do: multiply-adds that touch no memory.
//   kernels
#include <array>
#include <iostream>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/gaussian.h"
#include "common/methods/smooth/wls.h"
#include "common/methods/spectral/flow.h"
#include "common/methods/split/finding.h"
#include "common/methods/split/refinement.h"
#include "tests/bench/stopwatch.h"
#include "tools/lab/patterns.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/bench/kernels.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// Returns how many floats were multiplied and added.
double multiply_and_add(float factor, float* out) {
  constexpr int kChains = 12, kRounds = 20'000'000;
  std::array<Vec, kChains> sums;
  for (int i = 0; i < kChains; ++i) sums[i] = splat(out[0] + static_cast<float>(i));
  for (int round = 0; round < kRounds; ++round) {
    for (Vec& sum : sums) sum = hn::MulAdd(sum, splat(factor), splat(factor));
  }
  for (const Vec& sum : sums) out[0] += sum_of_lanes(sum);
  return 1.0 * kChains * kRounds * lanes();
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(multiply_and_add);

namespace {

// `work` returns its operations. The best of five counts.
double rate_of(const std::function<double()>& work) {
  double best = 0;
  for (int round = 0; round < 5; ++round) {
    double operations = 0;
    const double seconds = seconds_of([&] { operations = work(); });
    best = std::max(best, operations / seconds);
  }
  return best;
}

// Only the products count; Winograd's method has 36 for 16 pixels.
double run_network(const Network& network, int side) {
  std::vector<Tensor> tensors(1);
  tensors[0].reshape(side, side, network.layers()[0].inputs);
  tensors[0].clear();
  network.run(tensors, Context());
  double products = 0, pixels = side * side;
  for (const Layer& layer : network.layers()) {
    pixels *= layer.shape == Shape::kDown ? 0.25 : layer.shape == Shape::kUp ? 4 : 1;
    const double taps = layer.shape == Shape::kUp   ? 1
                        : layer.transformed.empty() ? layer.taps()
                                                    : 2.25;
    products += pixels * taps * layer.inputs * layer.outputs;
  }
  return products;
}

void measure_kernels() {
  constexpr int kSide = 512;
  // Operations for each tap; for each pixel of the blur; and for each value and iteration.
  constexpr double kPixels = kSide * kSide, kBilateralTap = 12, kGaussian = 26, kFlow = 19,
                   kWls = 98;
  const Recycling recycling;
  float sum = 0;
  const double peak = rate_of([&] { return HWY_DYNAMIC_DISPATCH(multiply_and_add)(0.5F, &sum); });
  std::cout << format("peak: %.1f billion a second\n", peak / 1e9);
  const auto report = [peak](const char* name, const std::function<double()>& work) {
    std::cout << format("%-20s %3.0f%%\n", name, 100 * rate_of(work) / peak);
  };
  const Image image = lab::textured_shapes(kSide, kSide, 3, 1);
  const Image padded = crop(image, image.bounds().grown(4));
  Image out = image_like(image);
  report("joint bilateral", [&] {
    BilateralFilter({4, 4, 0.08F})
        .apply(padded.views(), padded.views(), nullptr, image.bounds(), out);
    return kPixels * 81 * kBilateralTap;
  });
  report("finder", [] { return run_network(Network::installed<kFinder>(), 352); });
  report("refiner", [] { return run_network(Network::installed<kRefiner>(), 176); });
  report("flow", [&] {
    Flow flow(image, kNormalTolerance);
    while (flow.index() < 20) flow.advance(Context());
    return 3 * kPixels * flow.iterations() * kFlow;
  });
  report("WLS", [&] {
    Image grey(image[0].copy());
    return kPixels * (solve_wls(Plane(kSide, kSide, 40), grey, Context()) + 1) * kWls;
  });
  report("Gaussian",
         [&] { return gaussian_blur(image, 2, Context()).channels() * kPixels * kGaussian; });
}

}  // namespace
}  // namespace strata

int main() {
  strata::set_data_folder(STRATA_BUILD);
  strata::measure_kernels();
}
#endif
