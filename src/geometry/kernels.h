// The loops of geometry/distance.h, compiled by support/simd_each.h.
#ifdef MIGRATA_KERNEL

MIGRATA_KERNEL_PART Pack squared_chord(const double* x, const double* y,
                                       const double* z, std::size_t i,
                                       const std::array<double, 3>& to) {
  const Pack dx = pack::load(x + i) - to[0];
  const Pack dy = pack::load(y + i) - to[1];
  const Pack dz = pack::load(z + i) - to[2];
  return pack::fma(dx, dx, pack::fma(dy, dy, dz * dz));
}

// c (series[0] + series[1] c^2 + ...) for each chord c to point j, four packs
// side by side. The coordinates are padded for that.
MIGRATA_KERNEL void measure(const double* x, const double* y, const double* z,
                            std::size_t j, Span<const double> series,
                            Span<double> out) {
  const std::array<double, 3> to{x[j], y[j], z[j]};
  std::array<double, 4 * kLanes> rest{};
  for (std::size_t i = 0; i < out.size(); i += rest.size()) {
    const Pack a = squared_chord(x, y, z, i, to);
    const Pack b = squared_chord(x, y, z, i + kLanes, to);
    const Pack c = squared_chord(x, y, z, i + 2 * kLanes, to);
    const Pack d = squared_chord(x, y, z, i + 3 * kLanes, to);
    Pack sum_a = pack::broadcast(series[series.size() - 1]);
    Pack sum_b = sum_a, sum_c = sum_a, sum_d = sum_a;
    for (std::size_t k = series.size() - 1; k-- > 0;) {
      const Pack term = pack::broadcast(series[k]);
      sum_a = pack::fma(sum_a, a, term);
      sum_b = pack::fma(sum_b, b, term);
      sum_c = pack::fma(sum_c, c, term);
      sum_d = pack::fma(sum_d, d, term);
    }
    const bool whole = i + rest.size() <= out.size();
    double* const into = whole ? out.data() + i : rest.data();
    pack::store(into, sum_a * pack::sqrt(a));
    pack::store(into + kLanes, sum_b * pack::sqrt(b));
    pack::store(into + 2 * kLanes, sum_c * pack::sqrt(c));
    pack::store(into + 3 * kLanes, sum_d * pack::sqrt(d));
    if (!whole) std::copy_n(into, out.size() - i, out.data() + i);
  }
}

#endif  // MIGRATA_KERNEL
