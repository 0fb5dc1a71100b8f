#' @rdname test_rate_components
#' @export
autoplot.migrata_component_test <- function(object, ...) {
  rlang::check_dots_empty()
  observed <- tidy(object)
  panels <- sprintf(
    "%d against %d\np = %s", observed$k, observed$k + 1L,
    format_number(observed$p_value, 2L)
  )
  if (ncol(object$groups) > 0L) {
    panels <- paste0(group_labels(observed[names(object$groups)]), "\n", panels)
  }
  panels <- factor(panels, unique(panels))
  tests <- unlist(object$tests, recursive = FALSE)
  null <- data.frame(
    panel = rep(panels, each = object$replicates),
    statistic = unlist(lapply(tests, `[[`, "null"))
  )
  decades <- ceiling(log10(max(observed$statistic, 10)))
  breaks <- c(
    0, if (decades <= 2) c(1, 3), 10^seq(1, decades, 1 + decades %/% 3)
  )
  ggplot2::ggplot(null, ggplot2::aes(log1p(.data$statistic))) +
    ggplot2::stat_ecdf(colour = migrata_colours[["blue"]], linewidth = 0.8) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = log1p(.data$statistic)),
      data.frame(panel = panels, statistic = observed$statistic),
      colour = migrata_colours[["vermilion"]]
    ) +
    ggplot2::scale_x_continuous(
      breaks = log1p(breaks), labels = axis_numbers(breaks)
    ) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(
      title = "Does one more component help?",
      subtitle = "Curves: simulated without it. Lines: observed.",
      x = "Likelihood ratio statistic (log scale)",
      y = "Share of replicates at or below"
    ) +
    theme_migrata()
}
