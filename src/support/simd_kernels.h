// The array routines of support/simd.h, compiled by support/simd_each.h.
#ifdef MIGRATA_KERNEL

MIGRATA_KERNEL void exp_scaled(const double* x, double scale, double* out,
                               std::size_t n) {
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    pack::store(out + i, pack::exp(scale * pack::load(x + i)));
  }
  if (i < n) {
    const Pack rest = pack::load_some(x + i, n - i);
    pack::store_some(out + i, pack::exp(scale * rest), n - i);
  }
}

MIGRATA_KERNEL void log(const double* x, double* out, std::size_t n) {
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    pack::store(out + i, pack::log(pack::load(x + i)));
  }
  if (i < n) {
    const Pack rest = pack::load_some(x + i, n - i, 1.0);
    pack::store_some(out + i, pack::log(rest), n - i);
  }
}

MIGRATA_KERNEL void axpy(double a, const double* x, double* y, std::size_t n) {
  const Pack factor = pack::broadcast(a);
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    pack::store(y + i, pack::fma(factor, pack::load(x + i), pack::load(y + i)));
  }
  if (i < n) {
    const Pack rest = pack::fma(factor, pack::load_some(x + i, n - i),
                                pack::load_some(y + i, n - i));
    pack::store_some(y + i, rest, n - i);
  }
}

MIGRATA_KERNEL void multiply(const double* x, const double* y, double* out,
                             std::size_t n) {
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    pack::store(out + i, pack::load(x + i) * pack::load(y + i));
  }
  for (; i < n; ++i) out[i] = x[i] * y[i];
}

MIGRATA_KERNEL void add_known(const double* x, double* sums, double* counts,
                              std::size_t n) {
  std::size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    const Pack value = pack::stream(x + i);
    const Pack known = value >= Pack{} ? pack::broadcast(1.0) : Pack{};
    pack::store(sums + i, pack::load(sums + i) + pack::at_least(Pack{}, value));
    pack::store(counts + i, pack::load(counts + i) + known);
  }
  for (; i < n; ++i) {
    sums[i] += x[i] >= 0.0 ? x[i] : 0.0;
    counts[i] += x[i] >= 0.0 ? 1.0 : 0.0;
  }
}

MIGRATA_KERNEL double largest(const double* x, std::size_t n) {
  double peak = -std::numeric_limits<double>::infinity();
  Pack even = pack::broadcast(peak);
  Pack odd = even;
  std::size_t i = 0;
  for (; i + 2 * kLanes <= n; i += 2 * kLanes) {
    even = pack::at_least(even, pack::load(x + i));
    odd = pack::at_least(odd, pack::load(x + i + kLanes));
  }
  for (; i < n; ++i) peak = x[i] > peak ? x[i] : peak;
  even = pack::at_least(even, odd);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    peak = even[lane] > peak ? even[lane] : peak;
  }
  return peak;
}

// Four running sums hide the latency of an addition.
MIGRATA_KERNEL double sum(const double* x, std::size_t n) {
  Pack a{}, b{}, c{}, d{};
  std::size_t i = 0;
  for (; i + 4 * kLanes <= n; i += 4 * kLanes) {
    a += pack::load(x + i);
    b += pack::load(x + i + kLanes);
    c += pack::load(x + i + 2 * kLanes);
    d += pack::load(x + i + 3 * kLanes);
  }
  for (; i + kLanes <= n; i += kLanes) a += pack::load(x + i);
  double total = pack::sum((a + b) + (c + d));
  for (; i < n; ++i) total += x[i];
  return total;
}

MIGRATA_KERNEL_PART Pack add_product(const double* x, const double* y,
                                     std::size_t i, Pack total) {
  return pack::fma(pack::load(x + i), pack::load(y + i), total);
}

MIGRATA_KERNEL double dot(const double* x, const double* y, std::size_t n) {
  Pack a{}, b{}, c{}, d{};
  std::size_t i = 0;
  for (; i + 4 * kLanes <= n; i += 4 * kLanes) {
    a = add_product(x, y, i, a);
    b = add_product(x, y, i + kLanes, b);
    c = add_product(x, y, i + 2 * kLanes, c);
    d = add_product(x, y, i + 3 * kLanes, d);
  }
  for (; i + kLanes <= n; i += kLanes) a = add_product(x, y, i, a);
  double total = pack::sum((a + b) + (c + d));
  for (; i < n; ++i) total += x[i] * y[i];
  return total;
}

MIGRATA_KERNEL double triple_dot(const double* x, const double* y,
                                 const double* z, std::size_t n) {
  Pack even{};
  Pack odd{};
  std::size_t i = 0;
  for (; i + 2 * kLanes <= n; i += 2 * kLanes) {
    const std::size_t k = i + kLanes;
    even += pack::stream(x + i) * pack::load(y + i) * pack::stream(z + i);
    odd += pack::stream(x + k) * pack::load(y + k) * pack::stream(z + k);
  }
  double total = pack::sum(even + odd);
  for (; i < n; ++i) total += x[i] * y[i] * z[i];
  return total;
}

#endif  // MIGRATA_KERNEL
