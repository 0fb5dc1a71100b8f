#ifndef MIGRATA_MIXTURE_LOCAL_H_
#define MIGRATA_MIXTURE_LOCAL_H_

// Local maxima from given starts, as CAMAN's interface asks for them.

#include "mixture/ascent.h"
#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// EM steps and then Newton's method. Keeps every component, in its order.
Fit local_maximum(const Context& context, const Sample& sample, Mixture start,
                  const Control& control);

// As local_maximum(), but components that empty or meet are put where they
// raise the likelihood. If there is no such place, they halve another's share.
Fit maximum_of_size(const Context& context, const Sample& sample,
                    const Mixture& start, const Control& control);

// CAMAN's route for a Gaussian sample: vertex exchange from equal shares on the
// locations of `grid`, then EM on those that keep over 0.1%, each until its
// gradient is within the tolerance. Where there is no NPMLE, the route settles
// how many components there are, and so how high the likelihood can rise.
Mixture exchange_then_em(const Context& context, const Sample& sample,
                         Mixture grid, const Control& control);

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_LOCAL_H_
