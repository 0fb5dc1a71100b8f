#include "mixture/quadratic.h"

#include <algorithm>
#include <cmath>

namespace migrata::mixture {
namespace {

// Distant components share no observations, so the curvature is often banded.
// Eigen has no band (skyline) Cholesky factorisation, so the one here starts
// each loop at its row's first entry that is not zero.
class ActiveSet {
 public:
  ActiveSet(const Quadratic& model, double damping)
      : model_(model),
        damping_(damping),
        n_(model.size()),
        first_(n_),
        free_(n_),
        step_(n_),
        slope_(model.gradient),
        move_(n_),
        factor_(model.triangle.size()) {
    for (std::size_t a = 0; a < n_; ++a) {
      while (first_[a] < a && model.curvature(a, first_[a]) == 0.0) ++first_[a];
      free_[a] = model.lower[a] < 0.0 && model.upper[a] > 0.0;
    }
  }

  const std::vector<double>& step() const { return step_; }

  // Newton's move in the free variables; false if the model is not concave.
  bool find_move() {
    for (std::size_t a = 0; a < n_; ++a) {
      move_[a] = 0.0;
      if (!factor_row(a)) return false;
      if (!free_[a]) continue;
      const double* row = factor(a);
      double sum = slope_[a];
      for (std::size_t b = first_[a]; b < a; ++b) sum -= row[b] * move_[b];
      move_[a] = sum / row[a];
    }
    for (std::size_t a = n_; a-- > 0;) {
      if (!free_[a]) continue;
      const double* row = factor(a);
      move_[a] /= row[a];
      for (std::size_t b = first_[a]; b < a; ++b) move_[b] -= row[b] * move_[a];
    }
    return true;
  }

  // Follows the move to its end, or to the first bound; true if one stopped it.
  bool advance() {
    double reach = 1.0;
    std::size_t blocked = n_;
    for (std::size_t a = 0; a < n_; ++a) {
      if (move_[a] == 0.0) continue;
      const double room = (bound_ahead(a) - step_[a]) / move_[a];
      if (room < reach) {
        reach = room;
        blocked = a;
      }
    }
    for (std::size_t a = 0; a < n_; ++a) {
      step_[a] = std::clamp(step_[a] + reach * move_[a], model_.lower[a],
                            model_.upper[a]);
    }
    if (blocked < n_) {
      step_[blocked] = bound_ahead(blocked);
      free_[blocked] = false;
    }
    update_slope();
    return blocked < n_;
  }

  // Frees the variable that pulls hardest away from its bound, if any does.
  bool release() {
    double hardest = 1e-15;
    std::size_t chosen = n_;
    for (std::size_t a = 0; a < n_; ++a) {
      const bool has_room = slope_[a] > 0.0 ? step_[a] < model_.upper[a]
                                            : step_[a] > model_.lower[a];
      if (free_[a] || !has_room) continue;
      const double pull = std::abs(slope_[a]) / std::sqrt(model_.scale[a]);
      if (pull > hardest) {
        hardest = pull;
        chosen = a;
      }
    }
    if (chosen < n_) free_[chosen] = true;
    return chosen < n_;
  }

 private:
  double* factor(std::size_t row) { return &factor_[row * (row + 1) / 2]; }

  double bound_ahead(std::size_t a) const {
    return move_[a] > 0.0 ? model_.upper[a] : model_.lower[a];
  }

  // One row of the Cholesky factor, with zeros for the fixed variables.
  bool factor_row(std::size_t a) {
    if (!free_[a]) return true;
    double* row = factor(a);
    for (std::size_t b = first_[a]; b <= a; ++b) {
      row[b] = 0.0;
      if (!free_[b]) continue;
      const double* other = factor(b);
      double sum = model_.curvature(a, b);
      for (std::size_t c = std::max(first_[a], first_[b]); c < b; ++c) {
        sum -= row[c] * other[c];
      }
      if (b < a) {
        row[b] = sum / other[b];
        continue;
      }
      sum += damping_ * model_.scale[a];
      if (!(sum > 0.0)) return false;
      row[a] = std::sqrt(sum);
    }
    return true;
  }

  void update_slope() {
    slope_ = model_.gradient;
    for (std::size_t a = 0; a < n_; ++a) {
      slope_[a] -=
          (model_.curvature(a, a) + damping_ * model_.scale[a]) * step_[a];
      for (std::size_t b = first_[a]; b < a; ++b) {
        slope_[a] -= model_.curvature(a, b) * step_[b];
        slope_[b] -= model_.curvature(a, b) * step_[a];
      }
    }
  }

  const Quadratic& model_;
  double damping_;
  std::size_t n_;
  std::vector<std::size_t> first_;
  std::vector<bool> free_;
  std::vector<double> step_, slope_, move_, factor_;
};

}  // namespace

Quadratic::Quadratic(std::size_t n)
    : gradient(n), scale(n), lower(n), upper(n), triangle(n * (n + 1) / 2) {}

std::optional<std::vector<double>> best_step(const Context& context,
                                             const Quadratic& model,
                                             double damping) {
  ActiveSet set(model, damping);
  // Every change improves the model, so the cap only ends rounding's cycles.
  for (std::size_t change = 0; change < 4 * model.size() + 10; ++change) {
    context.check();
    if (!set.find_move()) return std::nullopt;
    if (!set.advance() && !set.release()) break;
  }
  return set.step();
}

}  // namespace migrata::mixture
