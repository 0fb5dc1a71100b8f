#include "downscale/bounds.h"

#include <algorithm>
#include <cmath>

#include "support/maths.h"
#include "support/special.h"

namespace migrata::downscale {

PairBounds::PairBounds(Units units, Totals totals, Pairs known,
                       PairErrors errors, double level)
    : units_(units.size()),
      unit_(units.zones()),
      totals_(totals),
      known_(unit_.size()),
      errors_(errors),
      tail_((1.0 - level) / 2.0),
      two_sided_(-normal_quantile(tail_)),
      one_sided_(normal_quantile(level)) {
  for (std::size_t i = 0; i < unit_.size(); ++i) {
    unit_[i] = units.of(i);
    if (known.start.empty()) continue;
    known.each(i, [&](std::size_t j, double) { known_[i].push_back(j); });
    std::sort(known_[i].begin(), known_[i].end());
  }
}

bool PairBounds::is_known(std::size_t origin, std::size_t destination) const {
  return std::binary_search(known_[origin].begin(), known_[origin].end(),
                            destination);
}

Interval PairBounds::operator()(std::size_t origin, std::size_t destination,
                                double expected) const {
  const std::size_t block = unit_[origin] + units_ * unit_[destination];
  double left = 1.0;
  double most = kInfinity;
  const auto limit = [&](double total) {
    left *= std::max(1.0 - expected / std::max(total, 1e-300), 0.0);
    most = std::min(most, total);
  };
  if (totals_.fixed[block] != 0) limit(totals_.blocks[block]);
  if (!totals_.outflow.empty()) limit(totals_.outflow[origin]);
  if (!totals_.inflow.empty()) limit(totals_.inflow[destination]);
  if (expected == 0.0 || left < 1e-8 || is_known(origin, destination)) {
    return {expected, expected};
  }

  const PairErrors& e = errors_;
  const double counted = expected / e.grain;
  const double log_sd = e.constant + e.small / (1.0 + counted) +
                        e.large * maths::log(1.0 + counted / e.large_flow) +
                        e.left * maths::log(std::max(left, e.least_left));
  const double spread =
      std::sqrt(maths::exp(2.0 * log_sd) + e.block_variance[block]);
  const double median =
      e.grain * std::sqrt(counted * counted + left * e.floor * e.floor);
  double lower =
      expected < e.grain
          ? 0.0
          : std::min(median * maths::exp(-two_sided_ * spread), expected);
  // Less than one counted move may be none. What the lower tail cannot miss on
  // that account goes to the upper one, so that the two still add up.
  double reach = one_sided_;
  if (lower < e.grain) {
    lower = 0.0;
  } else {
    const double under = normal_cdf(maths::log(e.grain / median) / spread);
    reach = -normal_quantile(tail_ + std::min(under, tail_));
  }
  const double upper = std::min(median * maths::exp(reach * spread), most);
  return {lower, std::max(upper, expected)};
}

}  // namespace migrata::downscale
