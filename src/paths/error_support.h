#ifndef MIGRATA_PATHS_ERROR_SUPPORT_H_
#define MIGRATA_PATHS_ERROR_SUPPORT_H_

#include "paths/model.h"
#include "support/span.h"

namespace migrata::paths {

// The discrete prior of a measurement error, in standard deviations.
//
// Among the weights with a given mean, those closest to the prior are the prior
// tilted by exp(tilt * point). So one number per share stands for its weights.
class ErrorSupport {
 public:
  // Points in increasing order; positive weights that sum to 1.
  ErrorSupport(Span<const double> points, Span<const double> weights);

  struct Tilted {
    double tilt;
    double log_total;  // log of the sum of weight * exp(tilt * point)
    double mean;
    double variance;
  };

  // Solves mean + (tilt - centre) / penalty = error, from the tilt `guess`.
  // The second term lets the error leave the support.
  Tilted solve(double error, double centre, double penalty, double guess) const;

 private:
  Tilted at(double tilt) const;

  Span<const double> points_;
  Span<const double> weights_;
};

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_ERROR_SUPPORT_H_
