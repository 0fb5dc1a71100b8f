# nolint start: object_name_linter.

#' Compare models by their draws
#'
#' The deviance information criterion, the widely applicable information
#' criterion, the best draw and the marginal likelihood. No burn-in is dropped
#' unless you pass `start`.
#'
#' With D the deviance, `Dbar` is its mean and `Dhat` its value at the posterior
#' mean. `pD` is their difference, `DIC` is `Dbar + pD`, `IC` is `Dbar + 2 pD`
#' and `pV` is half the variance of D. A negative `pD` draws a warning that
#' gives `pV` and WAIC instead.
#'
#' `WAIC()` needs a likelihood with a `sum` argument. It takes evenly spaced
#' draws, so it gives the same answer each time.
#'
#' `marginalLikelihood()` needs a prior that integrates to 1. `"Chib"` is the
#' estimator of Chib and Jeliazkov (2001) and `"Bridge"` that of Meng and Wong
#' (1996), both with a normal proposal. `"Prior"` averages the likelihood over
#' prior draws. `"HM"`, the harmonic mean, is unreliable and says so.
#'
#' @param sampler,bayesianOutput Result of [runMCMC()]. `DIC()` and `WAIC()`
#'   also take a result of [fit_gravity_logit()].
#' @param numSamples Whole number: the draws to use.
#' @param method String: the estimator.
#' @param ... Passed to [getSample()].
#' @return A list: `DIC`, `IC`, `pD`, `pV`, `Dbar` and `Dhat`; `WAIC1`, `WAIC2`
#'   (the usual one), `lppd`, `pWAIC1` and `pWAIC2`; `parametersMAP` and
#'   `valuesMAP`; or `ln.ML` and `method`.
#' @family BayesianTools workflow
#' @examples
#' setup <- createBayesianSetup(testDensityNormal, lower = -5, upper = 5)
#' out <- runMCMC(setup, settings = list(iterations = 3000, message = FALSE))
#' DIC(out, start = 200)$DIC
#' WAIC(out, start = 200)$WAIC2
#' MAP(out)
#' marginalLikelihood(out, start = 200)$ln.ML
#' @export
DIC <- function(sampler, ...) UseMethod("DIC")

#' @rdname DIC
#' @export
WAIC <- function(bayesianOutput, numSamples = 1000, ...) UseMethod("WAIC")

#' @export
DIC.default <- function(sampler, ...) {
  draws <- bt_scored(sampler, ...)
  dic <- bt_dic(draws)
  if (!isTRUE(dic$pD >= 0)) {
    pointwise <- draws$setup$pwLikelihood
    mcmc_warn_negative_pd(dic, if (pointwise) bt_waic(draws, 1000L)$WAIC2)
  }
  dic
}

#' @export
WAIC.default <- function(bayesianOutput, numSamples = 1000, ...) {
  check_number(numSamples, 2, whole = TRUE)
  draws <- bt_scored(bayesianOutput, ...)
  if (!draws$setup$pwLikelihood) {
    abort_migrata("pointwise", c(
      "WAIC needs the log-likelihood of each observation.",
      i = "Give the likelihood an argument {.code sum = TRUE}, and return the
           separate terms when it is {.code FALSE}."
    ))
  }
  bt_waic(draws, numSamples)
}

#' @rdname DIC
#' @export
MAP <- function(bayesianOutput, ...) {
  draws <- bt_scored(bayesianOutput, ...)
  best <- which.max(draws$values[, 1L])
  list(parametersMAP = draws$points[best, ], valuesMAP = draws$values[best, ])
}

#' @rdname DIC
#' @export
marginalLikelihood <- function(sampler, numSamples = 1000, method = "Chib",
                               ...) {
  check_number(numSamples, 2, whole = TRUE)
  check_string(method)
  check_choice(method, c("Chib", "Bridge", "Prior", "HM"))
  draws <- if (method == "Prior" && inherits(sampler, "migrata_setup")) {
    named <- bt_passes_names(sampler, list(sampler = "DEzs"))
    list(setup = sampler, labels = if (named) names(sampler$prior$sampler()))
  } else {
    bt_scored(sampler, ...)
  }
  setup <- draws$setup
  found <- switch(method,
    Chib = bt_chib(draws, numSamples),
    Bridge = list(ln.ML = bt_bridge(draws, numSamples)),
    Prior = list(ln.ML = bt_log_mean_exp(
      setup$likelihood$density(
        bt_labelled(setup$prior$sampler(numSamples), draws)
      )
    )),
    HM = {
      warn_migrata("unreliable", "The harmonic mean is rarely near the truth.")
      list(ln.ML = -bt_log_mean_exp(-draws$values[, 2L]))
    }
  )
  c(found, method = method)
}

# nolint end

#' The draws that `...` selects, chain after chain
#'
#' @return A list of `points`, their three log-density `values`, the `setup`,
#'   and the `labels` that the likelihood knows the parameters by.
#' @noRd
bt_scored <- function(x, ..., arg = caller_arg(x), call = caller_env()) {
  check_class(x, "bayesianOutput", "runMCMC", arg, call)
  run <- bt_runs(x)[[1L]]
  draws <- do.call(rbind, bt_selected(x, parametersOnly = FALSE, ...))
  parameters <- seq_len(run$setup$numPars)
  if (!identical(colnames(draws)[-parameters],
                 c("Lposterior", "Llikelihood", "Lprior"))) {
    abort_migrata(
      "argument", "This needs every parameter: drop {.arg whichParameters}.",
      call = call
    )
  }
  if (anyNA(draws[, "Lposterior"])) {
    abort_migrata("missing", c(
      "These draws have no log-densities.",
      i = "Give them to {.fn convertCoda} as {.arg info}."
    ), call = call)
  }
  list(
    points = draws[, parameters, drop = FALSE],
    values = draws[, -parameters, drop = FALSE], setup = run$setup,
    labels = run[["state"]]$labels
  )
}

bt_labelled <- function(points, draws) `colnames<-`(points, draws$labels)

bt_spaced <- function(draws, n) {
  total <- nrow(draws$points)
  round(seq(1, total, length.out = min(n, total)))
}

bt_dic <- function(draws) {
  centre <- stats::setNames(colMeans(draws$points), draws$labels)
  at_mean <- as.vector(draws$setup$likelihood$density(centre))
  mcmc_dic(draws$values[, 2L], at_mean)
}

bt_waic <- function(draws, n) {
  points <- bt_labelled(
    draws$points[bt_spaced(draws, n), , drop = FALSE], draws
  )
  terms <- function(x) draws$setup$likelihood$density(x, sum = FALSE)
  observations <- length(terms(points[1L, ]))
  check_memory(40 * observations * nrow(points), "WAIC", call = NULL)
  mcmc_waic(t(matrix(terms(points), observations)))
}

bt_log_mean_exp <- function(x) {
  peak <- max(x)
  if (is.finite(peak)) peak + log(mean(exp(x - peak))) else peak
}

# The posterior density at the best draw, from the balance of moves to and from
# it.
bt_chib <- function(draws, n) {
  best <- which.max(draws$values[, 1L])
  top <- unname(draws$values[best, ])
  normal <- bt_normal(
    draws$points[best, ], stats::cov(draws$points), call = NULL
  )
  arriving <- bt_normal_density(normal, draws$points)
  away <- bt_labelled(bt_normal_draws(normal, n), draws)
  leaving <- pmin(bt_log_posterior(draws$setup, away) - top[1L], 0)
  height <- bt_log_mean_exp(arriving) - bt_log_mean_exp(leaving)
  list(
    ln.ML = top[1L] - height, ln.lik.star = top[2L], ln.pi.star = top[3L],
    ln.pi.hat = height
  )
}

# Alternate draws fit the proposal and estimate with it, as using the same ones
# for both biases the estimate.
bt_bridge <- function(draws, n) {
  fitting <- draws$points[c(TRUE, FALSE), , drop = FALSE]
  normal <- bt_normal(colMeans(fitting), stats::cov(fitting), call = NULL)
  rows <- unique(2L * (bt_spaced(draws, n) %/% 2L))
  own <- draws$values[rows, 1L] -
    bt_normal_density(normal, draws$points[rows, , drop = FALSE])
  away <- bt_labelled(bt_normal_draws(normal, length(own)), draws)
  other <- bt_log_posterior(draws$setup, away) - bt_normal_density(normal, away)
  balance <- function(level) {
    mean(stats::plogis(other - level)) - mean(stats::plogis(level - own))
  }
  around <- stats::median(own) + c(-1, 1)
  stats::uniroot(balance, around, extendInt = "downX", tol = 1e-8)$root
}
