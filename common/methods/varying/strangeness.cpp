#include "common/methods/varying/strangeness.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <vector>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/flow.h"

namespace strata {
namespace {

// What describes a place: the texture's amplitude in four octaves and in colour, its direction, and
// the picture's tone and hue.
enum Trait { kOctave = 0, kColourful = 4, kLevel, kSlant, kTone, kWarm, kGreen, kTraits };
constexpr int kColours = kTraits - kTone;
using Traits = Eigen::Matrix<float, kTraits, 1>;
// The traits may change smoothly across the picture, and with the scale.
using Basis = Eigen::Matrix<float, 7, 1>;

// The window is about a third of the largest element, which lasts until t = hr/2.
constexpr float kWindowPerTimeOverContrast = 0.22F;
constexpr float kLeastWindowPixels = 1.5F;
constexpr float kLeastWindowsAcross = 40;
// Amplitudes below this are noise, and all alike.
constexpr float kNoiseAmplitude = 0.002F;
// The logarithm of the contrast may differ by so much, and by the second where the tone follows it,
// as in a shadow.
constexpr float kContrastLeeway = 0.15F;
constexpr float kShadowLeeway = 0.35F;
// So that a perfectly even texture does not make the least difference strange.
constexpr std::array<float, kTraits> kLeastSpreads{0.05F, 0.05F, 0.05F, 0.05F, 0.05F,
                                                   0.14F, 0.14F, 0.1F,  0.02F, 0.015F};
// Past this squared distance, a place stops shaping the model.
constexpr float kOutlying = 10;
constexpr float kNeighbourSamples = 1.5F;
constexpr float kUntrustedWeight = 0.1F;
constexpr int kRounds = 4;
// The model then follows the texture locally, by a σ that goes so often across the picture. With a
// smaller one it creeps into the things.
constexpr int kDriftRounds = 6;
constexpr float kDriftsAcross = 25;
constexpr float kLeastDriftWeight = 0.05F;
constexpr double kMostSamples = 12000;
// The usual squared distance of the texture's own traits. Only what is over it lets tone and hue
// count, for one texture may lie on many colours.
constexpr float kUsualDistance = 4;
// Within this squared distance of the texture's colour, its own traits count only so much. Paving
// seen at a slant looks quite unlike itself seen from the front.
constexpr float kOtherColourDistance = 4;
constexpr float kSameColourShare = 0.2F;

Image opponent(const Image& image, const Context& context) {
  Image out(image.width(), image.height(), 3);
  const int channels = image.channels();
  for (int c = 0; c < 3; ++c) {
    transform_into(
        out[c], context, [c](float r, float g, float b) { return to_opponent(r, g, b)[c]; },
        image[0], image[1 % channels], image[2 % channels]);
  }
  return out;
}

// What the traits are made of once it is blurred. One more plane has the gradient's length.
Image raw_traits(const Image& picture, const Image& texture, const Context& context) {
  Image raw(0, 0, kTraits + 1);
  const auto halved = [&](const Plane& plane) {
    return reduce(plane, 2, context, Kernel::kLinear);
  };
  const auto apart = [](float a, float b) { return std::abs(a - b); };
  const Image own = opponent(texture, context);
  const Plane& grey = own[0];
  Plane finer = grey.copy();
  for (int octave = 0; octave < kColourful - 1; ++octave) {
    Plane coarser = gaussian_blur(grey, 1 << octave, context);
    raw[kOctave + octave] = halved(transform(context, apart, finer, coarser));
    finer = std::move(coarser);
  }
  raw[kColourful - 1] = halved(transform(
      context, [](float value) { return std::abs(value); }, finer));
  constexpr float kTintPixels = 6;
  raw[kColourful] = halved(transform(
      context,
      [](float a, float a0, float b, float b0) {
        return std::sqrt((a - a0) * (a - a0) + (b - b0) * (b - b0));
      },
      own[1], gaussian_blur(own[1], kTintPixels, context), own[2],
      gaussian_blur(own[2], kTintPixels, context)));

  Image tensor(grey.width(), grey.height(), 3);
  context.for_rows(grey.width(), grey.height(), [&](int y) {
    for (int x = 0; x < grey.width(); ++x) {
      const float dx = (grey.mirrored(x + 1, y) - grey.mirrored(x - 1, y)) / 2;
      const float dy = (grey.mirrored(x, y + 1) - grey.mirrored(x, y - 1)) / 2;
      const float length = std::sqrt(dx * dx + dy * dy + 1e-8F);
      tensor[0].at(x, y) = (dx * dx - dy * dy) / length;
      tensor[1].at(x, y) = 2 * dx * dy / length;
      tensor[2].at(x, y) = length;
    }
  });
  raw[kLevel] = halved(tensor[0]);
  raw[kSlant] = halved(tensor[1]);
  raw[kTraits] = halved(tensor[2]);
  Image colours = opponent(reduce(picture, 2, context, Kernel::kLinear), context);
  for (int c = 0; c < 3; ++c) raw[kTone + c] = std::move(colours[c]);
  return raw;
}

Traits traits_at(const Image& raw, int x, int y) {
  constexpr float kDarkTone = 0.1F;
  Traits traits;
  for (int i = 0; i <= kColourful; ++i) traits[i] = std::log(raw[i].at(x, y) + kNoiseAmplitude);
  for (const int i : {kLevel, kSlant})
    traits[i] = raw[i].at(x, y) / (raw[kTraits].at(x, y) + 1.5F * kNoiseAmplitude);
  const float tone = std::abs(raw[kTone].at(x, y)) + kDarkTone;
  traits[kTone] = std::log(tone);
  for (const int i : {kWarm, kGreen}) traits[i] = raw[i].at(x, y) / tone;
  return traits;
}

// A grid of places, and smooth functions fitted to their values.
class Samples {
 public:
  struct Place {
    int x, y;
    Basis basis;
    float trust;
    float weight;
  };

  Samples(const Plane& roof, const Plane& trust)
      : stride(1 + static_cast<int>(
                       std::sqrt(static_cast<double>(roof.bounds().area()) / kMostSamples))),
        grid{0, 0, divide_up(roof.width(), stride), divide_up(roof.height(), stride)},
        roof_(roof),
        middle_(roof.at(roof.width() / 2, roof.height() / 2)) {
    for (int y = 0; y < roof.height(); y += stride) {
      for (int x = 0; x < roof.width(); x += stride) {
        const float weight = trust.at(x, y) * trust.at(x, y) + 1e-6F;
        places.push_back({x, y, basis_at(x, y), weight, weight});
      }
    }
  }

  Basis basis_at(int x, int y) const {
    const float u = (x + 0.5F) / roof_.width() - 0.5F, v = (y + 0.5F) / roof_.height() - 0.5F;
    return (Basis() << 1, u, v, u * u, u * v, v * v, (roof_.at(x, y) - middle_) / 10).finished();
  }

  // `values` has a column for each place. The result takes a basis to the fitted values.
  Eigen::MatrixXf fit(const Eigen::MatrixXf& values) const {
    // Of the weights' sum. It keeps the fit level where there is none of the texture.
    constexpr double kStiffness = 1e-4;
    Eigen::MatrixXd normal =
        Eigen::MatrixXd::Zero(Basis::RowsAtCompileTime, Basis::RowsAtCompileTime);
    Eigen::MatrixXd target = Eigen::MatrixXd::Zero(Basis::RowsAtCompileTime, values.rows());
    for (int i = 0; i < std::ssize(places); ++i) {
      const Basis weighted = places[i].weight * places[i].basis;
      normal += (weighted * places[i].basis.transpose()).cast<double>();
      target += weighted.lazyProduct(values.col(i).transpose()).cast<double>();
    }
    normal.diagonal().tail(normal.rows() - 1).array() += kStiffness * normal(0, 0);
    return normal.llt().solve(target).transpose().cast<float>();
  }

  int stride;
  Rect grid;
  std::vector<Place> places;  // Row by row.

 private:
  const Plane& roof_;
  float middle_;
};

Plane window_for(const Image& raw, const Plane& roof, const Samples& samples,
                 const Context& context) {
  const Plane amplitude = gaussian_blur(transform(
                                            context,
                                            [](float a, float b, float c, float d) {
                                              return std::sqrt(2 * (a * a + b * b + c * c) + d * d);
                                            },
                                            raw[0], raw[1], raw[2], raw[3]),
                                        4, context);
  Eigen::MatrixXf logs(1, samples.places.size());
  for (int i = 0; i < logs.cols(); ++i)
    logs(0, i) = std::log(amplitude.at(samples.places[i].x, samples.places[i].y) + kNoiseAmplitude);
  const Basis fitted = samples.fit(logs).transpose();
  const float widest =
      std::max(kLeastWindowPixels,
               std::sqrt(static_cast<float>(roof.bounds().area())) / kLeastWindowsAcross);
  const auto per_step = static_cast<float>(std::log(kTimeRatio));
  const auto first = static_cast<float>(kWindowPerTimeOverContrast * component_time(0));
  Plane window(roof.width(), roof.height());
  context.for_rows(roof.width(), roof.height(), [&](int y) {
    for (int x = 0; x < roof.width(); ++x) {
      const float exponent = per_step * roof.at(x, y) - fitted.dot(samples.basis_at(x, y));
      window.at(x, y) = std::clamp(first * std::exp(exponent), kLeastWindowPixels, widest);
    }
  });
  return window;
}

// The texture's usual traits, and their spread.
class Model {
 public:
  Model(const Image& raw, Samples samples, const Context& context)
      : samples_(std::move(samples)), drift_(samples_.grid.width, samples_.grid.height, kTraits) {
    std::vector<Samples::Place>& places = samples_.places;
    Eigen::MatrixXf all(kTraits, places.size());
    for (int i = 0; i < all.cols(); ++i) all.col(i) = traits_at(raw, places[i].x, places[i].y);
    for (Plane& plane : drift_) plane.fill(0);
    for (int round = 0; round < kRounds + kDriftRounds; ++round) {
      if (round < kRounds) {
        fit_overall(all);
      } else {
        fit_drift(all, context);
      }
      // A place that proves alike joins in, even if its own spectrum was too faint to vote.
      const float untrusted = round == 0 ? 0 : round < kRounds ? kUntrustedWeight : 1;
      Plane distances(samples_.grid.width, samples_.grid.height);
      const auto at = [&](int i) -> float& {
        return distances.at(i % distances.width(), i / distances.width());
      };
      for (int i = 0; i < all.cols(); ++i)
        at(i) =
            std::min(3 * kOutlying,
                     (whitening_ * less_usual(all.col(i), places[i].x, places[i].y)).squaredNorm());
      // Here and there a thing looks like the texture by chance, so its neighbours are asked too.
      distances = gaussian_blur(distances, kNeighbourSamples, context);
      for (int i = 0; i < all.cols(); ++i)
        places[i].weight =
            std::max(places[i].trust, untrusted) / (1 + std::pow(at(i) / kOutlying, 8.0F)) + 1e-9F;
    }
  }

  float distance(const Traits& traits, int x, int y) const {
    const Traits plain = less_usual(traits, x, y), off = whitening_.lazyProduct(plain);
    const float coloured =
        plain.tail<kColours>().cwiseAbs2().cwiseQuotient(colour_variances_).sum();
    const float own =
        off.head<kTone>().squaredNorm() *
        std::lerp(kSameColourShare, 1.0F, std::min(1.0F, coloured / kOtherColourDistance));
    return own +
           std::min(off.tail<kColours>().squaredNorm(), 4 * std::max(0.0F, own - kUsualDistance));
  }

 private:
  using Spread = Eigen::Matrix<float, kTraits, kTraits>;

  static Spread leeway() {
    Traits contrast = Traits::Zero();
    contrast.head<kColourful + 1>().setOnes();
    const Traits shadow = contrast + Traits::Unit(kTone);
    Spread spread = kContrastLeeway * kContrastLeeway * contrast * contrast.transpose() +
                    kShadowLeeway * kShadowLeeway * shadow * shadow.transpose();
    spread.diagonal() += Traits(kLeastSpreads.data()).cwiseAbs2();
    return spread;
  }

  void fit_overall(const Eigen::MatrixXf& all) {
    usual_ = samples_.fit(all);
    Spread spread = Spread::Zero();
    float total = 0;
    for (int i = 0; i < all.cols(); ++i) {
      const Samples::Place& place = samples_.places[i];
      const Traits off = all.col(i) - usual_ * place.basis;
      spread += place.weight * off * off.transpose();
      total += place.weight;
    }
    colour_variances_ =
        (spread.diagonal() / total + Traits(kLeastSpreads.data()).cwiseAbs2()).tail<kColours>();
    whitening_ = Spread(spread / total + leeway()).llt().matrixL().solve(Spread::Identity());
  }

  // Each round follows a gradual change a little farther, and none crosses a sudden one.
  void fit_drift(const Eigen::MatrixXf& all, const Context& context) {
    const Rect grid = samples_.grid;
    Image sums(grid.width, grid.height, kTraits + 1);
    for (int i = 0; i < all.cols(); ++i) {
      const Samples::Place& place = samples_.places[i];
      const Traits off = all.col(i) - usual_ * place.basis;
      for (int c = 0; c <= kTraits; ++c)
        sums[c].at(i % grid.width, i / grid.width) = place.weight * (c < kTraits ? off[c] : 1);
    }
    sums = gaussian_blur(sums, std::sqrt(static_cast<float>(grid.area())) / kDriftsAcross, context);
    for (int c = 0; c < kTraits; ++c) {
      transform_into(
          drift_[c], context,
          [](float sum, float weight) { return sum / (weight + kLeastDriftWeight); }, sums[c],
          sums[kTraits]);
    }
  }

  Traits less_usual(Traits traits, int x, int y) const {
    for (int c = 0; c < kTraits; ++c)
      traits[c] -= drift_[c].at(x / samples_.stride, y / samples_.stride);
    return traits - usual_.lazyProduct(samples_.basis_at(x, y));
  }

  Samples samples_;
  Eigen::Matrix<float, kTraits, Basis::RowsAtCompileTime> usual_;
  Image drift_;  // What the traits have over `usual_`, at each sample.
  Spread whitening_;
  Eigen::Vector3f colour_variances_;
};

}  // namespace

Strangeness measure_strangeness(const Image& picture, const Image& texture, const Plane& roof,
                                const Plane& trust, const Context& context) {
  Image raw = raw_traits(picture, texture, context);
  const Samples samples(roof, trust);
  Strangeness found{Plane(roof.width(), roof.height()), window_for(raw, roof, samples, context)};
  raw = gaussian_blur_by(raw, found.window, context);
  const Model model(raw, samples, context);
  context.for_rows(roof.width(), roof.height(), [&](int y) {
    for (int x = 0; x < roof.width(); ++x)
      found.distance.at(x, y) = model.distance(traits_at(raw, x, y), x, y);
  });
  return found;
}

}  // namespace strata
