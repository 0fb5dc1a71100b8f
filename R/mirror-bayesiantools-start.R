#' The state of a run before its first generation, as in src/mcmc/sampler.h
#'
#' @param task The run's number.
#' @param seed The job's seed.
#' @noRd
bt_start <- function(task, seed, setup, settings) {
  stream <- cpp_mcmc_stream(seed, task)
  given <- settings$startValue
  if (is.list(given) && !is.data.frame(given)) given <- given[[task]]
  # Prior draws, and likelihoods that simulate, use R's generator. Each run has
  # its own stream of that too.
  bt_with_seed(stream[1L] %/% 2, {
    if (is.function(given)) given <- given()
    named <- bt_passes_names(setup, settings, given)
    if (!named) setup <- bt_without_names(setup)
    start <- if (settings$sampler %in% bt_metropolis_samplers) {
      bt_start_point(setup, settings, given)
    } else {
      bt_start_population(setup, settings, given)
    }
    if (!named) colnames(start$points) <- NULL
    bt_new_state(start, settings, stream)
  })
}

bt_new_state <- function(start, settings, stream) {
  chains <- nrow(start$points)
  rates <- settings[["nCR"]] %||% 0
  adaptation <- settings[["adaptation"]] %||% 0
  if (adaptation < 1) adaptation <- adaptation * settings$iterations
  list(
    stream = stream, r_stream = globalenv()$.Random.seed, generation = 0,
    iterations = 0, points = as.double(t(start$points)),
    labels = colnames(start$points), log_likelihood = numeric(chains),
    log_prior = numeric(chains),
    archive = as.double(t(start$archive %||% numeric())),
    covariance = as.double(start$proposal$covariance),
    step = start$proposal$scalingFactor,
    blocks = bt_gibbs_blocks(
      ncol(start$points), start$proposal$gibbsProbabilities,
      start$proposal$gibbsWeights
    ),
    crossover_uses = numeric(rates), crossover_distance = numeric(rates),
    crossover_weights = rep(1 / rates, rates),
    adapt_until = floor(adaptation / chains), proposed = 0, accepted = 0,
    invalid = 0, first_invalid = numeric(), searched = isTRUE(start$searched)
  )
}

# Prior draws at which the posterior is not zero, and its values there.
bt_possible_draws <- function(setup, n) {
  points <- setup$prior$sampler(n)
  values <- bt_log_posterior(setup, points)
  for (attempt in seq_len(1000L)) {
    again <- which(values == -Inf)
    if (length(again) == 0L) {
      return(list(points = points, values = values))
    }
    points[again, ] <- setup$prior$sampler(length(again))
    values[again] <- bt_log_posterior(setup, points[again, , drop = FALSE])
  }
  abort_migrata("start", c(
    "The log-posterior was -Inf or not a number at 1,000 draws from the prior.",
    i = "Check the likelihood, or give a {.arg startValue}."
  ), call = NULL)
}

bt_given_points <- function(setup, points, arg) {
  if (is.data.frame(points)) points <- as.matrix(points)
  if (!is.matrix(points) && is.numeric(points)) points <- t(points)
  bt_check_points(points, setup$numPars, arg, NULL)
  check_numbers(points, arg = arg, call = NULL)
  rownames(points) <- NULL
  points
}

bt_given_start <- function(setup, points) {
  points <- bt_given_points(setup, points, "startValue")
  values <- bt_log_posterior(setup, points)
  bt_warn_outside(values, "startValue")
  list(points = points, values = values)
}

# The prior's range where it has one, and four robust deviations elsewhere.
bt_prior_spread <- function(setup) {
  spread <- (setup$prior$upper %||% Inf) - (setup$prior$lower %||% -Inf)
  spread <- rep_len(spread, setup$numPars)
  open <- !is.finite(spread)
  if (any(open)) {
    spread[open] <- 4 * apply(setup$prior$sampler(50L), 2L, stats::mad)[open]
  }
  replace(spread, spread == 0, 1)
}

bt_start_point <- function(setup, settings, given) {
  if (settings$optimize) given <- given %||% bt_hint(setup)
  start <- if (is.null(given)) {
    bt_possible_draws(setup, 1L)
  } else {
    bt_given_start(setup, given)
  }
  if (nrow(start$points) != 1L) {
    abort_migrata("argument", c(
      "{.arg startValue} must be one point for {settings$sampler}.",
      i = "For several runs, set {.arg nrChains} and give a list of points."
    ), call = NULL)
  }
  spread <- bt_prior_spread(setup)
  proposal <- settings$proposalGenerator %||%
    createProposalGenerator(spread / 50)
  proposal$gibbsProbabilities <- settings$gibbsProbabilities %||%
    proposal$gibbsProbabilities
  if (settings$optimize) {
    if (start$values == -Inf) start <- bt_possible_draws(setup, 1L)
    found <- setup$peak %||% bt_find_mode(setup, start$points[1L, ], spread)
    start$points[] <- found$mode
    proposal$covariance <- found$covariance
  }
  proposal <- updateProposalGenerator(proposal)
  bt_check_points(proposal$covariance, setup$numPars, "proposalGenerator", NULL)
  list(points = start$points, proposal = proposal)
}

bt_start_population <- function(setup, settings, given) {
  size <- setup$numPars
  archived <- settings$sampler %in% bt_archive_samplers
  archive <- if (archived) settings[["Z"]]
  if (is.function(archive)) archive <- archive()
  drawn <- c(points = is.null(dim(given)), archive = is.null(dim(archive)))
  drawn[["archive"]] <- drawn[["archive"]] && archived
  start <- if (drawn[["points"]]) {
    chains <- given %||%
      switch(settings$sampler, DE = 3L * size, DREAM = max(4L, 2L * size), 3L)
    bt_possible_draws(setup, bt_row_count(chains, "startValue"))
  } else {
    bt_given_start(setup, given)
  }
  if (drawn[["archive"]]) {
    start$archive <- setup$prior$sampler(
      bt_row_count(archive %||% (10L * size), "Z")
    )
  } else if (archived) {
    start$archive <- bt_given_points(setup, archive, "Z")
    setup$prior$checkStart(start$archive, z = TRUE)
  }
  if (any(drawn) && !isFALSE(settings$optimize)) {
    start <- bt_start_near_modes(setup, start, drawn, isTRUE(settings$optimize))
  }
  bt_check_population(start, settings)
  start
}

bt_row_count <- function(x, arg) {
  if (length(x) != 1L) {
    abort_argument(x, "a number of rows, or a matrix of points", arg, NULL)
  }
  check_number(x, 1, whole = TRUE, arg = arg, call = NULL)
}

#' Move what was drawn from a very wide prior to the posterior's modes
#'
#' Differences between such draws are far too long ever to be accepted.
#'
#' @param drawn Flags: were the `points`, and the `archive`, drawn?
#' @param always Flag: search however narrow the prior is?
#' @noRd
bt_start_near_modes <- function(setup, start, drawn, always) {
  modes <- bt_search_modes(setup, start, always)
  if (length(modes) == 0L) {
    return(start)
  }
  around <- function(rows) {
    from <- rep_len(modes, nrow(rows))
    for (i in seq_along(from)) rows[i, ] <- bt_near_mode(setup, from[[i]])
    rows
  }
  if (drawn[["points"]]) start$points <- around(start$points)
  if (drawn[["archive"]]) start$archive <- around(start$archive)
  start$searched <- TRUE
  start
}

# The mode that a compiled likelihood came with, if this prior allows it.
bt_hint <- function(setup) {
  mode <- setup$likelihood$peak$mode
  if (!is.null(mode) && bt_log_posterior(setup, mode) > -Inf) mode
}

# The modes worth visiting among those that the best three points lead to, or
# none if a typical prior draw is not far below the best.
bt_search_modes <- function(setup, start, always) {
  if (!is.null(setup$peak)) {
    return(list(setup$peak))
  }
  hint <- bt_hint(setup)
  if (!is.null(hint)) {
    return(list(bt_find_mode(setup, hint, bt_prior_spread(setup))))
  }
  size <- setup$numPars
  trial <- setup$prior$sampler(10L)
  values <- bt_log_posterior(setup, trial)
  best <- max(values, start$values)
  if (best == -Inf || !always && best - stats::median(values) < 100 * size) {
    return(list())
  }
  values <- c(start$values, values)
  trial <- rbind(start$points, trial)
  spread <- bt_prior_spread(setup)
  tries <- order(-values)[seq_len(min(sum(values > -Inf), 3L))]
  modes <- lapply(tries, function(i) bt_find_mode(setup, trial[i, ], spread))
  heights <- vapply(modes, `[[`, numeric(1), "value")
  modes[heights > max(heights) - 10 - 2 * size]
}

# Wider than the posterior, so that chains that fail to mix still disagree.
bt_near_mode <- function(setup, found) {
  normal <- bt_normal(0 * found$mode, found$covariance, "The mode", NULL)
  for (width in 1.5 * 0.9^(0:100)) {
    x <- found$mode + width * drop(bt_normal_draws(normal, 1L))
    # Folding keeps a mode in a corner of the prior within reach.
    x <- x + 2 * pmax((setup$prior$lower %||% -Inf) - x, 0)
    x <- x - 2 * pmax(x - (setup$prior$upper %||% Inf), 0)
    if (bt_log_posterior(setup, x) > found$value - 20 - 5 * length(x)) break
  }
  x
}

bt_check_population <- function(start, settings) {
  arg <- if (is.null(start$archive)) "startValue" else "Z"
  source <- start$archive %||% start$points
  pairs <- settings[["DEpairs"]] %||% 1L
  least <- max(3L, pairs + if (is.null(start$archive)) 2L else pairs)
  if (nrow(source) < least) {
    abort_migrata(
      "start",
      "{settings$sampler} needs at least {least} rows in {.arg {arg}}.",
      call = NULL
    )
  }
  gaps <- sweep(source, 2L, source[1L, ])
  noise <- settings$eps + settings[["eps.add"]] %||% 0
  if (noise == 0 && qr(gaps, tol = 1e-12)$rank < ncol(source)) {
    abort_migrata("start", c(
      "The rows of {.arg {arg}} do not vary in every direction, so the chains
       could not reach the whole posterior.",
      i = "Give more than {ncol(source)} row{?s}, scattered in every parameter."
    ), call = NULL)
  }
}
