#ifndef MIGRATA_DOWNSCALE_BALANCE_H_
#define MIGRATA_DOWNSCALE_BALANCE_H_

// Iterative proportional fitting to the totals of rows, columns and blocks (a
// block is the pairs between two units), with Anderson acceleration.

#include <cstddef>
#include <vector>

#include "downscale/table.h"
#include "support/context.h"

namespace migrata::downscale {

struct Totals {
  // Either may be empty.
  Span<const double> outflow, inflow;
  // The blocks' sums to start from; NaN leaves a block as it is. Those that are
  // `fixed` must also hold at the end.
  Span<const double> blocks;
  Span<const int> fixed;
};

struct Balanced {
  std::vector<double> origin, destination, block;
  // The sums that those factors give.
  std::vector<double> outflow, inflow, blocks;
  int passes = 0;

  Factors factors() const { return {origin, destination, block}; }
};

// Stops when every total is met to a relative `tolerance`, or when progress
// stalls, as it does if they conflict: compare the sums with the totals. Up to
// `cache_bytes` of rows are kept between passes, which changes no result.
Balanced balance(Context& context, const Table& table, Units units,
                 const Totals& totals, double tolerance, double cache_bytes);

}  // namespace migrata::downscale

#endif  // MIGRATA_DOWNSCALE_BALANCE_H_
