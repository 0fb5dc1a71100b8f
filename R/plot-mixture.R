#' Plot a rate mixture
#'
#' * `"profile"`: everyone in order of their rate, as in Figure 5 of Prieto
#'   Curiel et al. The area under the steps is the mean rate.
#' * `"lorenz"`: the share of expected moves made by the least mobile people.
#' * `"fit"`, also spelt `"counts"`: observed and fitted people by number of
#'   moves.
#' * `"gradient"`: the gradient function. Where it is above 1, another component
#'   would raise the likelihood; the NPMLE touches 1 at its rates.
#'
#' For a fit, the first two show pointwise intervals. `"fit"` and `"gradient"`
#' need a fit to data.
#'
#' @param object A result of [fit_rate_mixture()] or [rate_profile()].
#' @param type String: the plot.
#' @param ... Empty.
#' @return A ggplot.
#' @examples
#' fit <- fit_rate_mixture(migration_histories(nlsy_regions), by = "married")
#' autoplot(fit)
#' @export
autoplot.migrata_rate_profile <- function(
    object, type = c("profile", "lorenz", "counts", "gradient"), ...) {
  rlang::check_dots_empty()
  if (missing(type)) type <- "profile"
  if (identical(type, "counts")) type <- "fit"
  check_choice(type, c("profile", "lorenz", "fit", "gradient"))
  if (type %in% c("fit", "gradient")) {
    check_class(object, "migrata_rate_mixture", "fit_rate_mixture")
  }
  switch(type,
    profile = mixture_plot_profile(object),
    lorenz = mixture_plot_lorenz(object),
    fit = mixture_plot_counts(object),
    gradient = mixture_plot_gradient(object)
  ) + theme_migrata()
}

# A stacked table with its `by` columns replaced by one factor, `group`.
mixture_plot_data <- function(table, groups) {
  others <- table[setdiff(names(table), names(groups))]
  cbind(others, group = group_panel(table, groups))
}

mixture_facets <- function(groups) {
  if (ncol(groups) > 0L) ggplot2::facet_wrap("group")
}

# The band between the columns <name>_lower and <name>_upper, if there are any.
mixture_band <- function(x, data, name) {
  bounds <- paste0(name, c("_lower", "_upper"))
  if (!all(bounds %in% names(data))) {
    return(NULL)
  }
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data[[bounds[1L]]], ymax = .data[[bounds[2L]]]),
      data,
      colour = NA, alpha = 0.2, na.rm = TRUE
    ),
    ggplot2::labs(
      caption = paste0("Bands: pointwise ", 100 * x$level, "% intervals")
    )
  )
}

mixture_people_axis <- function() {
  ggplot2::scale_x_continuous(
    "Share of people, least mobile first",
    labels = percent_labels
  )
}

mixture_plot_profile <- function(x) {
  steps <- mixture_stack(x, function(g) {
    profile <- x$profiles[[g]]
    ends <- cumsum(profile$share)
    list(
      population = c(rbind(ends - profile$share, ends)),
      rate = rep(profile$rate, each = 2L)
    )
  })
  population <- (1:400 - 0.5) / 400
  band <- mixture_stack(x, function(g) {
    values <- mixture_statistic(x, g, function(rate, share) {
      rate[findInterval(population, cumsum(share)) + 1L]
    })
    if (mixture_has_bounds(x)) {
      values$limits <- mixture_quantile_limits(x, g, population)
    }
    c(list(population = population), mixture_columns(values, "rate", x$level))
  })
  ggplot2::ggplot(
    mixture_plot_data(steps, x$groups),
    ggplot2::aes(
      .data$population, .data$rate,
      colour = .data$group, fill = .data$group
    )
  ) +
    mixture_band(x, mixture_plot_data(band, x$groups), "rate") +
    ggplot2::geom_path(linewidth = 0.9) +
    # The band of the fastest few reaches far above every component.
    ggplot2::coord_cartesian(ylim = c(0, 1.5 * max(steps$rate))) +
    mixture_people_axis() +
    scale_by_groups(x$groups, c("colour", "fill")) +
    ggplot2::labs(
      title = "Migration profile", y = paste0("Rate (", x$unit, ")")
    )
}

mixture_plot_lorenz <- function(x) {
  data <- mixture_plot_data(tidy(x, "lorenz"), x$groups)
  gini <- glance(x)$gini
  if (all(is.na(gini))) {
    abort_migrata(
      "empty", "Nobody moves, so there is no Lorenz curve.",
      call = NULL
    )
  }
  gini <- ifelse(is.na(gini), "nobody moves", sprintf("%.2f", abs(gini)))
  if (ncol(x$groups) > 0L) gini <- paste(group_labels(x$groups), gini)
  ggplot2::ggplot(data, ggplot2::aes(
    .data$population, .data$moves,
    colour = .data$group, fill = .data$group
  )) +
    reference_line() +
    equal_axes(0, 1) +
    mixture_band(x, data, "moves") +
    ggplot2::geom_line(linewidth = 0.9, na.rm = TRUE) +
    mixture_people_axis() +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    scale_by_groups(x$groups, c("colour", "fill")) +
    ggplot2::labs(
      title = "Concentration of migration", y = "Share of expected moves",
      subtitle = if (length(gini) <= 4L) {
        paste(
          strwrap(paste("Gini index:", paste(gini, collapse = "; ")), 70L),
          collapse = "\n"
        )
      }
    )
}

mixture_plot_counts <- function(x) {
  data <- mixture_plot_data(tidy(x, "counts"), x$groups)
  # The log axis stops a little below the rarest count that was seen.
  least <- min(data$observed[data$observed > 0]) / 100
  data$expected[data$expected < least] <- NA
  layer <- if (max(data$moves) > 0) ggplot2::geom_line else ggplot2::geom_point
  ggplot2::ggplot(data, ggplot2::aes(.data$moves)) +
    layer(ggplot2::aes(y = .data$expected, colour = "Fitted"), na.rm = TRUE) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed, colour = "Observed"),
      data[data$observed > 0, ]
    ) +
    ggplot2::scale_x_continuous(breaks = function(x) unique(round(pretty(x)))) +
    log_axes("y") +
    scale_observed() +
    mixture_facets(x$groups) +
    ggplot2::labs(
      title = "Observed and fitted moves", x = "Observed moves",
      y = paste(if (x$survey) "Weighted people" else "People", "(log scale)")
    )
}

mixture_plot_gradient <- function(x) {
  data <- mixture_plot_data(tidy(x, "gradient"), x$groups)
  # A fit with too few components can have a gradient beyond any number.
  data$gradient <- pmin(data$gradient, 1e300)
  rates <- mixture_plot_data(tidy(x), x$groups)
  rates$gradient <- 1
  ggplot2::ggplot(data, ggplot2::aes(.data$rate, .data$gradient)) +
    reference_line(y = 1) +
    ggplot2::geom_line(colour = migrata_colours[["blue"]]) +
    ggplot2::geom_point(data = rates, colour = migrata_colours[["vermilion"]]) +
    ggplot2::coord_cartesian(ylim = pmin(range(data$gradient), 2)) +
    mixture_facets(x$groups) +
    ggplot2::labs(
      title = "Gradient function", x = paste0("Rate (", x$unit, ")"),
      y = "Gradient",
      subtitle = "Points: fitted rates. Above 1, a component would help."
    )
}
