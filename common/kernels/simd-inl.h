// What every vector kernel starts from. Highway includes it once for each CPU target, after
// <hwy/foreach_target.h>.
#if defined(STRATA_KERNELS_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATA_KERNELS_SIMD_INL_H
#undef STRATA_KERNELS_SIMD_INL_H
#else
#define STRATA_KERNELS_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>

#include "common/image/plane.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kMaxLanes>;
using Ints = hn::RebindToSigned<Floats>;
using Vec = hn::Vec<Floats>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }
HWY_INLINE Vec splat(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vec load(const float* from) { return hn::LoadU(Floats(), from); }
HWY_INLINE void store(Vec value, float* to) { hn::StoreU(value, Floats(), to); }
HWY_INLINE float sum_of_lanes(Vec value) { return hn::GetLane(hn::SumOfLanes(Floats(), value)); }

// Zeroes the lanes past the end of a row, of which `remaining` pixels are left.
HWY_INLINE Vec first_lanes(Vec value, int remaining) {
  return remaining >= lanes() ? value : hn::IfThenElseZero(hn::FirstN(Floats(), remaining), value);
}

// Each lane of `a` and `b` holds two numbers. Adds the products of the lower and of the upper ones.
HWY_INLINE hn::Vec<Ints> add_pair_products(hn::Vec<Ints> a, hn::Vec<Ints> b, hn::Vec<Ints> sum) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  const hn::Repartition<int16_t, Ints> shorts;
  hn::Vec<Ints> unused = hn::Zero(Ints());
  sum = hn::ReorderWidenMulAccumulate(Ints(), hn::BitCast(shorts, a), hn::BitCast(shorts, b), sum,
                                      unused);
  // Or the compiler would regroup the sums, and run out of registers.
  asm("" : "+v"(sum.raw));
  return sum;
#else
  const auto lower = [](hn::Vec<Ints> pair) { return hn::ShiftRight<16>(hn::ShiftLeft<16>(pair)); };
  return hn::Add(hn::Add(sum, hn::Mul(lower(a), lower(b))),
                 hn::Mul(hn::ShiftRight<16>(a), hn::ShiftRight<16>(b)));
#endif
}

// 1/√x to 4e-7 relative. The flow needs that much to see that it has converged.
HWY_INLINE Vec inverse_root(Vec x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  // A Newton step is quicker than a root and a division. Other targets' guesses are too rough for
  // it.
  const Vec guess = hn::ApproximateReciprocalSqrt(x);
  return hn::Mul(guess, hn::NegMulAdd(hn::Mul(x, guess), hn::Mul(guess, splat(0.5F)), splat(1.5F)));
#else
  return hn::Div(splat(1), hn::Sqrt(x));
#endif
}

// e^x for x up to 80, to 3e-6 relative. It never returns a denormal, which would be slow to use.
HWY_INLINE Vec exponential(Vec x) {
  const Vec octaves = hn::Mul(hn::Max(x, splat(-60)), splat(1.44269504F));
  const auto whole = hn::NearestInt(octaves);
  const Vec f = hn::Sub(octaves, hn::ConvertTo(Floats(), whole));
  Vec series = hn::MulAdd(f, splat(1.33335581e-3F), splat(9.61812911e-3F));
  series = hn::MulAdd(f, series, splat(5.55041087e-2F));
  series = hn::MulAdd(f, series, splat(2.40226507e-1F));
  series = hn::MulAdd(f, series, splat(6.93147181e-1F));
  series = hn::MulAdd(f, series, splat(1));
  return hn::BitCast(Floats(), hn::Add(hn::BitCast(Ints(), series), hn::ShiftLeft<23>(whole)));
}

// ln x for a normal x > 0, to 2e-7 absolute.
HWY_INLINE Vec logarithm(Vec x) {
  const Ints ints;
  // x = 2^e · m, with m between √½ and √2.
  const auto e = hn::ShiftRight<23>(hn::Sub(hn::BitCast(ints, x), hn::Set(ints, 0x3F3504F3)));
  const Vec m = hn::BitCast(Floats(), hn::Sub(hn::BitCast(ints, x), hn::ShiftLeft<23>(e)));
  const Vec s = hn::Div(hn::Sub(m, splat(1)), hn::Add(m, splat(1)));
  const Vec s2 = hn::Mul(s, s);
  Vec series = hn::MulAdd(s2, splat(2.0F / 7), splat(2.0F / 5));
  series = hn::MulAdd(s2, hn::MulAdd(s2, series, splat(2.0F / 3)), splat(2));
  return hn::MulAdd(hn::ConvertTo(Floats(), e), splat(0.693147181F), hn::Mul(s, series));
}

HWY_INLINE Vec power(Vec base, float exponent) {
  return exponential(hn::Mul(logarithm(base), splat(exponent)));
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
