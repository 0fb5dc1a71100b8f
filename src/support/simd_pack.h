#ifndef MIGRATA_SUPPORT_SIMD_PACK_H_
#define MIGRATA_SUPPORT_SIMD_PACK_H_

// A Pack is kLanes doubles. It has + - * / (also with a double on one side),
// comparisons, `a < b ? x : y` and `x[lane]`. Each path's namespace holds the
// functions below and those of support/simd_maths.h.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

#include "support/simd.h"

#if MIGRATA_SIMD_X86
#include <immintrin.h>
#define MIGRATA_TARGET_AVX2 __attribute__((target("avx2,fma")))
#define MIGRATA_TARGET_AVX512 \
  __attribute__((target("avx512f,avx512dq,avx2,fma")))
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace migrata::simd {

// Rows padded to a multiple of this need no remainder loop on any path.
inline constexpr std::size_t kMostLanes = 8;

// How far stream() fetches ahead. Large matrices come from main memory, and the
// processor's own prefetching stops at the end of every page.
inline constexpr std::size_t kAhead = 256;

// Adding this rounds to a whole number, which lands in the low bits.
inline constexpr double kRounder = 0x1.8p52;
inline constexpr double kLog2E = 0x1.71547652b82fep0;
// log(2) in two parts; the first is short enough to be multiplied exactly.
inline constexpr double kLogTwoHigh = 0x1.62e42fee00000p-1;
inline constexpr double kLogTwoLow = 0x1.a39ef35793c76p-33;

namespace portable {

inline constexpr std::size_t kLanes = 2;
using Pack = double __attribute__((vector_size(16)));
using Bits = std::uint64_t __attribute__((vector_size(16)));

inline Pack broadcast(double x) { return Pack{x, x}; }
#ifdef __aarch64__
inline Pack fma(Pack a, Pack b, Pack c) { return vfmaq_f64(c, a, b); }
inline Pack sqrt(Pack x) { return vsqrtq_f64(x); }
#else
inline Pack fma(Pack a, Pack b, Pack c) { return a * b + c; }
inline Pack sqrt(Pack x) {
  return Pack{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])};
}
#endif
// Both give `x` where it is NaN.
inline Pack at_most(Pack x, Pack limit) { return limit < x ? limit : x; }
inline Pack at_least(Pack x, Pack limit) { return limit > x ? limit : x; }
inline double sum(Pack x) { return x[0] + x[1]; }

#define MIGRATA_PACK inline
#include "support/simd_maths.h"
#undef MIGRATA_PACK

}  // namespace portable

#if MIGRATA_SIMD_X86
namespace avx2 {

#define MIGRATA_PACK MIGRATA_TARGET_AVX2 __attribute__((always_inline)) inline
inline constexpr std::size_t kLanes = 4;
using Pack = double __attribute__((vector_size(32)));
using Bits = std::uint64_t __attribute__((vector_size(32)));

MIGRATA_PACK Pack broadcast(double x) { return _mm256_set1_pd(x); }
MIGRATA_PACK Pack fma(Pack a, Pack b, Pack c) {
  return _mm256_fmadd_pd(a, b, c);
}
MIGRATA_PACK Pack at_most(Pack x, Pack limit) {
  return _mm256_min_pd(limit, x);
}
MIGRATA_PACK Pack at_least(Pack x, Pack limit) {
  return _mm256_max_pd(limit, x);
}
MIGRATA_PACK Pack sqrt(Pack x) { return _mm256_sqrt_pd(x); }
MIGRATA_PACK double sum(Pack x) { return (x[0] + x[2]) + (x[1] + x[3]); }
MIGRATA_PACK __m256i first_lanes(std::size_t count) {
  return __m256i{0, 1, 2, 3} < static_cast<std::int64_t>(count);
}
MIGRATA_PACK Pack load_some(const double* from, std::size_t count,
                            double fill = 0.0) {
  const __m256i mask = first_lanes(count);
  return _mm256_blendv_pd(broadcast(fill), _mm256_maskload_pd(from, mask),
                          _mm256_castsi256_pd(mask));
}
MIGRATA_PACK void store_some(double* to, Pack x, std::size_t count) {
  _mm256_maskstore_pd(to, first_lanes(count), x);
}

#define MIGRATA_PACK_HAS_MASKS
#include "support/simd_maths.h"
#undef MIGRATA_PACK

}  // namespace avx2

namespace avx512 {

#define MIGRATA_PACK MIGRATA_TARGET_AVX512 __attribute__((always_inline)) inline
inline constexpr std::size_t kLanes = 8;
using Pack = double __attribute__((vector_size(64)));
using Bits = std::uint64_t __attribute__((vector_size(64)));

// GCC 12 warns falsely inside the intrinsics that take no mask.
inline constexpr __mmask8 kAll = 0xFF;

MIGRATA_PACK Pack broadcast(double x) { return _mm512_set1_pd(x); }
MIGRATA_PACK Pack fma(Pack a, Pack b, Pack c) {
  return _mm512_fmadd_pd(a, b, c);
}
MIGRATA_PACK Pack at_most(Pack x, Pack limit) {
  return _mm512_maskz_min_pd(kAll, limit, x);
}
MIGRATA_PACK Pack at_least(Pack x, Pack limit) {
  return _mm512_maskz_max_pd(kAll, limit, x);
}
MIGRATA_PACK Pack sqrt(Pack x) { return _mm512_maskz_sqrt_pd(kAll, x); }
MIGRATA_PACK double sum(Pack x) {
  return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

MIGRATA_PACK Pack load_some(const double* from, std::size_t count,
                            double fill = 0.0) {
  return _mm512_mask_loadu_pd(broadcast(fill), (1U << count) - 1, from);
}
MIGRATA_PACK void store_some(double* to, Pack x, std::size_t count) {
  _mm512_mask_storeu_pd(to, (1U << count) - 1, x);
}

// exp(x) for |x| < 1e6. Sixteen powers 2^(i / 16) fit in two registers, which
// halves the polynomial that the other paths need.
MIGRATA_PACK Pack exp_moderate(Pack x) {
  const Pack low = {0x1.0000000000000p+0, 0x1.0b5586cf9890fp+0,
                    0x1.172b83c7d517bp+0, 0x1.2387a6e756238p+0,
                    0x1.306fe0a31b715p+0, 0x1.3dea64c123422p+0,
                    0x1.4bfdad5362a27p+0, 0x1.5ab07dd485429p+0};
  const Pack high = {0x1.6a09e667f3bcdp+0, 0x1.7a11473eb0187p+0,
                     0x1.8ace5422aa0dbp+0, 0x1.9c49182a3f090p+0,
                     0x1.ae89f995ad3adp+0, 0x1.c199bdd85529cp+0,
                     0x1.d5818dcfba487p+0, 0x1.ea4afa2a490dap+0};
  const Pack shifted = fma(x, broadcast(kLog2E), broadcast(kRounder / 16));
  const Pack k = shifted - kRounder / 16;
  Pack r = fma(k, broadcast(-kLogTwoHigh), x);
  r = fma(k, broadcast(-kLogTwoLow), r);
  const Pack power =
      _mm512_permutex2var_pd(low, _mm512_castpd_si512(shifted), high);
  Pack p = fma(r, broadcast(1.0 / 5040), broadcast(1.0 / 720));
  p = fma(p, r, broadcast(1.0 / 120));
  p = fma(p, r, broadcast(1.0 / 24));
  p = fma(p, r, broadcast(1.0 / 6));
  p = fma(p, r, broadcast(0.5));
  p = fma(p, r, broadcast(1.0));
  return _mm512_maskz_scalef_pd(kAll, fma(p * r, power, power), k);
}

MIGRATA_PACK Pack exp(Pack x) {
  return exp_moderate(at_least(at_most(x, broadcast(710)), broadcast(-746)));
}

#define MIGRATA_PACK_HAS_EXP
#include "support/simd_maths.h"
#undef MIGRATA_PACK_HAS_EXP
#undef MIGRATA_PACK_HAS_MASKS
#undef MIGRATA_PACK

}  // namespace avx512
#endif  // MIGRATA_SIMD_X86

}  // namespace migrata::simd

#endif  // MIGRATA_SUPPORT_SIMD_PACK_H_
