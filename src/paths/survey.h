#ifndef MIGRATA_PATHS_SURVEY_H_
#define MIGRATA_PATHS_SURVEY_H_

#include "support/random.h"
#include "support/span.h"

namespace migrata::paths {

// One replicate of Rao and Wu's bootstrap: n - 1 of each stratum's n clusters,
// drawn with replacement and scaled by n / (n - 1). `clusters` holds a column
// of weighted path totals per cluster, stratum by stratum; `strata` holds each
// n, at least 2. Adds the replicate's totals to `totals`.
void resample_clusters(Random& random, Span<const double> clusters,
                       Span<const int> strata, Span<double> totals);

// The counts by path of a cluster of `size` people. Its own shares are a
// Dirichlet draw around `shares`, with intra-cluster correlation `correlation`.
void simulate_cluster(Random& random, Span<const double> shares, double size,
                      double correlation, Span<double> counts);

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_SURVEY_H_
