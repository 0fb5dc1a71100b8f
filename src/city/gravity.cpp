#include "city/gravity.h"

#include <cmath>

#include "support/simd.h"

namespace migrata::city {

std::vector<GravitySums> sum_gravity(Context& context, Span<const double> mass,
                                     Pairs<const double> log_distances,
                                     Pairs<const double> flows, double b) {
  const std::size_t n = mass.size();
  std::vector<GravitySums> sums(n, GravitySums{});
  context.expect(n);
  // A block of origins is contiguous within each destination's column.
  parallel_blocks(context, n, 128, [&](std::size_t from, std::size_t to) {
    std::vector<double> decay(to - from);
    for (std::size_t j = 0; j < n; ++j) {
      context.check();
      simd::exp_scaled({&log_distances(from, j), to - from}, -b, decay);
      for (std::size_t i = from; i < to; ++i) {
        if (i == j || std::isnan(flows(i, j))) continue;
        const double g = mass[i] * mass[j] * decay[i - from];
        double cross = flows(i, j) * g;
        double square = g * g;
        for (std::size_t k = 0; k < 3; ++k) {
          sums[i][k] += cross;
          sums[i][k + 3] += square;
          cross *= log_distances(i, j);
          square *= log_distances(i, j);
        }
      }
    }
    context.advance(to - from);
  });
  return sums;
}

}  // namespace migrata::city
