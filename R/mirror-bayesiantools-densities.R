# nolint start: object_name_linter.

#' Small log-densities to try a sampler on
#'
#' `testDensityNormal()` is a standard normal in any dimension,
#' `testDensityBanana()` a bent one in two and
#' `testDensityMultiNormal()` a correlated one in three.
#' `generateTestDensityMultiNormal()` makes any multivariate one.
#' `likelihoodIidNormal()` is the likelihood of independent normal errors.
#'
#' @param mean Numeric vector.
#' @param sigma `"strongcorrelation"` (three parameters), `"no correlation"`, or
#'   a covariance matrix.
#' @param sample Flag: return a function of `n` that draws, not a density?
#' @param n Whole number: that function's default.
#' @param throwErrors Number: the probability that this call fails on purpose.
#' @param x,p Numeric vector: the point.
#' @param sum Flag: add up the terms?
#' @param predicted,observed Numeric vectors. Missing observations are left out.
#' @param sd Number, or one for each observation.
#' @return A log-density, or for `generateTestDensityMultiNormal()` a function.
#' @family BayesianTools workflow
#' @examples
#' generateTestDensityMultiNormal(sigma = "no correlation")(c(0, 1, 2))
#' testDensityNormal(c(0, 1, 2))
#' @export
generateTestDensityMultiNormal <- function(mean = c(0, 0, 0),
                                           sigma = "strongcorrelation",
                                           sample = FALSE, n = 1,
                                           throwErrors = -1) {
  check_numbers(mean)
  check_flag(sample)
  count <- check_number(n, 1, whole = TRUE)
  check_number(throwErrors)
  if (throwErrors > 0 && stats::runif(1L) < throwErrors) {
    abort_migrata("requested", "This is the error that was asked for.")
  }
  if (is.character(sigma)) {
    check_string(sigma)
    check_choice(sigma, c("strongcorrelation", "no correlation"))
    places <- c(0.2, 0.3, 0.3503)
    sigma <- switch(sigma,
      strongcorrelation = exp(-outer(places, places, `-`)^2),
      diag(length(mean))
    )
  }
  normal <- bt_normal(mean, sigma, "`sigma`")
  if (sample) {
    return(function(n = count) bt_normal_draws(normal, n))
  }
  function(x) bt_normal_density(normal, x)
}

#' @rdname generateTestDensityMultiNormal
#' @export
testDensityMultiNormal <- function(x, sigma = "strongcorrelation") {
  generateTestDensityMultiNormal(sigma = sigma)(x)
}

#' @rdname generateTestDensityMultiNormal
#' @export
testDensityNormal <- function(x, sum = TRUE) {
  bt_check_points(x)
  check_flag(sum)
  terms <- stats::dnorm(x, log = TRUE)
  if (sum) sum(terms) else terms
}

#' @rdname generateTestDensityMultiNormal
#' @export
testDensityBanana <- function(p) {
  bt_check_points(p, 2L)
  stats::dnorm(p[[1L]], log = TRUE) + stats::dnorm(
    p[[2L]] - p[[1L]]^2 - 1, 0.9 * p[[1L]], sqrt(0.19),
    log = TRUE
  )
}

#' @rdname generateTestDensityMultiNormal
#' @export
likelihoodIidNormal <- function(predicted, observed, sd) {
  if (!is.numeric(observed)) {
    abort_argument(observed, "numeric", "observed", environment())
  }
  predicted <- bt_recycle(predicted, length(observed))
  sd <- bt_recycle(sd, length(observed))
  if (any(sd <= 0, na.rm = TRUE)) {
    return(-Inf)
  }
  sum(stats::dnorm(observed, predicted, sd, log = TRUE)[!is.na(observed)])
}

# nolint end
