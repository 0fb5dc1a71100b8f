#ifndef MIGRATA_LOGIT_MODEL_H_
#define MIGRATA_LOGIT_MODEL_H_

#include <cstddef>
#include <vector>

#include "logit/algebra.h"
#include "logit/design.h"
#include "logit/family.h"
#include "logit/totals.h"
#include "mcmc/target.h"
#include "support/context.h"
#include "support/span.h"

namespace migrata::logit {

// A log-likelihood, and each observed flow's part of it (padded; meaningless
// where the total is minus infinity).
struct Likelihood {
  double total;
  Vector pointwise;
};

struct Derivatives {
  explicit Derivatives(std::size_t n)
      : gradient(n), information(n), curvature(n) {}

  Vector gradient;
  // Fisher's information, or for the beta-binomial a stand-in: never
  // indefinite.
  Matrix information;
  // Minus the Hessian; complete only when asked for.
  Matrix curvature;
};

// The likelihood of flows between groups, given a logit model of moves between
// their zones (Siraj et al. 2020, equations 1 to 4). A point holds the design's
// coefficients and then, for the beta-binomial, the log precision.
class Model : public mcmc::Target {
 public:
  // `flows` is a table between groups with NaN where unobserved. They were
  // counted among the `fraction` of each group's people.
  Model(Design design, Groups groups, Span<const double> flows, double fraction,
        Family family);

  std::size_t dimension() const override {
    return design_.coefficients + (family_ == Family::kBetaBinomial ? 1 : 0);
  }

  double log_density(const Context& context,
                     Span<const double> point) const override;

  std::vector<Likelihood> evaluate(const Context& context,
                                   const std::vector<Vector>& points) const;

  // How many points evaluate() is best given at once.
  std::size_t batch() const;

  // At a point of finite likelihood. `exact` asks for the curvature.
  Derivatives differentiate(const Context& context, const Vector& point,
                            bool exact) const;

  // Sets the intercept and precision of `point` to suit its slopes, and so that
  // the likelihood is finite if the slopes allow it.
  Vector match_total(const Context& context, Vector point) const;

  // A draw of the observed flows, in the order of the table.
  Vector simulate(const Context& context, const Vector& point,
                  Random& random) const;

  std::size_t zones() const { return design_.zones(); }
  std::size_t observations() const { return cells_.size(); }
  std::size_t coefficients() const { return design_.coefficients; }

 private:
  class Differentiator;

  // Keeps logarithms and squared reciprocals finite however far the odds fall.
  static constexpr double kLeastProbability = 1e-140;

  Vector probabilities(const Vector& table) const;
  Likelihood likelihood(const Vector& table, const Vector& point) const;
  double precision(const Vector& point) const;

  Design design_;
  Groups groups_;
  Span<const double> flows_;
  double fraction_;
  Family family_;
  Vector group_population_;
  // For each observed flow.
  Indices cells_, origins_;
  Vector moved_, stayed_, constant_;
};

}  // namespace migrata::logit

#endif  // MIGRATA_LOGIT_MODEL_H_
