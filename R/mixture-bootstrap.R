#' Refit resampled people with the fit's number of components
#'
#' @return For each `by` group, a list of the matrices `rate` and `share`, with
#'   a row per replicate and a column per component.
#' @noRd
mixture_bootstrap <- function(fit, replicates, checkpoint,
                              call = caller_env()) {
  mixture_check_replicates(fit, replicates, call)
  inputs <- c(fit[c("cells", "profiles", "per", "tolerance", "iterations")],
              replicates = as.double(replicates))
  alike <- vapply(fit$cells, function(cells) {
    length(unique(cells$moves / cells$exposure)) == 1L
  }, logical(1))
  if (any(alike)) {
    warn_migrata("intervals", c(
      "Everyone moved at the same rate{for_groups(fit$groups, alike)}.",
      x = "Resampling them gives intervals of no width, which are too narrow."
    ))
  }
  job <- new_job("fit_rate_mixture", inputs, checkpoint, call = call)
  lapply(seq_along(fit$profiles), function(g) {
    profile <- fit$profiles[[g]]
    request <- mixture_request(
      "refit", fit$tolerance, fit$iterations,
      start = mixture_model(profile$rate, profile$share)
    )
    results <- run_tasks(
      job, replicates, mixture_replicates,
      sample = mixture_cell_sample(fit$cells[[g]], fit$per),
      requests = list(request), stream = g, stage = paste0("group-", g)
    )
    fits <- lapply(results, function(result) result$fits[[1L]])
    mixture_warn_replicates(fits, fit$tolerance)
    aligned <- lapply(fits, mixture_align, profile$rate)
    stack <- function(name) do.call(rbind, lapply(aligned, `[[`, name))
    list(rate = stack("rate"), share = stack("share"))
  })
}

mixture_check_replicates <- function(fit, replicates, call) {
  components <- sum(sapply(fit$profiles[mixture_groups(fit)], nrow))
  check_memory(replicates * (2000 + 64 * components), "The bootstrap", call)
}

mixture_warn_replicates <- function(fits, tolerance) {
  gradient <- mixture_field(fits, "max_gradient")
  uncertified <- !is.nan(gradient) & gradient > 1 + tolerance
  short <- sum(uncertified | !(mixture_field(fits, "score") <= tolerance))
  if (short > 0L) {
    warn_migrata("convergence", c(
      "{short} of {length(fits)} bootstrap fits did not converge.",
      i = "They are kept. Allow more iterations or a looser tolerance."
    ))
  }
}

# Gives a replicate's components, in order, the places of the nearest `rates`.
mixture_align <- function(fit, rates) {
  found <- length(fit$share)
  slots <- integer()
  for (j in seq_len(found)) {
    open <- (max(slots, 0L) + 1L):(length(rates) - found + j)
    slots[j] <- open[which.min(abs(sqrt(rates[open]) - sqrt(fit$location[j])))]
  }
  list(
    rate = replace(rep(NA_real_, length(rates)), slots, fit$location),
    share = replace(numeric(length(rates)), slots, fit$share)
  )
}

#' A statistic of one group's profile, and of each of its replicates
#'
#' @param g Integer: the group.
#' @param statistic Function of the vectors `rate` and `share` that returns a
#'   numeric vector. An absent component has a rate of `absent`.
#' @return A list of the `estimate` and the matrix of `replicates`, which has no
#'   rows without a bootstrap.
#' @noRd
mixture_statistic <- function(x, g, statistic, absent = 0) {
  estimate <- statistic(x$profiles[[g]]$rate, x$profiles[[g]]$share)
  draws <- x[["bootstrap"]][[g]]
  rate <- replace(draws$rate, is.na(draws$rate), absent)
  values <- vapply(
    seq_len(NROW(draws$share)),
    function(r) statistic(rate[r, ], draws$share[r, ]), estimate
  )
  replicates <- matrix(values, ncol = length(estimate), byrow = TRUE)
  colnames(replicates) <- names(estimate)
  list(estimate = estimate, replicates = replicates)
}

#' The columns `<name>`, and where there are intervals `<name>_lower` and
#' `<name>_upper`
#'
#' @param values Result of `mixture_statistic()` or `mixture_with_limits()`.
#' @noRd
mixture_columns <- function(values, name, level) {
  limits <- values[["limits"]]
  if (is.null(limits) && nrow(values$replicates) > 0L) {
    bounds <- apply(values$replicates, 2L, percentile_interval, level)
    limits <- list(bounds[1L, ], bounds[2L, ])
  }
  columns <- lapply(c(list(values$estimate), limits), unname)
  suffixes <- c("", "_lower", "_upper")[seq_along(columns)]
  rlang::set_names(columns, paste0(name, suffixes))
}

#' The fit's replicates, or new ones: a column for each of `coef()`
#' @noRd
mixture_draws <- function(x, replicates, checkpoint, call = caller_env()) {
  check_number(replicates, 1, whole = TRUE, call = call)
  terms <- names(coef(x))
  if (!is.numeric(x$choice)) {
    inform_migrata("intervals", c(
      "This takes the number of components as known.",
      i = "{.code tidy(fit, \"measures\")} has intervals that need not."
    ))
  }
  draws <- x[["bootstrap"]] %||%
    mixture_bootstrap(x, replicates, checkpoint, call)
  `colnames<-`(do.call(cbind, unlist(draws, recursive = FALSE)), terms)
}

# Stacks the tables that `table(g)` gives as lists of columns, one for each
# group.
mixture_stack <- function(x, table) {
  bind_groups(x$groups, lapply(mixture_groups(x), function(g) {
    columns <- table(g)
    list2DF(lapply(columns, rep_len, max(lengths(columns))))
  }))
}
