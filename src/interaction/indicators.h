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
};

// `flows` and `distances` hold at least the positive flows between different
// zones, of which `pairs` are observed. Without migrants the ratios are NaN.
Indicators describe(Span<const double> flows, Span<const double> distances,
                    double pairs);

// How migration moves the population about.
struct Impact {
  // Half the sum of the zones' absolute net migration.
  double net_migrants = 0;
  // The slope of net migration per 100 residents on the base-10 logarithm of
  // density, by least squares weighted by population (Rees et al., 2017).
  double density_slope = 0;
};

// Each span has a value for each zone, or NaN. Zones with no residents or no
// area are left out of the slope.
Impact measure_impact(Span<const double> net, Span<const double> population,
                      Span<const double> area);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_INDICATORS_H_
