# nolint start: object_name_linter.

#' Summarise a run and check its convergence
#'
#' `gelmanDiagnostics()` gives the scale reduction factors of
#' [coda::gelman.diag()], which leaves out the first half of the rows.
#' `summary()` prints them with the quantiles, the best draw and DIC, all from
#' the same selection of draws. `tidy()` and `glance()` give data frames with
#' the rank-normalised R-hat and effective sample sizes.
#'
#' @param sampler,object,x Result of [runMCMC()]. `gelmanDiagnostics()` takes
#'   any draws of several chains that [getSample()] reads.
#' @param thin As in [getSample()].
#' @param plot Flag: also draw how the factors fall as the chains grow?
#' @param printCorrelation Flag, or `"auto"` for up to ten parameters.
#' @param level Number: the probability within the intervals.
#' @param ... Passed to [getSample()], such as `start`.
#' @return `gelmanDiagnostics()`: a list of `psrf` and `mpsrf`. `summary()`: a
#'   list, invisibly, of the `parameters` table, `DIC`, `mpsrf` and
#'   `correlations`.
#' @family BayesianTools workflow
#' @examples
#' setup <- createBayesianSetup(testDensityNormal, lower = -5, upper = 5)
#' out <- runMCMC(setup, settings = list(iterations = 3000, message = FALSE))
#' gelmanDiagnostics(out)
#' tidy(out, start = 200)
#' @export
gelmanDiagnostics <- function(sampler, thin = "auto", plot = FALSE, ...) {
  check_flag(plot)
  chains <- getSample(sampler, coda = TRUE, thin = thin, ...)
  if (!is.list(chains) || length(chains) < 2L) {
    abort_migrata("chains", c(
      "The Gelman-Rubin factor compares chains, and there is only one.",
      i = "Set {.arg nrChains}, or use {.fn tidy} for the split R-hat."
    ))
  }
  found <- bt_gelman(chains)
  if (anyNA(found$psrf[, 1L])) {
    warn_migrata("convergence", "The chains move too little to be compared.")
  }
  if (plot) print(bt_plot_gelman(chains))
  found
}

#' @rdname gelmanDiagnostics
#' @export
summary.migrata_mcmc <- function(object, printCorrelation = "auto", ...) {
  if (!identical(printCorrelation, "auto")) check_flag(printCorrelation)
  chains <- getSample(object, coda = TRUE, ...)
  estimates <- tidy(object, ...)
  whole <- list(...)
  whole <- c(list(object), whole[!startsWith(rlang::names2(whole), "wh")])
  gelman <- if (is.list(chains)) bt_gelman(chains)
  known <- bt_has_densities(object)
  table <- cbind(
    psf = gelman$psrf[, 1L],
    MAP = if (known[["values"]]) {
      do.call(MAP, whole)$parametersMAP[estimates$term]
    },
    `2.5%` = estimates$lower, median = estimates$estimate,
    `97.5%` = estimates$upper, `R-hat` = estimates$rhat,
    ESS = round(estimates$ess_bulk)
  )
  rownames(table) <- estimates$term
  result <- list(
    parameters = table,
    DIC = if (all(known)) do.call(DIC, whole)$DIC else NA_real_,
    mpsrf = gelman$mpsrf %||% NA,
    correlations = bt_correlations(as.matrix(chains))
  )
  bt_print_heading(object, coda::nchain(chains), coda::niter(chains))
  cat("\n")
  print(table, digits = 4L)
  cat("\nDIC:", format(round(result$DIC, 3L), nsmall = 3L), "\n")
  if (!is.na(result$mpsrf)) {
    cat("Multivariate psrf:", format(round(result$mpsrf, 3L)), "\n")
  }
  if (isTRUE(printCorrelation) ||
        printCorrelation == "auto" && nrow(table) %in% 2:10) {
    cat("\nCorrelations\n")
    print(round(result$correlations, 3L))
  }
  invisible(result)
}

# nolint end

#' @rdname gelmanDiagnostics
#' @export
tidy.migrata_mcmc <- function(x, level = 0.95, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  check_level(level)
  chains <- bt_selected(x, ...)
  draws <- do.call(rbind, chains)
  cuts <- getCredibleIntervals(draws, c(0.5, interval_tails(level)))
  found <- mcmc_diagnostics(bt_as_array(chains))
  data.frame(
    found[1L],
    estimate = cuts[1L, ], std_error = apply(draws, 2L, stats::sd),
    lower = cuts[2L, ], upper = cuts[3L, ], found[-1L], row.names = NULL
  )
}

#' @rdname gelmanDiagnostics
#' @export
glance.migrata_mcmc <- function(x, ...) {
  estimates <- tidy(x, ...)
  dic <- list(DIC = NA_real_, pD = NA_real_, pV = NA_real_)
  if (all(bt_has_densities(x))) dic <- DIC(x, ...)
  data.frame(
    sampler = bt_runs(x)[[1L]]$settings$sampler,
    chains = length(bt_stored_chains(x)), draws = nrow(getSample(x, ...)),
    acceptance = bt_acceptance(x), DIC = dic$DIC, pD = dic$pD, pV = dic$pV,
    max_rhat = max(estimates$rhat), min_ess = min(estimates$ess_bulk),
    converged = isTRUE(max(estimates$rhat) <= bt_rhat_limit)
  )
}

#' @export
print.migrata_mcmc <- function(x, ...) {
  chains <- bt_stored_chains(x)
  bt_print_heading(x, length(chains), nrow(chains[[1L]]))
  cat("  See summary(), tidy(), plot() and getSample().\n")
  invisible(x)
}

bt_rhat_limit <- 1.1

# Draws from convertCoda() may lack their log-densities, or the likelihood.
bt_has_densities <- function(x) {
  c(
    values = !anyNA(bt_stored_chains(x)[[1L]]),
    likelihood = !is.null(bt_runs(x)[[1L]]$setup$likelihood$original) ||
      !is.null(bt_runs(x)[[1L]][["state"]])
  )
}

bt_acceptance <- function(x) {
  mean(vapply(bt_runs(x), `[[`, numeric(1), "acceptanceRate"))
}

bt_print_heading <- function(x, chains, rows) {
  runs <- bt_runs(x)
  seconds <- unlist(lapply(runs, function(run) run$settings$runtime[3L]))
  took <- format_number(sum(seconds))
  print_finding(
    paste("Posterior draws by", runs[[1L]]$settings$sampler),
    sprintf(
      "%d %s of %s draws; %s of proposals accepted%s.", chains,
      if (chains == 1L) "chain" else "chains", format_count(rows),
      format_percent(bt_acceptance(x)),
      if (is.null(seconds)) "" else paste(", in", took, "seconds")
    )
  )
}

# NA for a parameter that never moved.
bt_correlations <- function(draws, method = "pearson") {
  suppressWarnings(stats::cor(draws, method = method))
}

# The multivariate factor does not exist for one parameter or a stuck chain.
bt_gelman <- function(chains) {
  unknown <- structure(class = "gelman.diag", list(psrf = matrix(
    NA_real_, coda::nvar(chains), 2L,
    dimnames = list(coda::varnames(chains), c("Point est.", "Upper C.I."))
  )))
  attempt <- function(multivariate, otherwise) {
    tryCatch(
      coda::gelman.diag(chains, multivariate = multivariate),
      error = function(e) otherwise
    )
  }
  found <- attempt(TRUE, attempt(FALSE, unknown))
  found$mpsrf <- found$mpsrf %||% NA
  found
}
