#include "paths/survey.h"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace migrata::paths {

void resample_clusters(Random& random, Span<const double> clusters,
                       Span<const int> strata, Span<double> totals) {
  const double* stratum = clusters.data();
  for (const int count : strata) {
    const auto n = static_cast<std::size_t>(count);
    const double scale = count / (count - 1.0);
    for (std::size_t draw = 1; draw < n; ++draw) {
      const double* cluster = stratum + random.index(n) * totals.size();
      for (std::size_t p = 0; p < totals.size(); ++p) {
        totals[p] += scale * cluster[p];
      }
    }
    stratum += n * totals.size();
  }
}

// Polya's urn gives the Dirichlet-multinomial without drawing the shares, whose
// gamma variates underflow for rare paths.
void simulate_cluster(Random& random, Span<const double> shares, double size,
                      double correlation, Span<double> counts) {
  std::vector<double> urn(shares.size());
  std::vector<double> drawn(shares.size());
  std::fill(counts.begin(), counts.end(), 0.0);
  for (std::size_t person = 0; person < size; ++person) {
    for (std::size_t p = 0; p < urn.size(); ++p) {
      urn[p] = (1.0 - correlation) * shares[p] + correlation * counts[p];
    }
    random.multinomial(1.0, urn, drawn);
    for (std::size_t p = 0; p < urn.size(); ++p) counts[p] += drawn[p];
  }
}

}  // namespace migrata::paths
