#ifndef MIGRATA_DOWNSCALE_TABLE_H_
#define MIGRATA_DOWNSCALE_TABLE_H_

// A table of flows between zones is a function that computes one origin's row,
// so that no table need be held whole. Each function below makes one table from
// another.

#include <cstddef>
#include <cstdint>
#include <functional>

#include "downscale/space.h"
#include "support/span.h"

namespace migrata::downscale {

// Safe to call from several threads at once.
using Table = std::function<void(std::size_t origin, Span<double> row)>;

// Listed pairs: those of origin i are start[i] up to start[i + 1].
struct Pairs {
  Span<const int> start;
  Span<const int> destination;
  Span<const double> value;

  template <typename Visit>
  void each(std::size_t origin, Visit visit) const {
    for (int p = start[origin]; p < start[origin + 1]; ++p) {
      visit(static_cast<std::size_t>(destination[p]), value[p]);
    }
  }
};

// With L the log squared effective distance, and S_i the curve `nearer` of zone
// i at L, the log of the kernel from i to j is
//
//   origin_i + destination_j + (slope_i + slope_j) L
//   + nearer_origin S_i + nearer_destination S_j + imbalance (S_i - S_j)^2
//   + sum over units I, J of membership_iI membership_jJ smooth_IJ
//   + the pair's value in `neighbours`.
//
// Matrices are stored by column, and have a row per zone or per origin unit.
struct Kernel {
  Space space;
  Grid grid;
  Span<const double> origin, destination, slope;
  Span<const double> nearer;
  double nearer_origin = 0;
  double nearer_destination = 0;
  double imbalance = 0;
  Span<const int> member;
  // `smooth` may be empty.
  Span<const double> membership, smooth;
  Pairs neighbours;

  // A Table, with zero on the diagonal.
  void operator()(std::size_t i, Span<double> row) const;
};

// Multipliers for each origin, destination and pair of units.
struct Factors {
  Span<const double> origin, destination, block;
};

// `table` is rounded to single precision first, as balance() rounds it.
Table scaled(Table table, Units units, Factors factors);

// The posterior mean of each flow, with a gamma prior about `table`, given the
// counts of an earlier table that is `ratio` times as large. NaN is unobserved,
// and so is an unlisted pair unless both its zones are `covered`.
Table updated(Table table, Pairs earlier, Span<const int> covered, double ratio,
              double shape);

// With `weight` times their values in place of the listed pairs' flows.
Table replaced(Table table, Pairs pairs, double weight);

// Times factor[patch[i] + patches * patch[j]] for each pair i, j.
Table patched(Table table, Span<const int> patch, std::size_t patches,
              Span<const double> factor);

// A pair's expected flow m is multiplied by a lognormal error with mean 1 and a
// log standard deviation of spread / (1 + m / large)^decline. Opposite pairs'
// errors have the given correlation.
struct Noise {
  std::uint64_t seed = 0;
  std::uint64_t draw = 0;
  double spread = 0;
  double large = 1;
  double decline = 0;
  double correlation = 0;
  // The people whom one counted move stands for.
  double grain = 1;
};

// Poisson counts about those flows, plus a trace of each flow, so that any
// totals that `table` can meet, the draw can too. A row is the same each time.
Table drawn(Table table, Noise noise);

}  // namespace migrata::downscale

#endif  // MIGRATA_DOWNSCALE_TABLE_H_
