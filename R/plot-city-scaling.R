#' Plot scaling laws
#'
#' Laws are drawn as in Figure 1 of Prieto Curiel et al. (2018): the count per
#' 1,000 residents against size, on log scales, so that a linear law is level.
#' Zeros are ticks along the bottom. The curve is their Figure 2.
#'
#' @param object A result of [fit_scaling()], [fit_scaling_table()] or
#'   [fit_scaling_curve()].
#' @param type String. For one law, `"law"` draws it and `"fit"` the fitted
#'   against the observed counts.
#'   For a table, `"laws"` draws some of its rows and
#'   `"exponents"` every exponent with its interval. For a curve, `"curve"`
#'   draws beta(P) with its band, and `"destinations"` how far each size of
#'   destination gets more or less than its share of each origin's movers.
#' @param rows Whole numbers: the rows of `tidy(object)` to draw. By default,
#'   for each direction, the lowest exponent, that of all cities and the
#'   highest.
#' @param ... Unused.
#' @return A ggplot.
#' @examples
#' autoplot(fit_scaling_table(korea_flows, below = 2e6, above = 5e6))
#' autoplot(fit_scaling_curve(korea_flows, width = c(0.5, 2)))
#' @export
autoplot.migrata_scaling <- function(object, ..., type = c("law", "fit")) {
  rlang::check_dots_empty()
  if (check_choice(type) == "fit") {
    counts <- data.frame(observed = object$data$count, fitted = fitted(object))
    return(plot_fitted_observed(counts, "Counts"))
  }
  count <- deparse1(object$sides$count)
  size <- deparse1(object$sides$size)
  plot_scaling_laws(
    object$law, object$data$size, cbind(object$data$count), count, object$level
  ) +
    ggplot2::labs(
      title = paste("Scaling of", count, "with", size),
      x = paste(size, "(log scale)"), y = paste(count, "per 1,000 (log scale)")
    )
}

#' @rdname autoplot.migrata_scaling
#' @export
autoplot.migrata_scaling_table <- function(object,
                                           type = c("laws", "exponents"),
                                           rows = NULL, ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  laws <- object$laws
  telling <- is.null(rows) && type == "laws"
  rows <- rows %||% seq_len(nrow(laws))
  rows <- unique(check_numbers(rows, 1, nrow(laws), whole = TRUE))
  if (all(is.na(laws$beta[rows]))) {
    abort_migrata("empty", "None of those rows has an exponent to draw.")
  }
  rows <- rows[!is.na(laws$beta[rows])]
  if (telling) rows <- unique(scaling_telling_rows(laws, rows))
  if (type == "exponents") {
    return(plot_scaling_exponents(tidy(object)[rows, ], object$level))
  }
  plot_scaling_laws(
    laws[rows, ], object$cities$population, object$totals[, rows, drop = FALSE],
    scaling_row_labels(laws)[rows], object$level
  ) +
    ggplot2::labs(
      title = "Moves per resident by size of place",
      x = "Population (log scale)",
      y = "Moves per 1,000 residents (log scale)"
    )
}

scaling_telling_rows <- function(laws, rows) {
  direction <- factor(laws$direction[rows], c("outflow", "inflow"))
  unlist(lapply(split(rows, direction, drop = TRUE), function(own) {
    own[c(which.min(laws$beta[own]), 1L, which.max(laws$beta[own]))]
  }), use.names = FALSE)
}

scale_verdicts <- function() {
  colours <- migrata_colours[c("blue", "grey", "vermilion")]
  ggplot2::scale_colour_manual(
    name = NULL, values = stats::setNames(colours, scaling_verdicts),
    limits = function(shown) intersect(scaling_verdicts, shown)
  )
}

#' @param laws Rows of `scaling_law()`.
#' @param counts Matrix with a row per city and a column per law.
#' @noRd
plot_scaling_laws <- function(laws, size, counts, labels, level) {
  test <- scaling_test(laws, level)
  panels <- sprintf(
    "%s\nbeta %.2f (%.2f to %.2f)", labels, laws$beta, test$lower, test$upper
  )
  panels <- factor(panels, panels)
  points <- data.frame(
    panel = panels[c(col(counts))], size = size, rate = c(1000 * counts / size)
  )
  each <- rep(seq_along(panels), each = 2L)
  lines <- data.frame(
    panel = panels[each], size = range(size), verdict = test$verdict[each]
  )
  lines$rate <- 1000 * scaling_predict(laws[each, ], lines$size) / lines$size
  ggplot2::ggplot(mapping = ggplot2::aes(.data$size)) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$rate), points[which(points$rate > 0), ],
      size = 1, alpha = if (length(size) > 100L) 0.3 else 0.8
    ) +
    ggplot2::geom_rug(data = points[which(points$rate == 0), ], alpha = 0.3) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$rate, colour = .data$verdict), lines,
      linewidth = 1
    ) +
    ggplot2::facet_wrap("panel", ncol = 3L, scales = "free_y") +
    log_axes() +
    scale_verdicts() +
    theme_migrata() +
    ggplot2::theme(strip.text = ggplot2::element_text(face = "plain"))
}

plot_scaling_exponents <- function(laws, level) {
  words <- scaling_class_words(laws$class)
  laws$class <- factor(words, rev(unique(words)))
  laws$direction <- factor(
    laws$direction, c("outflow", "inflow"), c("Outflow to", "Inflow from")
  )
  ggplot2::ggplot(laws, ggplot2::aes(
    .data$beta, .data$class,
    xmin = .data$lower, xmax = .data$upper, colour = .data$verdict
  )) +
    reference_line(x = 1) +
    ggplot2::geom_pointrange(size = 0.3) +
    ggplot2::facet_wrap("direction") +
    scale_verdicts() +
    ggplot2::labs(
      title = "Scaling of moves with the place's own size", y = NULL,
      x = sprintf("Exponent beta, with %s interval", format_percent(level, 0L))
    ) +
    theme_migrata()
}

#' @rdname autoplot.migrata_scaling
#' @export
autoplot.migrata_scaling_curve <- function(object,
                                           type = c("curve", "destinations"),
                                           ...) {
  rlang::check_dots_empty()
  if (check_choice(type) == "destinations") {
    return(plot_scaling_destinations(object))
  }
  crossing <- scaling_clear_crossing(object) %||% NA
  ggplot2::ggplot(object$cities, ggplot2::aes(.data$population)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = migrata_colours[["blue"]], alpha = 0.2
    ) +
    reference_line(y = 1) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$estimate),
      colour = migrata_colours[["blue"]], linewidth = 1
    ) +
    ggplot2::geom_rug(alpha = 0.3) +
    (if (!is.na(crossing)) {
      ggplot2::geom_vline(
        xintercept = crossing, colour = migrata_colours[["vermilion"]]
      )
    }) +
    log_axes("x") +
    ggplot2::labs(
      title = "The pull of large destinations, by size of origin",
      subtitle = paste0(
        "With a ", format_percent(object$level, 0L), " band",
        if (!is.na(crossing)) {
          paste("; above 1 from", format_count(signif(crossing, 2L)), "people")
        }
      ),
      x = "Population of the origin (log scale)",
      y = "Exponent of the destination's size"
    ) +
    theme_migrata()
}

plot_scaling_destinations <- function(curve) {
  size <- curve$cities$population
  steps <- exp(seq(log(min(size)), log(max(size)), length.out = 80L))
  beta <- predict(curve, steps)
  total <- vapply(beta, function(power) sum(size^power), numeric(1))
  cells <- expand.grid(origin = steps, destination = steps)
  cells$pull <- log2(cells$destination^(beta - 1) * sum(size) / total)
  ggplot2::ggplot(
    cells, ggplot2::aes(.data$origin, .data$destination, fill = .data$pull)
  ) +
    ggplot2::geom_raster() +
    ggplot2::scale_fill_gradient2(
      name = "Share of movers over\nshare of population",
      low = migrata_colours[["blue"]], high = migrata_colours[["vermilion"]],
      labels = function(x) format_number(2^x, 2L), guide = wide_colour_bar()
    ) +
    log_axes() +
    ggplot2::labs(
      title = "Where movers go, by size of origin",
      x = "Population of the origin (log scale)",
      y = "Population of the destination (log scale)"
    ) +
    theme_migrata()
}
