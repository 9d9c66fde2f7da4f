// Lets the compiler use AVX2 for plain loops, where the CPU has it. No operations are fused, so the
// results are the same to the bit.
#pragma once

namespace strata {

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__AVX2__) && \
    !defined(HWY_COMPILE_ONLY_STATIC)

template <class Loops>
[[gnu::target("avx2"), gnu::flatten]] void in_wide_vectors(const Loops& loops) {
  loops();
}

// All that `loops` calls is compiled into it, so it should call little else.
template <class Loops>
void wide_loops(const Loops& loops) {
  __builtin_cpu_supports("avx2") ? in_wide_vectors(loops) : loops();
}

#else

template <class Loops>
void wide_loops(const Loops& loops) {
  loops();
}

#endif

}  // namespace strata
