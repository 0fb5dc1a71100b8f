#ifndef MIGRATA_BIND_LOGIT_H_
#define MIGRATA_BIND_LOGIT_H_

// Builds the compiled logit model from the list that R's logit_model() makes.
// Call these on R's thread. Their results point into the list, which must
// outlive them, and never touch R.

#include <vector>

#include "bind.h"
#include "logit/model.h"

namespace migrata::logit {

// An mcmc::Target: the log-likelihood, without the prior.
Model read_model(const Fields& model);

// The rows of a matrix that must have `dimension` columns.
std::vector<Vector> read_points(const Rcpp::NumericMatrix& points,
                                std::size_t dimension);

}  // namespace migrata::logit

#endif  // MIGRATA_BIND_LOGIT_H_
