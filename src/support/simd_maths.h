// The functions on packs that every path builds the same way. Included by
// support/simd_pack.h once per path, hence no include guard.
#ifdef MIGRATA_PACK

// Addresses need no alignment.
MIGRATA_PACK Pack load(const double* from) {
  Pack x;
  std::memcpy(&x, from, sizeof x);
  return x;
}
MIGRATA_PACK Pack stream(const double* from) {
  __builtin_prefetch(from + kAhead);
  return load(from);
}
MIGRATA_PACK void store(double* to, Pack x) { std::memcpy(to, &x, sizeof x); }

#ifndef MIGRATA_PACK_HAS_MASKS
// The first `count` <= kLanes values; the other lanes hold `fill`.
MIGRATA_PACK Pack load_some(const double* from, std::size_t count,
                            double fill = 0.0) {
  std::array<double, kLanes> values{};
  for (std::size_t i = 0; i < kLanes; ++i) {
    values[i] = i < count ? from[i] : fill;
  }
  return load(values.data());
}
MIGRATA_PACK void store_some(double* to, Pack x, std::size_t count) {
  std::memcpy(to, &x, count * sizeof(double));
}
#endif

MIGRATA_PACK Bits as_bits(Pack x) { return reinterpret_cast<Bits>(x); }
MIGRATA_PACK Pack from_bits(Bits x) { return reinterpret_cast<Pack>(x); }

#ifndef MIGRATA_PACK_HAS_EXP
// exp(x - k log(2)) for the whole number k nearest to x / log(2). The Taylor
// series is split into odd and even terms, which run side by side.
MIGRATA_PACK Pack exp_remainder(Pack x, Pack k) {
  Pack r = fma(k, broadcast(-kLogTwoHigh), x);
  r = fma(k, broadcast(-kLogTwoLow), r);
  const Pack s = r * r;
  Pack even = fma(s, broadcast(1.0 / 479001600), broadcast(1.0 / 3628800));
  Pack odd = fma(s, broadcast(1.0 / 6227020800), broadcast(1.0 / 39916800));
  even = fma(even, s, broadcast(1.0 / 40320));
  odd = fma(odd, s, broadcast(1.0 / 362880));
  even = fma(even, s, broadcast(1.0 / 720));
  odd = fma(odd, s, broadcast(1.0 / 5040));
  even = fma(even, s, broadcast(1.0 / 24));
  odd = fma(odd, s, broadcast(1.0 / 120));
  even = fma(even, s, broadcast(0.5));
  odd = fma(odd, s, broadcast(1.0 / 6));
  return 1.0 + fma(fma(odd, r, even), s, r);
}

// 2^k, given k + kRounder.
MIGRATA_PACK Pack power_of_two(Pack shifted) {
  return from_bits((as_bits(shifted) + 1023U) << 52U);
}

// exp(x) for |x| <= 700 only.
MIGRATA_PACK Pack exp_moderate(Pack x) {
  const Pack shifted = fma(x, broadcast(kLog2E), broadcast(kRounder));
  return exp_remainder(x, shifted - kRounder) * power_of_two(shifted);
}

// Scaling in two steps lets the result overflow or become subnormal.
MIGRATA_PACK Pack exp(Pack x) {
  x = at_least(at_most(x, broadcast(710)), broadcast(-746));
  const Pack shifted = fma(x, broadcast(kLog2E), broadcast(kRounder));
  const Pack k = shifted - kRounder;
  const Pack half = fma(k, broadcast(0.5), broadcast(kRounder));
  return exp_remainder(x, k) * power_of_two(half) *
         power_of_two(shifted - (half - kRounder));
}
#endif  // MIGRATA_PACK_HAS_EXP

// With x = 2^k (1 + f) and 1 + f within a factor sqrt(2) of 1, log(1 + f) is
// 2 atanh(s) for s = f / (2 + f).
MIGRATA_PACK Pack log(Pack x) {
  using Limits = std::numeric_limits<double>;
  const Pack least = broadcast(Limits::min());
  const Pack normal = x < least ? x * 0x1p54 : x;
  const Pack bias = x < least ? broadcast(1023 + 54) : broadcast(1023);
  const std::uint64_t one = 0x3FF0000000000000U;
  const std::uint64_t root_half = 0x3FE6A09E667F3BCDU;
  const Bits moved = as_bits(normal) + (one - root_half);
  const Pack k =
      from_bits((moved >> 52U) | as_bits(broadcast(0x1p52))) - 0x1p52 - bias;
  const Pack f = from_bits((moved & 0xFFFFFFFFFFFFFU) + root_half) - 1.0;
  const Pack s = f / (2.0 + f);
  const Pack z = s * s;
  const Pack w = z * z;
  Pack odd = fma(w, broadcast(2.0 / 19), broadcast(2.0 / 15));
  Pack even = fma(w, broadcast(2.0 / 21), broadcast(2.0 / 17));
  odd = fma(odd, w, broadcast(2.0 / 11));
  even = fma(even, w, broadcast(2.0 / 13));
  odd = fma(odd, w, broadcast(2.0 / 7));
  even = fma(even, w, broadcast(2.0 / 9));
  odd = fma(odd, w, broadcast(2.0 / 3));
  even = fma(even, w, broadcast(2.0 / 5));
  const Pack half_square = 0.5 * f * f;
  const Pack rest = fma(s, half_square + fma(even, w, odd * z), k * kLogTwoLow);
  Pack result = fma(k, broadcast(kLogTwoHigh), f - (half_square - rest));
  const Pack infinity = broadcast(Limits::infinity());
  result = x < infinity ? result : x;
  result = x == Pack{} ? -infinity : result;
  return x < Pack{} ? broadcast(Limits::quiet_NaN()) : result;
}

#endif  // MIGRATA_PACK
