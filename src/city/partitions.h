#ifndef MIGRATA_CITY_PARTITIONS_H_
#define MIGRATA_CITY_PARTITIONS_H_

#include <cstdint>
#include <vector>

#include "city/pairs.h"
#include "city/power_law.h"
#include "support/sandwich.h"

namespace migrata::city {

// Log population cut into intervals of one width, one of which begins at
// `start`. Each city has the exponent of its interval's destinations, or a
// missing value where too few of them received anyone.
struct Partition {
  double start = 0.0;
  double width = 0.0;
  // Of the intervals that hold a city: their number, and the destinations that
  // were observed for them and that received nobody.
  double intervals = 0.0;
  double observed = 0.0;
  double zeros = 0.0;
  std::vector<double> beta;
};

struct PartitionSettings {
  double least_width;
  double most_width;
  Method method;
  std::uint64_t seed;
};

// One partition for each of `tasks`. `population` is in ascending order, and
// `flows` is missing where a pair is unobserved.
std::vector<Partition> fit_partitions(Context& context,
                                      Span<const double> population,
                                      Pairs<const double> flows,
                                      Span<const int> tasks,
                                      const PartitionSettings& settings);

// The variance of each city's mean exponent over the partitions with these
// `starts` and `widths`, by leaving out one destination at a time from all of
// them together.
std::vector<Sandwich> curve_variances(Context& context,
                                      Span<const double> population,
                                      Pairs<const double> flows,
                                      Span<const double> starts,
                                      Span<const double> widths, Method method);

}  // namespace migrata::city

#endif  // MIGRATA_CITY_PARTITIONS_H_
