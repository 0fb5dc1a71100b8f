check_replicates <- function(replicates, shares, call = caller_env()) {
  if (replicates == 0L) {
    return(invisible())
  }
  lone <- vapply(shares$design, function(d) ncol(d$totals) < 2L, logical(1))
  if (is.null(shares$design) || any(lone)) {
    abort_migrata("design", c(
      "The bootstrap needs survey answers from at least two clusters.",
      i = "Start from {.fn read_dhs}, or set {.code replicates = 0}."
    ), call = call)
  }
  k <- length(shares$types)
  check_memory(
    200 * k * (k + 1)^2 * replicates * nrow(shares$groups), "The bootstrap",
    call
  )
}

#' Refit bootstrap samples of the clusters
#'
#' @return An array of path shares: paths by groups by replicates, `NA` where a
#'   replicate did not converge.
#' @noRd
bootstrap_paths <- function(job, fit, replicates) {
  draws <- run_tasks(
    job, replicates, path_bootstrap_tasks, fit$model,
    stage = "bootstrap"
  )
  draws <- array(unlist(draws), c(dim(fit$paths), replicates))
  failed <- rowSums(matrix(is.na(draws[1L, , ]), nrow(fit$groups)))
  if (any(failed > 0L)) {
    warn_migrata("bootstrap", c(
      "{format_count(sum(failed))} bootstrap samples could not be
       fitted{for_groups(fit$groups, failed > 0L)}.",
      i = "The intervals leave them out, and may be too narrow.",
      i = "Try a larger {.arg error_sd} or fewer place types."
    ))
  }
  draws
}

path_bootstrap_tasks <- function(tasks, seed, model) {
  graph <- path_graph(model$shares$types)
  designs <- model$shares$design
  totals <- do.call(
    cbind, lapply(designs, cpp_paths_resample, length(graph$first), tasks, seed)
  )
  totals <- totals / rep(colSums(totals), each = nrow(totals))
  model <- model_columns(model, rep(seq_along(designs), each = length(tasks)))
  model$shares$childhood <- childhood_totals(graph, totals)
  model$shares$value <- shares_of_paths(graph, totals)
  paths <- fit_tightly(model)
  task <- rep(seq_along(tasks), length(designs))
  unname(split(paths, rep(task, each = nrow(totals))))
}

#' Each population's paths under the smallest errors that can meet its shares
#'
#' Errors let the prior pull even identified paths, and percentile intervals
#' would inherit that bias. They are needed only where a sample's shares lie
#' outside what any population gives.
#'
#' @return A matrix of paths by populations, `NA` where no fit converged.
#' @noRd
fit_tightly <- function(model) {
  left <- seq_len(ncol(model$error_sd))
  types <- model$shares$types
  paths <- matrix(NA_real_, length(path_graph(types)$first), length(left))
  for (scale in c(0, 0.05, 0.25, 1)) {
    tight <- model_columns(model, left)
    tight$error_sd <- scale * tight$error_sd
    problem <- paths_problem(tight)
    solved <- read_solved_paths(cpp_paths_fit(problem), problem)
    done <- solved$measures$converged
    paths[, left[done]] <- solved$paths[, done]
    left <- left[!done]
    if (length(left) == 0L) break
  }
  paths
}

#' The bootstrap values of a catalogue: terms by groups by replicates
#' @noRd
catalogue_draws <- function(catalogue, draws) {
  values <- catalogue_values(catalogue, matrix(draws, nrow(draws)))
  array(values, c(nrow(values), dim(draws)[-1L]))
}

#' Matrices `std_error`, `lower` and `upper` from such an array
#'
#' @param estimate Matrix of the estimates, which the intervals are widened to
#'   hold.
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
