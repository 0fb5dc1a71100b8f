#ifndef MIGRATA_INTERACTION_GOODNESS_H_
#define MIGRATA_INTERACTION_GOODNESS_H_

#include "interaction/measures.h"
#include "interaction/model.h"

namespace migrata::interaction {

// How well a balanced model fits, with flows taken as Poisson counts.
struct Goodness {
  FlowErrors errors;
  // The covered cells outside empty rows and columns.
  double cells = 0;
  double log_likelihood = 0;
  double deviance = 0;
  double pearson = 0;
  double mean_distance = 0;
};

Goodness measure_fit(const Context& context, const Model& model,
                     const Flows& flows);

}  // namespace migrata::interaction

#endif  // MIGRATA_INTERACTION_GOODNESS_H_
