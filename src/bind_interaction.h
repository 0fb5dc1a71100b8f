#ifndef MIGRATA_BIND_INTERACTION_H_
#define MIGRATA_BIND_INTERACTION_H_

// The conversions that the interaction model and the sweep share.

#include <optional>

#include "bind.h"
#include "interaction/calibrate.h"
#include "interaction/indicators.h"

namespace migrata::bind_interaction {

namespace core = interaction;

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
  return {settings.number("tolerance"),
          static_cast<int>(settings.count("iterations"))};
}

inline core::Coefficients as_coefficients(const Fields& list, int n,
                                          const core::Design& design) {
  return {list.copy("betas", list.doubles("betas").size() == 1 ? 1 : n),
          list.copy("gammas", design.covariates.size())};
}

// The zones' centres, or a matrix viewed as flows are.
inline core::Distances as_distances(const Fields& source, int n,
                                    Span<const double> within = {}) {
  if (source.has("values")) return core::Distances(as_flows(source, n), within);
  return core::Distances(Points(source.doubles("x", n), source.doubles("y", n),
                                source.flag("degrees")),
                         within);
}

// What R's interaction_space() holds.
class Space {
 public:
  Space(const Fields& space, const Fields& settings);

  // Finds the masks, on the engine's thread. With `cover_gaps`, the design
  // covers the unobserved pairs, which are only noted in `gaps`.
  void prepare(const Context& context, bool cover_gaps = false);

  int n;
  // How many numbers may be held, and whether that is two matrices.
  std::size_t room;
  bool keep;
  core::Distances distances;
  core::Design design;
  core::Mask gaps;

 private:
  std::optional<core::Flows> counts_, zeros_;
  bool unlisted_ = false;
};

// In the order of R's indicator_sums.
inline Rcpp::NumericVector from_indicators(const core::Indicators& x,
                                           const core::Impact& impact) {
  return {x.migrants,     x.mean_distance, x.median_distance,
          x.connectivity, x.inequality,    impact.net_migrants};
}

}  // namespace migrata::bind_interaction

#endif  // MIGRATA_BIND_INTERACTION_H_
