#' The range of paths that the data allow
#'
#' The lowest and highest value of every path and indicator among all the
#' populations that give the survey's shares and meet the fit's constraints. A
#' narrow range means that the data identify the quantity; within a wide one the
#' prior chose the estimate. [fit_migration_paths()] reports the default ranges.
#'
#' The bounds are global. They come from branch and bound over linear
#' programmes, each checked by its dual solution, so no population lies outside
#' them. `gap` says how tight they are: populations were found within that
#' distance of both ends. With two place types the search runs until the gap is
#' within `tolerance`. With more it stops sooner, and the bounds still hold but
#' may be wider than necessary. Beyond four types, they use the Markov
#' assumption only if `nodes` is set above zero, which is slow.
#'
#' A ratio is bounded over the populations in which its denominator is at least
#' one person in a million. Ranges take the shares as known, so they leave out
#' sampling error; the intervals of a fit to survey answers include it.
#'
#' @param fit The result of [fit_migration_paths()].
#' @param within String: where each share may lie.
#'   * `"fit"`: between its observed and fitted values. This range holds both
#'     the estimate and every population that gives the observed shares.
#'   * `"exact"`: at its observed value. Rounded shares may allow no population.
#'   * `"error"`: anywhere in its error's support.
#' @param markov Flag: keep the model's assumption that, after a first move, the
#'   next step does not depend on the childhood place?
#' @param tolerance Number: the gap at which the search for a bound stops.
#' @param nodes `NULL` or a whole number: the most subproblems for one bound.
#'   The default is 5,000 for two place types, 10 for three and none for more.
#' @param checkpoint `NULL` or a folder; see [migrata_tasks].
#' @return A data frame of the groups' columns, `term`, `estimate`, `minimum`,
#'   `maximum` and `gap`.
#' @examples
#' mali <- subset(fao_paths, country == "Mali" & sex == "female")
#' fit <- fit_migration_paths(migration_paths(mali), ranges = FALSE)
#' subset(path_ranges(fit), term %in% c("stayers", "repeat_of_movers"))
#' @export
path_ranges <- function(fit, within = c("fit", "exact", "error"), markov = TRUE,
                        tolerance = 0.001, nodes = NULL, checkpoint = NULL) {
  check_class(fit, "migrata_paths_fit", "fit_migration_paths")
  within <- check_choice(within)
  check_flag(markov)
  check_number(tolerance, 1e-6, 1)
  check_number(nodes, 0, 1e6, whole = TRUE, allow_null = TRUE)
  inputs <- list(fit$model, within, markov, tolerance, nodes)
  job <- new_job("path_ranges", inputs, checkpoint, seed = 0L)
  ranges <- find_path_ranges(job, fit, within, markov, tolerance, nodes)
  empty <- is.na(ranges$minimum[1L, ])
  if (within == "exact" && any(empty)) {
    warn_migrata("conflict", c(
      "No population gives exactly the observed
       shares{for_groups(fit$groups, empty)}, so the ranges are missing.",
      i = "Use {.code within = \"fit\"}."
    ))
  }
  outcomes <- outcome_catalogue(path_graph(fit$types))
  estimate <- list(estimate = catalogue_values(outcomes, fit$paths))
  stack_groups(fit$groups, outcomes$table, c(estimate, ranges))
}

#' Matrices `minimum`, `maximum` and `gap`: outcomes by groups
#' @noRd
find_path_ranges <- function(job, fit, within = "fit", markov = TRUE,
                             tolerance = 0.001, nodes = NULL) {
  problem <- paths_problem(fit$model)
  observed <- problem$kinds == "share" & !is.na(problem$value)
  if (within != "error") {
    problem$lower[observed] <- problem$value[observed]
    problem$upper[observed] <- problem$value[observed]
  }
  if (within != "exact") {
    fitted <- catalogue_values(problem, fit$paths)
    fitted[, !fit$measures$converged] <- NA_real_
    problem$lower <- pmin(problem$lower, fitted, na.rm = TRUE)
    problem$upper <- pmax(problem$upper, fitted, na.rm = TRUE)
  }
  nodes <- nodes %||% c(5000L, 10L, 0L)[min(length(fit$types), 4L) - 1L]
  found <- run_tasks(
    job, nrow(fit$groups), path_range_tasks, without_prior(problem), fit$paths,
    list(markov = markov, tolerance = tolerance, nodes = nodes),
    stage = "ranges"
  )
  found <- matrix(unlist(found), 3L)
  found[is.na(found)] <- NA_real_
  lapply(c(minimum = 1L, maximum = 2L, gap = 3L), function(i) {
    matrix(found[i, ], ncol = nrow(fit$groups))
  })
}

# A zero in the prior binds the estimate, but is not something that is known.
without_prior <- function(problem) {
  problem$lower[problem$kinds == "prior", ] <- -Inf
  problem$upper[problem$kinds == "prior", ] <- Inf
  problem
}

path_range_tasks <- function(tasks, seed, problem, paths, search) {
  found <- cpp_paths_ranges(
    c(problem_columns(problem, tasks), list(known = paths[, tasks])),
    outcome_catalogue(path_graph(problem$types)),
    search$markov, search$tolerance, search$nodes
  )
  lapply(seq_along(tasks), function(i) found[, i])
}
