#' @rdname tidy.migrata_flow_comparison
#' @export
autoplot.migrata_flow_comparison <- function(
    object, type = c("scores", "bias", "zones", "fit"), ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  table <- tidy(object, if (type == "fit") "zones" else type)
  if (type == "scores") {
    return(plot_compare_scores(table))
  }
  table <- compare_hardest(table)
  plot <- if (type == "bias") {
    plot_compare_bias(table)
  } else {
    plot_city_margins(table)
  }
  plot + ggplot2::labs(subtitle = compare_samples[[table$sample[1L]]])
}

plot_compare_scores <- function(scores) {
  measures <- c(
    "CPC\n(higher is better)",
    "Mean square error\n(people squared; lower is better)"
  )
  points <- data.frame(
    model = factor(scores$model, rev(unique(scores$model))),
    sample = factor(scores$sample, names(compare_samples), compare_samples),
    measure = rep(measures, each = nrow(scores)),
    value = c(scores$cpc, scores$mean_square_error),
    error = c(scores$cpc_std_error, scores$mean_square_std_error)
  )
  ggplot2::ggplot(points, ggplot2::aes(
    .data$value, .data$model,
    xmin = .data$value - .data$error, xmax = .data$value + .data$error,
    colour = .data$sample
  )) +
    ggplot2::geom_pointrange(
      position = ggplot2::position_dodge(0.5), size = 0.3, orientation = "y"
    ) +
    ggplot2::facet_wrap("measure", scales = "free_x") +
    number_axes("x") +
    scale_groups("colour", name = NULL) +
    ggplot2::labs(
      title = "How well each model matches the flows",
      x = "Score, with one standard error each way", y = NULL
    ) +
    theme_migrata()
}

plot_compare_bias <- function(bias) {
  sides <- c("Outflow", "Inflow")
  points <- data.frame(
    model = factor(bias$model, unique(bias$model)), class = bias$class,
    side = factor(rep(sides, each = nrow(bias)), sides),
    ratio = 100 * c(bias$outflow_ratio, bias$inflow_ratio)
  )
  ggplot2::ggplot(points, ggplot2::aes(
    .data$class, .data$ratio,
    colour = .data$model, group = .data$model
  )) +
    reference_line(y = 100) +
    (if (nlevels(bias$class) > 1L) ggplot2::geom_line(na.rm = TRUE)) +
    ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::facet_wrap("side") +
    ggplot2::scale_x_discrete(labels = scales::label_wrap(12L)) +
    scale_groups("colour", name = NULL) +
    ggplot2::labs(
      title = "Bias by size of zone", x = "Population",
      y = "Fitted migrants (% of observed)"
    ) +
    theme_migrata()
}
