#' Read a logit gravity fit
#'
#' Estimates are posterior medians and intervals are posterior quantiles, on the
#' scale of the scaled terms. The log-likelihood, fitted flows and residuals are
#' those at the posterior mode.
#'
#' @param x,object A result of [fit_gravity_logit()].
#' @param type String. For `tidy()`: `"coefficients"`, `"scaling"` (each term's
#'   `centre` and `scale`, and its coefficient `per_unit`) or `"flows"`. For
#'   `residuals()`: `"pearson"`, `"response"` or `"deviance"`.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param parm Names or positions of parameters; all by default.
#' @param nsim Whole number: how many sets of flows to simulate.
#' @param seed `NULL` or a whole number.
#' @param ... Unused.
#' @return `tidy()` and `glance()` give data frames. The columns `per_unit`,
#'   `per_unit_std_error`, `per_unit_lower` and `per_unit_upper` of `tidy()` are
#'   for the terms as you wrote them, neither centred nor scaled: that of
#'   `log(distance)` is the exponent of distance, and the intercept is the log
#'   odds where every term is 0.
#'
#'   `glance()` has `DIC` with its penalties `p_d` and `p_v`; `WAIC` with
#'   `p_waic`; the `dispersion` (Pearson's statistic per degree of freedom, near
#'   1 if the family is right); the `correlation` of fitted and observed flows,
#'   and the `total_ratio` of their sums; and `within_share`, the model's share
#'   of moves that stay inside a unit of `by`. No such move is observed, so that
#'   share is an extrapolation.
#'
#'   `fitted()` and `residuals()` give matrices between the units of the
#'   observed flows, on their scale. `simulate()` gives a data frame of the
#'   observed pairs with a column `sim_1`, `sim_2`, ... for each posterior
#'   predictive draw.
#' @examples
#' fit <- fit_gravity_logit(
#'   ~ log(distance) + destination(log(population)), korea_flows,
#'   family = "beta_binomial", method = "mode"
#' )
#' tidy(fit)
#' tidy(fit, "scaling")
#' glance(fit)
#' head(simulate(fit, nsim = 2))
#' @name gravity_logit_methods
NULL

#' @rdname gravity_logit_methods
#' @export
coef.migrata_logit <- function(object, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  if (is.null(object$run$draws)) {
    return(object$mode)
  }
  apply(logit_draws(object), 2L, stats::median)
}

#' @rdname gravity_logit_methods
#' @export
vcov.migrata_logit <- function(object, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  if (!is.null(object$run$draws)) {
    return(stats::cov(logit_draws(object)))
  }
  terms <- names(object$mode)
  curvature <- matrix(object$run$tuning$curvature, length(terms))
  structure(chol2inv(chol(curvature)), dimnames = list(terms, terms))
}

#' @rdname gravity_logit_methods
#' @export
confint.migrata_logit <- function(object, parm = NULL, level = 0.95, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  check_level(level)
  tails <- interval_tails(level)
  bounds <- if (is.null(object$run$draws)) {
    object$mode + outer(sqrt(diag(vcov(object))), stats::qnorm(tails))
  } else {
    t(apply(logit_draws(object), 2L, stats::quantile, tails))
  }
  interval_matrix(bounds[, 1L], bounds[, 2L], names(object$mode), level, parm)
}

#' @rdname gravity_logit_methods
#' @export
logLik.migrata_logit <- function(object, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  structure(
    object$run$tuning$log_lik,
    df = length(object$mode), nobs = nobs(object), class = "logLik"
  )
}

#' @rdname gravity_logit_methods
#' @export
nobs.migrata_logit <- function(object, ...) {
  sum(!is.na(as_logit(object)$observed))
}

#' @rdname gravity_logit_methods
#' @export
fitted.migrata_logit <- function(object, ...) {
  rlang::check_dots_empty()
  as_logit(object)$fitted
}

#' @rdname gravity_logit_methods
#' @export
residuals.migrata_logit <- function(object,
                                    type = c("pearson", "response", "deviance"),
                                    ...) {
  rlang::check_dots_empty()
  as_logit(object)
  switch(check_choice(type),
    pearson = logit_pearson(object),
    response = object$observed - object$fitted,
    deviance = logit_deviance_residuals(object)
  )
}

#' @rdname gravity_logit_methods
#' @export
simulate.migrata_logit <- function(object, nsim = 1, seed = NULL, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  check_number(nsim, 1, whole = TRUE)
  check_memory(24 * nsim * nobs(object), "Simulating the flows")
  flows <- logit_simulate(object, logit_model(object), nsim, draw_seed(seed))
  colnames(flows) <- paste0("sim_", seq_len(nsim))
  cbind(logit_flow_table(object)[c("origin", "destination")], flows)
}

# The model's observed flows by `nsim` draws, or by the mode without chains.
logit_simulate <- function(fit, model, nsim, seed) {
  points <- if (is.null(fit$run$draws)) {
    rbind(fit$mode)[rep(1L, nsim), , drop = FALSE]
  } else {
    logit_spaced_draws(fit, nsim)
  }
  cpp_logit_simulate(model, points, seed)
}

#' @rdname gravity_logit_methods
#' @export
tidy.migrata_logit <- function(x, type = c("coefficients", "scaling", "flows"),
                               level = 0.95, ...) {
  rlang::check_dots_empty()
  as_logit(x)
  switch(check_choice(type),
    coefficients = logit_coefficient_table(x, level),
    scaling = logit_scaling_table(x),
    flows = logit_flow_table(x)
  )
}

logit_coefficient_table <- function(fit, level) {
  bounds <- unname(confint(fit, level = level))
  table <- data.frame(
    term = names(fit$mode), estimate = unname(coef(fit)),
    std_error = sqrt(unname(diag(vcov(fit)))),
    lower = bounds[, 1L], upper = bounds[, 2L]
  )
  for (measure in c("rhat", "ess_bulk", "ess_tail")) {
    table[[measure]] <- fit$diagnostics[[measure]] %||% NA_real_
  }
  table$identified <- fit$run$tuning$unbounded == 0L
  cbind(table, logit_per_unit(fit, table$estimate, level))
}

# The coefficients of the terms as the user wrote them, neither centred nor
# scaled: b / scale, and the intercept less the sum of b * centre / scale.
logit_per_unit <- function(fit, estimate, level) {
  scaling <- logit_scaling_table(fit)
  slopes <- match(scaling$term, names(fit$mode), 0L)
  free <- scaling[slopes > 0L, ]
  map <- diag(length(estimate))
  map[cbind(slopes, slopes)] <- 1 / free$scale
  map[1L, slopes] <- -free$centre / free$scale
  shift <- c(-sum(scaling$centre[slopes == 0L]), numeric(nrow(map) - 1L))
  per_unit <- drop(map %*% estimate) + shift
  error <- sqrt(diag(map %*% vcov(fit) %*% t(map)))
  tails <- interval_tails(level)
  bounds <- if (is.null(fit$run$draws)) {
    per_unit + outer(error, stats::qnorm(tails))
  } else {
    t(apply(map %*% t(logit_draws(fit)) + shift, 1L, stats::quantile, tails))
  }
  data.frame(
    per_unit, per_unit_std_error = error, per_unit_lower = unname(bounds[, 1L]),
    per_unit_upper = unname(bounds[, 2L])
  )
}

logit_scaling_table <- function(fit) {
  table <- data.frame(
    term = vapply(fit$scaling, `[[`, "", "name"),
    centre = vapply(fit$scaling, `[[`, 0, "centre"),
    scale = vapply(fit$scaling, `[[`, 0, "scale")
  )
  table$per_unit <- unname(coef(fit)[table$term]) / table$scale
  table$per_unit[!table$term %in% names(fit$mode)] <- 1
  table
}

# The observed flows in the order of the likelihood's terms.
logit_flow_table <- function(fit) {
  cells <- which(!is.na(fit$observed), arr.ind = TRUE)
  ids <- rownames(fit$observed)
  data.frame(
    origin = ids[cells[, 1L]], destination = ids[cells[, 2L]],
    observed = fit$observed[cells], fitted = fit$fitted[cells],
    residual = logit_pearson(fit)[cells]
  )
}

#' @rdname gravity_logit_methods
#' @export
glance.migrata_logit <- function(x, ...) {
  rlang::check_dots_empty()
  as_logit(x)
  moves <- function(name) sum(vapply(x$run$states, `[[`, 0, name))
  mixing <- x$diagnostics
  data.frame(
    zones = nrow(x$zones), flows = nobs(x), family = x$family,
    method = x$run$settings$method, logLik = x$run$tuning$log_lik,
    DIC = x$criteria$DIC, p_d = x$criteria$pD, p_v = x$criteria$pV,
    WAIC = x$criteria$WAIC, p_waic = x$criteria$pWAIC,
    dispersion = logit_dispersion(x),
    correlation = flow_measures(x$observed, x$fitted)$correlation,
    within_share = x$within_share, draws = length(x$run$log_lik),
    acceptance = ratio_or_na(moves("accepted"), moves("proposed")),
    max_rhat = max(mixing$rhat %||% NA_real_),
    min_ess = min(c(mixing$ess_bulk, mixing$ess_tail) %||% NA_real_),
    converged = x$converged, aggregation = x$aggregation %||% "sum",
    total_ratio = sum(x$fitted[!is.na(x$observed)]) /
      sum(x$observed, na.rm = TRUE)
  )
}
