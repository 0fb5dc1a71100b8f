#ifndef MIGRATA_MIXTURE_BOUNDS_H_
#define MIGRATA_MIXTURE_BOUNDS_H_

// Likelihood-ratio bounds on measures of a distribution of Poisson rates.

#include <vector>

#include "mixture/region.h"
#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// The mean of `values`, which has one for each rate of the grid. Without them,
// the share of moves made by the most mobile `top`; without that, the Gini
// index.
struct Measure {
  std::vector<double> values;
  double top = 0.0;
};

class Bounds {
 public:
  // `fits` are mixtures of several sizes, the last of them the NPMLE. Cell i
  // holds people[i] equally weighted people.
  Bounds(const Sample& sample, std::vector<double> people,
         std::vector<Mixture> fits, std::vector<double> grid);

  // The upper bound if `sign` is 1, and the lower if it is -1.
  Extreme find(const Context& context, const Measure& measure, double sign,
               double deviance) const;

 private:
  Extreme search(const Context& context, const Measure& measure, double sign,
                 double deviance) const;
  Extreme top_share(const Context& context, double top, double sign,
                    double deviance) const;
  Extreme lowest_gini(const Context& context, std::vector<Component> groups,
                      double deviance) const;

  const Sample& sample_;
  std::vector<double> people_;
  std::vector<Mixture> fits_;
  Region region_;
  // The standard error of the root of a typical person's rate.
  double error_ = 0.0;
};

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_BOUNDS_H_
