#' How much the paths depend on the error and the prior
#'
#' Refits a model for each pair of an error standard deviation and a prior. Its
#' shares, constraints and other settings stay the same.
#'
#' @param fit The result of [fit_migration_paths()].
#' @param error_sd Numeric vector: each value applies to every share.
#' @param priors A named list of priors, each as in [fit_migration_paths()]. The
#'   default has the uniform prior, and priors in which 80% and 10% stay.
#' @param checkpoint `NULL` or a folder; see [migrata_tasks].
#' @param x,object The result of `sweep_paths()`.
#' @param terms `NULL` or a character vector of paths and indicators to plot.
#' @param ... Not used.
#' @return A result of class `migrata_paths_sweep`. `tidy()` has a row per
#'   group, `error_sd`, `prior` and `term`, and `glance()` a row per fit. A fit
#'   that fails gives a warning and missing estimates.
#' @examples
#' mali <- subset(fao_paths, country == "Mali" & sex == "female")
#' fit <- fit_migration_paths(migration_paths(mali), ranges = FALSE)
#' sweep <- sweep_paths(fit)
#' sweep
#' autoplot(sweep)
#' @export
sweep_paths <- function(fit, error_sd = c(0.025, 0.05, 0.075, 0.15),
                        priors = list(
                          uniform = NULL, settled = 0.8, mobile = 0.1
                        ),
                        checkpoint = NULL) {
  call <- rlang::current_env()
  check_class(fit, "migrata_paths_fit", "fit_migration_paths")
  check_numbers(error_sd, 0, 1)
  if (length(error_sd) == 0L || anyDuplicated(error_sd)) {
    abort_argument(error_sd, "distinct numbers", "error_sd", call)
  }
  if (!rlang::is_bare_list(priors) || length(priors) == 0L ||
        !rlang::is_dictionaryish(priors)) {
    abort_argument(priors, "a list with distinct names", "priors", call)
  }
  graph <- path_graph(fit$types)
  priors <- lapply(priors, read_path_prior, graph, fit$groups, call)
  grid <- expand.grid(
    error_sd = unname(error_sd), prior = names(priors), stringsAsFactors = FALSE
  )
  n <- nrow(fit$groups)
  model <- model_columns(fit$model, rep(seq_len(n), nrow(grid)))
  model$error_sd[] <- rep(grid$error_sd, each = nrow(model$error_sd) * n)
  model$prior <- do.call(cbind, unname(priors[grid$prior]))
  job <- new_job("sweep_paths", model, checkpoint, seed = 0L)
  solved <- solve_paths(job, paths_problem(model))
  settings <- list2DF(c(
    take_rows(fit$groups, rep(seq_len(n), nrow(grid))),
    take_rows(grid, rep(seq_len(nrow(grid)), each = n))
  ))
  failed <- !solved$measures$converged
  if (any(failed)) {
    warn_migrata("convergence", c(
      "There is no solution{for_groups(settings, failed)}.",
      i = "The shares may conflict at a small {.arg error_sd}."
    ))
    solved$paths[, failed] <- NA_real_
  }
  sealed_result(
    list(
      types = fit$types, groups = fit$groups, settings = settings,
      paths = solved$paths, measures = solved$measures
    ),
    "migrata_paths_sweep"
  )
}

#' @rdname sweep_paths
#' @export
tidy.migrata_paths_sweep <- function(x, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  outcomes <- outcome_catalogue(path_graph(x$types))
  estimate <- list(estimate = catalogue_values(outcomes, x$paths))
  stack_groups(x$settings, outcomes$table, estimate)
}

#' @rdname sweep_paths
#' @export
glance.migrata_paths_sweep <- function(x, ...) {
  check_glance_dots(...)
  measures <- x$measures
  total <- measures$transition_divergence + measures$error_divergence
  list2DF(c(x$settings, list(
    divergence = replace(total, !measures$converged, NA_real_),
    converged = measures$converged
  )))
}

#' @export
print.migrata_paths_sweep <- function(x, ...) {
  labels <- headline_labels(x$types)
  outcomes <- outcome_catalogue(path_graph(x$types))
  rows <- match(names(labels), outcomes$table$term)
  values <- catalogue_values(subset_catalogue(outcomes, rows), x$paths)
  sds <- unique(x$settings$error_sd)
  priors <- unique(x$settings$prior)
  dim(values) <- c(length(rows), nrow(x$groups), length(sds), length(priors))
  # The largest change along one setting with the other held, in each group.
  change <- function(held) {
    spread <- apply(values, c(1L, 2L, held), function(v) {
      max(v, -Inf, na.rm = TRUE) - min(v, Inf, na.rm = TRUE)
    })
    largest <- apply(spread, 1:2, max)
    largest[!is.finite(largest)] <- NA_real_
    format_points(apply(largest, 1L, stats::median, na.rm = TRUE))
  }
  print_finding(
    "Sensitivity of migration paths",
    paste0(
      "The largest change in each estimate",
      if (nrow(x$groups) > 1L) " for the median group", ", over error_sd ",
      name_some(sds), ", and over the priors ", name_some(priors), "."
    )
  )
  print_path_table(
    labels, list(`By error_sd` = change(4L), `By prior` = change(3L))
  )
  invisible(x)
}
