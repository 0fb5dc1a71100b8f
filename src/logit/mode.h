#ifndef MIGRATA_LOGIT_MODE_H_
#define MIGRATA_LOGIT_MODE_H_

#include <cstddef>
#include <vector>

#include "logit/algebra.h"
#include "logit/posterior.h"
#include "support/context.h"

namespace migrata::logit {

// The highest point found by moving some of the parameters.
struct Maximum {
  Vector point;
  double log_density = 0.0;
  // Among the free parameters: minus the Hessian where that is positive
  // definite, and a stand-in that is so elsewhere.
  Matrix curvature;
  // Newton's estimate of the distance left, in standard deviations.
  double distance = 0.0;
  bool converged = false;
};

// Maximises over the parameters `free`, from a start that is expected to be
// close and has the given finite density, until within `tolerance`.
Maximum maximise_nearby(const Context& context, const Posterior& posterior,
                        const Vector& start, double log_density,
                        const Indices& free, double tolerance);

// The distinct peaks reached from `start` (unless empty) and from fixed cold
// starts, `starts` in all, highest first. Sums of zones' flows can have
// several.
std::vector<Maximum> find_modes(const Context& context,
                                const Posterior& posterior, const Vector& start,
                                std::size_t starts);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_MODE_H_
