#' @rdname tidy.migrata_rate_regression
#' @export
autoplot.migrata_rate_regression <- function(object, type = c("ratios", "fit"),
                                             ...) {
  rlang::check_dots_empty()
  if (check_choice(type) == "fit") {
    return(autoplot(mixture_given_slopes(object), "fit"))
  }
  table <- tidy(object)
  labels <- vapply(strwrap(mixture_term_labels(object), 22L, simplify = FALSE),
                   paste, "", collapse = "\n")
  table$term <- factor(labels, rev(labels))
  ggplot2::ggplot(table, ggplot2::aes(.data$ratio, .data$term)) +
    reference_line(x = 1) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$ratio_lower, xmax = .data$ratio_upper),
      colour = migrata_colours[["blue"]], na.rm = TRUE
    ) +
    log_axes("x") +
    ggplot2::labs(
      title = "Who moves more", x = "Rate ratio (log scale)", y = NULL,
      caption = paste0("Lines: ", 100 * object$level, "% intervals")
    ) +
    theme_migrata()
}
