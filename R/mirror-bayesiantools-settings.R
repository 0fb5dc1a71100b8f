bt_metropolis_samplers <- c("Metropolis", "AM", "DR", "DRAM")
bt_archive_samplers <- c("DEzs", "DREAMzs")
bt_samplers <- c(bt_metropolis_samplers, "DE", "DREAM", bt_archive_samplers)

# nolint start: line_length_linter. A table's rows cannot be wrapped.

#' Settings of the samplers
#'
#' Fills in the defaults of the `settings` list of [runMCMC()], and checks every
#' value.
#'
#' @section Every sampler:
#' | Setting | Default | Meaning |
#' |---|---|---|
#' | `iterations` | 10000 | Steps in each run, burn-in included, divided among a population's chains. A fraction is rounded down for one chain and up for a population |
#' | `burnin` | 0 | Steps not stored, divided likewise |
#' | `thin` | 1 | Store every `thin`-th generation |
#' | `nrChains` | 1 | Independent runs |
#' | `startValue` | `NULL` | A point (Metropolis); a number of chains or a matrix with one per row (populations); a function that returns one of these; or a list with one per run |
#' | `optimize` | `TRUE` for Metropolis, else `NULL` | Start at a mode? For populations, `NULL` does so if the prior is far wider than the posterior |
#' | `message` | `TRUE` | Show progress and notes? |
#' | `parallel` | `NULL` | `FALSE` turns off the processes that the setup asks for |
#' | `consoleUpdates` | 100 | Accepted; the progress bar sets its own pace |
#'
#' @section Metropolis, AM, DR and DRAM:
#' | Setting | Default | Meaning |
#' |---|---|---|
#' | `proposalGenerator` | `NULL` | From [createProposalGenerator()]; `optimize` replaces its covariance |
#' | `adapt` | `TRUE` for AM and DRAM | Learn the proposal's covariance from the chain? |
#' | `adaptationNotBefore`, `adaptationInterval` | 3000, 500 | When that starts, and how often |
#' | `adaptationDepth` | `NULL` | The recent steps it uses; by default the later half, and at least `adaptationNotBefore` |
#' | `DRlevels` | 2 for DR and DRAM, else 1 | Tries in each step, 1 or 2 |
#' | `proposalScaling` | `NULL` | The size of each try; by default 1 and 0.5 |
#' | `gibbsProbabilities` | `NULL` | Weights of changing 1, 2, ... parameters at once |
#' | `temperingFunction` | `NULL` | The temperature at a given iteration |
#'
#' @section DE and DEzs:
#' | Setting | Default | Meaning |
#' |---|---|---|
#' | `f` | -2.38 (DE), 2.38 | Scale of the steps. Negative, a tenth of DE's generations take full-length steps |
#' | `eps`, `eps.add` | 0 | Standard deviation of noise added to each step |
#' | `eps.mult` | 0.2 | DEzs: relative noise |
#' | `pSnooker`, `pGamma1` | 0.1 | DEzs: shares of snooker and of full-length steps |
#' | `Z` | `NULL` | DEzs: the first archive, as a matrix, a number of prior draws or a function |
#' | `zUpdateFrequency` | 1 | DEzs: generations between additions to it |
#' | `blockUpdate` | `list("none")` | Or `"user"` with each parameter's group in `groups`, `"random"` with `k` groups, or `"correlation"` with `k` or `h` as in [stats::cutree()]. `pSel` weights changing 1, 2, ... groups and `pGroup` each group. Groups are formed at generation `groupStart` (1000) and every `groupIntervall` (1000) after |
#'
#' @section DREAM and DREAMzs:
#' | Setting | Default | Meaning |
#' |---|---|---|
#' | `nCR` | 3 | Number of crossover rates |
#' | `DEpairs` | 2 | Pairs of points in each step |
#' | `gamma` | `NULL` | A fixed scale for the steps |
#' | `e`, `eps` | 0.05, 0 | Relative and added noise |
#' | `pCRupdate` | `TRUE` for DREAM | Tune how often each crossover rate is used? |
#' | `adaptation`, `updateInterval` | 0.2, 10 | For how many iterations (below 1, a share of the first call's), and every how many generations. Meanwhile DREAM also moves a chain that is far below the others to the best one |
#' | `Z`, `ZupdateFrequency`, `pSnooker` | `NULL`, 10, 0.1 | DREAMzs: as for DEzs |
#'
#' @param settings Named list or `NULL`.
#' @param sampler String: `"Metropolis"`, `"AM"`, `"DR"`, `"DRAM"`, `"DE"`,
#'   `"DEzs"`, `"DREAM"` or `"DREAMzs"`.
#' @param check Flag: name the settings that this sampler does not use?
#' @return The list of settings.
#' @family BayesianTools workflow
#' @examples
#' str(applySettingsDefault(list(iterations = 500), "DRAM"))
#' @export
applySettingsDefault <- function(settings = NULL, # nolint: object_name_linter.
                                 sampler = "DEzs", check = FALSE) {
  check_flag(check)
  settings <- bt_as_settings(settings)
  sampler <- bt_choose_sampler(sampler, settings$sampler)
  defaults <- bt_defaults(sampler)
  unused <- setdiff(names(settings), names(defaults))
  if (check && length(unused) > 0L) {
    # Not a note that can be silenced: a misspelt setting changes the result.
    cli::cli_inform(
      "{sampler} does not use the setting{?s} {.arg {unused}}.",
      class = c("migrata_message_unused", "migrata_message")
    )
  }
  given <- Filter(Negate(is.null), settings)
  defaults[names(given)] <- given
  defaults$sampler <- sampler
  bt_check_settings(defaults, environment())
}

# nolint end

bt_as_settings <- function(settings, call = caller_env()) {
  if (length(settings) == 0L) {
    return(list())
  }
  if (!is.list(settings) || !rlang::is_dictionaryish(settings)) {
    abort_argument(settings, "a list with distinct names", "settings", call)
  }
  settings
}

bt_choose_sampler <- function(sampler, stored, call = caller_env()) {
  if (is.null(sampler) || identical(sampler, "Metropolis") &&
        rlang::is_string(stored, bt_metropolis_samplers)) {
    sampler <- stored
  }
  if (rlang::is_string(sampler, c("Twalk", "SMC"))) {
    abort_migrata("unsupported", c(
      "The {sampler} sampler is not mirrored.",
      i = "Use {.val DEzs} or {.val DREAMzs}.",
      i = "See {.code ?migrata_bayesiantools}."
    ), call = call)
  }
  check_string(sampler, call = call)
  check_choice(sampler, bt_samplers, call = call)
  if (!is.null(stored) && !identical(stored, sampler)) {
    warn_migrata(
      "unused", "Using {sampler}, not the {.arg sampler} in {.arg settings}."
    )
  }
  sampler
}

bt_defaults <- function(sampler) {
  shared <- list(
    sampler = sampler, startValue = NULL, iterations = 10000, burnin = 0,
    thin = 1, nrChains = 1, consoleUpdates = 100, parallel = NULL,
    message = TRUE, currentChain = 1, runtime = 0,
    optimize = if (sampler %in% bt_metropolis_samplers) TRUE
  )
  blocks <- list(
    "none",
    k = NULL, h = NULL, pSel = NULL, pGroup = NULL, groupStart = 1000,
    groupIntervall = 1000
  )
  dream <- list(
    nCR = 3, gamma = NULL, eps = 0, e = 0.05, DEpairs = 2, adaptation = 0.2,
    updateInterval = 10, pCRupdate = sampler == "DREAM"
  )
  c(shared, switch(sampler,
    DE = list(f = -2.38, eps = 0, blockUpdate = blocks),
    DEzs = list(
      f = 2.38, eps = 0, blockUpdate = blocks, Z = NULL, zUpdateFrequency = 1,
      pSnooker = 0.1, pGamma1 = 0.1, eps.mult = 0.2, eps.add = 0
    ),
    DREAM = dream,
    DREAMzs = c(dream, list(Z = NULL, ZupdateFrequency = 10, pSnooker = 0.1)),
    list(
      proposalGenerator = NULL, adapt = sampler %in% c("AM", "DRAM"),
      adaptationInterval = 500, adaptationNotBefore = 3000,
      DRlevels = if (sampler %in% c("DR", "DRAM")) 2 else 1,
      proposalScaling = NULL, adaptationDepth = NULL, temperingFunction = NULL,
      gibbsProbabilities = NULL
    )
  ))
}

bt_check_settings <- function(settings, call) {
  each <- function(names, check, ...) {
    for (name in names) {
      value <- settings[[name]]
      if (!is.null(value)) check(value, ..., arg = name, call = call)
    }
  }
  each("iterations", check_number, min = 1)
  single <- settings$sampler %in% bt_metropolis_samplers
  settings$iterations <- (if (single) floor else ceiling)(settings$iterations)
  each(c(
    "iterations", "thin", "nrChains", "adaptationInterval", "zUpdateFrequency",
    "ZupdateFrequency", "nCR", "DEpairs", "updateInterval"
  ), check_number, min = 1, whole = TRUE)
  each("adaptationNotBefore", check_number, min = 0, whole = TRUE)
  each("adaptationDepth", check_number, min = 2, whole = TRUE)
  each("DRlevels", check_number, min = 1, max = 2, whole = TRUE)
  each("burnin", check_number, min = 0, max = settings$iterations)
  each(c("eps", "eps.add", "adaptation", "consoleUpdates"), check_number, 0)
  each(c("pSnooker", "pGamma1", "eps.mult", "e"), check_number, 0, 1)
  each("gamma", check_number, min = 0, open = TRUE)
  each("f", check_number)
  each(c("message", "optimize", "adapt", "pCRupdate"), check_flag)
  each("proposalScaling", check_numbers, min = 0, open = TRUE)
  each("gibbsProbabilities", check_numbers, min = 0)
  each("temperingFunction", bt_check_function)
  each(
    "proposalGenerator", check_class,
    class = "migrata_proposal", maker = "createProposalGenerator"
  )
  bt_check_parallel(settings$parallel %||% FALSE, NULL, call)
  if (isTRUE(settings[["f"]] == 0)) {
    abort_argument(0, "a number other than 0", "f", call)
  }
  tries <- settings[["DRlevels"]] %||% 0
  if (length(settings[["proposalScaling"]] %||% 1:2) < tries) {
    abort_argument(
      settings$proposalScaling, "a number for each of DRlevels",
      "proposalScaling", call
    )
  }
  settings
}

#' The options of a compiled sampler, named as in src/mcmc/
#'
#' @param state The run's state before it moves on to generation `last`.
#' @noRd
bt_rule <- function(settings, state, last) {
  if (settings$sampler %in% bt_metropolis_samplers) {
    sizes <- settings$proposalScaling %||% c(1, 0.5)
    return(list(
      kind = "Metropolis",
      scales = state$step * as.double(sizes[seq_len(settings$DRlevels)]),
      adapt = settings$adapt, adapt_interval = settings$adaptationInterval,
      adapt_after = settings$adaptationNotBefore,
      adapt_depth = settings$adaptationDepth %||% 0,
      temperatures = bt_temperatures(settings, state$generation, last)
    ))
  }
  rule <- list(
    kind = settings$sampler, scale = abs(settings[["f"]] %||% 2.38),
    fixed_scale = 0, jitter = 0, noise = settings$eps, leap = 0, snooker = 0,
    pairs = 1, archive_interval = 1, adapt_until = 0, adapt_interval = 1,
    reset_until = 0
  )
  utils::modifyList(rule, switch(settings$sampler,
    DE = list(leap = if (settings$f < 0) 0.1 else 0),
    DEzs = list(
      jitter = settings$eps.mult, leap = settings$pGamma1,
      noise = sqrt(settings$eps^2 + settings$eps.add^2),
      snooker = settings$pSnooker, archive_interval = settings$zUpdateFrequency
    ),
    list(
      fixed_scale = settings$gamma %||% 0, jitter = settings$e, leap = 0.2,
      snooker = settings$pSnooker %||% 0, pairs = settings$DEpairs,
      archive_interval = settings$ZupdateFrequency %||% 1,
      reset_until = state$adapt_until,
      adapt_until = if (settings$pCRupdate) state$adapt_until else 0,
      adapt_interval = settings$updateInterval
    )
  ))
}

bt_temperatures <- function(settings, done, last) {
  if (is.null(settings$temperingFunction)) {
    return(numeric())
  }
  values <- lapply(done + seq_len(last - done), settings$temperingFunction)
  temperatures <- unlist(values)
  if (any(lengths(values) != 1L) || !is.numeric(temperatures) ||
        !all(is.finite(temperatures) & temperatures > 0)) {
    abort_migrata(
      "argument", "{.arg temperingFunction} must return one positive number.",
      call = NULL
    )
  }
  as.double(temperatures)
}
