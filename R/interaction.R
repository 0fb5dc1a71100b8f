#' Fit a spatial interaction model
#'
#' Measures how much distance deters migration. The default is the doubly
#' constrained model of Stillwell et al. (2016),
#' \deqn{M_{ij} = A_i O_i B_j D_j d_{ij}^{-\beta},}
#' in which the balancing factors \eqn{A} and \eqn{B} make the model reproduce
#' every zone's outflow \eqn{O} and inflow \eqn{D}, and \eqn{\beta} makes it
#' reproduce the mean distance moved. A larger \eqn{\beta} means more friction.
#'
#' @section Calibration:
#' With power decay the paper's calibration is not the Poisson maximum
#' likelihood, which reproduces the mean *logarithm* of distance and so heeds
#' long moves less. Italy's provinces give 0.81 and 1.15. With exponential decay
#' the two are the same.
#'
#' A fit has converged when each constrained total, and the mean that is
#' matched, is within a relative `tolerance` of the observed one. [glance()]
#' reports both errors.
#'
#' @section Standard errors:
#' Real flows vary far more than Poisson counts, and the flow from one zone to
#' another tends to err the same way as the flow back. The paper gives no
#' errors. All of these allow for the estimated balancing factors:
#'
#' * `"sandwich"`: clustered on each pair of zones.
#' * `"robust"`: the same, with each residual enlarged for its leverage, which
#'   comes close to a jackknife over pairs. A few large flows dominate most
#'   tables and leave small residuals, so plain sandwich errors are too small.
#'   For the same reason, the interval of a single beta uses Student's t with
#'   Satterthwaite's degrees of freedom. All other intervals are normal.
#' * `"quasi_poisson"`: the `"poisson"` ones scaled by the Pearson dispersion,
#'   as in [stats::glm()].
#'
#' With a beta for each zone, flows are not clustered. In the doubly constrained
#' model those betas' errors take time cubic in the number of zones;
#' `errors = "none"` saves it.
#'
#' @section Awkward data:
#' * Unobserved pairs (see [migration_flows()]) are left out of the fit and of
#'   its totals. [fitted()] estimates them.
#' * A zone with no outflow or no inflow is fitted zeros on that side.
#' * Power decay is infinite at no distance, so such pairs are refused by name.
#' * Totals that force some pairs to be empty have no finite balancing factors.
#'   The error names the pairs, which can be declared `structural_zeros`.
#' * A zone whose migrants all go as near as they can has an infinite beta of
#'   its own. It is reported as such, with a warning.
#'
#' Beside the data, a fit holds two dense matrices of the zones. It is refused
#' at once if they cannot fit in memory.
#'
#' @param flows A [migration_flows()] object whose zones have coordinates or
#'   distances. With `distances`, a table or matrix of flows will do.
#' @param calibrate String: choose beta to match the `"mean_distance"`, or by
#'   Poisson `"likelihood"`.
#' @param constraint String: the totals that the model reproduces. `"doubly"`
#'   for outflows and inflows, `"origin"` for outflows, `"destination"` for
#'   inflows, or `"none"` for the grand total alone.
#' @param decay String: `"power"`, \eqn{d^{-\beta}}, or `"exponential"`,
#'   \eqn{e^{-\beta d}}.
#' @param specific String: `"none"` for one beta, or one for each `"origin"` or
#'   each `"destination"`. That side's totals must be constrained.
#' @param mass `NULL` or a string. On a side that is not constrained, flows are
#'   proportional to this column of the zones, such as `"population"`, or by
#'   default to the zones' observed totals.
#' @param intrazonal String: `"exclude"` moves within a zone, or include them at
#'   a distance taken from the diagonal of the `"distances"`, from the zone's
#'   `"area"` (the mean distance between two points of a disc that large), or as
#'   half the way to the `"nearest"` other zone.
#' @param structural_zeros `NULL`, or the pairs between which nobody can move: a
#'   data frame whose first two columns hold origins and destinations, or a
#'   logical matrix with ids as names.
#' @param distances `NULL`, or a matrix as in [migration_zones()] to use in
#'   place of the zones' own.
#' @param errors String: the kind of standard error.
#' @param tolerance Number between 1e-12 and 1e-6.
#' @param iterations Whole number: the most rounds of balancing, in all.
#' @return A result of class `migrata_interaction`. See
#'   [tidy()][tidy.migrata_interaction],
#'   [predict()][predict.migrata_interaction] and
#'   [autoplot()][autoplot.migrata_interaction]. Its `settings` are the
#'   arguments after `flows`, ready for a refit.
#' @references Stillwell, J., Bell, M., Ueffing, P., Daras, K., Charles-Edwards,
#'   E., Kupiszewski, M. and Kupiszewska, D. (2016) Internal migration around
#'   the world: comparing distance travelled and its frictional effect.
#'   *Environment and Planning A*. \doi{10.1177/0308518X16643963}
#' @seealso [sweep_scales()], [migration_indicators()]
#' @examples
#' fit <- fit_spatial_interaction(korea_flows)
#' fit
#' fitted(fit)[1:3, 1:3]
#'
#' tidy(fit_spatial_interaction(korea_flows, "likelihood", specific = "origin"))
#' @export
fit_spatial_interaction <- function(
    flows, calibrate = c("mean_distance", "likelihood"),
    constraint = c("doubly", "origin", "destination", "none"),
    decay = c("power", "exponential"),
    specific = c("none", "origin", "destination"), mass = NULL,
    intrazonal = c("exclude", "distances", "area", "nearest"),
    structural_zeros = NULL, distances = NULL,
    errors = c("robust", "sandwich", "quasi_poisson", "poisson", "none"),
    tolerance = 1e-8, iterations = 5000) {
  flows <- as_flows(flows)
  calibrate <- check_choice(calibrate)
  constraint <- check_choice(constraint)
  decay <- check_choice(decay)
  specific <- check_choice(specific)
  intrazonal <- check_choice(intrazonal)
  errors <- check_choice(errors)
  check_string(mass, allow_null = TRUE)
  check_interaction_search(tolerance, iterations)
  settings <- list(
    calibrate = calibrate, constraint = constraint, decay = decay,
    specific = specific, mass = mass, intrazonal = intrazonal,
    structural_zeros = check_structural_zeros(structural_zeros, flows),
    distances = distances, errors = errors, tolerance = tolerance,
    iterations = iterations
  )
  check_interaction_settings(settings, flows)
  zones <- interaction_zones(flows, distances)
  transposed <- interaction_transposed(settings, !is_dense(flows))
  check_interaction_memory(zones, 2)
  masses <- interaction_masses(zones, settings, flows)
  counts <- interaction_counts(flows, transposed)
  space <- interaction_space(zones, settings, transposed, counts)
  raw <- cpp_interaction_fit(counts, space, masses, settings)
  check_interaction_outcome(raw, zones, transposed)
  fit <- new_interaction(raw, flows, settings, transposed)
  check_interaction_estimates(fit)
  fit
}

check_interaction_search <- function(tolerance, iterations,
                                     call = caller_env()) {
  check_number(tolerance, 1e-12, 1e-6, call = call)
  check_number(iterations, 1, whole = TRUE, call = call)
}

check_interaction_settings <- function(settings, flows, call = caller_env()) {
  side <- settings$specific
  if (side != "none" && !settings$constraint %in% c("doubly", side)) {
    abort_migrata("argument", c(
      "A beta for each {side} needs each {side}'s total to be constrained.",
      i = "Set {.arg constraint} to {.val doubly} or {.val {side}}."
    ), call = call)
  }
  if (!is.null(settings$mass) && settings$constraint == "doubly") {
    abort_migrata("argument", c(
      "A doubly constrained model has no use for {.arg mass}.",
      i = "Leave it out, or choose another {.arg constraint}."
    ), call = call)
  }
  if (settings$intrazonal != "exclude" && sum(flows_within(flows)) == 0) {
    abort_migrata("intrazonal", c(
      "The flows hold no moves within zones.",
      i = "Set {.code intrazonal = \"exclude\"}."
    ), call = call)
  }
}

# Turns the core's rows and columns back into origins and destinations.
new_interaction <- function(raw, flows, settings, transposed) {
  n <- length(flows$ids)
  sides <- function(rows, columns) {
    if (transposed) list(columns, rows) else list(rows, columns)
  }
  part <- if (length(raw$part) > 0L) raw$part else integer(2L * n)
  zones <- list2DF(c(
    list(flows$ids), sides(raw$rows, raw$columns),
    sides(raw$row_logs, raw$column_logs),
    sides(part[seq_len(n)], part[n + seq_len(n)])
  ))
  names(zones) <- c(
    "id", "outflow", "inflow", "origin_log", "destination_log", "origin_part",
    "destination_part"
  )
  limits <- if (length(raw$limits) > 0L) raw$limits else 0L
  beta <- raw$betas * c(Inf, 1, Inf, NA)[limits + 2L]
  names(beta) <- if (settings$specific == "none") "beta" else flows$ids
  figures <- raw$figures
  figures$df <- sum(!is.na(beta)) + switch(settings$constraint,
    doubly = sum(part >= 0L) - max(part) - 1,
    none = 1,
    sum(raw$columns > 0)
  )
  spare <- max(figures$nobs - figures$df, 0)
  figures$dispersion <- ratio_or_na(figures$pearson, spare)
  figures$converged <- raw$outcome == "converged"
  inflation <- switch(settings$errors,
    robust = if (spare > 0) 1 else NA,
    sandwich = ratio_or_na(figures$nobs, spare),
    quasi_poisson = figures$dispersion,
    1
  )
  variance <- inflation * raw$variances[seq_along(beta)]
  new_result(list(
    beta = beta, std_error = sqrt(replace(variance, is.na(variance), NA)),
    error_df = if (settings$errors == "robust") raw$error_df else Inf,
    working_beta = raw$betas, zones = zones, figures = figures,
    measures = measures_of_sums(raw$errors), settings = settings, flows = flows
  ), "migrata_interaction")
}
