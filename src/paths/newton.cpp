// The Lagrangian's Newton steps. They are found as relative changes of the
// transitions and taken in logarithms, which keeps every transition positive
// and puts a tiny one at its optimum in a single step.

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "paths/lagrangian.h"

namespace migrata::paths {
namespace {

constexpr int kMostSteps = 150;
constexpr double kLongestStep = 3.0;

}  // namespace

// Each node's largest transition, its pivot, absorbs the changes of the others.
void Lagrangian::choose_pivots() {
  free_.clear();
  const std::size_t actions = graph_.actions();
  for (std::size_t begin = 0; begin < logs_.size(); begin += actions) {
    const double* node = &transitions_[begin];
    const std::size_t top =
        begin + (std::max_element(node, node + actions) - node);
    for (std::size_t t = begin; t < begin + actions; ++t) {
      if (t == top || transitions_[t] == 0.0) continue;
      free_.push_back({t, top, transitions_[t] / transitions_[top]});
    }
  }
}

// The gradient of scale * form by the free transitions.
void Lagrangian::find_slopes(const Form& form, double scale, Vector& slopes) {
  scratch_.assign(logs_.size(), 0.0);
  for (const Term& term : form) {
    const double part = term.weight * paths_[term.path];
    scratch_[first_[term.path]] += part;
    scratch_[second_[term.path]] += part;
  }
  slopes.resize(free_.size());
  for (std::size_t i = 0; i < free_.size(); ++i) {
    const Free& f = free_[i];
    slopes[i] = scale * (scratch_[f.own] - f.ratio * scratch_[f.pivot]);
  }
}

// The part of the Hessian that comes from the divergence and from each path
// being a product of two transitions.
void Lagrangian::start_hessian() {
  const std::size_t n = logs_.size();
  const std::size_t m = free_.size();
  Vector& full = scratch_;
  full.assign(n * n, 0.0);
  for (std::size_t t = 0; t < n; ++t) full[t * n + t] = transitions_[t];
  for (std::size_t p = 0; p < paths_.size(); ++p) {
    full[first_[p] * n + second_[p]] += path_slopes_[p] * paths_[p];
    full[second_[p] * n + first_[p]] += path_slopes_[p] * paths_[p];
  }
  hessian_.resize(m * m);
  for (std::size_t j = 0; j < m; ++j) {
    const double* own = &full[free_[j].own * n];
    const double* pivot = &full[free_[j].pivot * n];
    const auto entry = [&](std::size_t t) {
      return own[t] - free_[j].ratio * pivot[t];
    };
    for (std::size_t i = j; i < m; ++i) {
      const Free& f = free_[i];
      hessian_[j * m + i] = entry(f.own) - f.ratio * entry(f.pivot);
    }
  }
}

// Only the lower triangle is filled.
void Lagrangian::find_hessian() {
  choose_pivots();
  start_hessian();
  const std::size_t m = free_.size();
  for (Condition& c : conditions_) {
    c.start_level = c.level;
    c.start_curvature = c.curvature;
    Vector& u = c.slopes;
    // With u and v the gradients of a log ratio and of its log denominator,
    // a share adds (curvature - slope) u u' - slope (u v' + v u').
    double slope = 0.0;
    if (c.ratio == nullptr) {
      find_slopes(c.form, 1.0, u);
      work_.assign(m, 0.0);
    } else {
      slope = c.slope;
      find_slopes(c.ratio->numerator, 1.0 / c.numerator, u);
      find_slopes(c.ratio->denominator, 1.0 / c.denominator, work_);
      for (std::size_t i = 0; i < m; ++i) u[i] -= work_[i];
    }
    for (std::size_t j = 0; j < m; ++j) {
      if (u[j] == 0.0 && work_[j] == 0.0) continue;
      const double by_u = (c.curvature - slope) * u[j] - slope * work_[j];
      const double by_v = -slope * u[j];
      double* column = &hessian_[j * m];
      for (std::size_t i = j; i < m; ++i) {
        column[i] += by_u * u[i] + by_v * work_[i];
      }
    }
  }
}

// False if the damped Hessian is not positive definite.
bool Lagrangian::factorise(double damping) {
  const std::size_t m = free_.size();
  if (m == 0) return true;
  factor_ = hessian_;
  for (std::size_t i = 0; i < m; ++i) {
    factor_[i * m + i] += damping * transitions_[free_[i].own];
  }
  const auto size = static_cast<Eigen::Index>(m);
  Eigen::Map<Eigen::MatrixXd> matrix(factor_.data(), size, size);
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() ==
         Eigen::Success;
}

// Solves for the free transitions in `right`, and gives every transition's
// relative change in `step`.
void Lagrangian::solve(Vector& right, Vector& step) const {
  step.assign(logs_.size(), 0.0);
  if (free_.empty()) return;
  const auto size = static_cast<Eigen::Index>(free_.size());
  const Eigen::Map<const Eigen::MatrixXd> lower(factor_.data(), size, size);
  Eigen::Map<Eigen::VectorXd> solved(right.data(), size);
  lower.triangularView<Eigen::Lower>().solveInPlace(solved);
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace(solved);
  for (std::size_t i = 0; i < free_.size(); ++i) {
    step[free_[i].own] = right[i];
    step[free_[i].pivot] -= free_[i].ratio * right[i];
  }
}

// The second-order correction, against the Maratos effect: solves
// H d = -sum c'' e grad(g) / length^2, where e is the error of each condition's
// linearisation after a step of `length`. False if d would outweigh the step.
bool Lagrangian::find_correction(double length) {
  const std::size_t m = free_.size();
  work_.assign(m, 0.0);
  for (const Condition& c : conditions_) {
    double missed = c.level - c.start_level;
    for (std::size_t i = 0; i < m; ++i) {
      missed -= length * c.slopes[i] * step_[free_[i].own];
    }
    const double pull = c.start_curvature * missed / (length * length);
    for (std::size_t i = 0; i < m; ++i) work_[i] -= pull * c.slopes[i];
  }
  solve(work_, correction_);
  double step = 0.0;
  double correction = 0.0;
  for (std::size_t t = 0; t < step_.size(); ++t) {
    step += std::sqrt(transitions_[t]) * std::abs(step_[t]);
    correction += std::sqrt(transitions_[t]) * std::abs(correction_[t]);
  }
  if (length * correction <= 0.5 * step) return true;
  correction_.assign(correction_.size(), 0.0);
  return false;
}

bool Lagrangian::search_line(double& value) {
  work_.clear();
  for (const Free& f : free_) {
    work_.push_back(transitions_[f.own] *
                    (gradient_[f.pivot] - gradient_[f.own]));
  }
  solve(work_, step_);
  double descent = 0.0;
  double longest = kLongestStep;
  for (std::size_t t = 0; t < step_.size(); ++t) {
    descent += transitions_[t] * gradient_[t] * step_[t];
    if (transitions_[t] > 1e-6) longest = std::max(longest, std::abs(step_[t]));
  }
  // Near the minimum the fall in value is smaller than its rounding error.
  const double noise = 1e-13 * (1.0 + std::abs(value));
  Vector& from = scratch_;
  from = logs_;
  correction_.assign(from.size(), 0.0);
  const auto reach = [&](double length) {
    for (std::size_t t = 0; t < step_.size(); ++t) {
      logs_[t] = from[t] + length * (step_[t] + length * correction_[t]);
    }
    normalise();
    return evaluate();
  };
  double length = kLongestStep / longest;
  bool corrected = false;
  for (int trial = 0; trial < 40; ++trial) {
    const double reached = reach(length);
    if (reached <= value + 1e-4 * length * descent + noise) {
      value = reached;
      return true;
    }
    if (!corrected && std::isfinite(reached) && find_correction(length)) {
      corrected = true;
    } else {
      length *= 0.5;
    }
  }
  value = reach(0.0);
  return false;
}

bool Lagrangian::minimise(const Context& context, double penalty,
                          double tolerance) {
  penalty_ = penalty;
  double value = evaluate();
  if (!std::isfinite(value)) return false;
  double damping = 0.0;
  for (int steps = 0;; ++steps) {
    context.check();
    find_gradient();
    if (stationarity_ <= tolerance || steps == kMostSteps) return true;
    find_hessian();
    damping = damping > 0.1 ? damping / 8.0 : 0.0;
    while (!factorise(damping)) {
      damping = std::max(4.0 * damping, 0.05);
      if (damping > 1e20) return false;
    }
    if (!search_line(value)) return std::isfinite(value);
  }
}

bool Lagrangian::hessian_is_positive() {
  find_hessian();
  return factorise(1e-6);
}

}  // namespace migrata::paths
