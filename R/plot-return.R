#' Plot a return model
#'
#' @param object A result of [fit_return_model()].
#' @param type String: which plot.
#' * `"fit"` (or `"signatures"`): fitted against observed shares of signatures,
#'   for the fit, for no and only returns, and for returns at the baseline rate.
#'   Signatures that a model rules out or makes vanishingly rare lie on the
#'   bottom edge.
#' * `"curve"`: the squared error of those shares at every return rate.
#' * `"rates"`: the return rates with their intervals.
#' * `"space"`: a typical signature for each number of moves and return rate,
#'   as in the paper's Figure 2, with a point for the repeat movers of each
#'   group.
#' @param ... Empty.
#' @return A ggplot.
#' @examples
#' fit <- fit_return_model(migration_histories(nlsy_regions))
#' autoplot(fit)
#' autoplot(fit, "curve")
#' @export
autoplot.migrata_return_model <- function(
    object, type = c("signatures", "curve", "rates"), ...) {
  rlang::check_dots_empty()
  if (missing(type) || identical(type, "signatures")) type <- "fit"
  check_choice(type, c("fit", "curve", "rates", "space"))
  table <- switch(type, fit = "signatures", space = "models", type)
  table <- tidy(object, table)
  table$panel <- group_panel(table, object$groups)
  draw <- switch(type,
    fit = plot_return_signatures,
    space = plot_return_space,
    curve = plot_return_curve,
    rates = plot_return_rates
  )
  draw(table, object) + theme_migrata() +
    ggplot2::theme(legend.box = "vertical")
}

plot_return_signatures <- function(table, fit) {
  models <- c(
    fitted = "Fitted return rate", no_returns = "No returns",
    no_memory = "No memory", only_returns = "Only returns"
  )
  models <- models[names(models) %in% names(table)]
  table <- table[table$observed > 0, ]
  points <- take_rows(table, rep(seq_len(nrow(table)), length(models)))
  points$model <- rep(factor(models, models), each = nrow(table))
  edge <- min(table$observed) / 30
  fitted <- unlist(table[names(models)], use.names = FALSE)
  points$fitted <- pmax(fitted, edge)
  points$rare <- fitted < edge
  points <- points[!is.na(fitted), ]
  points <- points[order(-points$observed), ]
  common <- points$signature %in% utils::head(unique(points$signature), 8L)
  named <- points[common, ]

  ggplot2::ggplot(points, ggplot2::aes(.data$observed, .data$fitted)) +
    reference_line() +
    ggplot2::geom_point(
      ggplot2::aes(
        size = .data$observed, colour = .data$panel, shape = .data$rare
      ),
      alpha = 0.6
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$signature),
      data = named, size = 2.6, hjust = 1.3, vjust = -0.3, check_overlap = TRUE
    ) +
    ggplot2::facet_wrap("model") +
    log_axes(
      labels = percent_labels, expand = ggplot2::expansion(c(0.05, 0.15))
    ) +
    equal_axes(points$observed, points$fitted) +
    ggplot2::scale_size(range = c(1.5, 5), guide = "none") +
    ggplot2::scale_shape_manual(
      values = c("FALSE" = 16, "TRUE" = 6), guide = "none"
    ) +
    scale_by_groups(fit$groups) +
    ggplot2::labs(
      title = "Fitted against observed signatures",
      x = "Observed share of people (log scale)",
      y = "Fitted share of people (log scale)",
      caption = "Triangles: fitted share of zero, or below the scale."
    )
}

plot_return_curve <- function(table, fit) {
  models <- tidy(fit, "models")
  models$panel <- group_panel(models, fit$groups)
  single <- if (length(fit$terms) > 1L) "one_rate" else "fitted"
  best <- models[models$model == single & !is.na(models$return_rate), ]
  baselines <- models[models$model == "no_memory", ]
  ggplot2::ggplot(table, ggplot2::aes(.data$return_rate, .data$error)) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$return_rate, colour = .data$panel),
      data = baselines, linetype = "dashed", na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$panel), linewidth = 0.8) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$panel),
      data = best, size = 3
    ) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    scale_by_groups(fit$groups) +
    ggplot2::labs(
      title = "Error of the signatures at each return rate",
      x = "Return rate (share of moves after the first)",
      y = "Squared error in shares",
      caption = paste0(
        "Points: the estimates.",
        if (nrow(baselines) > 0L) " Dashed: movers with no memory."
      )
    )
}

plot_return_rates <- function(table, fit) {
  table$move <- factor(describe_moves(table$term), describe_moves(fit$terms))
  table <- table[!is.na(table$estimate), ]
  several <- length(fit$terms) > 1L
  beside <- as.integer(table$move) / (length(fit$terms) + 1) - 0.5
  table$height <- as.integer(table$panel) + 0.8 * beside
  ggplot2::ggplot(
    table, ggplot2::aes(.data$estimate, .data$height, colour = .data$move)
  ) +
    ggplot2::geom_segment(
      ggplot2::aes(x = .data$lower, xend = .data$upper, yend = .data$height),
      na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 2.5) +
    ggplot2::scale_x_continuous(labels = percent_labels) +
    ggplot2::scale_y_reverse(
      breaks = seq_len(nlevels(table$panel)), labels = levels(table$panel),
      limits = c(nlevels(table$panel) + 0.4, 0.6)
    ) +
    scale_groups("colour", guide = if (several) "legend" else "none") +
    ggplot2::labs(
      title = "Return rates", colour = NULL, y = NULL,
      x = "Share of moves after the first that are returns",
      caption = sprintf("Lines: %s intervals.", percent_labels(fit$level))
    )
}

plot_return_space <- function(table, fit) {
  single <- if (length(fit$terms) > 1L) "one_rate" else "fitted"
  points <- table[table$model == single, ]
  points$moves <- vapply(fit$fits, function(group) {
    repeats <- group$cohorts[group$cohorts$moves > 1L, ]
    stats::weighted.mean(repeats$moves, repeats$n)
  }, numeric(1))
  cells <- expand.grid(moves = 0:6, return_rate = 0:5 / 5)
  later <- pmax(cells$moves - 1, 0)
  cells$places <- 1 + cells$moves - later * cells$return_rate
  # The expected number of returns, spread evenly among the later moves.
  cells$signature <- mapply(function(moves, rate) {
    stays <- seq_len(min(moves + 1L, 2L))
    for (back in diff(round(rate * 0:max(moves - 1L, 0L) + 1e-9)) > 0) {
      stays <- c(stays, if (back) rev(stays)[2L] else max(stays) + 1L)
    }
    paste(LETTERS[stays], collapse = "")
  }, cells$moves, cells$return_rate)
  ggplot2::ggplot(cells, ggplot2::aes(.data$moves, .data$return_rate)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$places), colour = "white") +
    ggplot2::geom_text(ggplot2::aes(label = .data$signature), size = 2.6) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$panel),
      data = points, size = 4, shape = 1L, stroke = 1.5, na.rm = TRUE
    ) +
    ggplot2::scale_fill_gradient(
      name = "Expected places", low = "grey97",
      high = migrata_colours[["orange"]]
    ) +
    ggplot2::scale_x_continuous(breaks = 0:6) +
    ggplot2::scale_y_continuous(breaks = 0:5 / 5, labels = percent_labels) +
    scale_by_groups(fit$groups) +
    ggplot2::labs(
      title = "Typical signatures", x = "Observed moves", y = "Return rate",
      caption = "Circles: the repeat movers' mean moves and return rate."
    )
}
