#ifndef MIGRATA_MIXTURE_ASCENT_H_
#define MIGRATA_MIXTURE_ASCENT_H_

// Climbing from a starting mixture to a local maximum of the likelihood.

#include <cstddef>

#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// What may change; each includes those before it.
enum class Free { kShares, kLocations, kDispersion };

struct Control {
  double tolerance = 1e-8;
  std::size_t iterations = 1000;
  Free free = Free::kLocations;
};

struct Fit {
  Mixture mixture;
  double log_likelihood = -HUGE_VAL;
  // The largest violation of the first-order conditions, per observation and
  // per standard error. It is 0 at a local maximum.
  double score = HUGE_VAL;
  // Over all locations; at most 1 at the global maximum. NaN if not sought.
  double max_gradient = NAN;
  // Rounds of adding components, and Newton steps.
  std::size_t rounds = 0;
  std::size_t steps = 0;

  std::size_t size() const { return mixture.components.size(); }
};

// Steps of the EM algorithm, which are safe from any start.
void expect_and_maximise(const Context& context, const Sample& sample,
                         Mixture& mixture, std::size_t steps, Free free);

// Damped Newton steps within the bounds. Keeps every component, in its order.
Fit newton_ascent(const Context& context, const Sample& sample,
                  const Mixture& start, const Control& control);

// As newton_ascent(), but drops components that empty and joins those that
// meet. The result is sorted by location.
Fit newton_and_prune(const Context& context, const Sample& sample,
                     Mixture start, const Control& control);

// Drops empty components and joins those closer than `limit`, both absolutely
// and in standard errors of one observation, then climbs again. Keeps the
// order.
Fit join_within(const Context& context, const Sample& sample, Fit fit,
                double limit, const Control& control);

// Removes the components with no share; true if there were any.
bool drop_empty(Mixture& mixture);

// Components a and b, a < b, replaced by one at their mean.
Mixture joined(Mixture mixture, std::size_t a, std::size_t b);

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_ASCENT_H_
