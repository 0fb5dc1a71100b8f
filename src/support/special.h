#ifndef MIGRATA_SUPPORT_SPECIAL_H_
#define MIGRATA_SUPPORT_SPECIAL_H_

#include <cmath>

#include "support/maths.h"

namespace migrata {

inline constexpr double kPi = 3.14159265358979323846;

// What Stirling's formula leaves of log Gamma(x), exact to rounding from 15 up.
inline double stirling_rest(double x) {
  const double r = 1.0 / x;
  const double z = r * r;
  return r * (1.0 / 12 -
              z * (1.0 / 360 - z * (1.0 / 1260 - z * (1.0 / 1680 - z / 1188))));
}

// log Gamma(x) for x > 0, by Stirling's series after shifting x above 15.
// std::lgamma writes a global sign and so is not safe across threads.
inline double log_gamma(double x) {
  double shift = 1.0;
  while (x < 15.0) {
    shift *= x;
    x += 1.0;
  }
  const double half_log_two_pi = 0.91893853320467274178;
  return (x - 0.5) * maths::log(x) - x + half_log_two_pi + stirling_rest(x) -
         maths::log(shift);
}

inline double normal_cdf(double x) {
  return 0.5 * std::erfc(-x / std::sqrt(2.0));
}

// By bisection.
inline double normal_quantile(double p) {
  double low = -40.0;
  double high = 40.0;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = 0.5 * (low + high);
    (normal_cdf(middle) < p ? low : high) = middle;
  }
  return low;
}

}  // namespace migrata

#endif  // MIGRATA_SUPPORT_SPECIAL_H_
