#ifndef MIGRATA_PATHS_RANGES_H_
#define MIGRATA_PATHS_RANGES_H_

#include <cstddef>
#include <vector>

#include "paths/model.h"
#include "support/context.h"

namespace migrata::paths {

struct RangeOptions {
  bool markov;
  double tolerance;   // the gap at which a bound counts as reached
  std::size_t nodes;  // the most subproblems for one bound
};

// No population that fits the evidence lies outside [minimum, maximum], and
// some come within `gap` of each end. All are NaN if none fits, or if the
// ratio's denominator is always zero.
struct Range {
  double minimum, maximum, gap;
};

// Bounds each target by spatial branch and bound. `known` holds path shares
// that may fit the evidence, to save searching for some.
std::vector<Range> find_ranges(const Context& context, const Evidence& evidence,
                               Span<const Ratio> targets, const Vector& known,
                               const RangeOptions& options);

struct Existence {
  bool impossible;  // proved
  Vector paths;     // a Markov population that fits, if one was found
};

Existence find_population(const Context& context, const Evidence& evidence);

// Ratios whose limits cannot all hold, though without any one of them no
// conflict can be proved. Empty unless the evidence is proved impossible.
std::vector<std::size_t> find_conflict(const Context& context,
                                       const Evidence& evidence);

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_RANGES_H_
