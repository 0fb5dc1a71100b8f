#ifndef MIGRATA_INTERACTION_CALIBRATE_H_
#define MIGRATA_INTERACTION_CALIBRATE_H_

#include <array>
#include <vector>

#include "interaction/components.h"
#include "interaction/model.h"

namespace migrata::interaction {

// Checkpoints hold these numbers, so add to the end.
enum class Outcome {
  kConverged,
  kUnconverged,
  kNoMigrants,
  kZeroDistance,
  kForcedZeros,
  kUnidentified,
  kRedundant
};
inline constexpr std::array kOutcomeNames{
    "converged",    "unconverged",  "no_migrants", "zero_distance",
    "forced_zeros", "unidentified", "redundant"};

struct Settings {
  double tolerance = 1e-8;
  int iterations = 0;
};

struct Estimate {
  Outcome outcome = Outcome::kUnconverged;
  // One beta, or one for each column.
  Vector betas;
  Vector gammas;
  // For kRedundant, the covariate that cannot be estimated, numbered from 1.
  std::size_t term = 0;
  // For each column with its own beta: 1 or -1 if its migrants all go as near
  // or as far as they can, so that its beta stands in for an infinite one; 2 if
  // they have no choice of distance; else 0.
  std::vector<int> limits;
  // Relative errors in the margins and in the mean that is matched.
  double margin_error = 0;
  double mean_error = 0;
  int iterations = 0;
};

// Why no beta can be sought, with the cells at fault; or kConverged.
struct Diagnosis {
  Outcome outcome = Outcome::kConverged;
  std::vector<Cell> cells;
  Support support;
};

Diagnosis diagnose(const Context& context, const System& system,
                   const Flows& flows, const Observed& seen,
                   Constraint constraint);

// Finds the one beta at which the model has the observed mean, and leaves the
// model balanced there.
Estimate calibrate(Model& model, const Observed& seen,
                   const Settings& settings);

// The same with a beta for each column, whose total must be constrained.
Estimate calibrate_columns(const Context& context, Model& model,
                           const Observed& seen, const Settings& settings);

// The same with one beta and a gamma for each covariate, whose mean is matched.
Estimate calibrate_terms(const Context& context, Model& model,
                         const Flows& flows, const Observed& seen,
                         const Settings& settings);

// A typical size of beta, and the most of those that a finite beta can be.
double beta_unit(const System& system, const Observed& seen);
double steepest_beta(const System& system);

// How far a fitted mean lies above the observed one, free of units.
double mean_gap(double fitted, double observed, bool of_logs);

// Where the root of a falling function lies, given the signs seen so far.
class Bracket {
 public:
  void record(double x, double value) { (value > 0 ? lower_ : upper_) = x; }

  // Newton's step from x, held to a doubling of x. It gives way to bisection
  // where it would leave the bracket or cross most of it.
  double next(double x, double value, double slope) const;

 private:
  static constexpr double kOpen = 1e300;
  double lower_ = -kOpen;
  double upper_ = kOpen;
};

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_CALIBRATE_H_
