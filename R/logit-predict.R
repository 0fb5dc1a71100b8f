#' Predict flows between small areas
#'
#' Gives the expected flows of the whole population at the posterior mode. New
#' zones are put through the fit's own scaling, and their `percentile`, `tiny`
#' and `major` are ranks among the zones of the fit.
#'
#' Intervals are computed one origin at a time, so memory holds three tables of
#' flows and never draws by pairs. They reflect the model's own uncertainty, not
#' the error of carrying it from large units to small ones: check that with
#' [compare_gravity_logit()] wherever finer flows are known.
#'
#' @param object A result of [fit_gravity_logit()].
#' @param zones `NULL` for the fit's zones, or a [migration_zones()] object with
#'   the columns that the terms use: other places, or other populations. They
#'   are merged first if the fit has a `scale`.
#' @param by `NULL` for flows between the zones, or a string: a column of the
#'   zones, between whose units they are added up. Moves between two zones of
#'   one unit go on the diagonal.
#' @param interval String: `"none"`; `"credible"` for the expected flow; or
#'   `"prediction"` for the count, with the family's noise. A beta-binomial
#'   count between zones is as overdispersed as those of the origin's unit.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param adjust Flag: scale the flows between each two units of the fit's `by`
#'   to add up to the observed flow (over `fraction`)? Moves inside a unit, and
#'   between units whose flow is unobserved, stay as they are. Not available
#'   with prediction intervals.
#' @param replicates Whole number: the posterior draws behind the intervals,
#'   evenly spaced through the chains.
#' @param pairs Pair covariates for new zones, as in [fit_gravity_logit()].
#' @param ... Unused.
#' @return A [migration_flows()] object. With intervals it also has the matrices
#'   `lower` and `upper`, which [as.data.frame()] and `tidy()` add as columns.
#'   A warning names any zone that would lose more people than it has.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- fit_gravity_logit(
#'   ~ log(distance) + destination(log(population)), regions,
#'   zones = korea_zones, by = "parent", family = "beta_binomial"
#' )
#' head(tidy(predict(fit, interval = "credible", adjust = TRUE)))
#'
#' grown <- korea_zones
#' grown$population <- 1.1 * grown$population
#' predict(fit, zones = grown)
#' @export
predict.migrata_logit <- function(object, zones = NULL, by = NULL,
                                  interval = c("none", "credible",
                                               "prediction"),
                                  level = 0.95, adjust = FALSE,
                                  replicates = 400, pairs = NULL, ...) {
  rlang::check_dots_empty()
  as_logit(object)
  check_string(by, allow_null = TRUE)
  interval <- check_choice(interval)
  check_level(level)
  check_flag(adjust)
  check_number(replicates, 2, whole = TRUE)
  call <- environment()
  logit_check_adjust(object, adjust, interval, call)
  points <- rbind(
    object$mode, if (interval != "none") logit_spaced_draws(object, replicates)
  )
  zones <- logit_new_zones(object, zones, call)
  if (!is.null(pairs)) object$pairs <- logit_pairs(pairs, call)
  noise <- interval == "prediction"
  grouped <- adjust || (noise && any(object$by %in% names(zones)))
  model <- logit_design(object, zones, if (grouped) object$by, call)
  labels <- logit_units(zones, by, call)
  ids <- if (is.null(by)) labels else sort_ids(labels)
  unit <- match(labels, ids)
  totals <- if (adjust) logit_totals(object, model$groups, call) else numeric()
  forecast <- logit_forecast(
    model, points, unit[model$rows], totals, noise, level, call
  )
  overdrawn <- model$rows[forecast$leavers > model$population]
  logit_warn_overdrawn(zones$id[sort(overdrawn)])
  if (!is.null(by)) zones <- merge_zones(zones, unit, ids)
  logit_prediction(forecast, ids, zones, interval, level)
}

logit_check_adjust <- function(fit, adjust, interval, call) {
  if (adjust && is.null(fit$by)) {
    abort_migrata("argument", c(
      "{.code adjust = TRUE} needs a fit to flows between larger units.",
      i = "This fit has no {.arg by}, so there is nothing to share out."
    ), call = call)
  }
  if (adjust && interval == "prediction") {
    abort_migrata("argument", c(
      "Adjusted flows have no prediction intervals.",
      i = "Use {.code interval = \"credible\"} or {.code adjust = FALSE}."
    ), call = call)
  }
}

logit_new_zones <- function(fit, zones, call) {
  if (is.null(zones)) {
    return(fit$zones)
  }
  zones <- as_zones(zones, "population", call = call)
  logit_merge_zones(zones, fit$scale, fit$by, call)
}

# The whole population's observed flows between `groups`.
logit_totals <- function(fit, groups, call) {
  known <- rownames(fit$observed)
  match_ids(groups, known, "the units of the fit", fit$by, call)
  fit$observed[groups, groups] / fit$fraction
}

#' Flows between units at the first row of `points`, and bounds from the rest
#'
#' @param unit Integer vector: the unit, from 1, of each zone of the model.
#' @param totals Flows between the model's groups to add up to, or empty.
#' @param noise Flag: should the bounds cover counts?
#' @return A list of the matrices `flows`, `lower` and `upper`, and each zone's
#'   `leavers`.
#' @noRd
logit_forecast <- function(model, points, unit, totals = numeric(),
                           noise = FALSE, level = 0.95, call = caller_env()) {
  n <- max(unit)
  per_draw <- 2 * length(unit) + length(totals) + n * thread_count()
  check_memory(
    8 * (min(2 * nrow(points) - 1, 3) * n^2 + nrow(points) * per_draw),
    paste("Predicting flows between", format_count(n), "zones"), call
  )
  request <- list(
    unit = unit - 1L, units = n, totals = as.double(totals),
    trials = if (noise) logit_noise_trials(model, unit) else numeric(),
    tail = interval_tails(level)[1L]
  )
  cpp_logit_predict(model, points, request)
}

# The beta-binomial's overdispersion grows with the number of trials. A zone
# borrows its group's number, so that zones' variances add up to the group's.
logit_noise_trials <- function(model, unit) {
  people <- sum_by(model$population, unit, max(unit))
  if (model$family == "binomial") {
    return(people)
  }
  home <- model$population * model$group_population[model$group]
  pmax(people, sum_by(home, unit, max(unit)) / people, na.rm = TRUE)
}

logit_prediction <- function(forecast, ids, zones, interval, level) {
  labelled <- function(name) {
    `dimnames<-`(forecast[[name]], list(origin = ids, destination = ids))
  }
  flows <- new_flows(zones$id, zones, matrix = labelled("flows"))
  if (interval != "none") {
    flows[c("lower", "upper", "interval", "level")] <-
      list(labelled("lower"), labelled("upper"), interval, level)
    class(flows) <- c("migrata_logit_prediction", class(flows))
  }
  flows
}

#' @export
as.data.frame.migrata_logit_prediction <- function(x, ...) {
  table <- NextMethod()
  table$lower <- as.vector(t(x$lower))
  table$upper <- as.vector(t(x$upper))
  table
}

#' @export
print.migrata_logit_prediction <- function(x, ...) {
  NextMethod()
  cat("  With ", 100 * x$level, "% ", x$interval, " intervals.\n", sep = "")
  invisible(x)
}
