# Figure 2 of Prieto Curiel et al.: signatures in the plane of the two rates.

#' The signature of `moves` moves with the expected number of returns
#'
#' Returns are spread evenly, and go to the place that was left longest ago.
#' @noRd
typical_signature <- function(moves, return_rate) {
  returns <- diff(floor(return_rate * (seq_len(max(moves, 1L)) - 1) + 0.5))
  path <- seq_len(min(moves, 1L) + 1L)
  for (back in returns == 1) {
    oldest <- unique(path, fromLast = TRUE)[1L]
    path <- c(path, if (back) oldest else max(path) + 1L)
  }
  paste(LETTERS[path], collapse = "")
}

mixture_plot_signatures <- function(x, returns) {
  marks <- mixture_plot_data(mixture_stack(x, function(g) {
    c(x$profiles[[g]], return_rate = returns[g] %||% NA_real_)
  }), x$groups)
  most <- min(max(ceiling(marks$rate), 4), 10)
  cells <- expand.grid(
    rate = unique(round(seq(0, most, length.out = 5L))), return_rate = 0:4 / 4
  )
  cells$signature <- mapply(typical_signature, cells$rate, cells$return_rate)
  components <- if (is.null(returns)) {
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$rate, colour = .data$group), marks,
      alpha = 0.5
    )
  } else {
    ggplot2::geom_point(
      ggplot2::aes(size = .data$share, colour = .data$group), marks,
      alpha = 0.5
    )
  }
  ggplot2::ggplot(cells, ggplot2::aes(.data$rate, .data$return_rate)) +
    components +
    ggplot2::geom_text(ggplot2::aes(label = .data$signature), size = 2.8) +
    ggplot2::scale_size_area(max_size = 9, guide = "none") +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(c(0.06, 0.15))) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    scale_by_groups(x$groups) +
    ggplot2::labs(
      title = "Typical signatures", x = paste0("Rate (", x$unit, ")"),
      y = "Return rate", subtitle = if (is.null(returns)) {
        "Lines: the components' rates"
      } else {
        "Circles: the components, by share"
      }
    )
}
