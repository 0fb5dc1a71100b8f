#' Estimates and fit of a spatial interaction model
#'
#' @param x,object A result of [fit_spatial_interaction()].
#' @param type String: the table of `"coefficients"` or of `"zones"`.
#' @param level Number between 0 and 1: the coverage of intervals.
#' @param parm Names or positions of terms; all by default.
#' @param simultaneous Flag: should all the intervals hold at once? Use this to
#'   see which zones' betas differ.
#' @param ... Must be empty.
#' @return `coef()` gives `beta`, or a beta named by each zone's id. It is
#'   positive for decay, and per unit of distance if that is exponential.
#'   Any exponents of masses and coefficients of covariates follow. `vcov()` is
#'   for models with a single beta.
#'
#'   `tidy()` gives the same with standard errors and intervals, or for
#'   `"zones"` each zone's `outflow` and `inflow` in the model and the balancing
#'   factors `origin_factor` (\eqn{A}) and `destination_factor` (\eqn{B}). A
#'   side that is not constrained has factors of 1, except that an unconstrained
#'   model's constant stands as every `origin_factor`. A doubly constrained
#'   model fixes only the products, so \eqn{B} is given a geometric mean of 1.
#'
#'   `glance()` gives the observed and fitted mean distance; `cpc`, the share of
#'   migrants whom the model places rightly; `srmse`, the root mean square error
#'   over the mean flow; `r_squared`, one less the squared error over the flows'
#'   sum of squares; the Poisson `deviance`, `logLik` and `AIC`; the Pearson
#'   `dispersion`; and the relative errors that prove convergence. `nobs` counts
#'   the observed pairs outside empty rows and columns.
#' @examples
#' fit <- fit_spatial_interaction(korea_flows)
#' tidy(fit)
#' head(tidy(fit, "zones"))
#' glance(fit)
#' @export
tidy.migrata_interaction <- function(x, type = c("coefficients", "zones"),
                                     level = 0.95, ..., simultaneous = FALSE) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_level(level)
  check_flag(simultaneous)
  x <- intact_interaction(x)
  if (type == "zones") {
    return(balancing_factors(x))
  }
  table <- coefficient_table(x)
  estimate <- table$estimate
  bounds <- if (simultaneous) {
    covariance <- x$covariance %||% table$std_error^2
    simultaneous_intervals(estimate, covariance, level, table$df)
  } else {
    reach <- stats::qt(interval_tails(level)[2L], table$df) * table$std_error
    list(lower = estimate - reach, upper = estimate + reach)
  }
  data.frame(
    table[c("term", "estimate", "std_error")], bounds[c("lower", "upper")],
    row.names = NULL
  )
}

# A row for each term, under its name.
coefficient_table <- function(fit) {
  table <- rbind(data.frame(
    term = names(fit$beta), estimate = unname(fit$beta),
    std_error = fit$std_error, df = fit$error_df
  ), fit$effects)
  table$df[is.na(table$std_error)] <- Inf
  `rownames<-`(table, table$term)
}

balancing_factors <- function(fit) {
  zones <- fit$zones
  sizes <- interaction_sizes(fit, fit$flows$zones)
  a <- zones$origin_log - log(sizes$outflow)
  b <- zones$destination_log - log(sizes$inflow)
  centre <- function(x) mean(x[is.finite(x)])
  on_origins <- fit$settings$constraint == "destination"
  shift <- if (on_origins) -centre(a) else centre(b)
  factor_of <- function(x) replace(exp(x), !is.finite(x), NA)
  data.frame(
    id = zones$id, outflow = zones$outflow, inflow = zones$inflow,
    origin_factor = factor_of(a + shift),
    destination_factor = factor_of(b - shift)
  )
}

# The O and D of the model: observed totals, or masses on a free side.
interaction_sizes <- function(fit, zones, call = caller_env()) {
  sizes <- as.list(fit$zones[c("outflow", "inflow")])
  if (!is.null(fit$settings$mass)) {
    masses <- interaction_masses(zones, fit$settings, call)
    sizes[!constrained_sides(fit$settings)] <- list(masses)
  }
  sizes
}

constrained_sides <- function(settings) {
  c(
    outflow = settings$constraint %in% c("doubly", "origin"),
    inflow = settings$constraint %in% c("doubly", "destination")
  )
}

#' @rdname tidy.migrata_interaction
#' @export
glance.migrata_interaction <- function(x, ...) {
  check_glance_dots(...)
  x <- intact_interaction(x)
  figures <- x$figures
  data.frame(
    x$settings[c("constraint", "decay", "calibrate")],
    zones = nrow(x$zones), migrants = sum(x$zones$outflow),
    figures[c("mean_distance", "fitted_mean_distance")],
    x$measures[c("cpc", "srmse", "r_squared")],
    figures[c("deviance", "dispersion", "logLik")],
    AIC = 2 * (figures$df - figures$logLik),
    figures[c(
      "nobs", "df", "margin_error", "mean_error", "iterations", "converged"
    )]
  )
}

#' @rdname tidy.migrata_interaction
#' @export
coef.migrata_interaction <- function(object, ...) {
  rlang::check_dots_empty()
  fit <- intact_interaction(object)
  c(fit$beta, stats::setNames(fit$effects$estimate, fit$effects$term))
}

#' @rdname tidy.migrata_interaction
#' @export
confint.migrata_interaction <- function(object, parm = NULL, level = 0.95,
                                        ...) {
  rlang::check_dots_empty()
  table <- tidy(object, level = level)
  interval_matrix(table$lower, table$upper, table$term, level, parm)
}

#' @rdname tidy.migrata_interaction
#' @export
vcov.migrata_interaction <- function(object, ...) {
  rlang::check_dots_empty()
  fit <- check_one_beta(intact_interaction(object))
  fit$covariance %||%
    matrix(fit$std_error^2, 1L, 1L, dimnames = list("beta", "beta"))
}

check_one_beta <- function(fit, call = caller_env()) {
  if (fit$settings$specific != "none") {
    abort_migrata("argument", c(
      "The covariances of the zones' own betas are not kept.",
      i = "{.fn tidy} has their standard errors."
    ), call = call)
  }
  fit
}

#' @rdname tidy.migrata_interaction
#' @export
logLik.migrata_interaction <- function(object, ...) {
  figures <- intact_interaction(object)$figures
  structure(
    figures$logLik,
    df = figures$df, nobs = figures$nobs, class = "logLik"
  )
}

#' @rdname tidy.migrata_interaction
#' @export
nobs.migrata_interaction <- function(object, ...) {
  intact_interaction(object)$figures$nobs
}
