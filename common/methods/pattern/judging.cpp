#include "common/methods/pattern/judging.h"

#include <cmath>
#include <numeric>

#include "common/image/pin.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata {
namespace {

constexpr int kCell = kJudgedCellPixels;
// Detail is measured in the local amplitude, plus this. It is about an 8-bit picture's rounding.
constexpr float kLeastCellAmplitude = 0.002F;
constexpr float kLeastCellEnergy = kLeastCellAmplitude * kLeastCellAmplitude / 4;
// Logarithms of amplitudes are counted from this.
constexpr float kUsualCellAmplitude = 0.02F;
constexpr float kCellDetailBlurPixels = 2;
constexpr float kFineEnergyBlurCells = 0.6F, kCoarseEnergyBlurCells = 1.2F;
constexpr int kEncodedTilePixels = 256;

// What is averaged over each cell. A tensor is xx, yy and xy of the slopes.
enum CellMoment {
  kForetoldTensor = 0,
  kUnforetoldTensor = 3,
  kDetailSquare = 6,
  kForetoldSquare,
  kFineMoments,
  kCoarseSquare = kFineMoments,
  kColourSquare,
  kCellMoments
};

// Of a row and the one below, which are a pixel wider than the sums.
void add_tensor(const View& plane, int y, Plane& sums, int tensor) {
  const float *row = plane.row(y), *below = plane.row(y + 1);
  wide_loops([&] {
    float* __restrict xx = sums.row(tensor);
    float* __restrict yy = sums.row(tensor + 1);
    float* __restrict xy = sums.row(tensor + 2);
    for (int x = 0, width = sums.width(); x < width; ++x) {
      const float across = row[x + 1] - row[x], down = below[x] - row[x];
      xx[x] += across * across;
      yy[x] += down * down;
      xy[x] += (across + below[x + 1] - below[x]) * (down + below[x + 1] - row[x + 1]) / 4;
    }
  });
}

void add_squares(const float* values, Plane& sums, int moment) {
  wide_loops([&] {
    std::transform(values, values + sums.width(), sums.row(moment), sums.row(moment),
                   [](float value, float sum) { return sum + value * value; });
  });
}

// Writes a tile's detail into `cells` of the input, and its fine moments into those of `moments`.
void measure_cells(const Plane& grey, const Plane& evidence, const Rect& tile, const Rect& cells,
                   Tensor& input, Image& moments) {
  GaussianFilter blur(kCellDetailBlurPixels);
  const Rect wider{tile.x, tile.y, tile.width + 1, tile.height + 1};
  const Plane around = crop(grey, tile.grown(blur.margin())), foretold = crop(evidence, wider);
  Plane rest = crop(grey, wider), detail, sums(tile.width, kFineMoments);
  blur.apply(around.view(), detail);
  transform_into(detail, Context(), std::minus(), rest, detail);
  transform_into(rest, Context(), std::minus(), rest, foretold);
  for (int row = 0; row < cells.height; ++row) {
    sums.fill(0);
    for (int y = kCell * row; y < kCell * (row + 1); ++y) {
      add_tensor(foretold.view(), y, sums, kForetoldTensor);
      add_tensor(rest.view(), y, sums, kUnforetoldTensor);
      add_squares(detail.row(y), sums, kDetailSquare);
      add_squares(foretold.row(y), sums, kForetoldSquare);
      for (int x = 0; x < cells.width; ++x)
        std::copy_n(&detail.at(kCell * x, y), kCell,
                    input.at(cells.x + x, cells.y + row) + y % kCell * kCell);
    }
    for (int moment = 0; moment < kFineMoments; ++moment) {
      for (int x = 0; x < cells.width; ++x) {
        const float* sum = &sums.at(kCell * x, moment);
        moments[moment].at(cells.x + x, cells.y + row) =
            std::reduce(sum, sum + kCell) / (kCell * kCell);
      }
    }
  }
}

// The 2×2 pixels of a coarse plane in a cell.
std::array<float, 4> pixels_in_cell(const Plane& plane, int x, int y) {
  return {plane.at(2 * x, 2 * y), plane.at(2 * x + 1, 2 * y), plane.at(2 * x, 2 * y + 1),
          plane.at(2 * x + 1, 2 * y + 1)};
}

float cell_amplitude(float energy) {
  return std::sqrt(std::max(energy, 0.0F)) + kLeastCellAmplitude;
}
float log_amplitude(float amplitude) { return 0.5F * std::log(amplitude / kUsualCellAmplitude); }

// Each writes its features, and returns the place after them.
float* put_fine(const Image& moments, int x, int y, float* out) {
  const auto moment = [&](int index) { return moments[index].at(x, y); };
  const auto trace = [&](int tensor) {
    return moment(tensor) + moment(tensor + 1) + kLeastCellEnergy;
  };
  const float amplitude = cell_amplitude(moment(kDetailSquare));
  out = std::transform(out, out + kCell * kCell, out,
                       [scale = 0.5F / amplitude](float value) { return scale * value; });
  const float slopes = trace(kForetoldTensor) + trace(kUnforetoldTensor);
  for (const int tensor : {kForetoldTensor, kUnforetoldTensor}) {
    *out++ = 0.7F + 0.5F * std::log(trace(tensor) / slopes);
    *out++ = (moment(tensor) - moment(tensor + 1)) / trace(tensor);
    *out++ = 2 * moment(tensor + 2) / trace(tensor);
  }
  *out++ = std::log(slopes / (amplitude * amplitude));
  *out++ = log_amplitude(amplitude);
  *out++ = log_amplitude(2 * cell_amplitude(moment(kForetoldSquare)));
  return out;
}

// `at` is the cell in the coarse picture, and (x, y) that in the moments.
float* put_coarse(const CoarsePicture& coarse, const Pin& at, const Image& moments, int x, int y,
                  float* out) {
  // These bring a faint, wide wave to about 1.
  constexpr std::array kWideGains{12.0F, 40.0F, 40.0F};
  for (int c = 0; c < 3; ++c) {
    const float amplitude =
        cell_amplitude(moments[c == 0 ? kCoarseSquare : kColourSquare].at(x, y));
    const float mean = coarse.means[0][c].at(at.x, at.y);
    for (const float value : pixels_in_cell(coarse.logs[c], at.x, at.y))
      *out++ = (value - mean) / amplitude;
    *out++ = softly_limited(kWideGains[c] * (mean - coarse.means[1][c].at(at.x, at.y)));
    *out++ = c < 2 ? log_amplitude(amplitude) : coarse.means[0][0].at(at.x, at.y) + 0.7F;
  }
  float square = 0, agreement = 0;
  for (int way = 0; way < 2; ++way) {
    const std::array foretold = pixels_in_cell(coarse.evidence[way], at.x, at.y),
                     slopes = pixels_in_cell(coarse.slopes[way], at.x, at.y);
    square += std::inner_product(foretold.begin(), foretold.end(), foretold.begin(), 0.0F);
    agreement += std::inner_product(foretold.begin(), foretold.end(), slopes.begin(), 0.0F);
    *out++ = std::reduce(foretold.begin(), foretold.end());
  }
  *out++ = 2 * std::sqrt(square);
  *out++ = agreement / std::sqrt(square + 1e-3F);
  return out;
}

}  // namespace

void encode_for_judge(const Plane& grey, const Plane& evidence, const CoarsePicture& coarse,
                      const Rect& seen, Tensor& input, const Context& context) {
  const Context quiet = context.quiet();
  const Rect cells = seen.reduced(3), known = coarse.means[0].bounds();
  const auto coarse_cell = [&](int x, int y) {
    return Pin{mirror(cells.x + x, known.width), mirror(cells.y + y, known.height)};
  };
  input.reshape(cells.width, cells.height, kJudge.inputs);
  Image moments(cells.width, cells.height, kCellMoments);
  for_tiles(seen, kEncodedTilePixels, context, [&](const Rect& tile, int /*worker*/) {
    measure_cells(grey, evidence, tile, tile.within(seen).reduced(3), input, moments);
  });
  quiet.for_rows(kJudge.inputs * cells.width, cells.height, [&](int y) {
    for (int x = 0; x < cells.width; ++x) {
      const Pin at = coarse_cell(x, y);
      std::array<float, 3> squares{};
      for (int c = 0; c < 3; ++c) {
        const float mean = coarse.means[0][c].at(at.x, at.y);
        for (const float value : pixels_in_cell(coarse.logs[c], at.x, at.y))
          squares[c] += (value - mean) * (value - mean);
      }
      moments[kCoarseSquare].at(x, y) = squares[0];
      moments[kColourSquare].at(x, y) = squares[1] + squares[2];
    }
  });
  for (int moment = 0; moment < kCellMoments; ++moment)
    moments[moment] =
        gaussian_blur(moments[moment],
                      moment < kFineMoments ? kFineEnergyBlurCells : kCoarseEnergyBlurCells, quiet);
  quiet.for_rows(kJudge.inputs * cells.width, cells.height, [&](int y) {
    for (int x = 0; x < cells.width; ++x) {
      // The last is never 0, so it shows where the picture ends.
      *put_coarse(coarse, coarse_cell(x, y), moments, x, y,
                  put_fine(moments, x, y, input.at(x, y))) = 0.5F;
    }
  });
}

}  // namespace strata
