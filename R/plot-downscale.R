#' Plot a downscaling
#'
#' @param object A result of [downscale_flows()].
#' @param type String: the `"largest"` flows between zones, or the moves
#'   `"inside"` the units that have most, each with its prediction interval; or
#'   the estimates against the `"observed"` flows.
#' @param n Whole number: how many flows or units to show.
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param observed For `type = "observed"`, a [migration_flows()] object with
#'   true flows between the zones.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- downscale_flows(regions, korea_zones, by = "parent")
#' autoplot(fit)
#' autoplot(fit, "observed", observed = korea_flows)
#' @export
autoplot.migrata_downscale <- function(object,
                                       type = c("largest", "inside",
                                                "observed"),
                                       n = 15, level = 0.95, observed = NULL,
                                       ...) {
  rlang::check_dots_empty()
  if (missing(type) && !is.null(observed)) type <- "observed"
  type <- check_choice(type)
  check_number(n, 1, whole = TRUE)
  check_level(level)
  if (type == "observed") {
    observed <- as_flows(observed)
    return(plot_downscaled_observed(object, observed, environment()))
  }
  if (type == "inside") {
    table <- tidy(object, level = level)
    table$label <- short_labels(object$labels, 30L)
    return(plot_ranked_intervals(table, n, "Moves inside units", level))
  }
  table <- largest_downscaled(object, n, level)
  plot_ranked_intervals(table, n, "Largest estimated flows", level)
}

largest_downscaled <- function(fit, n, level) {
  zones <- downscaled_zones(fit)
  ids <- fit$ids
  best <- NULL
  for (batch in row_batches(seq_along(ids), length(ids))) {
    table <- downscaled_table(fit, fit$model, ids[batch], ids)
    least <- if (NROW(best) < n) 0 else min(best$estimate)
    cells <- unname(which(table > least, arr.ind = TRUE))
    best <- rbind(best, data.frame(
      from = batch[cells[, 1L]], to = cells[, 2L], estimate = table[cells]
    ))
    best <- take_rows(best, utils::head(order(-best$estimate), n))
  }
  names <- zone_labels(zones)[match(ids, zones$id)]
  name <- function(zone) {
    shown <- unique(c(best$from, best$to))
    short_labels(names[shown], 18L)[match(zone, shown)]
  }
  data.frame(
    label = paste(name(best$from), "to", name(best$to)),
    estimate = best$estimate,
    downscaled_bounds(fit, best$from, best$to, best$estimate, level)
  )
}

plot_ranked_intervals <- function(table, n, title, level) {
  table <- table[utils::head(order(-table$estimate), n), ]
  table$label <- factor(table$label, rev(unique(table$label)))
  ggplot2::ggplot(table, ggplot2::aes(
    .data$estimate, .data$label,
    xmin = .data$lower, xmax = .data$upper
  )) +
    ggplot2::geom_pointrange(colour = migrata_colours[["blue"]], size = 0.3) +
    number_axes(
      "x",
      limits = c(0, NA), expand = ggplot2::expansion(c(0.02, 0.12))
    ) +
    ggplot2::labs(
      title = title, x = "Migrants", y = NULL,
      caption = if (any(table$upper > table$lower)) {
        paste0("Lines are ", 100 * level, "% prediction intervals.")
      }
    ) +
    theme_migrata()
}

plot_downscaled_observed <- function(fit, observed, call) {
  ids <- observed$ids
  match_ids(ids, downscaled_zones(fit)$id, arg = "observed", call = call)
  truth <- as.matrix(observed)
  estimate <- downscaled_table(fit, fit$model, ids, ids)
  cells <- which(!is.na(truth) & row(truth) != col(truth))
  plot_fitted_observed(
    data.frame(observed = truth[cells], fitted = estimate[cells])
  ) +
    ggplot2::labs(
      title = "Estimated against observed flows",
      subtitle = paste(
        "Common part:", sprintf("%.2f", flow_measures(truth, estimate)$cpc)
      ),
      y = "Estimated migrants (log scale)"
    )
}
