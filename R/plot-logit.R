#' Plot logit gravity fits, selections and comparisons
#'
#' The figures named are those of Siraj et al. (2020). Plots on log scales leave
#' out flows of zero, and say how many.
#'
#' @param object A result of [fit_gravity_logit()], [select_gravity_logit()] or
#'   [compare_gravity_logit()].
#' @param type String.
#' * `"fit"`: fitted against observed flows (Figures 4 and 8).
#' * `"coefficients"`: medians and 95% intervals (Figure 3).
#' * `"residuals"`: log ratios of fitted to observed flows (Figure 8).
#' * `"destinations"`: the 30 largest flows into each of some destinations, with
#'   95% prediction intervals (Figure 6).
#' * `"map"`: the largest predicted flows between zones (Figure 7).
#' * `"observed_map"`: the largest observed flows beside the largest fitted.
#'   For a comparison, the flows among the eight places with the largest, as
#'   observed and in each fit (Figure 5).
#' * `"trace"`: the chains.
#' @param destinations `NULL` for six from the busiest to the quietest, or a
#'   character vector of ids.
#' @param top Whole number: how many flows a map shows.
#' @param min_distance Number: the shortest move on a map, in kilometres between
#'   centres.
#' @param ... Unused.
#' @param focus,radius For maps: `NULL`, or the ids or names of places, and
#'   kilometres. `focus` alone shows the flows into and out of those places, and
#'   with `radius` all flows among the places that near (Figure 7C).
#' @return A ggplot.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- fit_gravity_logit(
#'   ~ log(distance) + destination(log(population)), regions,
#'   zones = korea_zones, by = "parent", method = "mode"
#' )
#' autoplot(fit)
#' autoplot(fit, "map", top = 10, focus = "Seoul", radius = 150)
#' @export
autoplot.migrata_logit <- function(object,
                                   type = c("fit", "coefficients", "residuals",
                                            "destinations", "map",
                                            "observed_map", "trace"),
                                   destinations = NULL, top = 200,
                                   min_distance = 0, ..., focus = NULL,
                                   radius = NULL) {
  rlang::check_dots_empty()
  as_logit(object)
  check_number(top, 1, whole = TRUE)
  check_number(min_distance, 0)
  call <- environment()
  type <- check_choice(type)
  view <- list(
    top = top, min_distance = min_distance, focus = focus, radius = radius
  )
  plot <- switch(type,
    fit = plot_fitted_observed(logit_flow_table(object)),
    coefficients = logit_plot_coefficients(tidy(object)),
    residuals = logit_plot_residuals(logit_flow_table(object)),
    destinations = logit_plot_destinations(object, destinations, call),
    map = logit_plot_zone_map(object, view, call),
    observed_map = logit_plot_unit_map(object, view, call),
    trace = logit_plot_trace(object, call)
  )
  if (endsWith(type, "map")) plot else plot + theme_migrata()
}

#' @rdname autoplot.migrata_logit
#' @export
autoplot.migrata_logit_comparison <- function(object,
                                              type = c("coefficients", "fit",
                                                       "residuals",
                                                       "observed_map"),
                                              ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  if (type == "coefficients") {
    return(logit_plot_coefficients(object$coefficients) + theme_migrata())
  }
  logit_check_validated(object)
  if (type == "observed_map") {
    return(logit_plot_busiest_map(object, environment()))
  }
  flows <- object$flows
  plot <- if (type == "fit") {
    plot_fitted_observed(flows, panels = length(unique(flows$model)))
  } else {
    logit_plot_residuals(flows)
  }
  plot + ggplot2::facet_wrap("model") + theme_migrata()
}

#' @rdname autoplot.migrata_logit
#' @export
autoplot.migrata_logit_selection <- function(object, ...) {
  rlang::check_dots_empty()
  tried <- object$candidates
  steps <- tidy(object)
  labels <- rev(ifelse(steps$step > 0L, paste("+", steps$term), steps$term))
  if (max(tried$step) > max(steps$step)) labels <- c("(none added)", labels)
  ggplot2::ggplot(tried, ggplot2::aes(.data$DIC, .data$step)) +
    ggplot2::geom_point(colour = migrata_colours[["grey"]], alpha = 0.5) +
    ggplot2::geom_point(
      data = steps, colour = migrata_colours[["blue"]], size = 3
    ) +
    ggplot2::scale_y_reverse(breaks = max(tried$step):0, labels = labels) +
    number_axes("x") +
    ggplot2::labs(
      title = "Forward selection", x = "DIC (lower is better)", y = NULL,
      subtitle = "Blue: the term added. Grey: the others tried at that step."
    ) +
    theme_migrata()
}

logit_plot_residuals <- function(flows) {
  shown <- positive_rows(flows)
  ggplot2::ggplot(shown, ggplot2::aes(.data$fitted / .data$observed)) +
    ggplot2::geom_histogram(bins = 40L, fill = migrata_colours[["blue"]]) +
    reference_line(x = 1) +
    log_axes("x") +
    number_axes("y") +
    ggplot2::labs(
      title = "Errors of the fitted flows", y = "Flows",
      x = "Fitted over observed migrants (log scale)",
      caption = zero_note(flows, "Flows")
    )
}

logit_plot_coefficients <- function(table) {
  slopes <- !table$term %in% c("(Intercept)", "log_precision")
  if (any(slopes)) table <- table[slopes, ]
  table$term <- factor(table$term, rev(unique(table$term)))
  models <- unique(table$model)
  table$model <- factor(table$model %||% "fit", rev(models %||% "fit"))
  # An unidentified term's interval would flatten all the others.
  limits <- range(
    0, table$estimate, unlist(table[table$identified, c("lower", "upper")])
  )
  ggplot2::ggplot(table, ggplot2::aes(
    .data$estimate, .data$term,
    xmin = .data$lower, xmax = .data$upper, colour = .data$model
  )) +
    reference_line(x = 0) +
    ggplot2::geom_pointrange(
      position = ggplot2::position_dodge(0.6), size = 0.3,
      show.legend = !is.null(models)
    ) +
    scale_groups("colour", name = NULL, limits = models) +
    ggplot2::coord_cartesian(xlim = limits) +
    ggplot2::labs(
      title = "Coefficients", y = NULL,
      caption = "Lines: 95% intervals, if the model is right.",
      x = "Log odds of a move, per two standard\ndeviations or from 0 to 1"
    )
}

logit_plot_destinations <- function(fit, destinations, call) {
  ids <- rownames(fit$observed)
  seen <- which(colSums(!is.na(fit$observed)) > 0L)
  columns <- if (is.null(destinations)) {
    busiest <- seen[order(-colSums(fit$observed, na.rm = TRUE)[seen])]
    busiest[round(seq(1, length(seen), length.out = 6L))]
  } else {
    destinations <- as_id(destinations, call = call)
    seen[match_ids(destinations, ids[seen], "the observed ones", call = call)]
  }
  columns <- unique(columns)
  model <- logit_model(fit, call)
  units <- logit_unit_zones(fit$zones, fit$by, fit$flows, call)
  model$flows[] <- NA
  for (j in columns) {
    rows <- utils::head(order(-fit$observed[, j], na.last = NA), 30L)
    model$flows[rows, j] <- fit$observed[rows, j]
  }
  fit$observed <- model$flows
  flows <- logit_flow_table(fit)
  bounds <- apply(
    logit_simulate(fit, model, 200L, 0), 1L, stats::quantile, c(0.025, 0.975)
  )
  flows <- cbind(flows, lower = bounds[1L, ], upper = bounds[2L, ])
  flows$rank <- stats::ave(
    -flows$observed, flows$destination,
    FUN = function(x) rank(x, ties.method = "first")
  )
  labels <- short_labels(zone_labels(units)[match(ids[columns], units$id)])
  flows$destination <- factor(
    flows$destination, ids[columns], paste("To", labels)
  )
  ggplot2::ggplot(flows, ggplot2::aes(.data$rank)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, colour = "Fitted")
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$fitted, colour = "Fitted"), shape = 1
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed, colour = "Observed"), size = 1
    ) +
    ggplot2::facet_wrap("destination", scales = "free_y") +
    number_axes("y") +
    scale_observed() +
    ggplot2::labs(
      title = "Flows by destination", y = "Migrants",
      caption = "Lines: where 95% of flows would lie if the model were right.",
      x = "Origin, ranked by observed flow"
    )
}

logit_plot_trace <- function(fit, call) {
  logit_draws(fit, call)
  size <- dim(fit$run$draws)
  rows <- unique(round(seq(1, size[1L], length.out = 1000L)))
  draws <- expand.grid(
    iteration = rows * fit$run$settings$thin, chain = factor(seq_len(size[2L])),
    term = sub("^(origin|destination)\\(", "\\1\n(", names(fit$mode))
  )
  draws$value <- as.vector(fit$run$draws[rows, , ])
  ggplot2::ggplot(
    draws, ggplot2::aes(.data$iteration, .data$value, colour = .data$chain)
  ) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.7) +
    ggplot2::facet_wrap("term", scales = "free_y", ncol = min(size[3L], 3L)) +
    number_axes() +
    scale_groups("colour", name = "Chain") +
    ggplot2::labs(
      title = "Chains", x = "Iteration after the warm-up", y = "Coefficient"
    )
}
