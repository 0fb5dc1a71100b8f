#' Use a logit gravity fit's draws in other packages
#'
#' `pointwise_log_lik()` gives each observed flow's log-likelihood at each draw,
#' and `loo::loo()` cross-validates with it. `coda::as.mcmc.list()` and
#' `posterior::as_draws()` convert the chains.
#'
#' Under an overdispersed binomial, single flows move the posterior by many
#' standard deviations, so loo reports high Pareto k and WAIC a large penalty.
#' Use `family = "beta_binomial"` for both.
#'
#' @param x A result of [fit_gravity_logit()] that has chains.
#' @param ... Passed to `loo::loo()`; otherwise unused.
#' @return `pointwise_log_lik()` gives an array of iterations by chains by
#'   flows, the flows in the order of `tidy(x, "flows")`. The others give their
#'   packages' own classes.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- fit_gravity_logit(
#'   ~ log(distance), regions, korea_zones, by = "parent"
#' )
#' dim(pointwise_log_lik(fit))
#' coda::gelman.diag(coda::as.mcmc.list(fit))
#' @name gravity_logit_draws
NULL

# The draws as a matrix with a column per parameter, chain after chain.
logit_draws <- function(fit, call = caller_env()) {
  if (is.null(as_logit(fit, caller_arg(fit), call)$run$draws)) {
    abort_migrata("draws", c(
      "The fit has no posterior draws.",
      i = "Fit it again without {.code method = \"mode\"}."
    ), call = call)
  }
  terms <- names(fit$mode)
  matrix(fit$run$draws, ncol = length(terms), dimnames = list(NULL, terms))
}

# `n` draws, evenly spaced through the chains, or without chains from the normal
# approximation.
logit_spaced_draws <- function(fit, n, call = caller_env()) {
  if (is.null(fit$run$draws)) {
    return(logit_normal_draws(fit$run$tuning, n)$points)
  }
  draws <- logit_draws(fit, call)
  draws[ceiling((seq_len(n) - 0.5) * nrow(draws) / n), , drop = FALSE]
}

#' Points that stand for the normal approximation at the mode
#'
#' They are antithetic pairs from a fixed stream, transformed to have exactly
#' its covariance. So their mean of any cubic polynomial is exact.
#'
#' @param n Whole number: the least number of points.
#' @return A list of the matrix `points` and their `log_density`, relative to
#'   the mode's.
#' @noRd
logit_normal_draws <- function(tuning, n) {
  size <- length(tuning$mode)
  half <- max(ceiling(n / 2), size)
  z <- matrix(cpp_random_draws("normal", half * size, 0, 0, 0, 0L), half)
  z <- sqrt(half) * qr.Q(qr(z))
  z <- rbind(z, -z)
  root <- chol(matrix(tuning$curvature, size))
  list(
    points = t(tuning$mode + backsolve(root, t(z))),
    log_density = -rowSums(z^2) / 2
  )
}

#' @rdname gravity_logit_draws
#' @export
pointwise_log_lik <- function(x) {
  draws <- logit_draws(x)
  check_memory(8 * nrow(draws) * nobs(x), "The pointwise log-likelihood")
  values <- cpp_logit_log_lik(logit_model(x), draws, TRUE)
  dim(values) <- c(dim(x$run$log_lik), nobs(x))
  values
}

# nolint start: object_name_linter. lintr knows only imported generics.
#' @rdname gravity_logit_draws
#' @exportS3Method loo::loo
loo.migrata_logit <- function(x, ...) {
  values <- pointwise_log_lik(x)
  # Relative to each flow's best draw, or a badly fitted one would underflow.
  chances <- exp(sweep(values, 3L, apply(values, 3L, max)))
  loo::loo(values, r_eff = loo::relative_eff(chances), ...)
}

#' @rdname gravity_logit_draws
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.migrata_logit <- function(x, ...) {
  rlang::check_dots_empty()
  draws <- logit_draws(x)
  settings <- x$run$settings
  chain <- rep(seq_len(settings$chains), each = nrow(x$run$log_lik))
  coda::mcmc.list(lapply(seq_len(settings$chains), function(k) {
    coda::mcmc(
      draws[chain == k, , drop = FALSE],
      start = settings$warmup + settings$thin, thin = settings$thin
    )
  }))
}

#' @rdname gravity_logit_draws
#' @exportS3Method posterior::as_draws
as_draws.migrata_logit <- function(x, ...) {
  logit_draws(x)
  posterior::as_draws_array(x$run$draws)
}
# nolint end
