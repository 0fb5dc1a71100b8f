# nolint start: object_name_linter.

#' Pool, convert and measure draws
#'
#' `mergeChains()` stacks the draws of several runs. `convertCoda()` lets
#' [getSample()], `summary()` and the plots read another sampler's draws as a
#' run. `getVolume()` measures how much room the draws take up.
#'
#' @param l List of results of [runMCMC()], or of other draws.
#' @param sampler For `convertCoda()`, a [coda::mcmc] or [coda::mcmc.list]. For
#'   `getVolume()`, anything that [getSample()] reads.
#' @param names Character vector or `NULL`: the parameters' names.
#' @param info `NULL`, or a matrix with the log posterior, likelihood and prior
#'   of each draw; for several chains, a list of them. [MAP()] needs it.
#' @param likelihood Function or `NULL`: the log-likelihood. [DIC()] needs it.
#' @param prior Flag: also measure 5,000 draws from the run's prior?
#' @param method String: only `"MVN"`, the determinant of the covariance.
#' @param ... Passed to [getSample()].
#' @return `mergeChains()`: a matrix of draws. `convertCoda()`: a run, which
#'   cannot be continued. `getVolume()`: a number, or with `prior` a list of
#'   `priorVol` and `postVol`.
#' @family BayesianTools workflow
#' @examples
#' draws <- coda::mcmc(matrix(rnorm(400), 200))
#' run <- convertCoda(draws, names = c("a", "b"))
#' getVolume(run)
#' dim(mergeChains(list(run, run), start = 101))
#' @export
mergeChains <- function(l, ...) {
  if (!is.list(l) || length(l) == 0L || is.data.frame(l) ||
        inherits(l, "mcmcSampler")) {
    abort_argument(l, "a list of runs", "l", environment())
  }
  draws <- lapply(unclass(l), function(x) as.matrix(getSample(x, ...)))
  if (length(unique(lapply(draws, function(x) x[0L, , drop = FALSE]))) > 1L) {
    abort_migrata("argument", "The runs have different parameters.")
  }
  do.call(rbind, unname(draws))
}

#' @rdname mergeChains
#' @export
convertCoda <- function(sampler, names = NULL, info = NULL, likelihood = NULL) {
  if (!inherits(sampler, c("mcmc", "mcmc.list"))) {
    abort_argument(sampler, "an mcmc or mcmc.list", "sampler", environment())
  }
  bt_check_function(likelihood, allow_null = TRUE)
  chains <- bt_chains(sampler, TRUE)
  size <- ncol(chains[[1L]])
  names <- names %||% paste("Par", seq_len(size))
  bt_check_names(names, size)
  info <- info %||% lapply(chains, function(x) matrix(NA_real_, nrow(x), 3L))
  if (!is.list(info) || is.data.frame(info)) info <- list(info)
  shapes <- lapply(chains, function(x) c(nrow(x), 3L))
  if (!identical(unname(lapply(info, dim)), shapes)) {
    abort_migrata(
      "argument", "{.arg info} needs three columns and a row for each draw of
                   each chain."
    )
  }
  moved <- lapply(chains, function(x) rowSums(diff(x) != 0) > 0)
  chains <- Map(function(draws, values) {
    values <- as.matrix(values)
    if (!is.numeric(values)) abort_argument(values, "numeric", "info", NULL)
    coda::mcmc(`colnames<-`(cbind(draws, values), c(names, "LP", "LL", "LPr")))
  }, chains, info)
  absent <- list(pwLikelihood = FALSE, density = function(...) {
    abort_migrata(
      "argument", "Give {.fn convertCoda} the {.arg likelihood}.",
      call = NULL
    )
  })
  if (!is.null(likelihood)) likelihood <- createLikelihood(likelihood)
  likelihood <- likelihood %||% absent
  structure(
    list(
      setup = list(
        names = names, numPars = size, likelihood = likelihood,
        pwLikelihood = likelihood$pwLikelihood
      ),
      settings = list(sampler = "another sampler"),
      chain = if (is.list(sampler)) coda::mcmc.list(chains) else chains[[1L]],
      acceptanceRate = mean(unlist(moved)), format_version = format_version
    ),
    class = c("migrata_mcmc", "mcmcSampler", "bayesianOutput")
  )
}

#' @rdname mergeChains
#' @export
getVolume <- function(sampler, prior = FALSE, method = "MVN", ...) {
  check_flag(prior)
  check_choice(method, "MVN")
  volume <- function(draws) det(stats::cov(as.matrix(draws)))
  draws <- as.matrix(getSample(sampler, ...))
  if (!prior) {
    return(volume(draws))
  }
  before <- bt_prior_draws(sampler, TRUE, 5000L, colnames(draws), environment())
  list(priorVol = volume(before), postVol = volume(draws))
}

# nolint end
