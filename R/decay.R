#' How fast flows fall with distance, in one spelling for every model
#'
#' The papers name and sign this exponent differently, and `coef()` follows
#' each. Here it is always positive when distance deters: a flow is in
#' proportion to distance to the power of minus the estimate.
#'
#' | Model | In `coef()` |
#' |---|---|
#' | [fit_spatial_interaction()] with power decay | `beta` |
#' | [fit_city_model()], `"gravity"` | `b` |
#' | [fit_gravity_logit()] | minus the slope of `log(distance)` per unit |
#'
#' The models hold different things equal, so their exponents differ on the same
#' flows. A model whose exponent varies, or that has none, is an error.
#'
#' @param fit One of those models, or one fitted to each group of a set.
#' @param level Number between 0 and 1: the level of the interval.
#' @return A data frame of `estimate`, `std_error`, `lower` and `upper`, with a
#'   row for each group.
#' @examples
#' distance_decay(fit_spatial_interaction(korea_flows))
#' distance_decay(fit_city_model(korea_flows, "gravity"))
#' @export
distance_decay <- function(fit, level = 0.95) {
  check_level(level)
  if (inherits(fit, "migrata_by_group")) {
    tables <- lapply(group_fits(fit), distance_decay, level)
    return(bind_groups(fit$groups, tables))
  }
  columns <- c("estimate", "std_error", "lower", "upper")
  rows <- function(term) {
    table <- tidy(fit, level = level)
    table[table$term == term, ]
  }
  row <- if (inherits(fit, "migrata_interaction")) {
    if (fit$settings$decay == "power") rows("beta")[columns]
  } else if (inherits(fit, "migrata_city_model")) {
    rows("b")[columns]
  } else if (inherits(fit, "migrata_logit")) {
    slope <- rows("log(distance)")
    data.frame(
      estimate = -slope$per_unit, std_error = slope$per_unit_std_error,
      lower = -slope$per_unit_upper, upper = -slope$per_unit_lower
    )
  }
  if (NROW(row) != 1L) {
    abort_migrata("argument", "{.arg fit} has no single power of distance.")
  }
  list2DF(row)
}
