#include "common/methods/select/deciding.h"

#include <bit>
#include <cmath>
#include <numeric>

#include "common/image/pointwise.h"

namespace strata {
namespace {

constexpr int kWayRounds = 2;

// How far each place is from the nearest of some prototypes, in several senses. Each is about a
// logarithm, from −2 to 2.
struct Distances {
  // For each cell: by the features, and by the colour of the cell that was pointed at.
  Plane features, colour;
  // For each block: by the smooth features, by those of the block that was pointed at, and across
  // the picture.
  Plane smooth, pointed, place;
  // On the best way there: its highest step, fine and smooth, and the sum of its steps' squares.
  Plane barrier, smooth_barrier, effort;
};

// Within 0.03 of the natural logarithm, by the bits of a float.
float rough_log(float value) {
  return static_cast<float>(std::bit_cast<int32_t>(value)) * 8.262958e-8F - 87.98997F;
}

void take_logs(Plane& plane, float least, float usual, float scale) {
  transform_into(
      plane, Context(),
      [=, middle = rough_log(usual)](float value) {
        return std::min(2.0F, scale * (rough_log(value + least) - middle));
      },
      plane);
}

// `ways` starts as 0 at the prototypes. `extend` gives a way's cost with one more step.
template <class Extend>
void find_ways(const Plane& steps, Plane& ways, Extend extend) {
  const int width = ways.width(), height = ways.height();
  for (int pass = 0; pass < 2 * kWayRounds; ++pass) {
    const int down = pass % 2 == 0 ? 1 : -1;
    for (int i = 0, y = down > 0 ? 0 : height - 1; i < height; ++i, y += down) {
      float* row = ways.row(y);
      const float *step = steps.row(y), *before = ways.row(i == 0 ? y : y - down);
      for (int x = 0; x < width; ++x) row[x] = std::min(row[x], extend(before[x], step[x]));
      for (int x = 1; x < width; ++x) row[x] = std::min(row[x], extend(row[x - 1], step[x]));
      for (int x = width - 2; x >= 0; --x) row[x] = std::min(row[x], extend(row[x + 1], step[x]));
    }
  }
}

Distances distances_to(const Likeness& likeness, const std::vector<Prototype>& prototypes) {
  constexpr float kFar = 1e6F;
  const Image& smooth = likeness.smooth_features();
  const auto cells = [&] {
    return Plane(likeness.features().width(), likeness.features().height(), kFar);
  };
  const auto blocks = [&] { return Plane(smooth.width(), smooth.height(), kFar); };
  Distances all{cells(), cells(), blocks(), blocks(), blocks(), blocks(), blocks(), blocks()};
  const auto lower = [](Plane& least, const Plane& squares) {
    transform_into(
        least, Context(), [](float a, float b) { return std::min(a, b); }, least, squares);
  };
  for (const Prototype& prototype : prototypes) {
    const Pin block{prototype.cell.x / 2, prototype.cell.y / 2};
    lower(all.features, squares_to(likeness.features(), prototype));
    lower(all.colour,
          squares_to(likeness.colours(), cell_prototype(likeness.colours(), prototype.cell)));
    lower(all.smooth, squares_to(smooth, prototype));
    lower(all.pointed, squares_to(smooth, cell_prototype(smooth, block)));
    for (int y = 0; y < smooth.height(); ++y) {
      for (int x = 0; x < smooth.width(); ++x)
        all.place.at(x, y) = std::min(
            all.place.at(x, y),
            static_cast<float>((x - block.x) * (x - block.x) + (y - block.y) * (y - block.y)));
    }
    for (Plane* ways : {&all.barrier, &all.smooth_barrier, &all.effort})
      ways->at(block.x, block.y) = 0;
  }
  if (!prototypes.empty()) {
    const auto highest = [](float way, float step) { return std::max(way, step); };
    find_ways(likeness.steps(), all.barrier, highest);
    find_ways(likeness.smooth_steps(), all.smooth_barrier, highest);
    find_ways(likeness.smooth_steps(), all.effort,
              [](float way, float step) { return way + step * step; });
  }
  for (Plane* squares : {&all.features, &all.smooth, &all.pointed})
    take_logs(*squares, 0.01F, 0.7F, 0.6F);
  take_logs(all.colour, 0.0005F, 0.02F, 0.5F);
  take_logs(all.place, 2, 300, 0.4F);
  take_logs(all.barrier, 0.02F, 0.2F, 1);
  take_logs(all.smooth_barrier, 0.01F, 0.08F, 1);
  take_logs(all.effort, 0.002F, 0.1F, 0.6F);
  return all;
}

// For each block, the share of the picture that is nearer to the prototypes, and the share that is
// about as near. A surface is a crowd in this order, and a gap follows it.
Image ranks_of(const Plane& distances) {
  constexpr int kBins = 40;
  const auto bin_of = [](float distance) {
    return std::clamp(static_cast<int>(8 * (distance + 2.7F)), 0, kBins - 1);
  };
  std::array<float, kBins> shares{}, below{};
  for (int y = 0; y < distances.height(); ++y) {
    for (int x = 0; x < distances.width(); ++x)
      shares[bin_of(distances.at(x, y))] += 1 / static_cast<float>(distances.bounds().area());
  }
  std::exclusive_scan(shares.begin(), shares.end(), below.begin(), 0.0F);
  Image ranks(0, 0, 3);
  ranks[0] = transform(
      Context(), [&](float distance) { return 3 * below[bin_of(distance)] - 1; }, distances);
  ranks[1] = transform(
      Context(),
      [&](float distance) { return 0.5F * rough_log(40 * shares[bin_of(distance)] + 0.05F); },
      distances);
  // How deep the gaps are that lie before it.
  std::array<float, kBins> gaps{};
  float crowd = 0, gap = 0;
  for (int bin = 0; bin < kBins; ++bin) {
    crowd = std::max(crowd, shares[bin]);
    gaps[bin] = gap = std::max(gap, rough_log((crowd + 0.003F) / (shares[bin] + 0.003F)));
  }
  ranks[2] = transform(
      Context(), [&](float distance) { return 0.7F * gaps[bin_of(distance)]; }, distances);
  return ranks;
}

}  // namespace

void encode_for_decider(const Likeness& likeness, const std::vector<Prototype>& like,
                        const std::vector<Prototype>& unlike, int grid, Tensor& input) {
  const std::array sides{distances_to(likeness, like), distances_to(likeness, unlike)};
  const Image ranks = ranks_of(sides[0].smooth);
  const Rect blocks = likeness.steps().bounds(), cells = likeness.features().bounds();
  input.reshape(round_up(blocks.width, grid), round_up(blocks.height, grid), kDecider.inputs);
  input.clear();
  for (int y = 0; y < blocks.height; ++y) {
    for (int x = 0; x < blocks.width; ++x) {
      float* out = input.at(x, y);
      for (int cell = 0; cell < 4; ++cell) {
        const int u = std::min(2 * x + cell % 2, cells.width - 1),
                  v = std::min(2 * y + cell / 2, cells.height - 1);
        out[cell] = sides[0].features.at(u, v);
        out[4 + cell] = unlike.empty() ? 0 : sides[1].features.at(u, v) - out[cell];
        out[8 + cell] = unlike.empty() ? 0 : sides[1].colour.at(u, v) - sides[0].colour.at(u, v);
      }
      out += 12;
      for (const Distances& side : sides) {
        for (const Plane* plane : {&side.smooth, &side.pointed, &side.place, &side.barrier,
                                   &side.smooth_barrier, &side.effort})
          *out++ = &side == &sides[1] && unlike.empty() ? 0 : plane->at(x, y);
      }
      for (const Plane& rank : ranks) *out++ = rank.at(x, y);
      *out++ = sides[0].colour.at(2 * x, 2 * y);
      *out++ = rough_log(5 * likeness.steps().at(x, y) + 0.1F);
      *out++ = rough_log(12 * likeness.smooth_steps().at(x, y) + 0.1F);
      *out++ = unlike.empty() ? 0 : 1;
      // Never 0, so it shows where the picture ends.
      *out = 0.5F;
    }
  }
}

Plane decide(const Likeness& likeness, const std::vector<Prototype>& like,
             const std::vector<Prototype>& unlike) {
  const Network& decider = Network::installed<kDecider>();
  std::vector<Tensor> tensors(1);
  encode_for_decider(likeness, like, unlike, decider.reach().grid, tensors[0]);
  decider.run(tensors, Context());
  Plane logits(likeness.features().width(), likeness.features().height());
  for (int y = 0; y < logits.height(); ++y) {
    for (int x = 0; x < logits.width(); ++x)
      logits.at(x, y) = tensors.back().at(x / 2, y / 2)[y % 2 * 2 + x % 2];
  }
  return logits;
}

}  // namespace strata
