#' Estimate flows between small areas from flows between large ones
#'
#' Fits the logit gravity model of Siraj et al. (2020). The log odds that a
#' resident of zone \eqn{i} moves to zone \eqn{j} are linear in the terms of
#' `formula`. Those moves are added up to the larger units between which `flows`
#' were counted, and each count is binomial among the origin's people.
#' [predict()][predict.migrata_logit] then gives the flows between the zones.
#'
#' Use this model to study what draws migrants, or to repeat the paper. If the
#' flows between small areas are what you want, use [downscale_flows()]: a table
#' between large units says little about short moves, and on real countries this
#' model does no better than gravity with nothing fitted.
#'
#' @section Terms:
#' | Term | Meaning |
#' |---|---|
#' | `distance` | [zone_distances()], which may be your own and asymmetric |
#' | `contiguous` | 1 for [zone_neighbours()] |
#' | `origin(x)`, `destination(x)` | column `x` of the zones |
#' | `origin(percentile)` | the share of zones that have no more people |
#' | `origin(tiny)`, `origin(major)` | in the lowest, highest tenth by people |
#' | a name in `pairs` | your own pair covariate |
#' | `offset(term)` | any of these, with its slope per unit fixed at 1 |
#'
#' The three ranks work in `destination()` too; a column of the same name takes
#' their place. Text and factor columns get a coefficient for each category but
#' the first. Any function of one zone or pair is a term, such as
#' `log(distance)`, `log(distance):origin(tiny)` or
#' `I(origin(parent) == destination(parent))`.
#'
#' Terms are centred, and unless they are 0 or 1, scaled to a standard deviation
#' of 0.5: zone terms over zones, and pair terms over ordered pairs. So a
#' coefficient is the change in log odds over two standard deviations, and
#' `tidy()` also gives it `per_unit`. Offsets are centred but not scaled.
#'
#' A term that varies by pair takes \eqn{4 n^2} bytes for \eqn{n} zones, or
#' twice that if it is asymmetric. Other terms take almost none.
#'
#' @section Sum or mean:
#' Let \eqn{v_{ij}} be the inverse logit of the terms, and \eqn{N_i} the people
#' of zone \eqn{i}. With `aggregation = "sum"`, \eqn{v_{ij}} is the probability
#' of moving, and the flow is \eqn{N_i v_{ij}}. The paper's equation 2 instead
#' takes the `"mean"` over the \eqn{n_J} zones of the destination's unit, so the
#' flow is \eqn{N_i v_{ij} / n_J}. That reproduces its estimates, but a town
#' then draws fewer migrants merely because its province is cut into more towns.
#' Either way, predictions add up to the fitted flows between units.
#'
#' @section Methods:
#' All start by finding the posterior mode from four starting points.
#' * `"tuned"` proposes each draw afresh from an approximation to the posterior
#'   that follows skewed and heavy-tailed coefficients, and mixes in slice
#'   moves. The draws are from the exact posterior and nearly independent.
#' * `"metropolis"` is the paper's protocol: random-walk Metropolis, with five
#'   chains of 150,000 steps, half discarded and the rest thinned by ten.
#' * `"mode"` stops at the mode. Intervals come from the normal approximation
#'   there, and DIC is replaced by its large-sample value, AIC.
#'
#' A fit has converged when the mode is within 0.0001 standard deviations and
#' each parameter has R-hat below 1.01 and 400 effective draws in bulk and
#' tails. It warns otherwise, and also of a term that the flows do not identify
#' and of a zone that would lose more people than it has.
#'
#' @section Departures from the paper:
#' * Real flows vary far more than a binomial allows, so the paper's intervals
#'   are much too narrow. Its likelihood stays the default, every fit reports
#'   the dispersion, and [`errors = "jackknife"`][gravity_logit_methods] gives
#'   intervals that allow for it. `family = "beta_binomial"` allows for part of
#'   it. Its parameter `log_precision` is \eqn{\log\phi}; the variance is
#'   the binomial's times \eqn{(\phi + N) / (\phi + 1)} for \eqn{N} people.
#'   It also weighs large flows less, so its estimates differ, and its fitted
#'   flows need not add up to the observed total.
#' * The default aggregation is the sum, where the paper has the mean.
#' * The default sampler is not the paper's, which needs over a hundred times
#'   the evaluations for the same posterior.
#'
#' @param formula A one-sided formula; see Terms.
#' @param flows A [migration_flows()] object, or a table or matrix that makes
#'   one. Unobserved pairs and moves within a unit are left out. A set of flows
#'   gives [a result for each group][migrata_by_group].
#' @param zones A [migration_zones()] object with `population`, or `NULL` for
#'   those of `flows`.
#' @param by String: the column of `zones` that holds the units which `flows`
#'   connects. `NULL` if it connects the model's zones themselves.
#' @param scale `NULL`, or a string: a column of `zones` whose units replace the
#'   zones, for the paper's broad and intermediate models. Populations are
#'   summed; centres and numeric covariates are averaged over people.
#' @param pairs `NULL`, or pair covariates: a named list of matrices with ids as
#'   names and origins in rows, or a data frame of `origin`, `destination` and
#'   the covariates. Every pair of different zones needs a value.
#' @param fraction Number in (0, 1]: the share of the population among whom
#'   `flows` were counted, such as 0.1 for unweighted counts from a 10% sample.
#' @param family String: `"binomial"` or `"beta_binomial"`.
#' @param prior `NULL`, or a data frame that changes the Student t priors: a
#'   `term` column of parameter names and any of `location`, `scale` and `df`
#'   (`Inf` for a normal). One row without `term` applies to every slope. The
#'   defaults are the paper's Cauchy(0, 2.5), with Cauchy(0, 10) for the
#'   intercept, and Normal(10, 5) for `log_precision`.
#' @param method String; see Methods.
#' @param chains,iterations,warmup,thin Whole numbers: the chains, the
#'   iterations of each after and during the warm-up, and the spacing of the
#'   kept draws. `NULL` means 4, 1,000, 50 and 1, or the paper's numbers for
#'   `"metropolis"`.
#' @param checkpoint `NULL`, or a folder in which to save progress; see
#'   [migrata_tasks].
#' @param aggregation String: `"sum"` or `"mean"`; see Sum or mean.
#' @return A result of class `migrata_logit`. See [gravity_logit_methods],
#'   [gravity_logit_draws], [predict.migrata_logit()] and
#'   [autoplot.migrata_logit()].
#' @references Siraj AS, Sorichetta A, Espana G, Tatem AJ, Perkins TA (2020).
#'   Modeling human migration across spatial scales in Colombia. PLoS ONE 15(5),
#'   e0232702. \doi{10.1371/journal.pone.0232702}
#' @seealso [downscale_flows()], [select_gravity_logit()],
#'   [compare_gravity_logit()], [continue_gravity_logit()]
#' @examples
#' # Seven regions' flows give those between 17 provinces.
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- fit_gravity_logit(
#'   ~ log(distance) + destination(log(population)), regions,
#'   zones = korea_zones, by = "parent", family = "beta_binomial"
#' )
#' fit
#' predict(fit)
#' @export
fit_gravity_logit <- function(formula, flows, zones = NULL, by = NULL,
                              scale = NULL, pairs = NULL, fraction = 1,
                              family = c("binomial", "beta_binomial"),
                              prior = NULL,
                              method = c("tuned", "metropolis", "mode"),
                              chains = NULL, iterations = NULL, warmup = NULL,
                              thin = NULL, checkpoint = NULL,
                              aggregation = c("sum", "mean")) {
  if (is_flow_set(flows)) {
    return(fit_each_group("fit_gravity_logit"))
  }
  aggregation <- check_choice(aggregation)
  family <- check_choice(family)
  method <- check_choice(method)
  settings <- logit_settings(method, chains, iterations, warmup, thin)
  setup <- logit_setup(
    formula, flows, zones, by, scale, pairs, fraction, family, prior,
    aggregation = aggregation
  )
  logit_check_run_memory(settings, setup$model)
  job <- new_job("fit_gravity_logit", list(setup$spec, settings), checkpoint)
  run <- logit_run(job, setup$model, setup$spec$prior, settings)
  logit_finish(setup$spec, setup$model, run)
}

#' The mode of a fit's model on other flows between the same units
#'
#' Draws no random numbers and starts no tasks, so a task may call it.
#' @noRd
logit_refit <- function(fit, flows, call = caller_env()) {
  fit <- unclass(fit)
  fit$flows <- flows
  model <- logit_model(fit, call)
  logit_check_rank(model, call)
  settings <- logit_settings("mode", NULL, NULL, NULL, NULL)
  run <- logit_run(
    list(seed = 0), model, fit$prior, settings,
    runner = logit_run_here
  )
  logit_finish(fit, model, run)
}
