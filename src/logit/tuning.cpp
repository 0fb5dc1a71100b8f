// Chooses a chain's kernel from short trial runs, whose draws are thrown away.

#include <optional>
#include <utility>

#include "logit/sampler.h"
#include "support/parallel.h"

namespace migrata::logit {
namespace {

constexpr std::size_t kTrialChains = 4;
// Above the number of any chain that is kept.
constexpr std::uint64_t kFirstTrialStream = std::uint64_t{1} << 32U;

// An independence sampler's draws are worth about a / (2 - a) independent ones
// at an acceptance rate a: 0.43 at the first rate, which needs no more tuning.
// At the other two it is 0.25 and 0.11, made up by 2 and 4 moves an iteration.
constexpr double kGoodAcceptance = 0.6;
constexpr double kLowAcceptance = 0.4;
constexpr double kPoorAcceptance = 0.2;
// Up to this many zones, a move costs so little that trials save nothing.
constexpr std::size_t kFewZones = 64;
// Degrees of freedom of the t proposal, whose tails must be heavier than the
// posterior's: for one that is slightly skewed, and for any other.
constexpr double kSkewedDf = 12.0;
constexpr double kSafeDf = 8.0;

Kernel plain_kernel(Transport transport) {
  const std::size_t n = transport.mode.size();
  return {std::move(transport), Vector(n), Matrix::identity(n)};
}

struct Trial {
  double acceptance = 0.0;
  std::vector<Vector> positions;
};

Trial try_kernel(Context& context, const Posterior& posterior,
                 const Kernel& kernel, std::size_t iterations,
                 std::uint64_t seed, std::size_t round) {
  const Schedule schedule{iterations / 8, 1, iterations};
  std::vector<ChainState> states(kTrialChains);
  std::vector<Draws> draws(kTrialChains);
  context.expect(kTrialChains * iterations);
  parallel_for(context, kTrialChains, [&](std::size_t k) {
    draws[k] =
        run_chain(context, posterior, kernel, schedule, seed,
                  kFirstTrialStream + round * kTrialChains + k, states[k]);
  });
  Trial trial;
  for (std::size_t k = 0; k < kTrialChains; ++k) {
    trial.acceptance += states[k].accepted / states[k].proposed / kTrialChains;
    for (Vector& w : draws[k].positions)
      trial.positions.push_back(std::move(w));
  }
  return trial;
}

// Moves the proposal to the trial's mean and covariance. The present ones count
// for five draws per parameter, which steadies the estimate.
void recentre(Kernel& kernel, const std::vector<Vector>& positions) {
  const std::size_t n = kernel.shift.size();
  const double prior_draws = 5.0 * n;
  const double total = positions.size() + prior_draws;
  Vector mean(n);
  for (const Vector& w : positions) mean = add_scaled(mean, 1.0 / total, w);
  Matrix covariance(n);
  covariance.add(Matrix::identity(n), prior_draws / total);
  for (const Vector& w : positions) {
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t i = 0; i < n; ++i) {
        covariance(i, j) += (w[i] - mean[i]) * (w[j] - mean[j]) / total;
      }
    }
  }
  const std::optional<Matrix> root = cholesky(covariance);
  if (!root) return;
  kernel.shift = add_scaled(kernel.shift, 1.0, kernel.spread * mean);
  kernel.spread = kernel.spread * *root;
}

}  // namespace

Kernel metropolis_kernel(const Maximum& mode) {
  Kernel kernel = plain_kernel(normal_transport(mode));
  kernel.random_walk = true;
  return kernel;
}

Kernel tune_kernel(Context& context, const Posterior& posterior,
                   const Maximum& mode, std::uint64_t seed) {
  Kernel kernel = plain_kernel(fit_transport(context, posterior, mode));
  const bool small = posterior.model().zones() <= kFewZones;
  if (!small) {
    if (!is_normal(context, posterior, mode)) {
      kernel.df = kSkewedDf;
      kernel.slice_every = 4;
    }
    const Trial trial = try_kernel(context, posterior, kernel, 48, seed, 0);
    if (trial.acceptance > kGoodAcceptance) return kernel;
  }
  kernel.df = kSafeDf;
  kernel.slice_every = 1;
  double acceptance = 0.0;
  for (std::size_t round = 1; round <= 2; ++round) {
    const Trial trial =
        try_kernel(context, posterior, kernel, 200 * round, seed, round);
    recentre(kernel, trial.positions);
    acceptance = trial.acceptance;
  }
  if (small || acceptance < kLowAcceptance) {
    kernel.moves = acceptance < kPoorAcceptance ? 4 : 2;
  }
  return kernel;
}

}  // namespace migrata::logit
