#ifndef MIGRATA_INTERACTION_SCORES_H_
#define MIGRATA_INTERACTION_SCORES_H_

// The estimating equations of one beta and the gammas, which together are the
// terms. Term t solves sum((y - mu) z[t]) = 0, where z[t] is what it matches
// less all that the balancing factors explain (Frisch, Waugh and Lovell).

#include <vector>

#include "interaction/model.h"

namespace migrata::interaction {

// Sums over the covered cells. Matrices have a row and a column for each term.
struct Scores {
  // sum((y - mu) z) and sum(mu |z|); zero without covariates.
  Vector scores, sizes;
  // sum(mu z x'), for x the predictor's derivatives: how the scores fall as the
  // terms rise.
  Vector slopes;
  // sum(mu z z').
  Vector squares;
};

class Projection {
 public:
  // The model must be balanced, and stay as it is.
  Projection(const Context& context, const Model& model);

  const Model& model() const { return model_; }
  std::size_t terms() const { return row_effects_.size(); }

  // The least sum(mu z^2) that is more than rounding error, for each term.
  const Vector& floors() const { return floors_; }

  // Writes the fitted flows to work.first and each z[t] to work.spare(t).
  void describe(const Column& column, const ColumnWork& work) const;

  Scores sum(const Context& context, const Flows& flows) const;

 private:
  // What a term matches; the result may or may not live in `scratch`.
  Span<const double> matched(const Column& column, std::size_t term,
                             Span<double> scratch) const;

  const Model& model_;
  std::vector<Vector> row_effects_;
  Vector floors_, ones_;
};

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_SCORES_H_
