#ifndef MIGRATA_PATHS_LAGRANGIAN_H_
#define MIGRATA_PATHS_LAGRANGIAN_H_

#include <cstddef>
#include <vector>

#include "paths/fit.h"
#include "paths/model.h"
#include "support/context.h"

namespace migrata::paths {

// The augmented Lagrangian (Hestenes and Powell) of a Problem. With transitions
// t, their prior q, multipliers m and penalty r,
//
//   L(t) = sum t log(t / q) + sum over conditions of c(t),
//
// where a linear constraint g = 0 has c = m g + r g^2 / 2, and g <= 0 has
// c = (max(0, m + r g)^2 - m^2) / (2 r). A share whose log ratio to its
// observed value is g has c = max over s of s g - K(s sd) - (s - m)^2 / (2 r),
// with K the cumulant generating function of the error's prior: its weights are
// minimised out. L is finite where the constraints fail, so any start will do.
class Lagrangian {
 public:
  // `start` holds non-negative weights by transition.
  Lagrangian(const Problem& problem, const Vector& start);

  // A path that must be empty needs one of its two transitions to be zero.
  // Fixes the second, or else whichever is now smaller, and returns false if
  // that leaves a node with no way out.
  bool close_empty_paths(bool prefer_second);

  // Newton's method at a given penalty, until the
  // stationarity is within `tolerance`. False if the function is not finite.
  bool minimise(const Context& context, double penalty, double tolerance);

  void update_multipliers();

  // The state that minimise() left.
  Solution solution() const;
  bool hessian_is_positive();

 private:
  // A share with error, or a linear constraint form <= 0 or form = 0.
  struct Condition {
    const Ratio* ratio = nullptr;
    double value = 0.0;
    double error_sd = 0.0;
    Form form;
    bool equality = false;
    double multiplier = 0.0;
    // At the current point: g, and the first two derivatives of c by g.
    double numerator = 0.0;
    double denominator = 0.0;
    double level = 0.0;
    double slope = 0.0;
    double curvature = 0.0;
    // Where the current Newton step began, with the level's gradient there.
    double start_level = 0.0;
    double start_curvature = 0.0;
    Vector slopes;
  };

  // A transition that Newton's method moves, and its size beside its pivot.
  struct Free {
    std::size_t own, pivot;
    double ratio;
  };

  void add_exact(std::size_t ratio);
  void normalise();
  double evaluate();
  double evaluate(Condition& condition);
  void find_gradient();
  void choose_pivots();
  void find_slopes(const Form& form, double scale, Vector& slopes);
  void start_hessian();
  void find_hessian();
  bool factorise(double damping);
  void solve(Vector& right, Vector& step) const;
  bool find_correction(double length);
  bool search_line(double& value);

  const Problem& problem_;
  Graph graph_;
  std::vector<std::size_t> first_, second_;  // each path's transitions
  std::vector<std::size_t> empty_paths_;
  std::vector<Condition> conditions_;
  double penalty_ = 1.0;

  Vector log_prior_, logs_, transitions_, paths_, origin_;
  Vector path_slopes_, gradient_, hessian_, factor_, step_, correction_;
  Vector scratch_, work_;
  std::vector<Free> free_;
  double transition_divergence_ = 0.0;
  double error_divergence_ = 0.0;
  double stationarity_ = kInfinity;
};

}  // namespace migrata::paths

#endif  // MIGRATA_PATHS_LAGRANGIAN_H_
