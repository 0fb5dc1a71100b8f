#' Plot a spatial interaction model
#'
#' * `"decay"`: by band of distance, the migrants observed and fitted, as a
#'   multiple of those expected if distance played no part. That expectation
#'   comes from the model's other factors, so the line is the decay function; or
#'   from the zones' totals, if they have betas of their own. A band with no
#'   migrants has no point.
#' * `"fit"`: fitted against observed flows, leaving out zeros. `"fitted"` is
#'   the same.
#' * `"beta"`: a map of the zones' own betas, with the highest and lowest named.
#'
#' @param object A result of [fit_spatial_interaction()].
#' @param type String: which plot.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' autoplot(fit_spatial_interaction(korea_flows))
#' @export
autoplot.migrata_interaction <- function(object,
                                         type = c("decay", "fitted", "beta"),
                                         ...) {
  rlang::check_dots_empty()
  if (missing(type)) type <- "decay"
  if (identical(type, "fitted")) type <- "fit"
  type <- check_choice(type, c("decay", "fit", "beta"))
  object <- intact_interaction(object)
  if (type == "beta" && object$settings$specific == "none") {
    abort_migrata("argument", c(
      "This model has one beta, so there is nothing to map.",
      i = "Fit it with {.code specific = \"origin\"}."
    ))
  }
  switch(type,
    decay = plot_distance_decay(object),
    fit = plot_interaction_flows(object),
    beta = plot_zone_betas(object)
  ) + theme_migrata()
}

decay_bands <- function(fit) {
  surface <- fit_surface(fit, !is_dense(fit$flows))
  baseline <- surface
  baseline$betas <- 0
  logs <- c("row_logs", "column_logs")
  if (fit$settings$specific != "none") {
    baseline[logs] <- core_sides(
      log(fit$zones$outflow), log(fit$zones$inflow), surface$transposed
    )
  }
  # Only ratios matter, and without decay the flows could overflow.
  baseline[logs] <- lapply(baseline[logs], function(x) x - max(x))
  sums <- cpp_surface_bands(
    surface, baseline, interaction_counts(fit$flows, surface$transposed),
    min(25, ceiling(sqrt(fit$figures$nobs) / 1.5))
  )
  weight <- sums$expected * sum(fit$zones$outflow) / sum(sums$expected)
  table <- data.frame(
    distance = sums$travelled / sums$expected,
    observed = sums$observed / weight, fitted = sums$fitted / weight
  )
  table[which(table$distance > 0), ]
}

plot_distance_decay <- function(fit) {
  bands <- decay_bands(fit)
  unit <- distance_unit(fit$flows$zones, fit$settings$distances)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$distance)) +
    reference_line(y = 1) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$fitted, colour = "Fitted"),
      bands[bands$fitted > 0, ]
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed, colour = "Observed"),
      bands[bands$observed > 0, ]
    ) +
    log_axes() +
    scale_observed() +
    ggplot2::labs(
      title = "Migration by distance",
      subtitle = "Relative to flows without friction",
      x = paste0("Distance (", unit, ", log scale)"),
      y = "Ratio (log scale)"
    )
}

plot_interaction_flows <- function(fit) {
  flows <- fit$flows
  surface <- fit_surface(fit, !is_dense(flows))
  pairs <- surface_cells(surface, flows = flows)$pairs
  table <- data.frame(
    observed = flows_between(flows, pairs$origin, pairs$destination),
    fitted = pairs$flow
  )
  zeros <- fit$figures$nobs - nrow(positive_rows(table))
  plot_fitted_observed(table) + ggplot2::labs(
    caption = if (zeros > 0) {
      paste("Flows of zero not shown:", format_count(zeros))
    }
  )
}

plot_zone_betas <- function(fit, call = caller_env()) {
  beta <- replace(fit$beta, !is.finite(fit$beta), NA)
  # A few extreme zones would otherwise take the whole range of colours.
  limits <- stats::quantile(beta, c(0.02, 0.98), na.rm = TRUE, names = FALSE)
  zones <- as_zones(fit$flows$zones, call = call)
  ends <- c(which.max(beta), which.min(beta))
  named <- if (length(ends) > 0L) {
    paste(c("Highest:", "Lowest:"), zone_labels(zones)[ends], collapse = "\n")
  }
  map_zone_values(zones, beta, call) +
    ggplot2::scale_fill_viridis_c(
      "Beta", limits = limits, oob = scales::squish,
      aesthetics = c("colour", "fill"), guide = wide_colour_bar()
    ) +
    ggplot2::labs(
      title = paste("Friction by", fit$settings$specific), subtitle = named
    )
}
