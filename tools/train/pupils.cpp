#include "tools/train/pupils.h"

#include <cmath>

#include "common/split/features.h"
#include "tools/train/loss.h"

namespace strata::train {
namespace {

// For both networks, a pixel's texture is gate · detail + gain · from_opponent(output) and a part
// that they cannot change.
template <class Detail, class Gain>
void slope_by_output(const Image& by_texture, const Tensor& output, Detail detail, Gain gain,
                     Tensor& slope) {
  slope.reshape(output.width(), output.height(), output.channels());
  for (int y = 0; y < by_texture.height(); ++y) {
    for (int x = 0; x < by_texture.width(); ++x) {
      const int pixel = y % 2 * 2 + x % 2;
      Colour by{};
      for (int c = 0; c < by_texture.channels(); ++c) by[c] = by_texture[c].at(x, y);
      const Colour by_opponent =
          by_texture.channels() == 1
              ? by
              : Colour{by[0] + by[1] + by[2], (by[0] - by[2]) / 2, (by[0] - 2 * by[1] + by[2]) / 3};
      const Colour own = detail(x, y, pixel);
      float* to = slope.at(x / 2, y / 2);
      float by_gate = 0;
      for (int c = 0; c < 3; ++c) {
        to[3 * pixel + c] = gain(x / 2, y / 2) * by_opponent[c];
        by_gate += by_opponent[c] * own[c];
      }
      const float open = output.at(x / 2, y / 2)[12 + pixel], spread = 1 + open * open;
      to[12 + pixel] = by_gate * 0.5F / (spread * std::sqrt(spread));
    }
  }
}

}  // namespace

const Tensor& Pupil::find(const Network& finder, const Image& picture, float limit, float strength,
                          Image& texture) {
  encode_picture(picture, Plane(picture.width(), picture.height(), limit), strength,
                 finding_.input());
  const Tensor& output = finding_.forward(finder);
  texture = image_like(picture);
  decode_texture(finding_.input(), output, picture.bounds(), picture.bounds(), texture);
  return output;
}

double Pupil::learn_to_find(const Network& finder, const std::vector<Layer>& transposed,
                            const Example& example, Network& gradient) {
  Image texture;
  const Tensor& output = find(finder, example.picture, example.limit, example.strength, texture);
  const Loss loss = loss_of(texture, example);
  const auto detail = [&](int x, int y, int pixel) {
    const float* in = finding_.input().at(x / 2, y / 2) + 3 * pixel;
    return Colour{in[0] / kDetailGain, in[1] / kDetailGain, in[2] / kDetailGain};
  };
  slope_by_output(
      loss.slope, output, detail, [](int, int) { return kOutputGain; }, finding_.slope());
  finding_.backward(finder, transposed, gradient);
  return loss.squared;
}

double Pupil::learn_to_refine(const Network& refiner, const std::vector<Layer>& transposed,
                              const Network& finder, const Example& example, Network& gradient) {
  const Image& picture = example.picture;
  const Image half = halve(picture, Context());
  Image half_texture;
  find(finder, half, example.limit / 2, example.strength, half_texture);
  refinement_.encode(picture, half, half_texture, picture.bounds(), refining_.input());
  const Tensor& output = refining_.forward(refiner);
  Image texture = image_like(picture);
  refinement_.decode(output, picture.bounds(), texture);
  const Loss loss = loss_of(texture, example);
  const Image& dropped = refinement_.detail();
  const auto detail = [&](int x, int y, int /*pixel*/) {
    if (dropped.channels() == 1) return Colour{dropped[0].at(x, y), 0, 0};
    return to_opponent(dropped[0].at(x, y), dropped[1].at(x, y), dropped[2].at(x, y));
  };
  const auto gain = [&](int x, int y) {
    return Refinement::kCorrectionGain * refinement_.amplitude().at(x, y);
  };
  slope_by_output(loss.slope, output, detail, gain, refining_.slope());
  refining_.backward(refiner, transposed, gradient);
  return loss.squared;
}

}  // namespace strata::train
