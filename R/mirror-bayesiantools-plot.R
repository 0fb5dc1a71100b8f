# nolint start: object_name_linter.

#' Plot the draws of a run
#'
#' `tracePlot()`, also reached by `plot()`, shows each chain's path.
#' `marginalPlot()` shows each parameter's posterior beside its prior, and
#' `correlationPlot()` every pair of parameters. Each draws its plot and returns
#' it, so that layers can be added.
#'
#' @param sampler,x,mat,object Result of [runMCMC()], or other draws that
#'   [getSample()] reads.
#' @param thin,whichParameters As in [getSample()].
#' @param prior Flag, matrix of prior draws, or `NULL` to show the prior of a
#'   run.
#' @param xrange Two numbers, a matrix with those for each parameter in its
#'   columns, or `NULL` for the range of the draws.
#' @param type String. For `marginalPlot()`, `"d"` (densities) or `"v"`
#'   (violins). For `autoplot()`, `"trace"`, `"marginal"` or `"correlation"`.
#' @param singlePanel Flag: stack the parameters in one column?
#' @param settings List or `NULL`: `col`, the colours of the posterior and the
#'   prior, and arguments of [stats::density()].
#' @param nPriorDraws Whole number.
#' @param density String: show pairs as shaded bins (`"smooth"`), as the
#'   `"ellipse"` that holds 95% of a normal fit, as a colour for the correlation
#'   (`"corellipseCor"`), or as points (`"points"` or `FALSE`).
#' @param method String: the correlation, as in [stats::cor()].
#' @param scaleCorText Flag: print stronger correlations larger?
#' @param ... Passed to [getSample()], such as `start`, or `main` for a title.
#'   Base graphics' other parameters are ignored, with a note.
#' @return A ggplot, invisibly. `autoplot()` returns it without drawing.
#' @family BayesianTools workflow
#' @examples
#' setup <- createBayesianSetup(testDensityNormal, lower = -5, upper = 5)
#' out <- runMCMC(setup, settings = list(iterations = 1500, message = FALSE))
#' tracePlot(out)
#' @export
tracePlot <- function(sampler, thin = "auto", ...) {
  invisible(print(bt_plot_trace(sampler, thin, ...)))
}

#' @rdname tracePlot
#' @export
marginalPlot <- function(x, prior = NULL, xrange = NULL, type = "d",
                         singlePanel = FALSE, settings = NULL,
                         nPriorDraws = 10000, ...) {
  invisible(print(bt_plot_marginal(
    x, prior, xrange, type, singlePanel, settings, nPriorDraws, ...
  )))
}

#' @rdname tracePlot
#' @export
correlationPlot <- function(mat, density = "smooth", thin = "auto",
                            method = "pearson", whichParameters = NULL,
                            scaleCorText = TRUE, ...) {
  invisible(print(bt_plot_pairs(
    mat, density, thin, method, scaleCorText,
    whichParameters = whichParameters, ...
  )))
}

bt_plot_marginal <- function(x, prior = NULL, xrange = NULL, type = "d",
                             singlePanel = FALSE, settings = NULL,
                             nPriorDraws = 10000, ...,
                             main = "Marginal distributions",
                             call = caller_env()) {
  check_string(type, call = call)
  check_choice(type, c("d", "dens", "density", "v", "violin"), call = call)
  check_flag(singlePanel, call = call)
  check_number(nPriorDraws, 2, whole = TRUE, call = call)
  settings <- bt_as_settings(settings, call)
  posterior <- do.call(rbind, bt_selected(x, ...))
  sets <- list(
    Posterior = posterior,
    Prior = bt_prior_draws(x, prior, nPriorDraws, colnames(posterior), call)
  )
  sets <- Filter(Negate(is.null), sets)
  curves <- bt_curves(sets, xrange, settings[names(settings) != "col"], call)
  violin <- startsWith(type, "v")
  curves$base <- if (violin) -curves$density else 0
  colours <- rep_len(settings$col %||% migrata_colours[c("blue", "orange")], 2L)
  ggplot2::ggplot(curves, ggplot2::aes(.data$value, fill = .data$set)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$base, ymax = .data$density),
      alpha = 0.6
    ) +
    ggplot2::facet_wrap("term", scales = "free", ncol = if (singlePanel) 1L) +
    ggplot2::scale_fill_manual(NULL, values = unname(colours)) +
    number_axes("y", "Density", labels = function(y) axis_numbers(abs(y))) +
    ggplot2::labs(x = "Parameter value", title = main) +
    theme_migrata()
}

# nolint end

#' @export
plot.migrata_mcmc <- function(x, ...) {
  given <- list(...)
  # Base graphics' types, such as "l".
  if (isTRUE(nchar(given[["type"]]) == 1L)) given$type <- NULL
  invisible(print(rlang::exec(autoplot, x, !!!given)))
}

#' @rdname tracePlot
#' @export
autoplot.migrata_mcmc <- function(object,
                                  type = c("trace", "marginal", "correlation"),
                                  ...) {
  type <- check_choice(type)
  switch(type,
    trace = bt_plot_trace(object, ...),
    marginal = bt_plot_marginal(object, ...),
    correlation = bt_plot_pairs(object, ...)
  )
}

bt_as_terms <- function(names, each) {
  factor(rep(names, each = each), unique(names))
}

bt_plot_trace <- function(sampler, thin = "auto", ..., main = "Traces") {
  chains <- bt_selected(sampler, thin = thin, ...)
  long <- do.call(rbind, lapply(seq_along(chains), function(i) {
    chain <- chains[[i]]
    data.frame(
      chain = i, row = attr(chain, "rows"), value = as.vector(chain),
      term = bt_as_terms(colnames(chain), nrow(chain))
    )
  }))
  ggplot2::ggplot(long, ggplot2::aes(.data$row, .data$value)) +
    ggplot2::geom_line(
      ggplot2::aes(colour = factor(.data$chain)),
      linewidth = 0.25, alpha = 0.8, show.legend = length(chains) %in% 2:8
    ) +
    ggplot2::facet_wrap(
      "term",
      scales = "free_y", ncol = ceiling(nlevels(long$term) / 5)
    ) +
    number_axes() +
    scale_groups("colour", name = "Chain") +
    ggplot2::labs(x = "Stored draw", y = "Parameter value", title = main) +
    theme_migrata()
}

bt_prior_draws <- function(x, prior, n, terms, call) {
  setup <- if (inherits(x, "bayesianOutput")) bt_runs(x)[[1L]]$setup
  if (is.null(setup$prior)) setup <- NULL
  prior <- prior %||% !is.null(setup)
  if (isFALSE(prior)) {
    return(NULL)
  }
  if (isTRUE(prior) && !is.null(setup)) prior <- setup$prior$sampler(n)
  prior <- bt_as_draws(prior, "prior", call)
  if (identical(ncol(prior), setup$numPars) && all(terms %in% setup$names)) {
    prior <- prior[, match(terms, setup$names), drop = FALSE]
  }
  bt_check_points(prior, length(terms), call = call)
  prior
}

# Each set's density over its own draws, so that a narrow posterior keeps its
# shape beside a wide prior.
bt_curves <- function(sets, xrange, options, call) {
  terms <- colnames(sets[[1L]])
  if (!is.null(xrange)) {
    check_numbers(xrange, call = call)
    if (!length(xrange) %in% c(2L, 2L * length(terms)) || NROW(xrange) != 2L) {
      abort_argument(xrange, "two numbers, or two rows", "xrange", call)
    }
  }
  xrange <- matrix(xrange %||% c(-Inf, Inf), 2L, length(terms))
  curve <- function(set, j) {
    values <- sets[[set]][, j]
    # A heavy-tailed prior would otherwise stretch the axis without limit.
    tail <- if (set == "Prior") 0.01 else 0
    ends <- stats::quantile(values, c(tail, 1 - tail), names = FALSE)
    ends <- pmin(pmax(ends, xrange[1L, j]), xrange[2L, j])
    found <- do.call(stats::density, c(
      list(values, from = ends[1L], to = ends[2L]), options
    ))
    shown <- ifelse(is.finite(xrange[, j]), xrange[, j], ends)
    data.frame(
      set = set, term = factor(terms[j], unique(terms)),
      value = c(shown[1L], ends[1L], found$x, ends[2L], shown[2L]),
      density = c(0, 0, found$y, 0, 0)
    )
  }
  every <- expand.grid(seq_along(terms), names(sets), stringsAsFactors = FALSE)
  do.call(rbind, Map(curve, every[[2L]], every[[1L]], USE.NAMES = FALSE))
}

bt_plot_gelman <- function(chains) {
  times <- as.vector(stats::time(chains[[1L]]))
  ends <- unique(times[ceiling(seq_len(20L) / 20 * length(times))])
  long <- do.call(rbind, lapply(ends, function(end) {
    factors <- bt_gelman(stats::window(chains, end = end))$psrf
    terms <- rownames(factors) %||% paste("par", seq_len(nrow(factors)))
    data.frame(
      end = end, term = bt_as_terms(terms, 1L), value = as.vector(factors),
      kind = rep(c("Estimate", "97.5% bound"), each = nrow(factors))
    )
  }))
  ggplot2::ggplot(long, ggplot2::aes(.data$end, .data$value)) +
    reference_line(y = 1) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$kind), na.rm = TRUE) +
    ggplot2::facet_wrap("term") +
    scale_groups("colour", name = NULL) +
    ggplot2::labs(
      x = "Last stored draw used", y = "Scale reduction factor",
      title = "Agreement between chains"
    ) +
    theme_migrata()
}
