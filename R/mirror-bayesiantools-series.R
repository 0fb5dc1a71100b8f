# nolint start: object_name_linter.

#' Set predictions beside observations
#'
#' `plotTimeSeries()` draws observations as crosses and predictions as a line,
#' over up to two bands. `plotTimeSeriesResults()` computes the line and bands
#' from a run: the median prediction, its 95% credible interval and, with
#' `error`, the 95% prediction interval. `GOF()` measures the fit. These plots
#' use base graphics, so that `lines()`, `legend()` and `par()` work on them.
#'
#' @param observed,predicted Numeric vectors of one length. Pairs with a missing
#'   value are left out of `GOF()`.
#' @param x Vector of times, or `NULL` for 1, 2, and so on.
#' @param confidenceBand,predictionBand `NULL`, or matrices whose two rows are
#'   the lower and upper limits.
#' @param xlab,ylab,main Strings: the titles.
#' @param sampler Result of [runMCMC()], or other draws that [getSample()]
#'   reads. Up to 1,000 are used.
#' @param model,error Functions, as in [getPredictiveIntervals()].
#' @param plotResiduals Flag: add three panels of quantile residuals, each the
#'   share of simulations below its observation? They are uniform under a right
#'   model, and need `error`.
#' @param start Number: the first stored row used.
#' @param prior Flag: use draws from the run's prior instead?
#' @param residuals Numeric vector.
#' @param plot Flag: draw observed against predicted?
#' @param centered Flag: subtract the observed mean from both first, so that the
#'   offset is the error at that mean?
#' @param ... Passed to [graphics::plot()].
#' @return `GOF()`: a list of `rmse`, `mae`, and the `slope`, `offset` and `R2`
#'   of observed regressed on predicted. `plotTimeSeriesResults()`: invisibly,
#'   the result of [getPredictiveIntervals()], with any `residuals`.
#' @family BayesianTools workflow
#' @examples
#' moves <- c(12, 15, 19, 18, 26, 31)
#' trend <- function(par) par[1] * exp(par[2] * 0:5)
#' setup <- createBayesianSetup(
#'   function(par) sum(dpois(moves, trend(par), log = TRUE)),
#'   lower = c(1, -1), upper = c(50, 1)
#' )
#' out <- runMCMC(setup, settings = list(iterations = 3000, message = FALSE))
#' plotTimeSeriesResults(
#'   out, trend, moves, function(mean, par) rpois(6, mean), start = 200
#' )
#' unlist(GOF(moves, trend(MAP(out)$parametersMAP)))
#' @export
plotTimeSeries <- function(observed = NULL, predicted = NULL, x = NULL,
                           confidenceBand = NULL, predictionBand = NULL,
                           xlab = "Time", ylab = "Observed / predicted values",
                           ...) {
  n <- length(observed %||% predicted)
  if (n == 0L) {
    abort_migrata("argument", "Give {.arg observed} or {.arg predicted}.")
  }
  x <- x %||% seq_len(n)
  if (length(x) != n) {
    abort_argument(x, paste("of length", n), "x", environment())
  }
  bt_check_series(observed, n)
  bt_check_series(predicted, n)
  bt_check_series(confidenceBand, n, 2L)
  bt_check_series(predictionBand, n, 2L)
  values <- c(observed, predicted, confidenceBand, predictionBand)
  given <- list(...)
  given$ylim <- given$ylim %||% range(values, na.rm = TRUE)
  given$type <- "n"
  rlang::exec(graphics::plot, x, numeric(n), xlab = xlab, ylab = ylab, !!!given)
  blue <- migrata_colours[["blue"]]
  along <- order(x)
  for (band in Filter(length, list(predictionBand, confidenceBand))) {
    graphics::polygon(
      x[c(along, rev(along))], c(band[1L, along], band[2L, rev(along)]),
      col = grDevices::adjustcolor(blue, 0.22), border = NA
    )
  }
  if (!is.null(predicted)) {
    graphics::lines(x[along], predicted[along], col = blue, lwd = 2)
  }
  if (!is.null(observed)) graphics::points(x, observed, pch = 3L, cex = 0.7)
  invisible()
}

#' @rdname plotTimeSeries
#' @export
plotTimeSeriesResults <- function(sampler, model, observed, error = NULL,
                                  plotResiduals = TRUE, start = 1,
                                  prior = FALSE, ...) {
  check_flag(plotResiduals)
  check_flag(prior)
  draws <- do.call(rbind, bt_selected(sampler, start = start, thin = 1))
  if (prior) {
    terms <- colnames(draws)
    draws <- bt_prior_draws(sampler, TRUE, 1000L, terms, environment())
  }
  if (inherits(sampler, "bayesianOutput")) {
    colnames(draws) <- bt_model_labels(sampler, model, draws)
  }
  draws <- draws[bt_spaced(list(points = draws), 1000L), , drop = FALSE]
  found <- getPredictiveIntervals(
    draws, model, FALSE, c(0.025, 0.5, 0.975), error
  )
  credible <- found$posteriorPredictiveCredibleInterval
  bt_check_series(observed, ncol(credible))
  if (plotResiduals && is.null(error)) {
    warn_migrata("unused", "Residuals need an {.arg error} function.")
  }
  panels <- plotResiduals && !is.null(error)
  if (panels) {
    before <- graphics::par(c("mfrow", "mar"))
    on.exit(graphics::par(before))
    graphics::layout(rbind(1L, 2:4))
    graphics::par(mar = c(4, 4, 2, 1))
  }
  plotTimeSeries(
    observed, credible[2L, ],
    confidenceBand = credible[-2L, , drop = FALSE],
    predictionBand =
      found$posteriorPredictivePredictionInterval[-2L, , drop = FALSE], ...
  )
  if (panels) {
    found$residuals <- bt_quantile_residuals(
      observed, found$posteriorPredictiveSimulations
    )
    bt_residual_panels(found$residuals, credible[2L, ])
  }
  invisible(found)
}

#' @rdname plotTimeSeries
#' @export
plotTimeSeriesResiduals <- function(residuals, x = NULL, main = "residuals") {
  bt_check_series(residuals, length(x %||% residuals))
  graphics::barplot(as.vector(residuals), names.arg = x, main = main)
  invisible()
}

#' @rdname plotTimeSeries
#' @export
GOF <- function(observed, predicted, plot = FALSE, centered = TRUE) {
  check_flag(plot)
  check_flag(centered)
  check_numbers(observed, allow_na = TRUE)
  bt_check_series(predicted %||% numeric(), length(observed), arg = "predicted")
  known <- !is.na(observed) & !is.na(predicted)
  if (!any(known)) abort_migrata("empty", "No pair of values is complete.")
  centre <- if (centered) mean(observed[known]) else 0
  observed <- as.vector(observed[known]) - centre
  predicted <- as.vector(predicted[known]) - centre
  fit <- stats::lm.fit(cbind(1, predicted), observed)
  line <- unname(fit$coefficients)
  if (plot) {
    limits <- range(observed, predicted)
    graphics::plot(predicted, observed, xlim = limits, ylim = limits)
    graphics::abline(0, 1, lty = 2L)
    if (!anyNA(line)) graphics::abline(line, col = migrata_colours[["blue"]])
  }
  list(
    rmse = sqrt(mean((observed - predicted)^2)),
    mae = mean(abs(observed - predicted)), slope = line[2L], offset = line[1L],
    R2 = 1 - ratio_or_na(
      sum(fit$residuals^2), sum((observed - mean(observed))^2)
    )
  )
}

# nolint end

# `NULL`, or `n` values, or a matrix with that many in each of its `rows`.
bt_check_series <- function(x, n, rows = 1L, arg = caller_arg(x),
                            call = caller_env()) {
  if (is.null(x)) {
    return(invisible())
  }
  check_numbers(x, allow_na = TRUE, arg = arg, call = call)
  if (length(x) != n * rows || rows > 1L && NROW(x) != rows) {
    expected <- paste0(if (rows > 1L) paste(rows, "rows of "), n, " numbers")
    abort_argument(x, expected, arg, call)
  }
}

# The names that the likelihood saw, or the setup's if `model` fails without.
bt_model_labels <- function(run, model, draws) {
  run <- bt_runs(run)[[1L]]
  labels <- run[["state"]]$labels
  works <- tryCatch(
    !anyNA(model(stats::setNames(draws[1L, ], labels))),
    error = function(cause) FALSE
  )
  if (works) labels else run$setup$names
}

# Ties are broken at random, so that counts too give uniform residuals (Dunn and
# Smyth 1996).
bt_quantile_residuals <- function(observed, simulated) {
  gaps <- simulated - rep(observed, each = nrow(simulated))
  tied <- stats::runif(ncol(gaps)) * (colSums(gaps == 0) + 1)
  (colSums(gaps < 0) + tied) / (nrow(gaps) + 1)
}

bt_residual_panels <- function(residuals, predicted) {
  panel <- function(x, y, xlab, ...) {
    graphics::plot(
      x, y,
      xlab = xlab, ylab = "Quantile residual", ylim = 0:1, pch = 20L, ...
    )
  }
  sorted <- sort(residuals)
  panel(stats::ppoints(length(sorted)), sorted, "Uniform quantile", xlim = 0:1)
  graphics::abline(0, 1, lty = 2L)
  across <- list(Predicted = predicted, Time = seq_along(residuals))
  for (name in names(across)) {
    panel(across[[name]], residuals, name)
    graphics::abline(h = 1:3 / 4, lty = 2L)
  }
}
