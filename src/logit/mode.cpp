#include "logit/mode.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "support/error.h"
#include "support/random.h"

namespace migrata::logit {
namespace {

constexpr double kModeTolerance = 1e-4;
constexpr int kMostSteps = 200;

double largest(const Vector& x) {
  double most = 0.0;
  for (const double value : x) most = std::max(most, std::abs(value));
  return most;
}

// Fisher scoring while far away and Newton's method when near, both damped as
// by Levenberg and Marquardt. Undamped steps fail where a term separates.
class DampedNewton {
 public:
  DampedNewton(const Context& context, const Posterior& posterior,
               const Indices& free, Vector start, double log_density,
               bool newton)
      : context_(context), posterior_(posterior), free_(free), newton_(newton) {
    best_.point = std::move(start);
    best_.log_density = log_density;
  }

  // Takes one step, or returns false at the top or when stuck.
  bool advance(double tolerance) {
    const bool exact = update_curvature();
    best_.converged = exact && best_.distance <= tolerance;
    if (best_.converged) return false;
    // So close, the gain is less than the rounding error of the density.
    const double slack = exact && best_.distance < 0.03 ? 1e-3 : 0.0;
    const double longest = std::max(2.0, 0.25 * largest(best_.point));
    damping_ = damping_ > 1e-2 ? damping_ / 16.0 : 0.0;
    for (; damping_ < 1e30; damping_ = std::max(4.0 * damping_, 1e-3)) {
      const std::optional<Vector> step = damped_step();
      if (!step || largest(*step) > longest) continue;
      if (try_step(*step, slack)) {
        newton_ = newton_ || largest(*step) < 0.1 || ++steps_ >= 12;
        return true;
      }
      damping_ *= 4.0;
    }
    return !std::exchange(newton_, true);
  }

  const Maximum& best() const { return best_; }

 private:
  // Sets the gradient, curvature and distance; true if they are Newton's.
  bool update_curvature() {
    const Derivatives all =
        posterior_.differentiate(context_, best_.point, newton_);
    gradient_.clear();
    for (const std::size_t k : free_) gradient_.push_back(all.gradient[k]);
    const Matrix information = all.information.part(free_);
    for (const double share : {1.0, 0.9, 0.5, 0.0}) {
      if (share > 0.0 && !newton_) continue;
      best_.curvature = Matrix(free_.size());
      best_.curvature.add(information, 1.0 - share);
      if (share > 0.0) best_.curvature.add(all.curvature.part(free_), share);
      if (const std::optional<Matrix> factor = cholesky(best_.curvature)) {
        best_.distance = std::sqrt(dot(gradient_, solve(*factor, gradient_)));
        return share == 1.0;
      }
    }
    // Rounding has hidden the prior's share of a singular information.
    for (std::size_t k = 0; k < free_.size(); ++k) {
      best_.curvature(k, k) *= 1.0 + 1e-8;
    }
    best_.distance = INFINITY;
    return false;
  }

  std::optional<Vector> damped_step() const {
    Matrix damped = best_.curvature;
    damped.add(Matrix::identity(free_.size()), damping_);
    const std::optional<Matrix> factor = cholesky(damped);
    if (!factor) return std::nullopt;
    return solve(*factor, gradient_);
  }

  bool try_step(const Vector& step, double slack) {
    Vector point = best_.point;
    for (std::size_t k = 0; k < free_.size(); ++k) point[free_[k]] += step[k];
    const double log_density = posterior_.log_density(context_, point);
    if (!(log_density > best_.log_density - slack)) return false;
    best_.point = std::move(point);
    best_.log_density = log_density;
    return true;
  }

  const Context& context_;
  const Posterior& posterior_;
  const Indices& free_;
  bool newton_;
  Maximum best_;
  Vector gradient_;
  double damping_ = 0.0;
  int steps_ = 0;
};

// The first has no slopes. The others are scattered by a fixed stream, so that
// the mode does not depend on the user's seed.
Vector cold_start(const Context& context, const Model& model,
                  std::size_t number) {
  Vector point(model.dimension());
  Random random(0, number);
  for (std::size_t k = 1; number > 0 && k < model.coefficients(); ++k) {
    point[k] = 2.0 * random.uniform() - 1.0;
  }
  return model.match_total(context, std::move(point));
}

bool is_known(const Maximum& current, const std::vector<Maximum>& found) {
  return std::any_of(found.begin(), found.end(), [&](const Maximum& peak) {
    const Vector gap = add_scaled(current.point, -1.0, peak.point);
    return peak.converged && current.log_density <= peak.log_density + 1e-3 &&
           (largest(gap) < 0.03 || dot(gap, peak.curvature * gap) < 0.01);
  });
}

}  // namespace

Maximum maximise_nearby(const Context& context, const Posterior& posterior,
                        const Vector& start, double log_density,
                        const Indices& free, double tolerance) {
  DampedNewton search(context, posterior, free, start, log_density, true);
  int steps = 0;
  while (steps < 8 && search.advance(tolerance)) ++steps;
  return search.best();
}

std::vector<Maximum> find_modes(const Context& context,
                                const Posterior& posterior, const Vector& start,
                                std::size_t starts) {
  const Indices all = sequence(posterior.dimension());
  std::vector<Maximum> found;
  const std::size_t warm = start.empty() ? 0 : 1;
  for (std::size_t number = 0; number < starts; ++number) {
    const Vector point =
        number < warm ? start
                      : cold_start(context, posterior.model(), number - warm);
    const double log_density = posterior.log_density(context, point);
    if (!std::isfinite(log_density)) continue;
    DampedNewton search(context, posterior, all, point, log_density, false);
    bool known = false;
    for (int step = 0; step < kMostSteps && !known; ++step) {
      if (!search.advance(kModeTolerance)) break;
      known = is_known(search.best(), found);
    }
    if (!known) found.push_back(search.best());
  }
  if (found.empty()) {
    throw Error("No starting point gives the flows a finite likelihood.");
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Maximum& a, const Maximum& b) {
                     return a.log_density > b.log_density;
                   });
  return found;
}

}  // namespace migrata::logit
