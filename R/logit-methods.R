#' Read a logit gravity fit
#'
#' Estimates are posterior medians and intervals are posterior quantiles, on the
#' scale of the scaled terms. The log-likelihood, fitted flows and residuals are
#' those at the posterior mode.
#'
#' Those intervals assume that the model is right and that flows err
#' independently. Real flows do not: all the flows of one place are too high or
#' too low together. For a paper, use `errors = "jackknife"`. It fits the model
#' again without the flows into and out of each unit in turn (or each of 40
#' groups of units), and takes standard errors and t intervals from how far the
#' estimates move. They say how much the estimates depend on the places that
#' happen to be in the table. They cannot say whether the same coefficients hold
#' for moves inside a unit.
#'
#' @param x,object A result of [fit_gravity_logit()].
#' @param type String. For `tidy()`: `"coefficients"`, `"scaling"` (each term's
#'   `centre` and `scale`, and its coefficient `per_unit`) or `"flows"`. For
#'   `residuals()`: `"pearson"`, `"response"` or `"deviance"`.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param errors String: `"model"` or `"jackknife"`; see Details.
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
#' confint(fit, errors = "jackknife")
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
vcov.migrata_logit <- function(object, ..., errors = c("model", "jackknife")) {
  rlang::check_dots_empty()
  errors <- check_choice(errors)
  logit_errors(as_logit(object), errors)$covariance
}

#' @rdname gravity_logit_methods
#' @export
confint.migrata_logit <- function(object, parm = NULL, level = 0.95, ...,
                                  errors = c("model", "jackknife")) {
  rlang::check_dots_empty()
  check_level(level)
  errors <- check_choice(errors)
  table <- logit_intervals(logit_errors(as_logit(object), errors), level)
  interval_matrix(table$lower, table$upper, names(object$mode), level, parm)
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
                               level = 0.95, ...,
                               errors = c("model", "jackknife")) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  as_logit(x)
  check_level(level)
  errors <- check_choice(errors)
  switch(check_choice(type),
    coefficients = logit_coefficient_table(x, level, errors),
    scaling = logit_scaling_table(x),
    flows = logit_flow_table(x)
  )
}

logit_coefficient_table <- function(fit, level, errors, call = caller_env()) {
  errors <- logit_errors(fit, errors, call)
  table <- cbind(term = names(fit$mode), logit_intervals(errors, level))
  for (measure in c("rhat", "ess_bulk", "ess_tail")) {
    table[[measure]] <- fit$diagnostics[[measure]] %||% NA_real_
  }
  table$identified <- fit$run$tuning$unbounded == 0L
  cbind(table, logit_per_unit(fit, errors, level))
}

# The coefficients of the terms as the user wrote them, neither centred nor
# scaled: b / scale, and the intercept less the sum of b * centre / scale.
logit_per_unit <- function(fit, errors, level) {
  scaling <- logit_scaling_table(fit)
  slopes <- match(scaling$term, names(fit$mode), 0L)
  free <- scaling[slopes > 0L, ]
  map <- diag(length(fit$mode))
  map[cbind(slopes, slopes)] <- 1 / free$scale
  map[1L, slopes] <- -free$centre / free$scale
  shift <- c(-sum(scaling$centre[slopes == 0L]), numeric(nrow(map) - 1L))
  table <- logit_intervals(errors, level, map, shift)
  stats::setNames(table, c("per_unit", paste0("per_unit_", names(table)[-1L])))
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
  check_glance_dots(...)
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
