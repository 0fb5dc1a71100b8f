# nolint start: object_name_linter.

#' Take draws from a run
#'
#' `start`, `end` and `thin` count the stored rows of each chain. The chains are
#' then interleaved, unless `coda` is `TRUE`.
#'
#' @param sampler Result of [runMCMC()] or [fit_gravity_logit()]; a numeric
#'   vector, matrix or data frame; a [coda::mcmc] or [coda::mcmc.list]; or a
#'   list of these.
#' @param parametersOnly Flag. `FALSE` adds the columns `Lposterior`,
#'   `Llikelihood` and `Lprior`.
#' @param coda Flag: return a coda object?
#' @param start,end Numbers: the first and last rows, rounded down. A `start` of
#'   0 is the first row, and an `end` of `NULL` the last.
#' @param thin A whole number, or `"auto"` for about 5,000 rows of each chain.
#'   As in BayesianTools, input other than a run is by default thinned to about
#'   1,000 rows.
#' @param numSamples Whole number or `NULL`: that many evenly spaced draws,
#'   rounded up to a multiple of the number of chains. It cannot be combined
#'   with a `thin` above 1.
#' @param whichParameters Positions or names of the columns, or `NULL` for all.
#' @param reportDiagnostics Flag: return a list of `chain`, `start`, `end` and
#'   `thin`?
#' @param ... Ignored, with a note.
#' @return A matrix with a draw in each row, or a coda object.
#' @family BayesianTools workflow
#' @examples
#' setup <- createBayesianSetup(testDensityNormal, lower = -5, upper = 5)
#' out <- runMCMC(setup, settings = list(iterations = 3000, message = FALSE))
#' getSample(out, start = 200, numSamples = 6, parametersOnly = FALSE)
#' @export
getSample <- function(sampler, parametersOnly = TRUE, coda = FALSE, start = 1,
                      end = NULL, thin = 1, numSamples = NULL,
                      whichParameters = NULL, reportDiagnostics = FALSE, ...) {
  bt_note_ignored(...)
  numSamples <- bt_whole(numSamples)
  check_flag(parametersOnly)
  check_flag(coda)
  check_flag(reportDiagnostics)
  if (!parametersOnly && inherits(sampler, "migrata_logit")) {
    abort_argument(FALSE, "TRUE for a fit", "parametersOnly", environment())
  }
  check_number(numSamples, 1, whole = TRUE, allow_null = TRUE)
  chains <- bt_chains(sampler, parametersOnly)
  stored <- vapply(chains, nrow, integer(1))
  if (is.null(end) && any(stored != stored[1L])) {
    abort_migrata("argument", c(
      "The chains have from {min(stored)} to {max(stored)} rows.",
      i = "Set {.arg end} to at most {min(stored)}."
    ))
  }
  end <- bt_whole(end) %||% stored[1L]
  check_number(end, 1, min(stored), whole = TRUE)
  start <- bt_whole(start)
  start <- max(check_number(start, 0, end, whole = TRUE), 1)
  is_run <- inherits(sampler, c("bayesianOutput", "migrata_logit"))
  if (missing(thin) && !is_run) thin <- "auto"
  thin <- bt_thin(thin, end - start + 1, numSamples, if (is_run) 5000 else 1000)
  rows <- bt_rows(start, end, thin, numSamples, length(chains))
  columns <- bt_columns(chains[[1L]], whichParameters)
  chains <- lapply(chains, function(x) x[rows, columns, drop = FALSE])

  out <- if (coda) {
    bt_as_coda(chains, start, thin, sampler)
  } else if (is.numeric(sampler) && is.null(dim(sampler))) {
    as.vector(chains[[1L]])
  } else {
    turn <- order(rep(seq_along(rows), length(chains)))
    do.call(rbind, chains)[turn, , drop = FALSE]
  }
  if (!reportDiagnostics) {
    return(out)
  }
  list(chain = out, start = start, end = end, thin = thin)
}

# nolint end

# Every chain of every run, as a plain matrix.
bt_stored_chains <- function(x) {
  unlist(recursive = FALSE, lapply(bt_runs(x), function(run) {
    lapply(if (is.list(run$chain)) run$chain else list(run$chain), bt_plain)
  }))
}

bt_plain <- function(x) {
  matrix(as.double(x), NROW(x), NCOL(x), dimnames = list(NULL, colnames(x)))
}

bt_chains <- function(sampler, parameters_only, call = caller_env()) {
  if (inherits(sampler, "bayesianOutput")) {
    names <- bt_runs(sampler)[[1L]]$setup$names
    if (!parameters_only) {
      names <- c(names, "Lposterior", "Llikelihood", "Lprior")
    }
    return(lapply(bt_stored_chains(sampler), function(chain) {
      `colnames<-`(chain[, seq_along(names), drop = FALSE], names)
    }))
  }
  if (inherits(sampler, "migrata_logit")) sampler <- coda::as.mcmc.list(sampler)
  if (is.data.frame(sampler)) sampler <- as.matrix(sampler)
  if (is.numeric(sampler) && length(dim(sampler)) <= 2L) {
    return(list(bt_plain(sampler)))
  }
  if (!inherits(sampler, c("list", "mcmc.list")) || length(sampler) == 0L) {
    abort_argument(sampler, "a result of runMCMC(), or draws", "sampler", call)
  }
  chains <- lapply(sampler, bt_chains, parameters_only, call)
  chains <- unlist(unname(chains), recursive = FALSE)
  if (length(unique(lapply(chains, function(x) x[0L, , drop = FALSE]))) > 1L) {
    abort_migrata("argument", "The chains' columns differ.", call = call)
  }
  chains
}

bt_thin <- function(thin, rows, wanted, most, call = caller_env()) {
  if (identical(thin, "auto")) {
    return(if (is.null(wanted)) max(rows %/% most, 1) else 1)
  }
  if (is.null(thin) || isFALSE(thin)) thin <- 1
  thin <- bt_whole(thin)
  check_number(thin, 0, whole = TRUE, call = call)
  if (thin > 1 && !is.null(wanted)) {
    warn_migrata(
      "unused", "{.arg numSamples} is unused when {.arg thin} is set."
    )
  }
  max(thin, 1)
}

bt_rows <- function(start, end, thin, wanted, chains) {
  rows <- seq(start, end, by = thin)
  if (is.null(wanted) || thin > 1) {
    return(rows)
  }
  each <- ceiling(wanted / chains)
  if (each > length(rows)) {
    warn_migrata(
      "few_draws",
      "There are only {length(rows) * chains} draws for {.arg numSamples}."
    )
  }
  rows[seq(1, length(rows), length.out = min(each, length(rows)))]
}

bt_columns <- function(chain, which, call = caller_env()) {
  arg <- "whichParameters"
  all <- seq_len(ncol(chain))
  if (is.null(which)) {
    return(all)
  }
  if (is.character(which)) {
    return(match_ids(which, colnames(chain), "the parameters", arg, call))
  }
  if (!is.logical(which) || length(which) != length(all) || anyNA(which)) {
    dropping <- is.numeric(which) && isTRUE(all(which < 0))
    check_numbers(
      if (dropping) -which else which, 1, length(all),
      whole = TRUE, arg = arg, call = call
    )
  }
  if (length(all[which]) == 0L) {
    abort_migrata("argument", "{.arg {arg}} selects nothing.", call = call)
  }
  all[which]
}

bt_as_coda <- function(chains, start, thin, sampler) {
  chains <- lapply(chains, coda::mcmc, start = start, thin = thin)
  if (length(chains) == 1L && !inherits(sampler, "mcmc.list")) {
    return(chains[[1L]])
  }
  coda::mcmc.list(chains)
}

# The draws that `...` selects, as a list of matrices with named columns.
bt_selected <- function(sampler, ...) {
  draws <- getSample(sampler, coda = TRUE, ...)
  lapply(if (is.list(draws)) draws else list(draws), function(chain) {
    plain <- bt_plain(chain)
    colnames(plain) <- colnames(chain) %||% paste("par", seq_len(ncol(plain)))
    structure(plain, rows = as.vector(stats::time(chain)))
  })
}

# Iterations by chains by parameters, for mcmc_diagnostics().
bt_as_array <- function(chains) {
  size <- dim(chains[[1L]])
  draws <- array(
    unlist(chains, use.names = FALSE), c(size, length(chains)),
    list(NULL, colnames(chains[[1L]]), NULL)
  )
  aperm(draws, c(1L, 3L, 2L))
}
