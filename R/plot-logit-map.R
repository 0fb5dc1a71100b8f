# Maps of a logit gravity fit's flows, drawn as any flows are.

#' @param view List of the arguments `top`, `min_distance`, `focus` and `radius`
#'   of [autoplot.migrata_logit()].
#' @noRd
logit_plot_zone_map <- function(fit, view, call) {
  zone_centres(fit$zones, call)
  flows <- logit_long_flows(as.matrix(predict(fit)), fit$zones, view, call)
  logit_plot_map(list(Predicted = flows), fit$zones, view, call) +
    ggplot2::labs(title = "Predicted flows")
}

logit_plot_unit_map <- function(fit, view, call) {
  zone_centres(fit$zones, call)
  units <- logit_unit_zones(fit$zones, fit$by, fit$flows, call)
  fitted <- replace(fit$fitted, is.na(fit$observed), NA)
  tables <- lapply(list(Observed = fit$observed, Fitted = fitted), function(x) {
    logit_long_flows(x[units$id, units$id], units, view, call)
  })
  logit_plot_map(tables, units, view, call)
}

logit_plot_busiest_map <- function(comparison, call) {
  busiest <- comparison$busiest
  if (is.null(busiest)) {
    abort_migrata("argument", c(
      "This comparison holds no map.",
      i = "Run {.fn compare_gravity_logit} again."
    ), call = call)
  }
  zone_centres(busiest$zones, call)
  logit_plot_map(busiest$tables, busiest$zones, list(top = 56L), call) +
    ggplot2::labs(title = "Flows among the busiest places")
}

logit_long_flows <- function(flows, zones, view, call) {
  if (view$min_distance > 0) {
    at <- zone_centres(zones)
    flows[cpp_distances(at$x, at$y, at$degrees) < view$min_distance] <- 0
    if (!any(flows > 0, na.rm = TRUE)) {
      abort_migrata(
        "empty", "No flow is as long as {.arg min_distance}.",
        call = call
      )
    }
  }
  flows
}

# `tables` is a named list of matrices among some or all of the zones.
logit_plot_map <- function(tables, zones, view, call) {
  members <- lapply(tables, function(table) {
    counts <- empty_flow_matrix(zones$id, "zero", call)
    diag(table) <- 0
    counts[rownames(table), colnames(table)] <- table
    new_flows(zones$id, zones, matrix = counts)
  })
  picture <- picture_view(members, names(tables), view$focus, view$radius, call)
  if (is.null(view$radius)) {
    largest <- lapply(picture$pairs, largest_pairs, view$top)
    joined <- busiest_places(picture, Inf, largest)
    picture$shown <- seq_along(zones$id) %in% joined
  }
  plot <- plot_flow_map(picture, view$top, 8L)
  if (length(tables) > 1L) {
    plot <- plot + ggplot2::facet_wrap("panel") + ggplot2::labs(caption = NULL)
  }
  if (isTRUE(view$min_distance > 0)) {
    plot <- plot + ggplot2::labs(subtitle = paste(
      "Moves of at least", format_number(view$min_distance), "km"
    ))
  }
  plot
}
