#ifndef MIGRATA_INTERACTION_INFERENCE_H_
#define MIGRATA_INTERACTION_INFERENCE_H_

#include "interaction/calibrate.h"

namespace migrata::interaction {

// What stands for the variance of a flow: its mean, its squared residual, or
// the square of the residual it would have had if it were left out of the fit.
enum class Variance { kPoisson, kResidual, kLeftOut };

// Observed less fitted flows of column j, zero outside the model. For kLeftOut
// they are divided by about one less their leverage. `pull` is the column's
// size times each cell's leverage on all but its row's factor.
void column_residuals(const Model& model, const Flows& flows, std::size_t j,
                      Variance variance, Span<const double> mu,
                      Span<const double> pull, Span<double> scratch,
                      Span<double> out);

struct Spread {
  // A matrix for one beta and the gammas, or a variance for each column's beta.
  Vector variances;
  // How many cells or pairs each variance rests on, in effect (Satterthwaite).
  Vector df;
};

// The covariance of one beta and the gammas, allowing for the estimated
// factors. With residuals, the two flows between a pair of zones may be
// correlated; pairing them up takes a buffer of about `room` numbers.
Spread term_covariance(const Context& context, Model& model, const Flows& flows,
                       Variance variance, std::size_t room);

// The variances of the columns' own betas, NaN for those at a limit. Cells
// are taken as independent. Both margins' constraints couple the betas, which
// then costs O(n^3) time and a matrix.
Spread column_beta_variances(const Context& context, Model& model,
                             const Flows& flows, const Estimate& estimate,
                             Variance variance);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_INFERENCE_H_
