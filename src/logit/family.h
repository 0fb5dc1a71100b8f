#ifndef MIGRATA_LOGIT_FAMILY_H_
#define MIGRATA_LOGIT_FAMILY_H_

// The distribution of one observed flow: `moved` people out of `trials`, each
// with probability p. Neither count need be whole. The beta-binomial draws the
// probability from Beta(p * precision, (1 - p) * precision).

#include <utility>

#include "support/random.h"

namespace migrata::logit {

enum class Family { kBinomial, kBetaBinomial };

double log_choose(double trials, double moved);

// log(Gamma(x + n) / Gamma(x)), accurate also where x dwarfs n.
double log_rising(double x, double n);

// Derivatives of a flow's log-likelihood by p and by t, the log precision.
struct Slopes {
  double p = 0.0, pp = 0.0, t = 0.0, tt = 0.0, pt = 0.0;
};
Slopes flow_slopes(Family family, double moved, double trials, double p,
                   double precision);

// The `tail` and 1 - `tail` quantiles of a beta-binomial count whose people's
// moves have the given `correlation`, 1 / (precision + 1); 0 is the binomial.
std::pair<double, double> count_quantiles(double trials, double p,
                                          double correlation, double tail);

double draw_flow(Random& random, Family family, double trials, double p,
                 double precision);

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_FAMILY_H_
