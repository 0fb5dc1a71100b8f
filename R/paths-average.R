#' Average paths and indicators over groups
#'
#' Weighted means of the groups' estimates, such as the population-weighted mean
#' over countries. A ratio is averaged as it stands, and is missing if any group
#' lacks it.
#'
#' The ends of the ranges are averaged too, which gives the range of the mean.
#' Bootstrap intervals treat the groups as independent samples. A mean is
#' `identified` if it is so in every group.
#'
#' @param x The result of [fit_migration_paths()] or [migration_paths()].
#' @param weights `NULL` for equal weights, or a data frame with the column
#'   `population` and some or all of the groups' columns.
#' @param by `NULL` or a character vector: the groups' columns to keep apart.
#' @return A data frame of `by`, `term` and `estimate`, with the ranges and
#'   intervals that `x` has.
#' @examples
#' two <- subset(fao_paths, country %in% c("Mali", "Peru"))
#' paths <- migration_paths(two, by = c("country", "sex"))
#' # Round figures, in millions.
#' people <- data.frame(country = c("Mali", "Peru"), population = c(13, 26))
#' means <- average_paths(paths, people, by = "sex")
#' subset(means, term == "repeat_of_movers")
#' @export
average_paths <- function(x, weights = NULL, by = NULL) {
  check_class(x, "migrata_paths", "fit_migration_paths")
  kept <- path_groups(x$groups, by)
  mix <- read_group_weights(weights, x$groups) *
    outer(kept$index, seq_len(nrow(kept$rows)), "==")
  empty <- colSums(mix) == 0
  if (any(empty)) {
    abort_migrata(
      "empty", "All weights are zero{for_groups(kept$rows, empty)}."
    )
  }
  mix <- mix / rep(colSums(mix), each = nrow(mix))
  average <- function(values, weights = mix) {
    values[is.infinite(values)] <- NA_real_
    means <- replace(values, is.na(values), 0) %*% weights
    replace(means, is.na(values) %*% mix > 0, NA_real_)
  }
  outcomes <- outcome_catalogue(path_graph(x$types))
  values <- c(
    list(estimate = catalogue_values(outcomes, x$paths)),
    x$ranges[c("minimum", "maximum")]
  )
  values <- lapply(values, average)
  if (!is.null(x$sampling)) {
    own <- x$sampling
    spreads <- c("low_variance", "high_variance", "person")
    means <- c(
      lapply(own[c("low", "high", "df")], average),
      lapply(own[spreads], average, mix^2)
    )
    values <- c(
      values, path_intervals(means, outcomes, values$estimate, x$level)
    )
  } else if (!is.null(x$draws)) {
    draws <- apply(catalogue_draws(outcomes, x$draws), 3L, average)
    dim(draws) <- c(dim(values$estimate), dim(x$draws)[3L])
    values <- c(values, summarise_path_draws(draws, values$estimate, x$level))
  }
  if (!is.null(x$ranges) || !is.null(x$draws)) {
    values$identified <- average(!identified_outcomes(x, outcomes)) == 0
  }
  stack_groups(kept$rows, outcomes$table, values)
}

read_group_weights <- function(weights, groups, call = caller_env()) {
  if (is.null(weights)) {
    return(rep(1, nrow(groups)))
  }
  check_data_frame(weights, call = call)
  population <- get_column(weights, "population", "weights", call)
  check_numbers(population, 0, call = call)
  columns <- intersect(names(groups), names(weights))
  if (length(columns) == 0L) {
    abort_migrata("column", c(
      "{.arg weights} has none of the groups' columns.",
      i = if (ncol(groups) > 0L) "They are {name_some(names(groups))}."
    ), call = call)
  }
  check_unique(
    path_groups(weights, columns, call)$index, "{.arg weights} repeats a group",
    call = call
  )
  keys <- list2DF(as.list(weights)[columns])
  population[match_groups(groups, keys, "weights", call)]
}
