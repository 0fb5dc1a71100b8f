#include "logit/transport.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "support/error.h"
#include "support/maths.h"
#include "support/parallel.h"
#include "support/special.h"

namespace migrata::logit {
namespace {

Matrix factor_of(const Matrix& matrix) {
  std::optional<Matrix> factor = cholesky(matrix);
  if (!factor) {
    throw Error("The posterior is flat at its mode. Try a narrower prior.");
  }
  return *std::move(factor);
}

// One standard deviation along free[which], with the other free parameters
// following as they would in a normal posterior.
Vector marginal_step(const Maximum& mode, const Indices& free,
                     std::size_t which) {
  Vector column(free.size());
  column[which] = 1.0;
  column = solve(factor_of(mode.curvature.part(free)), std::move(column));
  Vector step(mode.point.size());
  for (std::size_t k = 0; k < free.size(); ++k) {
    step[free[k]] = column[k] / std::sqrt(column[which]);
  }
  return step;
}

// How far the fall in log density over three such steps is from a normal's.
double non_normality(const Context& context, const Posterior& posterior,
                     const Maximum& mode, const Vector& step) {
  double worst = 0.0;
  for (const double steps : {-3.0, 3.0}) {
    const double fall =
        mode.log_density -
        posterior.log_density(context, add_scaled(mode.point, steps, step));
    worst = std::max(worst, std::abs(fall - 4.5));
  }
  return worst;
}

struct ProfilePoint {
  Vector offset;
  // Both relative to the mode. The marginal is Laplace's approximation.
  double log_marginal, log_likelihood;
};

// The profile of `parameter` on one side of the mode, setting out by `step`,
// until no mass is left or it has gone `limit` far. The mode is not included.
std::vector<ProfilePoint> profile_side(const Context& context,
                                       const Posterior& posterior,
                                       const Maximum& mode, Indices others,
                                       std::size_t parameter, Vector step,
                                       double limit) {
  others.erase(std::find(others.begin(), others.end(), parameter));
  const auto log_marginal = [](double log_density, const Matrix& curvature) {
    const std::optional<Matrix> factor = cholesky(curvature);
    return factor ? log_density - 0.5 * log_determinant(*factor) : -INFINITY;
  };
  const double top =
      log_marginal(mode.log_density, mode.curvature.part(others));
  const double best = mode.log_density - posterior.log_prior(mode.point);
  const double deviation = std::abs(step[parameter]);
  std::vector<ProfilePoint> profile;
  ProfilePoint last{Vector(step.size()), 0.0, 0.0};
  double stretch = 0.75;
  for (int tries = 0; tries < 60; ++tries) {
    const Vector guess =
        add_scaled(add_scaled(mode.point, 1.0, last.offset), stretch, step);
    const double guessed = posterior.log_density(context, guess);
    const double before =
        best + last.log_likelihood + posterior.log_prior(guess);
    // The linear guess has left the ridge, so shorten the step.
    if (!(guessed > before - 15.0)) {
      stretch *= 0.4;
      continue;
    }
    const Maximum peak =
        maximise_nearby(context, posterior, guess, guessed, others, 0.2);
    ProfilePoint next{
        add_scaled(peak.point, -1.0, mode.point),
        log_marginal(peak.log_density, peak.curvature) - top,
        peak.log_density - posterior.log_prior(peak.point) - best};
    if (!std::isfinite(next.log_marginal)) break;
    const double change = std::abs(next.log_marginal - last.log_marginal);
    step = add_scaled(next.offset, -1.0, last.offset);
    stretch =
        std::clamp((last.log_marginal > -5.0 ? 1.5 : 3.0) / change, 0.5, 2.0);
    profile.push_back(last = std::move(next));
    const double gone = std::abs(last.offset[parameter]);
    if (gone > limit ||
        last.log_marginal + maths::log(gone / deviation) < -9.0) {
      break;
    }
  }
  return profile;
}

// Cuts each stretch between profile points into pieces, and puts a knot in the
// middle of each piece at the normal score of the mass before it.
Ridge make_ridge(std::size_t parameter,
                 const std::vector<ProfilePoint>& profile) {
  constexpr int kPieces = 8;
  std::vector<Vector> offsets;
  Vector masses;
  double top = 0.0;
  for (const ProfilePoint& s : profile) top = std::max(top, s.log_marginal);
  for (std::size_t s = 1; s < profile.size(); ++s) {
    const ProfilePoint& from = profile[s - 1];
    const Vector stretch = add_scaled(profile[s].offset, -1.0, from.offset);
    const double rise = profile[s].log_marginal - from.log_marginal;
    for (int piece = 0; piece < kPieces; ++piece) {
      const double share = (piece + 0.5) / kPieces;
      offsets.push_back(add_scaled(from.offset, share, stretch));
      masses.push_back(stretch[parameter] *
                       maths::exp(from.log_marginal + share * rise - top));
    }
  }
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  Ridge ridge;
  ridge.parameter = parameter;
  double before = 0.0;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    const double score = normal_quantile((before + 0.5 * masses[k]) / total);
    before += masses[k];
    // Near the ends the scores show where the walk stopped, not the posterior.
    if (std::abs(score) > 3.8) continue;
    if (!ridge.scores.empty() && score < ridge.scores.back() + 0.01) continue;
    ridge.scores.push_back(score);
    ridge.offsets.insert(ridge.offsets.end(), offsets[k].begin(),
                         offsets[k].end());
  }
  return ridge;
}

Ridge trace_ridge(const Context& context, const Posterior& posterior,
                  const Maximum& mode, const Indices& free, std::size_t which) {
  const Vector step = marginal_step(mode, free, which);
  const auto side = [&](double sign) {
    return profile_side(context, posterior, mode, free, free[which],
                        add_scaled(Vector(step.size()), sign, step), 1e5);
  };
  std::vector<ProfilePoint> profile = side(-1.0);
  std::reverse(profile.begin(), profile.end());
  profile.push_back({Vector(step.size()), 0.0, 0.0});
  for (ProfilePoint& point : side(1.0)) profile.push_back(std::move(point));
  return make_ridge(free[which], profile);
}

Matrix linear_part(const Maximum& mode, const Indices& free) {
  const Matrix root = factor_of(inverse(factor_of(mode.curvature.part(free))));
  Matrix linear(mode.point.size());
  for (std::size_t j = 0; j < free.size(); ++j) {
    for (std::size_t i = j; i < free.size(); ++i) {
      linear(free[i], free[j]) = root(i, j);
    }
  }
  return linear;
}

}  // namespace

Vector Transport::apply(const Vector& z, double& log_jacobian) const {
  const std::size_t n = mode.size();
  Vector point = add_scaled(linear * z, 1.0, mode);
  for (const Ridge& ridge : ridges) {
    const Vector& scores = ridge.scores;
    const double score = z[ridge.parameter];
    const std::size_t k =
        std::upper_bound(scores.begin() + 1, scores.end() - 1, score) -
        (scores.begin() + 1);
    const double width = scores[k + 1] - scores[k];
    const double share = (score - scores[k]) / width;
    const double* from = ridge.offsets.data() + k * n;
    const double* to = from + n;
    for (std::size_t i = 0; i < n; ++i) {
      point[i] += from[i] + share * (to[i] - from[i]);
    }
    log_jacobian +=
        maths::log((to[ridge.parameter] - from[ridge.parameter]) / width);
  }
  return point;
}

bool is_normal(const Context& context, const Posterior& posterior,
               const Maximum& mode) {
  const Indices all = sequence(mode.point.size());
  return std::all_of(all.begin(), all.end(), [&](std::size_t k) {
    const Vector step = marginal_step(mode, all, k);
    return non_normality(context, posterior, mode, step) < 0.5;
  });
}

Transport normal_transport(const Maximum& mode) {
  return {mode.point, linear_part(mode, sequence(mode.point.size())), {}};
}

Transport fit_transport(const Context& context, const Posterior& posterior,
                        const Maximum& mode) {
  Indices free = sequence(mode.point.size());
  std::vector<Ridge> ridges;
  // The intercept follows the other parameters and never leads.
  while (free.size() > 1) {
    Vector width(free.size());
    parallel_for(context, free.size() - 1, [&](std::size_t task) {
      const Vector step = marginal_step(mode, free, task + 1);
      if (non_normality(context, posterior, mode, step) > 1.5) {
        width[task + 1] = step[free[task + 1]];
      }
    });
    // The widest is the likeliest cause of the others' non-normality.
    const auto widest = std::max_element(width.begin(), width.end());
    if (*widest == 0.0) break;
    const auto which = widest - width.begin();
    Ridge ridge = trace_ridge(context, posterior, mode, free, which);
    if (ridge.scores.size() < 2) break;
    ridges.push_back(std::move(ridge));
    free.erase(free.begin() + which);
  }
  return {mode.point, linear_part(mode, free), std::move(ridges)};
}

std::vector<int> find_unbounded(const Context& context,
                                const Posterior& posterior,
                                const Maximum& mode) {
  // A change of 10 in a scaled coefficient multiplies odds by 22,000, and a
  // fall of 2 in the log-likelihood marks the end of a 95% interval.
  constexpr double kFar = 10.0;
  constexpr double kFall = 2.0;
  const Indices all = sequence(mode.point.size());
  std::vector<int> unbounded(all.size());
  for (std::size_t k = 1; k < posterior.model().coefficients(); ++k) {
    const Vector step = marginal_step(mode, all, k);
    // Within two standard deviations an unbounded term would have to flatten.
    if (step[k] < 0.3) continue;
    for (const int side : {-1, 1}) {
      const std::vector<ProfilePoint> profile =
          profile_side(context, posterior, mode, all, k,
                       add_scaled(Vector(all.size()), side, step), kFar);
      if (!profile.empty() && profile.back().log_likelihood > -kFall) {
        unbounded[k] = unbounded[k] == 0 ? side : 2;
      }
    }
  }
  return unbounded;
}

}  // namespace migrata::logit
