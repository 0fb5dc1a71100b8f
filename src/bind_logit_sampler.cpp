#include <string>
#include <utility>

#include "bind_logit.h"
#include "logit/mode.h"
#include "logit/sampler.h"
#include "support/parallel.h"

namespace migrata::logit {
namespace {

using Rcpp::Named;

Posterior read_posterior(const Model& model, const Fields& prior) {
  const std::size_t n = model.dimension();
  const Vector location = prior.copy("location", n);
  const Vector scale = prior.copy("scale", n);
  const Vector df = prior.copy("df", n);
  std::vector<Prior> priors(n);
  for (std::size_t k = 0; k < n; ++k)
    priors[k] = {location[k], scale[k], df[k]};
  return {model, std::move(priors)};
}

Rcpp::List write_kernel(const Kernel& kernel) {
  Rcpp::List ridges;
  for (const Ridge& ridge : kernel.transport.ridges) {
    ridges.push_back(Rcpp::List::create(
        Named("parameter") = ridge.parameter + 1,
        Named("scores") = ridge.scores, Named("offsets") = ridge.offsets));
  }
  return Rcpp::List::create(
      Named("mode") = kernel.transport.mode,
      Named("linear") = kernel.transport.linear.values,
      Named("ridges") = ridges, Named("shift") = kernel.shift,
      Named("spread") = kernel.spread.values,
      Named("random_walk") = kernel.random_walk, Named("df") = kernel.df,
      Named("slice_every") = kernel.slice_every, Named("moves") = kernel.moves);
}

Kernel read_kernel(const Fields& list, std::size_t n) {
  Kernel kernel{{list.copy("mode", n), {n, list.copy("linear", n * n)}, {}},
                list.copy("shift", n),
                {n, list.copy("spread", n * n)},
                list.flag("random_walk"),
                list.number("df"),
                list.count("slice_every"),
                list.count("moves")};
  require_intact(kernel.slice_every > 0 && kernel.moves > 0, "kernel");
  const Fields ridges = list.list("ridges");
  for (std::size_t k = 0; k < ridges.size(); ++k) {
    const Fields saved = ridges.list_at(k);
    Ridge ridge{saved.count("parameter") - 1, saved.copy("scores"), {}};
    ridge.offsets = saved.copy("offsets", n * ridge.scores.size());
    require_intact(ridge.parameter < n && ridge.scores.size() >= 2, "ridges");
    kernel.transport.ridges.push_back(std::move(ridge));
  }
  return kernel;
}

ChainState read_state(const Fields& list, const Model& model) {
  if (list.size() == 0) return {};
  const std::size_t n = model.observations();
  return {list.copy("position", model.dimension()),
          list.count("iteration"),
          list.number("proposed"),
          list.number("accepted"),
          list.copy("mean", n),
          list.copy("squares", n),
          list.copy("peak", n),
          list.copy("mass", n)};
}

Rcpp::List write_state(const ChainState& state) {
  return Rcpp::List::create(
      Named("position") = state.position, Named("iteration") = state.iteration,
      Named("proposed") = state.proposed, Named("accepted") = state.accepted,
      Named("mean") = state.mean, Named("squares") = state.squares,
      Named("peak") = state.peak, Named("mass") = state.mass);
}

}  // namespace
}  // namespace migrata::logit

namespace logit = migrata::logit;

// Finds the mode and, unless `method` is "mode", the chains' kernel.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_logit_tune(const Rcpp::List& model, const Rcpp::List& prior,
                          const Rcpp::NumericVector& start, int starts,
                          const std::string& method, double seed) {
  using Rcpp::Named;
  const logit::Model compiled = logit::read_model(model);
  const logit::Posterior posterior = logit::read_posterior(compiled, prior);
  const logit::Vector warm(start.begin(), start.end());
  migrata::require_intact(warm.empty() || warm.size() == compiled.dimension(),
                          "mode");
  std::vector<logit::Maximum> peaks;
  std::vector<int> unbounded;
  logit::Kernel kernel;
  migrata::run_engine("Finding the mode", [&](migrata::Context& context) {
    peaks = logit::find_modes(context, posterior, warm, starts);
    unbounded = logit::find_unbounded(context, posterior, peaks[0]);
    kernel = method == "tuned"
                 ? logit::tune_kernel(context, posterior, peaks[0],
                                      migrata::as_seed(seed))
                 : logit::metropolis_kernel(peaks[0]);
  });
  const logit::Maximum& mode = peaks[0];
  logit::Vector rivals;
  for (std::size_t k = 1; k < peaks.size(); ++k) {
    if (peaks[k].converged) {
      rivals.push_back(mode.log_density - peaks[k].log_density);
    }
  }
  return Rcpp::List::create(
      Named("mode") = mode.point,
      Named("log_lik") = mode.log_density - posterior.log_prior(mode.point),
      Named("curvature") = mode.curvature.values,
      Named("distance") = mode.distance, Named("converged") = mode.converged,
      Named("rivals") = rivals, Named("unbounded") = unbounded,
      Named("kernel") = logit::write_kernel(kernel));
}

// Advances the numbered `chains` from their `states`, empty lists at first.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_logit_sample(const Rcpp::List& model, const Rcpp::List& prior,
                            const Rcpp::List& kernel, const Rcpp::List& states,
                            const Rcpp::IntegerVector& chains,
                            const Rcpp::List& schedule, double seed) {
  using Rcpp::Named;
  const logit::Model compiled = logit::read_model(model);
  const logit::Posterior posterior = logit::read_posterior(compiled, prior);
  const logit::Kernel moves = logit::read_kernel(kernel, compiled.dimension());
  const migrata::Fields asked(schedule);
  const logit::Schedule plan{asked.count("warmup"), asked.count("thin"),
                             asked.count("until")};
  migrata::require_intact(plan.thin > 0, "thin");
  const migrata::Span<const int> streams = migrata::view(chains);
  std::vector<logit::ChainState> running(streams.size());
  for (std::size_t k = 0; k < running.size(); ++k) {
    running[k] =
        logit::read_state(migrata::Fields(states).list_at(k), compiled);
  }
  std::vector<logit::Draws> draws(running.size());
  migrata::run_engine("Sampling", [&](migrata::Context& context) {
    for (const auto& state : running)
      context.expect(plan.until - state.iteration);
    migrata::parallel_for(context, running.size(), [&](std::size_t k) {
      draws[k] =
          logit::run_chain(context, posterior, moves, plan,
                           migrata::as_seed(seed), streams[k], running[k]);
    });
  });
  Rcpp::List result(running.size());
  for (std::size_t k = 0; k < running.size(); ++k) {
    result[k] =
        Rcpp::List::create(Named("state") = logit::write_state(running[k]),
                           Named("points") = draws[k].points,
                           Named("log_lik") = draws[k].log_likelihood);
  }
  return result;
}

// The `state` and `log_lik` of a chain whose draws were the rows of `points`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_logit_visit(const Rcpp::List& model,
                           const Rcpp::NumericMatrix& points) {
  const logit::Model compiled = logit::read_model(model);
  const auto rows = logit::read_points(points, compiled.dimension());
  logit::ChainState state;
  logit::Vector log_lik;
  migrata::run_engine("Evaluating", [&](migrata::Context& context) {
    log_lik = logit::visit_points(context, compiled, rows, state);
  });
  return Rcpp::List::create(Rcpp::Named("state") = logit::write_state(state),
                            Rcpp::Named("log_lik") = log_lik);
}
