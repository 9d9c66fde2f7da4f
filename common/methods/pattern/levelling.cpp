#include "common/methods/pattern/levelling.h"

#include "common/methods/pattern/windows.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

constexpr int kLevellerTileCells = 320;
// These bring a bold wave to about 1 in each colour, and the last a faint one.
constexpr std::array kBoldWaveGains{7.0F, 20.0F, 20.0F};
constexpr float kFaintWaveFactor = 6, kWaveEvidenceGain = 2;

}  // namespace

void encode_for_leveller(const CoarsePicture& coarse, const Rect& cells, Tensor& input) {
  const Rect pixels{2 * cells.x, 2 * cells.y, 2 * cells.width, 2 * cells.height};
  const Image logs = crop(coarse.logs, pixels), slopes = crop(coarse.slopes, pixels),
              evidence = crop(coarse.evidence, pixels);
  const std::array means{crop(coarse.means[0], cells), crop(coarse.means[1], cells),
                         crop(coarse.means[2], cells)};
  input.reshape(cells.width, cells.height, kLeveller.inputs);
  for (int y = 0; y < cells.height; ++y) {
    for (int x = 0; x < cells.width; ++x) {
      float* out = input.at(x, y);
      const auto pixel = [=](const Plane& plane, int p) {
        return plane.at(2 * x + p % 2, 2 * y + p / 2);
      };
      for (int c = 0; c < 3; ++c) {
        const auto mean = [&](int i) { return means[i][c].at(x, y); };
        std::array<float, 6> bands{0, 0, 0, 0, mean(0) - mean(1), mean(1) - mean(2)};
        for (int p = 0; p < 4; ++p) bands[p] = pixel(logs[c], p) - mean(0);
        for (int i = 0; i < 6; ++i) {
          *out++ = softly_limited(kBoldWaveGains[c] * bands[i]);
          if (c == 0 || i >= 4)
            *out++ = softly_limited(kFaintWaveFactor * kBoldWaveGains[c] * bands[i]) / 2;
        }
        *out++ = c == 0 ? mean(0) + 0.7F : 3 * mean(1);
      }
      for (int i = 0; i < 8; ++i) {
        *out++ = pixel(slopes[i / 4], i % 4);
        *out++ = kWaveEvidenceGain * pixel(evidence[i / 4], i % 4);
      }
      // It is never 0, so it shows where the picture ends.
      *out = 0.5F;
    }
  }
}

Image waves_in(const CoarsePicture& coarse, int channels, const Context& context) {
  const Network& leveller = Network::installed<kLeveller>();
  const Rect cells = coarse.means[0].bounds();
  Image waves(2 * cells.width, 2 * cells.height, channels);
  NetworkTiles(leveller, 1, kLevellerTileCells)
      .run(cells, cells, context, [&](const NetworkTile& tile) {
        std::vector<Tensor> tensors(1);
        encode_for_leveller(coarse, tile.seen, tensors[0]);
        leveller.run(tensors, tile.context);
        for (int y = tile.part.y; y < tile.part.bottom(); ++y) {
          for (int x = tile.part.x; x < tile.part.right(); ++x) {
            const float* said = tensors.back().at(x - tile.seen.x, y - tile.seen.y);
            for (int i = 0; i < 4 * channels; ++i)
              waves[i / 4].at(2 * x + i % 2, 2 * y + i / 2 % 2) = kLevellerUnit * said[i];
          }
        }
      });
  turn_from_opponent(waves, context.quiet());
  return waves;
}

}  // namespace strata
