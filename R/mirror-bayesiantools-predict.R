# nolint start: object_name_linter.

#' Credible and predictive intervals
#'
#' `getCredibleIntervals()` gives quantiles of draws.
#' `getPredictiveDistribution()` runs a model at each draw, and
#' `getPredictiveIntervals()` gives the quantiles of its predictions.
#'
#' @param sampleMatrix,parMatrix Numeric matrix with a draw in each row, as from
#'   [getSample()].
#' @param quantiles Numeric vector of probabilities.
#' @param model Function of a parameter vector that returns the predictions.
#' @param numSamples Whole number: with more than twice as many rows, only this
#'   many are used, evenly spaced. `FALSE` or `NULL` uses all.
#' @param error Function of `mean` (the predictions) and `par` (the draw they
#'   came from) that adds simulated observation error, or `NULL`.
#' @return `getCredibleIntervals()`: a matrix of quantiles by columns.
#'   `getPredictiveDistribution()`: a matrix of draws by predictions.
#'   `getPredictiveIntervals()`: a list of `posteriorPredictiveCredibleInterval`
#'   and, with `error`, `posteriorPredictivePredictionInterval` and
#'   `posteriorPredictiveSimulations`.
#' @family BayesianTools workflow
#' @examples
#' rates <- matrix(rgamma(500, 5, 7))
#' getCredibleIntervals(rates)
#' getPredictiveIntervals(
#'   rates, function(rate) rate * c(10, 100),
#'   error = function(mean, par) rpois(2, mean)
#' )[1:2]
#' @export
getCredibleIntervals <- function(sampleMatrix, quantiles = c(0.025, 0.975)) {
  draws <- bt_as_draws(sampleMatrix)
  check_numbers(quantiles, 0, 1)
  cuts <- apply(draws, 2L, stats::quantile, quantiles, names = FALSE)
  matrix(cuts, length(quantiles), ncol(draws), dimnames = list(quantiles, NULL))
}

#' @rdname getCredibleIntervals
#' @export
getPredictiveDistribution <- function(parMatrix, model, numSamples = 1000) {
  bt_check_function(model)
  draws <- bt_subsample(bt_as_draws(parMatrix), numSamples)
  bt_predictions(nrow(draws), function(i) model(draws[i, ]), "model")
}

#' @rdname getCredibleIntervals
#' @export
getPredictiveIntervals <- function(parMatrix, model, numSamples = 1000,
                                   quantiles = c(0.025, 0.975), error = NULL) {
  bt_check_function(error, allow_null = TRUE)
  check_numbers(quantiles, 0, 1)
  draws <- bt_subsample(bt_as_draws(parMatrix), numSamples)
  means <- getPredictiveDistribution(draws, model, FALSE)
  out <- list(
    posteriorPredictiveCredibleInterval = getCredibleIntervals(means, quantiles)
  )
  if (is.null(error)) {
    return(out)
  }
  simulated <- bt_predictions(nrow(draws), function(i) {
    error(mean = means[i, ], par = draws[i, ])
  }, "error", ncol(means))
  c(out, list(
    posteriorPredictivePredictionInterval =
      getCredibleIntervals(simulated, quantiles),
    posteriorPredictiveSimulations = simulated
  ))
}

# nolint end

bt_as_draws <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (inherits(x, c("data.frame", "mcmc", "mcmc.list"))) x <- as.matrix(x)
  if (!is.numeric(x) || length(x) == 0L) {
    abort_argument(x, "a matrix of draws, as from getSample()", arg, call)
  }
  x <- bt_plain(x)
  abort_rows(
    rowSums(is.na(x)) > 0, "missing", "{.arg {arg}} is missing",
    call = call
  )
  x
}

bt_subsample <- function(draws, n, call = caller_env()) {
  if (is.null(n) || isFALSE(n)) n <- 0
  n <- bt_whole(n)
  check_number(n, 0, whole = TRUE, arg = "numSamples", call = call)
  if (n == 0 || nrow(draws) <= 2 * n) {
    return(draws)
  }
  draws[round(seq(1, nrow(draws), length.out = n)), , drop = FALSE]
}

# The values of predict(1), ..., predict(n) as rows.
bt_predictions <- function(n, predict, arg, width = NULL, call = caller_env()) {
  out <- NULL
  for (i in seq_len(n)) {
    value <- predict(i)
    width <- width %||% max(length(value), 1L)
    if (!is.numeric(value) || length(value) != width) {
      abort_migrata("argument", c(
        "{.arg {arg}} must return {width} number{?s} for every draw.",
        x = "For draw {i} it returned {describe_value(value)}."
      ), call = call)
    }
    if (is.null(out)) {
      check_memory(8 * n * width, "Holding the predictions", call)
      out <- matrix(NA_real_, n, width)
    }
    out[i, ] <- value
  }
  out
}
