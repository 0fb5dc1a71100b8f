# nolint start: object_name_linter.

#' Sample a posterior
#'
#' Runs one of eight compiled samplers on a [createBayesianSetup()], or
#' continues an earlier run. It warns when few proposals were accepted, or when
#' R-hat exceeds 1.1 over the later half of the stored draws.
#'
#' @section Counting:
#' DE moves a population of three chains per parameter, DREAM one of two per
#' parameter (at least four), and DEzs and DREAMzs one of three chains.
#' `iterations` and `burnin` are divided among them. The first
#' stored row is the state at the end of burn-in, or the start if there is none;
#' then every `thin`-th generation is stored. Neither setting changes the chain.
#'
#' @section Continuing:
#' `runMCMC(out)` goes on from the saved state, random streams included, and
#' gives exactly the draws of one longer run. Any `settings` replace the stored
#' ones, except those that only shape the first state: `startValue`, `Z`,
#' `optimize`, `proposalGenerator`, `gibbsProbabilities`, `nCR` and
#' `adaptation`. Burn-in is not applied again unless they name it. Changes made
#' to `out$X` or `out$Z` are taken up.
#'
#' @param bayesianSetup Result of [createBayesianSetup()], or of `runMCMC()`.
#' @param sampler String: `"Metropolis"`; `"AM"`, `"DR"` or `"DRAM"` (with
#'   adaptation, delayed rejection or both); or `"DE"`, `"DEzs"`, `"DREAM"` or
#'   `"DREAMzs"`.
#' @param settings Named list or `NULL`; see [applySettingsDefault()].
#' @param checkpoint String or `NULL`: a folder for finished runs; see
#'   [migrata_tasks]. The `nrChains` runs are also what a future plan shares.
#' @param mcmcList List of results of one run each.
#' @return A list of class `mcmcSampler` with `setup`, `settings`,
#'   `acceptanceRate` and `chain`. That is a matrix for the Metropolis samplers
#'   and a [coda::mcmc.list] for the others; its columns are the parameters and
#'   the log posterior, likelihood and prior, `LP`, `LL` and `LPr`. A
#'   Metropolis chain calls its parameters `"1"`, `"2"` and so on, and
#'   `chain[, name]` also finds them by the setup's names. Populations
#'   add their last points `X`, and DEzs and DREAMzs their archive `Z`. Several
#'   runs come as a list of class `mcmcSamplerList`.
#' @family BayesianTools workflow
#' @examples
#' moves <- c(0, 0, 1, 0, 2, 0, 1)
#' setup <- createBayesianSetup(
#'   function(rate) sum(dpois(moves, rate, log = TRUE)),
#'   lower = 0, upper = 5, names = "rate"
#' )
#' set.seed(1)
#' out <- runMCMC(setup, settings = list(iterations = 3000, burnin = 600))
#' summary(runMCMC(out))
#' @export
runMCMC <- function(bayesianSetup, sampler = "DEzs", settings = NULL,
                    checkpoint = NULL) {
  settings <- bt_as_settings(settings)
  earlier <- NULL
  if (inherits(bayesianSetup, "migrata_mcmc")) {
    earlier <- bt_runs(bayesianSetup)
    setup <- earlier[[1L]]$setup
    if (is.null(earlier[[1L]][["state"]])) {
      abort_migrata("argument", "Converted draws cannot be continued.")
    }
    settings <- bt_continued_settings(
      earlier, settings, if (!missing(sampler)) sampler
    )
  } else {
    check_class(bayesianSetup, "migrata_setup", "migrata::createBayesianSetup")
    setup <- bayesianSetup
    if (missing(sampler)) sampler <- settings$sampler %||% sampler
    settings <- applySettingsDefault(settings, sampler, check = TRUE)
  }
  bt_check_run(setup, settings, fresh = is.null(earlier))
  if (!settings$message) rlang::local_options(migrata.quiet = TRUE)

  states <- if (!is.null(earlier)) lapply(earlier, bt_saved_state, settings)
  job <- new_job("runMCMC", bt_inputs(setup, settings, states), checkpoint)
  done <- run_tasks(
    job, settings$nrChains, bt_run_tasks,
    setup = setup, settings = settings, states = states,
    needs = bt_mentioned_needs(setup, settings)
  )
  runs <- lapply(seq_along(done), function(i) {
    bt_new_run(done[[i]], i, setup, settings, earlier[[i]])
  })
  many <- length(runs) > 1L || inherits(bayesianSetup, "mcmcSamplerList")
  out <- if (many) createMcmcSamplerList(runs) else runs[[1L]]
  bt_report(out, done, states)
  out
}

#' @rdname runMCMC
#' @export
createMcmcSamplerList <- function(mcmcList) {
  if (!is.list(mcmcList) || length(mcmcList) == 0L ||
        !all(vapply(mcmcList, inherits, logical(1), "mcmcSampler"))) {
    abort_argument(
      mcmcList, "a list of single runs of runMCMC()", "mcmcList", environment()
    )
  }
  parameters <- lapply(mcmcList, function(run) run$setup$names)
  if (length(unique(parameters)) > 1L) {
    abort_migrata("argument", "The runs have different parameters.")
  }
  class(mcmcList) <- c("migrata_mcmc", "mcmcSamplerList", "bayesianOutput")
  mcmcList
}

# nolint end

bt_runs <- function(x) {
  if (inherits(x, "mcmcSamplerList")) unclass(x) else list(x)
}

bt_continued_settings <- function(earlier, given, sampler,
                                  call = caller_env()) {
  kinds <- unique(vapply(earlier, function(run) run$settings$sampler, ""))
  asked <- setdiff(c(sampler, given$sampler), kinds)
  if (kinds[1L] %in% bt_metropolis_samplers) {
    asked <- setdiff(asked, "Metropolis")
  }
  if (length(c(kinds, asked)) > 1L) {
    abort_migrata("argument", c(
      "Runs go on with one sampler, not {.val {c(kinds, asked)}}.",
      i = "To change it, start a new run from the setup."
    ), call = call)
  }
  settings <- earlier[[1L]]$settings
  settings <- settings[names(bt_defaults(kinds))]
  settings$burnin <- 0
  settings[names(given)] <- given
  settings$sampler <- kinds
  settings$nrChains <- length(earlier)
  applySettingsDefault(settings, kinds, check = TRUE)
}

bt_check_run <- function(setup, settings, fresh, call = caller_env()) {
  starts <- settings$startValue
  if (fresh && is.list(starts) && !is.data.frame(starts) &&
        length(starts) != settings$nrChains) {
    abort_migrata("argument", c(
      "{.arg startValue} lists {length(starts)} start{?s} for
       {settings$nrChains} run{?s}.",
      i = "Set {.arg nrChains} to match."
    ), call = call)
  }
  if (!isFALSE(settings$parallel %||% FALSE) && isFALSE(setup$parallel)) {
    abort_migrata(
      "argument", "Set {.arg parallel} in {.fn createBayesianSetup} too.",
      call = call
    )
  }
  bt_block_plan(settings, setup$numPars, call)
  archived <- settings$sampler == "DEzs" || isTRUE(settings[["adapt"]])
  per_iteration <- (setup$numPars + 3) / settings$thin +
    setup$numPars * archived + 3 * !is.null(settings[["temperingFunction"]])
  # Eight bytes a value, and up to three copies while the result is assembled.
  check_memory(
    24 * per_iteration * settings$iterations * settings$nrChains,
    "Storing the chains", call
  )
}

# What tells one job from another. Closures cannot be compared, so their code
# and their values at a few points stand for them.
bt_inputs <- function(setup, settings, states) {
  settings[c("message", "consoleUpdates", "runtime")] <- NULL
  code <- rapply(
    list(settings, setup$likelihood$original), deparse, "function",
    how = "replace"
  )
  values <- bt_with_seed(1L, {
    if (!bt_passes_names(setup, settings)) setup <- bt_without_names(setup)
    points <- bt_possible_draws(setup, 1L)$points
    list(
      points, bt_log_posterior(setup, rbind(points, setup$prior$sampler(4L)))
    )
  })
  list(code, values, states)
}

# The archive is kept once, as `Z`.
bt_saved_state <- function(run, settings) {
  state <- run$state
  if (settings$sampler %in% bt_metropolis_samplers) {
    return(state)
  }
  if (is.null(bt_block_plan(settings, run$setup$numPars))) {
    state$blocks <- bt_blocks()
  }
  if (!identical(as.double(t(run$X)), state$points)) {
    points <- bt_given_points(run$setup, run$X, "X")
    if (length(points) != length(state$points)) {
      abort_migrata("argument", "{.arg X} must keep its rows.", call = NULL)
    }
    colnames(points) <- state$labels
    values <- run$setup$posterior$density(points, returnAll = TRUE)
    state$points <- as.double(t(points))
    state$log_likelihood <- as.double(values[, "likelihood"])
    state$log_prior <- as.double(values[, "prior"])
  }
  if (!is.null(run[["Z"]])) {
    state$archive <- as.double(t(bt_given_points(run$setup, run$Z, "Z")))
  }
  state
}

bt_new_run <- function(done, number, setup, settings, earlier) {
  state <- done$state
  size <- setup$numPars
  settings$nrChains <- 1
  settings$currentChain <- number
  settings$runtime <- done$time + (earlier$settings$runtime %||% 0)
  before <- if (!is.null(earlier)) bt_stored_chains(earlier)
  chains <- lapply(seq_along(done$chains), function(i) {
    chain <- rbind(before[[i]], done$chains[[i]])
    colnames(chain) <- c(setup$names, "LP", "LL", "LPr")
    chain
  })
  as_rows <- function(values) {
    `colnames<-`(matrix(values, ncol = size, byrow = TRUE), state$labels)
  }
  if (settings$sampler %in% bt_metropolis_samplers) {
    own <- list(
      chain = bt_numbered_chain(chains[[1L]], setup$names),
      current = state$points,
      currentLP = state$log_likelihood + state$log_prior,
      proposalGenerator = createProposalGenerator(
        matrix(state$covariance, size),
        if (length(state$blocks$group) > 0L) state$blocks$count_weights,
        if (length(state$blocks$group) > 0L) state$blocks$group_weights,
        scalingFactor = state$step
      ),
      funEvals = state$proposed
    )
  } else {
    own <- list(
      chain = coda::mcmc.list(lapply(chains, coda::mcmc)),
      X = as_rows(state$points), sampler = settings$sampler
    )
    if (length(state$archive) > 0L) own$Z <- as_rows(state$archive)
    if (!is.null(settings[["nCR"]])) own$pCR <- state$crossover_weights
    state$archive <- numeric()
  }
  structure(
    c(list(setup = setup, settings = settings), own, list(
      acceptanceRate = state$accepted / max(state$proposed, 1), state = state,
      format_version = format_version
    )),
    class = c("migrata_mcmc", "mcmcSampler", "bayesianOutput")
  )
}

bt_report <- function(out, done, before) {
  states <- lapply(done, `[[`, "state")
  total <- function(states, name) sum(unlist(lapply(states, `[[`, name)))
  if (is.null(before) && total(states, "searched") > 0) {
    inform_migrata("start", "The chains started near the posterior's mode.")
  }
  seconds <- sum(vapply(done, function(run) run$time[[3L]], numeric(1)))
  inform_migrata("finished", "Sampling took {format_number(seconds)} seconds.")

  invalid <- total(states, "invalid") - total(before, "invalid")
  if (invalid > 0) {
    first <- Find(length, lapply(states, `[[`, "first_invalid"))
    warn_migrata("invalid_density", c(
      "The density was NA, NaN or Inf at {format_count(invalid)} of the
       proposals, which were rejected.",
      i = "The first was {bt_name_point(first)}."
    ))
  }
  rates <- vapply(bt_runs(out), `[[`, numeric(1), "acceptanceRate")
  if (min(rates) < 0.03) {
    warn_migrata("acceptance", c(
      "Only {format_percent(min(rates))} of a run's proposals were accepted.",
      i = "Set {.code optimize = TRUE}, start nearer the mode, or narrow the
           prior."
    ))
  }
  bt_warn_unconverged(out)
}

bt_warn_unconverged <- function(out) {
  chains <- bt_stored_chains(out)
  rows <- min(vapply(chains, nrow, integer(1)))
  late <- unique(round(seq(rows %/% 2L + 1L, rows, length.out = 1000L)))
  setup <- bt_runs(out)[[1L]]$setup
  found <- mcmc_diagnostics(bt_as_array(lapply(chains, function(chain) {
    chain[late, seq_len(setup$numPars), drop = FALSE]
  })))
  bad <- is.na(found$rhat) | found$rhat > bt_rhat_limit
  if (any(bad)) {
    warn_migrata("convergence", c(
      "The chains have not converged for {name_some(setup$names[bad])}.",
      x = if (anyNA(found$rhat)) {
        "They stood still, or too few draws were stored to tell."
      } else {
        "R-hat is up to {format_number(max(found$rhat))} in their later half."
      },
      i = "Pass the result to {.fn runMCMC} to go on sampling."
    ), terms = setup$names[bad])
  }
}
