#ifndef MIGRATA_LOGIT_TRANSPORT_H_
#define MIGRATA_LOGIT_TRANSPORT_H_

// A change of variables under which the posterior is close to a standard
// normal. Any such map leaves the sampler exact; a good one makes it quick.
//
// Where the posterior is normal, the map is Laplace's approximation. A
// parameter that is not normal, such as a term that separates and so keeps its
// prior's tail, gets a ridge: the path of the other parameters' mode as that
// one moves, indexed by the normal score of its marginal distribution.

#include <cstddef>
#include <vector>

#include "logit/algebra.h"
#include "logit/mode.h"
#include "logit/posterior.h"
#include "support/context.h"

namespace migrata::logit {

// A path that is straight between knots and beyond the last ones.
struct Ridge {
  std::size_t parameter = 0;
  // At least two, increasing.
  Vector scores;
  // From the mode to each knot, one knot after another. They increase in
  // `parameter`, and are 0 in the parameters of earlier ridges.
  Vector offsets;
};

struct Transport {
  // The point for standard coordinates z; adds the log Jacobian, up to a
  // constant, to `log_jacobian`.
  Vector apply(const Vector& z, double& log_jacobian) const;

  Vector mode;
  // Zero in the rows and columns of ridges' parameters.
  Matrix linear;
  std::vector<Ridge> ridges;
};

// Whether the density falls as a normal's does along every parameter.
bool is_normal(const Context& context, const Posterior& posterior,
               const Maximum& mode);

// Laplace's approximation alone.
Transport normal_transport(const Maximum& mode);

Transport fit_transport(const Context& context, const Posterior& posterior,
                        const Maximum& mode);

// For each parameter: -1 if the likelihood sets no lower bound on it, 1 if no
// upper bound, 2 if neither, and 0 if it is identified.
std::vector<int> find_unbounded(const Context& context,
                                const Posterior& posterior,
                                const Maximum& mode);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_TRANSPORT_H_
