// The routines of logit/vectors.h, compiled by support/simd_each.h.
#ifdef MIGRATA_KERNEL

template <bool kOneTerm>
MIGRATA_KERNEL_PART Pack friction(const Sweep& s, const double* const* values,
                                  const double* first, Pack slope,
                                  std::size_t j) {
  Pack exponent =
      pack::fma(slope, pack::load(first + j), pack::broadcast(s.shift));
  if constexpr (!kOneTerm) {
    for (std::size_t k = 1; k < s.terms; ++k) {
      exponent = pack::fma(pack::broadcast(s.slopes[k]),
                           pack::load(values[k] + j), exponent);
    }
  }
  return pack::exp_moderate(exponent);
}

// A zone's exponentials run two packs ahead of their use. One pack's whole
// chain of operations is too long for the processor to overlap with the next.
struct Ahead {
  const double* outward;
  Pack next, after;
};

template <bool kOneTerm>
MIGRATA_KERNEL_PART void start(const Sweep& s, const SweptZone& zone,
                               Pack slope, Ahead& ahead) {
  ahead.outward = zone.outward[0];
  ahead.next = friction<kOneTerm>(s, zone.outward, ahead.outward, slope, 0);
  ahead.after =
      friction<kOneTerm>(s, zone.outward, ahead.outward, slope, kLanes);
}

// The two directions of a pair share one division and, where the pair terms
// are symmetric, one exponential.
template <bool kOneTerm, bool kSymmetric>
MIGRATA_KERNEL_PART void add_pairs(const Sweep& s, const SweptZone& zone,
                                   Pack slope, std::size_t j, Ahead& ahead,
                                   Pack& arrivals, Pack& departures) {
  const Pack there = ahead.next;
  ahead.next = ahead.after;
  ahead.after =
      friction<kOneTerm>(s, zone.outward, ahead.outward, slope, j + 2 * kLanes);
  const Pack back =
      kSymmetric ? there
                 : friction<kOneTerm>(s, zone.inward, zone.inward[0], slope, j);
  const Pack push = pack::broadcast(zone.push);
  const Pack pull = pack::broadcast(zone.pull);
  // A probability is push * pull over one of these.
  const Pack out = pack::fma(push, pack::load(s.pulls + j), there);
  const Pack in = pack::fma(pull, pack::load(s.pushes + j), back);
  const Pack share = 1.0 / (out * in);
  arrivals = pack::fma(in * (zone.push * zone.population), share, arrivals);
  departures = pack::fma(out * pull, share, departures);
}

template <bool kOneTerm, bool kSymmetric, bool kBoth>
MIGRATA_KERNEL void sweep_as(const Sweep& sweep) {
  // A copy, which the stores below cannot alias.
  const Sweep s = sweep;
  const Pack slope = pack::broadcast(s.slopes[0]);
  Ahead first{}, second{};
  start<kOneTerm>(s, s.first, slope, first);
  if constexpr (kBoth) start<kOneTerm>(s, s.second, slope, second);
  for (std::size_t j = 0; j < s.size; j += kLanes) {
    Pack arrivals = pack::load(s.arrivals + j);
    Pack departures = pack::load(s.departures + j);
    add_pairs<kOneTerm, kSymmetric>(s, s.first, slope, j, first, arrivals,
                                    departures);
    if constexpr (kBoth) {
      add_pairs<kOneTerm, kSymmetric>(s, s.second, slope, j, second, arrivals,
                                      departures);
    }
    pack::store(s.arrivals + j, arrivals);
    pack::store(s.departures + j, departures);
  }
}

template <bool kBoth>
MIGRATA_KERNEL void sweep_zones(const Sweep& s) {
  if (!s.symmetric) {
    sweep_as<false, false, kBoth>(s);
  } else if (s.terms == 1) {
    sweep_as<true, true, kBoth>(s);
  } else {
    sweep_as<false, true, kBoth>(s);
  }
}

MIGRATA_KERNEL void sweep_rows(const Sweep& s) {
  if (s.both) {
    sweep_zones<true>(s);
  } else {
    sweep_zones<false>(s);
  }
}

MIGRATA_KERNEL void affine(const double* x, double a, double b, double* out,
                           std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    pack::store(out + j, a * pack::load(x + j) + b);
  }
}

MIGRATA_KERNEL void add_product(const double* x, const double* y, double* out,
                                std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    pack::store(out + j, pack::fma(pack::load(x + j), pack::load(y + j),
                                   pack::load(out + j)));
  }
}

MIGRATA_KERNEL void logistic(double* x, std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    pack::store(x + j, 1.0 / (1.0 + pack::exp(-pack::load(x + j))));
  }
}

MIGRATA_KERNEL void logistic_slopes(const double* v, const double* weight,
                                    const double* cell, double* first,
                                    double* second, std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    const Pack p = pack::load(v + j);
    const Pack slope = pack::load(weight + j) * p * (1.0 - p);
    pack::store(first + j, slope);
    pack::store(second + j, slope * (1.0 - 2.0 * p) * pack::load(cell + j));
  }
}

MIGRATA_KERNEL void binomial_terms(const double* p, const double* moved,
                                   const double* stayed, const double* constant,
                                   double* out, std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    const Pack x = pack::load(p + j);
    const Pack rest = 1.0 - x;
    // Restores what rounding 1 - x lost, which millions of stayers multiply.
    const Pack log_rest = pack::log(rest) - ((rest - 1.0) + x) / rest;
    pack::store(out + j, pack::load(constant + j) +
                             pack::load(moved + j) * pack::log(x) +
                             pack::load(stayed + j) * log_rest);
  }
}

// Each lane keeps its column's least values in order, inserting two rows at a
// time without branches.
MIGRATA_KERNEL void column_quantiles(const double* table, std::size_t rows,
                                     std::size_t stride, double rank,
                                     double sign, double* out, std::size_t n) {
  const auto below = static_cast<std::size_t>(rank);
  const std::size_t kept = below + 2;
  alignas(64) std::array<double, (kMostRank + 1) * kLanes> least{};
  for (std::size_t j = 0; j < n; j += kLanes) {
    std::fill_n(least.begin(), kept * kLanes, HUGE_VAL);
    for (std::size_t row = 0; row < rows; row += 2) {
      const double* at = table + row * stride + j;
      Pack x = sign * pack::load(at);
      Pack y = row + 1 < rows ? sign * pack::load(at + stride)
                              : pack::broadcast(HUGE_VAL);
      for (std::size_t k = 0; k < kept; ++k) {
        const Pack held = pack::load(&least[k * kLanes]);
        const Pack lesser = pack::at_most(held, x);
        x = pack::at_least(held, x);
        pack::store(&least[k * kLanes], pack::at_most(lesser, y));
        y = pack::at_least(lesser, y);
      }
    }
    const Pack low = pack::load(&least[below * kLanes]);
    const Pack high = pack::load(&least[(below + 1) * kLanes]);
    pack::store(out + j, sign * (low + (rank - below) * (high - low)));
  }
}

MIGRATA_KERNEL void add_draw(const double* x, double count, double* mean,
                             double* squares, double* peak, double* mass,
                             std::size_t n) {
  for (std::size_t j = 0; j < n; j += kLanes) {
    const Pack value = pack::load(x + j);
    const Pack before = pack::load(mean + j);
    const Pack after = before + (value - before) / count;
    pack::store(mean + j, after);
    pack::store(squares + j, pack::fma(value - before, value - after,
                                       pack::load(squares + j)));
    const Pack old_peak = count > 1.0 ? pack::load(peak + j) : value;
    const Pack new_peak = pack::at_least(value, old_peak);
    pack::store(peak + j, new_peak);
    pack::store(mass + j,
                pack::fma(pack::load(mass + j), pack::exp(old_peak - new_peak),
                          pack::exp(value - new_peak)));
  }
}

#endif  // MIGRATA_KERNEL
