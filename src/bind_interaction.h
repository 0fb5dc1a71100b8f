#ifndef MIGRATA_BIND_INTERACTION_H_
#define MIGRATA_BIND_INTERACTION_H_

// The conversions that the interaction model and the sweep share.

#include "bind.h"
#include "interaction/calibrate.h"
#include "interaction/indicators.h"

namespace migrata::bind_interaction {

namespace core = interaction;

inline core::Decay as_decay(const Fields& settings) {
  return settings.text("decay") == "power" ? core::Decay::kPower
                                           : core::Decay::kExponential;
}

inline core::Flows as_flows(const Fields& counts, int zones) {
  const auto n = static_cast<std::size_t>(zones);
  if (counts.has("starts")) {
    const auto values = counts.doubles("values");
    return {
        n, values, counts.indices("rows", 1, zones, values.size()),
        counts.indices("starts", 0, static_cast<int>(values.size()), n + 1)};
  }
  return {n, counts.doubles("values", n * n), counts.flag("transposed"),
          counts.has("order") ? counts.indices("order", 1, zones, n)
                              : Span<const int>()};
}

inline core::Settings as_settings(const Fields& settings) {
  return {settings.text("calibrate") == "likelihood"
              ? core::Calibration::kLikelihood
              : core::Calibration::kMeanDistance,
          settings.number("tolerance"),
          static_cast<int>(settings.count("iterations"))};
}

// In the order of R's indicator_sums.
inline Rcpp::NumericVector from_indicators(const core::Indicators& x) {
  return {x.migrants,     x.mean_distance, x.median_distance,
          x.connectivity, x.inequality,    x.net_migrants};
}

}  // namespace migrata::bind_interaction

#endif  // MIGRATA_BIND_INTERACTION_H_
