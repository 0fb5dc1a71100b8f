# What is known of each outcome: its interval, and whether the data identify it.

#' Matrices `std_error`, `lower` and `upper` for the set of possible values
#'
#' The interval runs from the lower limit of the least value to the upper limit
#' of the greatest, and is widened to hold the `estimate`. Shares get Wilson's
#' limits at the effective sample size, as Korn and Graubard advise for rare
#' answers; sums and differences get Student's.
#'
#' @param sampling From `bootstrap_paths()`, with the rows of `catalogue`.
#' @noRd
path_intervals <- function(sampling, catalogue, estimate, level) {
  t <- stats::qt((1 + level) / 2, sampling$df)
  above <- catalogue$numerator
  signed <- colSums(above < 0) > 0
  is_share <- !signed & colSums(above > catalogue$denominator) == 0
  limit <- function(end, variance, side) {
    # A bound comes within rounding of 0 or 1, but need not reach it.
    share <- replace(end, end < 1e-6, 0)
    share <- replace(share, share > 1 - 1e-6, 1)
    size <- ifelse(
      share %in% 0:1, 1 / sampling$person, share * (1 - share) / variance
    )
    wilson <- wilson_limits(share, pmin(size, 1e15), 2 * stats::pnorm(t) - 1)
    plain <- end + c(lower = -1, upper = 1)[[side]] * t * sqrt(variance)
    plain[!signed, ] <- pmax(plain[!signed, ], 0)
    plain[is_share, ] <- wilson[[side]][is_share, ]
    plain
  }
  lower <- limit(sampling$low, sampling$low_variance, "lower")
  upper <- limit(sampling$high, sampling$high_variance, "upper")
  list(
    std_error = sqrt(pmax(sampling$low_variance, sampling$high_variance)),
    lower = pmin(lower, estimate), upper = pmax(upper, estimate)
  )
}

# Intervals cut back to the constraints on their own `terms`.
within_path_limits <- function(intervals, terms, limits) {
  rows <- match(limits$term, terms)
  for (i in which(!is.na(rows))) {
    row <- rows[i]
    intervals$lower[row, ] <- pmax(intervals$lower[row, ], limits$lower[i, ])
    intervals$upper[row, ] <- pmin(intervals$upper[row, ], limits$upper[i, ])
  }
  intervals
}

#' Would exact shares fix each outcome? A matrix of outcomes by groups
#'
#' They would if its equation is a linear combination of theirs, or if its range
#' is within half a point.
#' @noRd
identified_outcomes <- function(fit, outcomes) {
  problem <- paths_problem(fit$model)
  paths <- fit$paths
  graph <- path_graph(fit$types)
  childhood <- path_is(graph$childhood, seq_along(graph$types))
  known <- bind_catalogues(
    new_catalogue(list(term = graph$types), childhood),
    c(problem, list(table = list(term = problem$terms)))
  )
  exact <- problem$kinds == "share" & !is.na(problem$value) |
    problem$kinds == "constraint" & problem$lower == problem$upper
  equations <- function(catalogue, group) {
    value <- catalogue_values(catalogue, paths[, group])
    catalogue$numerator - catalogue$denominator *
      rep(replace(value, is.na(value), 0), each = nrow(paths))
  }
  implied <- vapply(seq_len(ncol(paths)), function(group) {
    used <- c(rep(TRUE, length(graph$types)), exact[, group])
    basis <- qr(equations(known, group)[, used])
    colSums(abs(qr.resid(basis, equations(outcomes, group)))) < 1e-6
  }, logical(nrow(outcomes$table)))
  narrow <- function(low, high) if (is.null(low)) FALSE else high - low <= 0.005
  implied | narrow(fit$ranges$minimum, fit$ranges$maximum) |
    narrow(fit$sampling$low, fit$sampling$high)
}

#' The bootstrap values of a catalogue: terms by groups by replicates
#' @noRd
catalogue_draws <- function(catalogue, draws) {
  values <- catalogue_values(catalogue, matrix(draws, nrow(draws)))
  array(values, c(nrow(values), dim(draws)[-1L]))
}

#' Percentile intervals from such an array, for fits saved by 0.1.0
#'
#' Their `draws` are refitted estimates, and they have no `sampling`.
#' @noRd
summarise_path_draws <- function(values, estimate, level) {
  spread <- apply(values, 1:2, function(x) {
    c(stats::sd(x, na.rm = TRUE), percentile_interval(x, level))
  })
  part <- function(i) matrix(spread[i, , ], nrow(values))
  list(
    std_error = part(1L), lower = pmin(part(2L), estimate),
    upper = pmax(part(3L), estimate)
  )
}
