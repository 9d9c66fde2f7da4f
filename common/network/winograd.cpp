#include "common/network/winograd.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "common/base/wide_loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/network/winograd.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

#ifndef STRATA_NETWORK_WINOGRAD_SHARED
#define STRATA_NETWORK_WINOGRAD_SHARED
namespace strata {

// As whole numbers, a block's points are scaled until the largest is this. That leaves the weights
// about as many bits.
inline constexpr float kLargestPoint = 16000;
inline constexpr float kLeastUnit = 1e-12F;
// Added to a float, it leaves the nearest whole number in the lowest bits.
inline constexpr float kRounder = 3 << 22;
// The points of rows and columns 3 and 4 are about half as large as the others, and so are doubled
// this often before they are rounded.
constexpr int faintness(int y, int x) {
  return (y == 3 || y == 4 ? 1 : 0) + (x == 3 || x == 4 ? 1 : 0);
}

}  // namespace strata
#endif

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

using Six = std::array<Vec, 6>;
using Four = std::array<Vec, 4>;

// Bᵀ d.
HWY_INLINE Six to_points(const Six& d) {
  const Vec two = splat(2), four = splat(4);
  const Vec even = hn::NegMulAdd(four, d[2], d[4]), odd = hn::NegMulAdd(four, d[1], d[3]);
  const Vec wide = hn::Sub(d[4], d[2]), narrow = hn::Sub(d[3], d[1]);
  return {hn::MulAdd(four, hn::Sub(d[0], d[2]), wide),
          hn::Add(even, odd),
          hn::Sub(even, odd),
          hn::MulAdd(two, narrow, wide),
          hn::NegMulAdd(two, narrow, wide),
          hn::NegMulAdd(four, narrow, hn::Sub(d[5], d[3]))};
}

// Aᵀ m.
HWY_INLINE Four from_points(const Six& m) {
  const Vec near_sum = hn::Add(m[1], m[2]), near_step = hn::Sub(m[1], m[2]);
  const Vec far_sum = hn::Add(m[3], m[4]), far_step = hn::Sub(m[3], m[4]);
  return {hn::Add(hn::Add(m[0], near_sum), far_sum), hn::MulAdd(splat(2), far_step, near_step),
          hn::MulAdd(splat(4), far_sum, near_sum),
          hn::MulAdd(splat(8), far_step, hn::Add(near_step, m[5]))};
}

// A point's channels are kept in groups of kMaxLanes. In a batch, a group has those of every block,
// so that the products find each at a fixed distance.
constexpr int kBatchGroup = kWinogradBatch * kMaxLanes;
HWY_INLINE int place_of(int channel, int group) {
  return channel / kMaxLanes * group + channel % kMaxLanes;
}

// Hands the points of the block at (left, top) to `take`, with their first channel, row and column.
template <class Take>
HWY_INLINE void for_points(const Tensor& in, int left, int top, Take take) {
  // What lies past the frame reads as the frame, which is zero.
  std::array<const float*, 6> rows;
  std::array<int, 6> columns;
  for (int i = 0; i < 6; ++i) {
    rows[i] = in.at(0, std::min(top + i - 1, in.height()));
    columns[i] = std::min(left + i - 1, in.width()) * in.channels();
  }
  for (int c = 0, channels = in.channels(); c < channels; c += lanes()) {
    std::array<Six, 6> half;
    for (int x = 0; x < 6; ++x) {
      Six column;
      for (int y = 0; y < 6; ++y) column[y] = load(rows[y] + columns[x] + c);
      column = to_points(column);
      for (int y = 0; y < 6; ++y) half[y][x] = column[y];
    }
#pragma GCC unroll 6
    for (int y = 0; y < 6; ++y) {
      const Six row = to_points(half[y]);
      for (int x = 0; x < 6; ++x) take(c, y, x, row[x]);
    }
  }
}

// The 36 points lie `stride` apart.
void read_block(const Tensor& in, int left, int top, float* points, ptrdiff_t stride, int group) {
  for_points(in, left, top, [=](int channel, int y, int x, Vec point) HWY_ATTR {
    store(point, points + (6 * y + x) * stride + place_of(channel, group));
  });
}

// The same as whole numbers, in a batch. Returns what 1 stands for.
float read_whole_block(const Tensor& in, int left, int top, int16_t* points, ptrdiff_t stride,
                       float* scratch) {
  std::array<Vec, 3> most{splat(kLeastUnit), splat(0), splat(0)};
  for_points(in, left, top, [&](int channel, int y, int x, Vec point) HWY_ATTR {
    store(point, scratch + 36 * channel + (6 * y + x) * lanes());
    most[faintness(y, x)] = hn::Max(most[faintness(y, x)], hn::Abs(point));
  });
  const float largest = hn::GetLane(hn::MaxOfLanes(
      Floats(), hn::Max(most[0], hn::Mul(splat(2), hn::Max(most[1], hn::Add(most[2], most[2]))))));
  const float scale = kLargestPoint / largest;
  const std::array scales{splat(scale), splat(2 * scale), splat(4 * scale)};
  const hn::Rebind<int16_t, Ints> shorts;
  for (int c = 0, channels = in.channels(); c < channels; c += lanes()) {
    int16_t* to = points + place_of(c, kBatchGroup);
#pragma GCC unroll 36
    for (int point = 0; point < 36; ++point, to += stride, scratch += lanes()) {
      const Vec scaled =
          hn::MulAdd(load(scratch), scales[faintness(point / 6, point % 6)], splat(kRounder));
      const auto whole = hn::Sub(hn::BitCast(Ints(), scaled), hn::BitCast(Ints(), splat(kRounder)));
      hn::StoreU(hn::DemoteTo(shorts, whole), shorts, to);
    }
  }
  return largest / kLargestPoint;
}

void write_block(const WinogradJob& job, const Rect& place, const float* points, ptrdiff_t stride,
                 float unit) {
  const auto [left, top, width, height] = place;
  const ptrdiff_t channels = job.out.channels(), pitch = job.out.stride();
  const Vec least = splat(job.rectified ? 0 : -INFINITY);
  float* out = job.out.at(left, top);
  const float* added = job.added == nullptr ? nullptr : job.added->at(left, top);
  for (int c = 0; c < channels; c += lanes()) {
    std::array<Six, 4> half;
    const float* from = points + place_of(c, kBatchGroup);
    for (int x = 0; x < 6; ++x) {
      Six column;
      for (int y = 0; y < 6; ++y) column[y] = load(from + (6 * y + x) * stride);
      const Four four = from_points(column);
      for (int y = 0; y < 4; ++y) half[y][x] = four[y];
    }
    const Vec bias = load(job.bias + c);
    for (int y = 0; y < height; ++y) {
      const Four row = from_points(half[y]);
      for (int x = 0; x < kWinogradBlock && x < width; ++x) {
        const ptrdiff_t at = y * pitch + x * channels + c;
        const Vec value = hn::Max(hn::MulAdd(row[x], splat(unit), bias), least);
        store(added == nullptr ? value : hn::Add(value, load(added + at)), out + at);
      }
    }
  }
}

// As many sums as the registers hold.
constexpr int kBlocksAtOnce = HWY_MAX_BYTES >= 64 ? kWinogradBatch : kWinogradBatch / 2;

// One point of some blocks, for kVectors of the outputs.
template <int kVectors>
HWY_INLINE void multiply(const float* points, const float* weights, int inputs, int outputs,
                         int first, float* products) {
  std::array<std::array<Vec, kVectors>, kBlocksAtOnce> sums;
  for (auto& of_block : sums) of_block.fill(splat(0));
  for (int group = 0; group < inputs; group += kMaxLanes, points += kBatchGroup) {
#pragma GCC unroll 2
    for (int k = 0; k < kMaxLanes; ++k, weights += outputs) {
      std::array<Vec, kVectors> right;
      for (int j = 0; j < kVectors; ++j) right[j] = load(weights + j * lanes());
      for (int i = 0; i < kBlocksAtOnce; ++i) {
        const Vec left = splat(points[i * kMaxLanes + k]);
        for (int j = 0; j < kVectors; ++j) sums[i][j] = hn::MulAdd(left, right[j], sums[i][j]);
      }
    }
  }
  for (int j = 0; j < kVectors; ++j) {
    float* to = products + place_of(first + j * lanes(), kBatchGroup);
    for (int i = 0; i < kBlocksAtOnce; ++i) store(sums[i][j], to + i * kMaxLanes);
  }
}

using IntVec = hn::Vec<Ints>;
// Each product needs a register too.
constexpr int kWholeBlocksAtOnce = HWY_MAX_BYTES >= 64 ? kWinogradBatch : kWinogradBatch / 3;

template <int kVectors>
HWY_INLINE void multiply(const int16_t* points, const int32_t* weights, const float* units,
                         int inputs, int outputs, int first, float* products) {
  std::array<std::array<IntVec, kVectors>, kWholeBlocksAtOnce> sums;
  for (auto& of_block : sums) of_block.fill(hn::Zero(Ints()));
  for (int group = 0; group < inputs; group += kMaxLanes, points += kBatchGroup) {
#pragma GCC unroll 8
    for (int k = 0; k < kMaxLanes; k += 2, weights += outputs) {
      std::array<IntVec, kVectors> right;
      for (int j = 0; j < kVectors; ++j) right[j] = hn::LoadU(Ints(), weights + j * lanes());
      for (int i = 0; i < kWholeBlocksAtOnce; ++i) {
        int32_t pair = 0;
        std::memcpy(&pair, points + i * kMaxLanes + k, sizeof pair);
        const IntVec left = hn::Set(Ints(), pair);
        for (int j = 0; j < kVectors; ++j)
          sums[i][j] = add_pair_products(left, right[j], sums[i][j]);
      }
    }
  }
  for (int j = 0; j < kVectors; ++j) {
    float* to = products + place_of(first + j * lanes(), kBatchGroup);
    const Vec unit = load(units + j * lanes());
    for (int i = 0; i < kWholeBlocksAtOnce; ++i)
      store(hn::Mul(hn::ConvertTo(Floats(), sums[i][j]), unit), to + i * kMaxLanes);
  }
}

HWY_INLINE int16_t* as_whole(float* row) { return reinterpret_cast<int16_t*>(row); }

// Each point's products take the row before its own, which is no longer needed, and still cached.
template <bool kWhole>
HWY_NOINLINE void multiply_points(const WinogradJob& job, Plane& points) {
  const int inputs = job.in.channels(), outputs = job.out.channels();
  for (int point = 0; point < 36; ++point) {
    for (int at = 0; at < kBatchGroup;
         at += (kWhole ? kWholeBlocksAtOnce : kBlocksAtOnce) * kMaxLanes) {
      float *from = points.row(point + 1), *to = points.row(point) + at;
      const auto for_outputs = [&](auto vectors, int first) HWY_ATTR {
        if constexpr (kWhole) {
          multiply<vectors>(
              as_whole(from) + at, &job.weights.pairs[point * inputs / 2 * outputs + first],
              &job.weights.units[point * outputs + first], inputs, outputs, first, to);
        } else {
          multiply<vectors>(from + at, &job.weights.floats[point * inputs * outputs + first],
                            inputs, outputs, first, to);
        }
      };
      int first = 0;
      for (; first + 2 * lanes() <= outputs; first += 2 * lanes())
        for_outputs(std::integral_constant<int, 2>(), first);
      if (first < outputs) for_outputs(std::integral_constant<int, 1>(), first);
    }
  }
}

}  // namespace

void transform_block(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  const Rect place = winograd_block(in, block);
  read_block(in, place.x, place.y, points, stride, kMaxLanes);
}

void convolve_block_run(const WinogradJob& job, std::span<const int> blocks) {
  const bool whole = job.weights.floats.empty();
  Plane points(kWinogradBatch * std::max(job.in.channels(), job.out.channels()), 37);
  Plane scratch(whole ? 36 * job.in.channels() : 0, 1);
  const int count = static_cast<int>(blocks.size());
  std::array<Rect, kWinogradBatch> places;
  std::array<float, kWinogradBatch> units;
  units.fill(1);
  for (int first = 0; first < count; first += kWinogradBatch) {
    for (int i = 0; i < kWinogradBatch; ++i) {
      const Rect& place = places[i] =
          winograd_block(job.in, blocks[std::min(first + i, count - 1)]);
      if (whole) {
        units[i] =
            read_whole_block(job.in, place.x, place.y, as_whole(points.row(1)) + i * kMaxLanes,
                             2 * points.stride(), scratch.row(0));
      } else {
        read_block(job.in, place.x, place.y, &points.at(i * kMaxLanes, 1), points.stride(),
                   kBatchGroup);
      }
    }
    (whole ? multiply_points<true> : multiply_points<false>)(job, points);
    for (int i = 0; i < std::min(kWinogradBatch, count - first); ++i)
      write_block(job, places[i], &points.at(i * kMaxLanes, 0), points.stride(), units[i]);
  }
}

// Intel's AVX-512 multiplies and adds them in the same two units, and so gains nothing.
bool has_quick_whole_products() {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  return HWY_MAX_BYTES < 64 || __builtin_cpu_is("amd") != 0;
#else
  return false;
#endif
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(transform_block);
HWY_EXPORT(convolve_block_run);
HWY_EXPORT(has_quick_whole_products);

namespace {

// With fewer inputs, rounding the points takes as long as it saves.
constexpr int kFewestWholeInputs = 32;

void weigh_point(std::span<const float> weights, int point, float* __restrict to) {
  constexpr std::array<std::array<float, 3>, 6> kG{{{1 / 4.0F, 0, 0},
                                                    {-1 / 6.0F, -1 / 6.0F, -1 / 6.0F},
                                                    {-1 / 6.0F, 1 / 6.0F, -1 / 6.0F},
                                                    {1 / 24.0F, 1 / 12.0F, 1 / 6.0F},
                                                    {1 / 24.0F, -1 / 12.0F, 1 / 6.0F},
                                                    {0, 0, 1}}};
  const size_t count = weights.size() / 9;
  std::array<float, 9> shares;
  for (int tap = 0; tap < 9; ++tap) shares[tap] = kG[point / 6][tap / 3] * kG[point % 6][tap % 3];
  wide_loops([&] {
    for (size_t i = 0; i < count; ++i) {
      float sum = 0;
      for (int tap = 0; tap < 9; ++tap) sum += shares[tap] * weights[tap * count + i];
      to[i] = sum;
    }
  });
}

// One point's weights, each output's as large as 16 bits and a sum of 32 allow.
void round_weights(const float* weights, int inputs, int outputs, int32_t* __restrict pairs,
                   float* __restrict units) {
  const float largest_sum = INT32_MAX / (kLargestPoint + 1) - static_cast<float>(inputs);
  std::vector<float> scales(outputs, 0);
  std::fill_n(units, outputs, kLeastUnit);
  wide_loops([&] {
    for (const float* row = weights; row < weights + inputs * outputs; row += outputs) {
      for (int j = 0; j < outputs; ++j) {
        units[j] = std::max(units[j], std::abs(row[j]));
        scales[j] += std::abs(row[j]);
      }
    }
    for (int j = 0; j < outputs; ++j) {
      units[j] = std::max(units[j] / (INT16_MAX - 1), scales[j] / largest_sum);
      scales[j] = 1 / units[j];
    }
    for (int i = 0; i < inputs; i += 2, pairs += outputs) {
      for (int j = 0; j < outputs; ++j) {
        const auto bits = [&](int input) {
          return std::bit_cast<uint32_t>(weights[input * outputs + j] * scales[j] + kRounder);
        };
        pairs[j] = static_cast<int32_t>((bits(i) & 0xFFFF) | bits(i + 1) << 16);
      }
    }
  });
}

}  // namespace

WinogradWeights::WinogradWeights(std::span<const float> weights, int inputs, Products products) {
  const int count = static_cast<int>(weights.size()) / 9, outputs = count / inputs;
  if (products == Products::kFloat ||
      (products == Products::kWholeIfQuicker &&
       (inputs < kFewestWholeInputs || !HWY_DYNAMIC_DISPATCH(has_quick_whole_products)()))) {
    floats.resize(36 * count);
    for (int point = 0; point < 36; ++point) weigh_point(weights, point, &floats[point * count]);
    return;
  }
  pairs.resize(18 * count);
  units.resize(36 * outputs);
  std::vector<float> own(count);
  for (int point = 0; point < 36; ++point) {
    weigh_point(weights, point, own.data());
    round_weights(own.data(), inputs, outputs, &pairs[point * count / 2], &units[point * outputs]);
    for (int j = 0; j < outputs; ++j)
      units[point * outputs + j] /= static_cast<float>(1 << faintness(point / 6, point % 6));
  }
}

void winograd_points(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  HWY_DYNAMIC_DISPATCH(transform_block)(in, block, points, stride);
}

void convolve_blocks(const WinogradJob& job, std::span<const int> blocks) {
  HWY_DYNAMIC_DISPATCH(convolve_block_run)(job, blocks);
}

}  // namespace strata
#endif
