#ifndef MIGRATA_MIXTURE_EXPANSION_H_
#define MIGRATA_MIXTURE_EXPANSION_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "mixture/ascent.h"
#include "mixture/quadratic.h"
#include "mixture/sample.h"
#include "support/context.h"

namespace migrata::mixture {

// Stops a Gaussian variance that is collapsing onto single values.
inline constexpr double kLeastDispersion = 1e-12;

// The second-order expansion, at one mixture, of the mean log-likelihood less
// the sum of the shares. That function peaks where the shares sum to 1, so its
// only constraints are bounds. The variables are each component's share and
// location in turn, then the log dispersion.
class Expansion {
 public:
  // Rescales the shares to sum to 1.
  Expansion(const Context& context, const Sample& sample, Mixture mixture,
            Free free);

  const Mixture& mixture() const { return mixture_; }
  double value() const { return value_; }
  double score() const { return score_; }

  // The mixture after one damped Newton step, if the damping allows one.
  std::optional<Mixture> step(const Context& context, double damping) const;

 private:
  std::size_t stride() const { return free_ == Free::kShares ? 1 : 2; }
  void add_component(std::size_t i, std::size_t j, const Ratios& ratios,
                     std::vector<double>& scores);
  void subtract_products(double weight, std::size_t begin, std::size_t end,
                         std::vector<double>& scores);
  void finish(const std::vector<double>& top_posterior);

  const Sample* sample_;
  Mixture mixture_;
  Free free_;
  Quadratic model_;
  double value_ = 0.0;
  double score_ = 0.0;
};

}  // namespace migrata::mixture

#endif  // MIGRATA_MIXTURE_EXPANSION_H_
