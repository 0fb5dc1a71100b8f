# nolint start: line_length_linter. A table's rows cannot be wrapped.

#' Tables from a rate mixture
#'
#' @section Tables:
#' Each starts with any `by` columns. Where it has an interval, a column such as
#' `rate` is followed by `rate_lower` and `rate_upper`; [fit_rate_mixture()] says
#' how they are found. A `std_error` needs `replicates`, and takes the number of
#' components as known. For each measure, the intervals and p-values of the
#' differences hold for all pairs of groups together.
#'
#' | `type` | A row for each | Columns |
#' |---|---|---|
#' | `"components"` | component, slowest first | `component`, `rate`, `share`, `unit` |
#' | `"measures"` | measure | `term`, `estimate`, `std_error`, `lower`, `upper`, `unit` |
#' | `"differences"` | measure and pair of `by` groups | `group`, `reference`, those of `"measures"`, `p_value` |
#' | `"lorenz"` | point of the Lorenz curve | `population`, least mobile first, and their share of `moves` |
#' | `"counts"` | number of moves | `moves`, `observed` and `expected` people |
#' | `"selection"` | number of components tried | `k`, `logLik`, `BIC`, `converged`, `chosen` |
#' | `"gradient"` | rate on a grid | `rate`, `gradient`, `unit` |
#'
#' The measures are the `mean_rate`; `no_move`, the chance of no move in the
#' time to which rates refer; the `gini` index of the rates; and `top_5` and the
#' like, the share of expected moves that the most mobile 5% make. The last two
#' kinds are `NA` if nobody moves. The last three tables need a fit to data.
#'
#' @param x,object A result of [fit_rate_mixture()] or [rate_profile()].
#' @param type String: the table, or the kind of residual.
#' @param top Numeric vector of population shares between 0 and 1.
#' @param level Number between 0 and 1, or `NULL` for the fit's own.
#' @param parm Names or positions of the estimates; by default all.
#' @param replicates Whole number: the bootstrap replicates that `confint()` and
#'   `vcov()` run if the fit has none.
#' @param checkpoint String or `NULL`: their folder; see [migrata_tasks].
#' @param ... Empty.
#' @return `tidy()` gives a data frame. `glance()` gives a row for each `by`
#'   group, with the `mean_rate`, its `unit` and the `gini` index, and for a
#'   fit:
#'
#'   * `k`, `logLik`, `AIC`, `BIC` and `nobs`, the (effective) number of people;
#'   * `max_gradient`, the peak of the gradient function, which is 1 for the
#'     NPMLE and above 1 for a fit with fewer components;
#'   * `max_score`, the largest first derivative, which is 0 at a maximum;
#'   * `npmle_k`, `npmle_logLik` and `npmle_max_gradient`;
#'   * `converged`: is the score 0 and the NPMLE certified, to the tolerance?
#'
#'   `coef()`, `confint()` and `vcov()` cover the rates and shares, given the
#'   number of components. `fitted()` gives the expected people with each number
#'   of moves, in a column for each `by` group if there are several, and
#'   `residuals()` compares the observed people with them. With survey weights,
#'   Pearson and deviance residuals are scaled to the effective sample.
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' fit <- fit_rate_mixture(histories, by = "married")
#' tidy(fit)
#' tidy(fit, "measures", top = 0.05)
#' tidy(fit, "differences")
#' glance(fit)
#' @export
tidy.migrata_rate_profile <- function(
    x, type = c(
      "components", "measures", "differences", "lorenz", "counts", "selection",
      "gradient"
    ), ..., top = c(0.01, 0.05, 0.1, 0.25), level = NULL) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  top <- check_numbers(top, 0, 1, open = TRUE)
  level <- check_level(level %||% x$level, arg = "level")
  if (type %in% c("counts", "selection", "gradient")) {
    check_class(x, "migrata_rate_mixture", "fit_rate_mixture")
  }
  if (type == "differences") {
    return(mixture_tidy_differences(x, top, level))
  }
  mixture_stack(x, function(g) {
    switch(type,
      components = mixture_tidy_components(x, g, level),
      measures = mixture_tidy_measures(x, g, top, level),
      lorenz = mixture_tidy_lorenz(x, g, level),
      counts = mixture_tidy_counts(x, g),
      selection = x$selection[[g]],
      gradient = mixture_tidy_gradient(x, g)
    )
  })
}

# nolint end

mixture_tidy_components <- function(x, g, level) {
  rate <- mixture_statistic(x, g, function(rate, share) rate, NA_real_)
  share <- mixture_statistic(x, g, function(rate, share) share)
  c(
    list(component = seq_along(rate$estimate)),
    mixture_columns(rate, "rate", level),
    mixture_columns(share, "share", level),
    unit = x$unit
  )
}

mixture_group_measures <- function(g, x, top) {
  mixture_statistic(x, g, function(rate, share) {
    mixture_measures(rate, share, top)
  })
}

mixture_measure_units <- function(x, terms) {
  units <- c(
    mean_rate = x$unit, gini = "index",
    no_move = paste("probability per", mixture_span(x$per, x$period))
  )
  unname(ifelse(terms %in% names(units), units[terms], "share of moves"))
}

mixture_tidy_measures <- function(x, g, top, level) {
  values <- mixture_with_limits(
    mixture_group_measures(g, x, top), x, g, mixture_measure_list(top), level
  )
  bounds <- mixture_columns(values, "x", level)
  terms <- names(values$estimate)
  list(
    term = terms, estimate = bounds$x,
    std_error = unname(apply(values$replicates, 2L, stats::sd, na.rm = TRUE)),
    lower = bounds$x_lower %||% NA_real_, upper = bounds$x_upper %||% NA_real_,
    unit = mixture_measure_units(x, terms)
  )
}

mixture_tidy_differences <- function(x, top, level, call = caller_env()) {
  check_has_groups(x$groups, call)
  if (is.null(x[["bootstrap"]]) && !mixture_has_bounds(x)) {
    inform_migrata(
      "intervals", "For intervals, fit with {.code replicates = 1000}."
    )
  }
  values <- lapply(mixture_groups(x), mixture_group_measures, x, top)
  estimates <- do.call(rbind, lapply(values, `[[`, "estimate"))
  rownames(estimates) <- group_labels(x$groups)
  table <- group_differences(
    estimates, lapply(values, `[[`, "replicates"), level
  )
  if (mixture_has_bounds(x)) {
    table <- mixture_bound_differences(table, x, estimates, top, level)
  }
  table$unit <- mixture_measure_units(x, table$term)
  table
}

mixture_tidy_lorenz <- function(x, g, level) {
  corners <- utils::head(cumsum(x$profiles[[g]]$share), -1L)
  population <- sort(unique(c(0:100 / 100, corners)))
  values <- mixture_statistic(x, g, function(rate, share) {
    mixture_lorenz(rate, share, population)
  })
  if (mixture_has_bounds(x)) {
    # The curve's ends are fixed, and elsewhere it is 1 less a top share.
    inner <- which(population > 0 & population < 1)
    tops <- mixture_with_limits(
      list(estimate = 1 - values$estimate[inner]), x, g,
      as.list(1 - population[inner]), level
    )
    values$limits <- lapply(rev(tops$limits), function(top) {
      replace(values$estimate, inner, pmax(1 - top, 0))
    })
  }
  c(list(population = population), mixture_columns(values, "moves", level))
}

mixture_tidy_counts <- function(x, g) {
  cells <- x$cells[[g]]
  profile <- x$profiles[[g]]
  most <- max(unlist(lapply(x$cells, `[[`, "moves")))
  check_memory(64 * most, "A table of every count", call = NULL)
  moves <- seq(0, most)
  lengths <- sum_rows(cells["exposure"], cells["n"])
  means <- outer(lengths$exposure / x$per, profile$rate)
  people <- outer(lengths$n, profile$share)
  expected <- numeric(length(moves))
  for (i in seq_along(means)) {
    # Beyond this reach the probabilities are below 1e-100.
    reach <- 22 * sqrt(means[i]) + 160
    span <- pmin(pmax(round(means[i] + c(-reach, reach)), 0), most)
    near <- span[1L]:span[2L]
    expected[near + 1] <- expected[near + 1] +
      people[i] * stats::dpois(near, means[i])
  }
  list(
    moves = moves, observed = sum_by(cells$n, cells$moves + 1, length(moves)),
    expected = expected
  )
}

mixture_tidy_gradient <- function(x, g) {
  sample <- mixture_cell_sample(x$cells[[g]], x$per)
  profile <- x$profiles[[g]]
  highest <- max(sample$value / sample$size, 1 / max(sample$size))
  rate <- sort(unique(c(highest * (0:400 / 400)^2, profile$rate)))
  model <- mixture_model(profile$rate, profile$share)
  list(
    rate = rate, gradient = cpp_mixture_gradient(sample, model, rate),
    unit = x$unit
  )
}
