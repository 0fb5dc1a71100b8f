#ifndef MIGRATA_MIXTURE_REGION_H_
#define MIGRATA_MIXTURE_REGION_H_

#include <vector>

#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// A rate at which a mixture may put people, and what each of them adds to the
// two sums whose ratio is sought.
struct Candidate {
  double rate;
  double numerator;
  double denominator;
};

struct Extreme {
  double value = 0.0;
  // The mixture that has this value, in order of rate.
  std::vector<Component> components;
  // Each cell's density under it, over that under the NPMLE.
  std::vector<double> density_ratio;
  bool converged = false;
};

// The mixtures of any number of components whose deviance from the NPMLE is
// within a limit. On given rates they form a convex set of shares, over which a
// ratio of two sums has no local extreme but the global one.
class Region {
 public:
  // The `grid` must hold the NPMLE's rates exactly.
  Region(const Sample& sample, Mixture npmle, std::vector<double> grid);

  const std::vector<double>& grid() const { return grid_; }
  const Mixture& npmle() const { return npmle_; }

  // The highest ratio if `sign` is 1, and the lowest if it is -1. The
  // candidates are the grid's rates, in order, and then any others.
  Extreme extreme_ratio(const Context& context,
                        const std::vector<Candidate>& candidates, double sign,
                        double deviance) const {
    return solve(context, candidates, sign, deviance, false);
  }

  // The mean difference is concave in the shares, so this too is global.
  Extreme highest_gini(const Context& context, double deviance) const;

 private:
  Extreme solve(const Context& context,
                const std::vector<Candidate>& candidates, double sign,
                double deviance, bool gini) const;
  void append_densities(double rate, std::vector<double>& columns) const;

  const Sample& sample_;
  Mixture npmle_;
  std::vector<double> grid_;
  std::vector<double> log_npmle_;
  // A column for each rate of the grid: the cells' densities over the NPMLE's.
  std::vector<double> densities_;
};

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_REGION_H_
