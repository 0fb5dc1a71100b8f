# Intervals for what a survey can tell: the bootstrap of each term's least and
# greatest possible value.

#' The number of bootstrap samples, with `NULL` resolved
#' @noRd
path_replicates <- function(replicates, shares, ranges, call = caller_env()) {
  check_number(replicates, 0, whole = TRUE, allow_null = TRUE, call = call)
  lone <- vapply(shares$design, function(d) ncol(d$totals) < 2L, logical(1))
  possible <- !is.null(shares$design) && !any(lone)
  k <- length(shares$types)
  replicates <- replicates %||%
    if (!possible || !ranges) 0L else if (k == 2L) 200L else 50L
  if (replicates > 0L && !possible) {
    abort_migrata("design", c(
      "The bootstrap needs survey answers from at least two clusters.",
      i = "Start from {.fn read_dhs}, or set {.code replicates = 0}."
    ), call = call)
  }
  check_memory(
    400 * k * (k + 1)^2 * replicates * nrow(shares$groups), "The bootstrap",
    call
  )
  replicates
}

#' Bound every outcome in bootstrap samples of the clusters
#'
#' @return A list of `draws`, the shares of the simplest paths that give each
#'   sample's answers (paths by groups by replicates), and `sampling`, matrices
#'   of outcomes by groups for `path_intervals()`.
#' @noRd
bootstrap_paths <- function(job, fit, replicates) {
  model <- fit$model
  graph <- path_graph(fit$types)
  outcomes <- outcome_catalogue(graph)
  terms <- nrow(outcomes$table)
  # The survey itself comes first, then its replicates.
  bound <- function(model, stage) {
    found <- run_tasks(
      job, replicates + 1, path_bound_tasks, model,
      stage = stage
    )
    array(unlist(found), c(
      2L * terms + nrow(fit$paths), nrow(fit$groups), replicates + 1
    ))
  }
  found <- bound(model, "bounds")
  empty <- is.na(found[1L, , ]) & !is.na(found[nrow(found), , ])
  clash <- rowSums(matrix(empty, nrow(fit$groups))) > 0
  if (any(clash)) {
    warn_migrata("bootstrap", c(
      "The constraints contradict the shares of some bootstrap
       samples{for_groups(fit$groups, clash)}.",
      i = "There, a constraint narrows only the interval of its own term."
    ))
    model$limits$lower[, clash] <- -Inf
    model$limits$upper[, clash] <- Inf
    found <- bound(model, "free_bounds")
  }
  centre <- function(rows) matrix(found[rows, , 1L], length(rows))
  variance <- function(rows) {
    apply(found[rows, , -1L, drop = FALSE], 1:2, stats::var, na.rm = TRUE)
  }
  low <- seq_len(terms)
  answers <- 2L * terms + seq_len(nrow(fit$paths))
  people <- colSums(centre(answers) * (1 - centre(answers))) /
    colSums(variance(answers))
  clusters <- vapply(model$shares$design, function(d) sum(d$strata - 1), 0)
  by_group <- function(x) matrix(x, terms, length(x), byrow = TRUE)
  list(
    draws = found[answers, , -1L, drop = FALSE],
    sampling = list(
      low = centre(low), high = centre(terms + low),
      low_variance = variance(low), high_variance = variance(terms + low),
      # One over the effective number of people in each term's denominator.
      person = 1 / by_group(people) /
        crossprod(outcomes$denominator, fit$paths),
      df = by_group(pmax(pmin(clusters, replicates - 1), 1))
    )
  )
}

#' For each task, every group's least values, greatest values and answers
#'
#' The bounds do without the Markov assumption, so each is one linear programme.
#' @noRd
path_bound_tasks <- function(tasks, seed, model) {
  graph <- path_graph(model$shares$types)
  designs <- model$shares$design
  totals <- do.call(cbind, lapply(designs, function(design) {
    totals <- cpp_paths_resample(design, length(graph$first), tasks - 1L, seed)
    totals[, tasks == 1L] <- rowSums(design$totals)
    totals
  }))
  totals <- totals / rep(colSums(totals), each = nrow(totals))
  # A small group can be absent from a replicate, which then gives no values.
  absent <- is.na(totals[1L, ])
  totals[, absent] <- 1 / nrow(totals)
  model <- model_columns(model, rep(seq_along(designs), each = length(tasks)))
  model$shares$childhood <- childhood_totals(graph, totals)
  model$shares$value <- shares_of_paths(graph, totals)
  model$error_sd[] <- 0
  found <- do.call(cbind, path_range_tasks(
    seq_len(ncol(totals)), seed, without_prior(paths_problem(model)), totals,
    list(markov = FALSE, tolerance = 1, nodes = 0L)
  ))
  end <- rep_len(1:3, nrow(found))
  found <- rbind(
    found[end == 1L, , drop = FALSE], found[end == 2L, , drop = FALSE], totals
  )
  found[, absent] <- NA_real_
  task <- rep(seq_along(tasks), length(designs), each = nrow(found))
  unname(split(found, task))
}
