#ifndef MIGRATA_ZONATION_SWEEP_H_
#define MIGRATA_ZONATION_SWEEP_H_

#include <cstdint>
#include <vector>

#include "interaction/calibrate.h"
#include "interaction/indicators.h"
#include "zonation/grow.h"

namespace migrata::zonation {

// What the regions' impact is summed from: a value for each zone, and the flows
// that are left out of `net` because the flow back is not observed.
struct ZoneTotals {
  Span<const double> net, population, area;
  const interaction::Flows& one_way;
};

struct Sweep {
  const Graph& graph;
  const interaction::Flows& flows;
  interaction::Distances& distances;
  // The zones' own, which the regions follow but for their unobserved pairs.
  const interaction::Design& design;
  ZoneTotals totals;
  // Whether two matrices of the zones may be held.
  bool keep;
  // Whether a flow between regions counts when only some of it is observed.
  bool partial;
  Method method;
  interaction::Settings settings;
  std::uint64_t seed;
};

struct ZonationResult {
  interaction::Indicators indicators;
  // NaN where flows between regions are unobserved, unless `partial`.
  interaction::Impact impact;
  // The migrants that the impact comes from.
  double two_way_migrants = 0;
  interaction::Outcome outcome = interaction::Outcome::kUnconverged;
  double beta = 0;
};

// Builds, describes and calibrates zonation numbers[k] of scales[k] regions.
std::vector<ZonationResult> run_sweep(Context& context, const Sweep& sweep,
                                      Span<const int> scales,
                                      Span<const int> numbers);

}  // namespace migrata::zonation

#endif  // MIGRATA_ZONATION_SWEEP_H_
