// The loops of geometry/distance.h, compiled by support/simd_each.h.
#ifdef MIGRATA_KERNEL

// c (series[0] + series[1] c^2 + ...) for the chord c from (x, y, z) to `to`.
MIGRATA_KERNEL_PART Pack chord_series(Pack x, Pack y, Pack z, const double* to,
                                      Span<const double> series) {
  x -= to[0];
  y -= to[1];
  z -= to[2];
  const Pack square = pack::fma(x, x, pack::fma(y, y, z * z));
  Pack sum = pack::broadcast(series[series.size() - 1]);
  for (std::size_t k = series.size() - 1; k-- > 0;) {
    sum = pack::fma(sum, square, pack::broadcast(series[k]));
  }
  return sum * pack::sqrt(square);
}

MIGRATA_KERNEL void measure(const double* x, const double* y, const double* z,
                            std::size_t j, Span<const double> series,
                            Span<double> out) {
  const std::array<double, 3> to{x[j], y[j], z[j]};
  const std::size_t n = out.size();
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    pack::store(out.data() + i,
                chord_series(pack::load(x + i), pack::load(y + i),
                             pack::load(z + i), to.data(), series));
  }
  if (i < n) {
    const Pack rest = chord_series(
        pack::load_some(x + i, n - i), pack::load_some(y + i, n - i),
        pack::load_some(z + i, n - i), to.data(), series);
    pack::store_some(out.data() + i, rest, n - i);
  }
}

#endif  // MIGRATA_KERNEL
