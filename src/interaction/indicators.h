#ifndef MIGRATA_INTERACTION_INDICATORS_H_
#define MIGRATA_INTERACTION_INDICATORS_H_

// System-wide indicators of Bell et al. (2002).

#include <vector>

#include "interaction/arrays.h"

namespace migrata::interaction {

struct Move {
  double distance;
  double flow;
};

// The least distance at which the flows, added to `below`, reach `half`; NaN if
// there are no moves. Sorts them.
double distance_reaching(std::vector<Move>& moves, double below, double half);

struct Indicators {
  double migrants = 0;
  double mean_distance = 0;
  double median_distance = 0;
  double connectivity = 0;
  double inequality = 0;
  // Half the sum of the zones' absolute net migration.
  double net_migrants = 0;
};

// `flows` and `distances` hold at least the positive flows between different
// zones, of which `pairs` are observed. Without
// migrants the ratios are NaN.
Indicators describe(Span<const double> flows, Span<const double> distances,
                    Span<const double> outflows, Span<const double> inflows,
                    double pairs);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_INDICATORS_H_
