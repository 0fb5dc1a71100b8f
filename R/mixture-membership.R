#' Who belongs to which component
#'
#' Gives the probability that someone with a given number of moves belongs to
#' each component of a rate mixture. Use the probabilities, not the likeliest
#' component, to describe groups: most people who did not move are likeliest to
#' be stayers, yet not all of them are.
#'
#' @param fit A result of [fit_rate_mixture()] or [rate_profile()].
#' @param x Whom to classify: a numeric vector of moves, a
#'   [migration_histories()] object, or `NULL` for each distinct number of moves
#'   and exposure in the fit's data. With `by`, counts are classified under each
#'   group in turn, and histories must be those that were fitted.
#' @param exposure Number, numeric vector or `NULL`: how long the counts in `x`
#'   were observed. By default, the time to which rates refer.
#' @return A data frame of any `by` columns; `person` for histories; `moves` and
#'   `exposure`; the likeliest `component`; the expected `rate` given the moves,
#'   and its `unit`; and `probability_1`, `probability_2` and so on, which are 0
#'   for components that a `by` group lacks.
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' fit <- fit_rate_mixture(histories)
#' rate_membership(fit)
#' head(rate_membership(fit, histories))
#' @export
rate_membership <- function(fit, x = NULL, exposure = NULL) {
  check_class(fit, "migrata_rate_profile", "fit_rate_mixture")
  call <- rlang::current_env()
  counts <- !is.null(x) && !inherits(x, "migration_histories")
  if (!counts && !is.null(exposure)) {
    abort_migrata("argument", "{.arg exposure} goes with counts in {.arg x}.")
  }
  if (counts) {
    x <- mixture_check_moves(x, call)
    exposure <- mixture_along(
      exposure %||% fit$per, length(x), 0,
      arg = "exposure"
    )
    people <- list(moves = as.vector(x), exposure = exposure)
    tables <- rep(list(people), length(mixture_groups(fit)))
  } else if (is.null(x)) {
    if (is.null(fit[["cells"]])) {
      abort_migrata("argument", "A profile has no data, so give {.arg x}.")
    }
    tables <- lapply(fit$cells, `[`, c("moves", "exposure"))
  } else {
    group <- mixture_person_groups(fit, x)
    people <- tidy(x)[c("person", "moves", "exposure")]
    tables <- lapply(
      split(seq_along(group), group), take_rows, columns = people
    )
  }
  table <- mixture_stack(fit, function(g) {
    c(tables[[g]], mixture_classify(fit, g, tables[[g]], call))
  })
  if (counts || is.null(x)) table else take_rows(table, order(order(group)))
}

# The fit's group of each person in the histories, as a factor.
mixture_person_groups <- function(fit, histories, call = caller_env()) {
  check_microdata(histories, call)
  unit <- histories_frame(histories, call)$unit
  if (all(c(fit$period, unit) %in% names(months_in_unit)) &&
        fit$period != unit) {
    abort_migrata(
      "argument",
      "The fit counts time in {fit$period}s and {.arg x} in {unit}s.",
      call = call
    )
  }
  labels <- group_labels(fit$groups)
  grouping <- histories_groups(histories, names(fit$groups), call)
  known <- match_ids(
    group_labels(grouping$groups), labels, "the fit's groups", "x", call
  )
  new_factor(known[grouping$index], make.unique(labels))
}

mixture_classify <- function(fit, g, people, call) {
  profile <- fit$profiles[[g]]
  most <- max(vapply(fit$profiles, nrow, integer(1)))
  check_memory(24 * length(people$moves) * most, "The memberships", call)
  cells <- distinct_rows(people[c("moves", "exposure")])
  means <- outer(cells$rows$exposure / fit$per, profile$rate)
  log_density <- means
  log_density[] <- stats::dpois(cells$rows$moves, means, log = TRUE)
  posterior <- mixture_posterior(log_density, profile$share)
  abort_rows(
    is.nan(posterior[cells$index, 1L]), "range",
    "{.arg x} has moves that no component could make",
    "Moves need a positive exposure and a positive rate.",
    call = call
  )
  padded <- cbind(posterior, matrix(0, nrow(posterior), most - nrow(profile)))
  colnames(padded) <- paste0("probability_", seq_len(most))
  take_rows(data.frame(
    component = max.col(posterior, "first"),
    rate = drop(posterior %*% profile$rate), unit = fit$unit, padded
  ), cells$index)
}
