#' Plot a city model, its simulations or its projection
#'
#' @param object A result of [fit_city_model()],
#'   [simulate()][simulate.migrata_city_model] or [project_cities()].
#' @param type String. For a model, `"margins"` sets each city's fitted
#'   outflow and inflow against the observed, as in Figure 4 of Prieto Curiel et
#'   al. (2018), and `"fit"` (or `"pairs"`) does so for the flows. For a
#'   projection, `"change"` draws the final change against present size, and
#'   `"paths"` the populations of some zones over time.
#' @param ids Vector of the zones whose paths are drawn. By default, the six
#'   largest.
#' @param pairs Whole number: how many of the largest simulated flows to draw.
#' @param ... Unused.
#' @return A ggplot.
#' @examples
#' fit <- fit_city_model(korea_flows, "fitted")
#' autoplot(fit)
#' autoplot(project_cities(fit, replicates = 0))
#' @export
autoplot.migrata_city_model <- function(object, type = c("margins", "pairs"),
                                        ...) {
  rlang::check_dots_empty()
  type <- if (identical(type, "fit")) "pairs" else check_choice(type)
  observed <- city_block(object$system$counts, object$system)
  expected <- city_block(object$expected, object$system)
  name <- paste(city_model_names[[object$model]], "model")
  if (type == "pairs") {
    apart <- row(observed) != col(observed)
    pairs <- data.frame(observed = observed[apart], fitted = expected[apart])
    return(plot_fitted_observed(pairs) + ggplot2::labs(subtitle = name))
  }
  plot_city_margins(data.frame(model = name, city_margins(observed, expected)))
}

#' @param margins Rows of `city_margins()` with a `model` column.
#' @noRd
plot_city_margins <- function(margins) {
  sides <- c("Outflow", "Inflow")
  points <- data.frame(
    model = factor(margins$model, unique(margins$model)),
    side = factor(rep(sides, each = nrow(margins)), sides),
    observed = c(margins$outflow, margins$inflow),
    fitted = c(margins$expected_outflow, margins$expected_inflow)
  )
  models <- levels(points$model)
  plot_fitted_observed(points, "Totals", 2L * length(models)) +
    (if (length(models) == 1L) {
      list(ggplot2::facet_wrap("side"), ggplot2::labs(subtitle = models))
    } else {
      ggplot2::facet_grid(side ~ model)
    })
}

#' @rdname autoplot.migrata_city_model
#' @export
autoplot.migrata_city_simulation <- function(object, pairs = 20, ...) {
  rlang::check_dots_empty()
  check_number(pairs, 1, whole = TRUE)
  n <- nrow(object$expected)
  largest <- order(object$expected, decreasing = TRUE)
  largest <- utils::head(largest[(largest - 1) %% (n + 1) != 0], pairs)
  cells <- arrayInd(largest, c(n, n))
  names <- short_labels(object$names)
  labels <- make.unique(paste(names[cells[, 1L]], "to", names[cells[, 2L]]))
  flows <- data.frame(
    pair = factor(labels, rev(labels)),
    city_simulated_pairs(object, largest)
  )
  ggplot2::ggplot(flows, ggplot2::aes(y = .data$pair)) +
    ggplot2::geom_pointrange(ggplot2::aes(
      .data$median,
      xmin = .data$lower, xmax = .data$upper, colour = "Simulated"
    ), size = 0.1, linewidth = 1.5) +
    ggplot2::geom_point(
      ggplot2::aes(.data$observed, colour = "Observed"),
      shape = 4L, na.rm = TRUE
    ) +
    number_axes("x") +
    scale_observed("Simulated") +
    ggplot2::labs(
      title = "The largest simulated flows",
      subtitle = sprintf(
        "%s model: medians and %s intervals", city_model_names[[object$model]],
        format_percent(object$level, 0L)
      ),
      x = "Migrants", y = NULL
    ) +
    theme_migrata()
}

#' @rdname autoplot.migrata_city_model
#' @export
autoplot.migrata_city_projection <- function(object,
                                             type = c("change", "paths"),
                                             ids = NULL, ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  table <- tidy(object)
  table$start <- rep(object$expected[, 1L], each = length(object$years))
  plot <- if (type == "change") {
    plot_city_change(table[table$year == max(table$year), ])
  } else {
    known <- object$zones$id
    ids <- ids %||% utils::head(known[order(-object$expected[, 1L])], 6L)
    if (length(ids) == 0L) abort_argument(ids, "zone ids", "ids", environment())
    ids <- unique(known[match_ids(as_id(ids), known, arg = "ids")])
    labels <- short_labels(object$zones$name[match(ids, known)])
    table$zone <- factor(table$id, ids, labels)
    plot_city_paths(table[!is.na(table$zone), ])
  }
  plot +
    ggplot2::labs(
      title = "Population under migration alone",
      subtitle = paste0(
        city_model_names[[object$model]], " model",
        if (!anyNA(table$lower)) {
          paste0(", with ", format_percent(object$level, 0L), " intervals")
        }
      )
    ) +
    theme_migrata()
}

plot_city_change <- function(table) {
  change <- function(size) 100 * (size / table$start - 1)
  points <- data.frame(
    table[c("start", "role")],
    lapply(table[c("expected", "lower", "upper")], change)
  )
  ggplot2::ggplot(points, ggplot2::aes(
    .data$start, .data$expected,
    ymin = .data$lower, ymax = .data$upper, colour = .data$role
  )) +
    reference_line(y = 0) +
    (if (!anyNA(points$lower)) ggplot2::geom_linerange(alpha = 0.5)) +
    ggplot2::geom_point(size = 1) +
    log_axes("x") +
    scale_groups(
      "colour",
      name = NULL, guide = if (all(table$role == "city")) "none" else "legend"
    ) +
    ggplot2::labs(
      x = "Population now (log scale)",
      y = sprintf("Change by year %s (%%)", format_number(table$year[1L]))
    )
}

plot_city_paths <- function(table) {
  colour <- migrata_colours[["blue"]]
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$expected)) +
    (if (!anyNA(table$lower)) {
      ggplot2::geom_ribbon(
        ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
        fill = colour, alpha = 0.3
      )
    }) +
    ggplot2::geom_line(colour = colour) +
    ggplot2::facet_wrap("zone", scales = "free_y") +
    ggplot2::scale_x_continuous(breaks = pretty) +
    number_axes("y") +
    ggplot2::labs(x = "Years from now", y = "People")
}
