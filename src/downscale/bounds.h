#ifndef MIGRATA_DOWNSCALE_BOUNDS_H_
#define MIGRATA_DOWNSCALE_BOUNDS_H_

// Prediction intervals for single pairs.

#include <cstddef>
#include <vector>

#include "downscale/balance.h"
#include "downscale/table.h"

namespace migrata::downscale {

// A flow that is not zero is lognormal. Let m be its expected value in counted
// moves, and u the product, over the given totals that the pair is part of, of
// the share that it leaves to other pairs. Its median is sqrt(m^2 + u floor^2),
// and the log of the standard deviation of its log is
//
//   constant + small / (1 + m) + large log(1 + m / large_flow) + left log(u),
//
// with u at least `least_left`. R's spread_terms() gives the same terms to the
// regression that finds these coefficients.
struct PairErrors {
  // The people whom one counted move stands for.
  double grain = 1;
  double floor = 0;
  double constant = 0, small = 0, large = 0, left = 0;
  double large_flow = 1, least_left = 1;
  // For each pair of units: the variance that an estimated total adds.
  Span<const double> block_variance;
};

struct Interval {
  double lower, upper;
};

class PairBounds {
 public:
  // `known` pairs have no error. They may have no `start`, for none.
  PairBounds(Units units, Totals totals, Pairs known, PairErrors errors,
             double level);

  Interval operator()(std::size_t origin, std::size_t destination,
                      double expected) const;

 private:
  bool is_known(std::size_t origin, std::size_t destination) const;

  std::size_t units_;
  std::vector<std::size_t> unit_;
  Totals totals_;
  // The destinations of each origin's known pairs, in order.
  std::vector<std::vector<std::size_t>> known_;
  PairErrors errors_;
  // One tail's probability, and the normal scores that leave one and two above.
  double tail_, two_sided_, one_sided_;
};

}  // namespace migrata::downscale

#endif  // MIGRATA_DOWNSCALE_BOUNDS_H_
