#' Plot a comparison of countries
#'
#' Draws the figures of Stillwell et al. (2016), with a panel for each group of
#' countries.
#'
#' | `type` | Figure | Shows |
#' |---|---|---|
#' | `"distance"` | 1 | Mean and median distance between the zones as given |
#' | `"beta"` | 2 | Beta and connectivity between the zones as given |
#' | `"scale"` | 3 | Mean distance by number of regions |
#' | `"area"` | 4 | Mean distance by mean area, with the power curves |
#' | `"distance_league"` | 5 | Mean distance at common areas |
#' | `"population"` | 6 | Beta by mean population |
#' | `"beta_league"` | 7 | Beta at common populations |
#' | `"zonation"` | 8 | Each country's range over zonations |
#'
#' @param object A result of [compare_countries()].
#' @param type String: which plot.
#' @param countries `NULL` for all, or the names of the countries to draw.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' korea <- sweep_scales(korea_flows, c(6, 9, 12), 20, islands = "link")
#' autoplot(compare_countries(list(Korea = korea)), "population")
#' @export
autoplot.migrata_countries <- function(
    object,
    type = c(
      "distance_league", "beta_league", "distance", "beta", "scale", "area",
      "population", "zonation"
    ),
    countries = NULL, ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  object <- intact_countries(object)
  if (!is.null(countries)) {
    match_ids(countries, object$countries$country, "the countries")
    for (part in c("league", "countries", "scales")) {
      object[[part]] <- object[[part]][object[[part]]$country %in% countries, ]
    }
  }
  unit <- object$unit
  check_drawable(object$scales$mean[object$scales$indicator == "mean_distance"])
  plot <- switch(type,
    distance_league = plot_league(object$league, "mean_distance", unit),
    beta_league = plot_league(object$league, "beta", unit),
    distance = plot_own_distances(object$countries, unit),
    beta = plot_own_betas(object$countries),
    scale = plot_country_scales(object$scales, "mean_distance", unit),
    area = plot_distance_curves(object$scales, object$countries, unit),
    population = plot_country_scales(object$scales, "beta", unit),
    zonation = plot_country_zonations(object$scales, unit)
  )
  if (type == "zonation" || length(unique(object$countries$group)) == 1L) {
    return(plot)
  }
  plot + ggplot2::facet_wrap("group", scales = "free_y")
}

# A row of panels for each of a few countries; more share one row.
plot_country_zonations <- function(scales, unit) {
  rows <- plot_zonation_effects(scales, unit)
  if (length(unique(scales$country)) <= 3L) {
    return(rows + ggplot2::facet_wrap(
      c("country", "panel"),
      scales = "free", ncol = 2L,
      labeller = function(x) list(paste0(x$country, ": ", x$panel))
    ))
  }
  bands <- rows$data
  bands$group <- bands$panel
  bands$line <- bands$mean
  plot_country_lines(bands, logs = FALSE, free = TRUE) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$min, ymax = .data$max, fill = .data$colour),
      colour = NA, alpha = 0.15
    ) +
    ggplot2::facet_wrap("group", scales = "free") +
    ggplot2::coord_cartesian(clip = "off") +
    number_axes("y", name = NULL) +
    do.call(ggplot2::labs, rows$labels[c("title", "x", "caption")])
}

# Countries in the order of `by`, with the largest at the top.
rank_rows <- function(table, by) {
  table$country <- factor(
    table$country, unique(table$country[order(by, na.last = FALSE)])
  )
  table
}

plot_league <- function(league, indicator, unit) {
  league <- league[league$indicator == indicator & !is.na(league$estimate), ]
  check_drawable(league$estimate, caller_env())
  beta <- indicator == "beta"
  widest <- league[order(-league$at), ]
  league <- rank_rows(
    league, widest$estimate[match(league$country, widest$country)]
  )
  sizes <- sort(unique(league$at))
  league$at <- factor(league$at, sizes, axis_numbers(sizes))
  ggplot2::ggplot(league, ggplot2::aes(
    .data$estimate, .data$country,
    xmin = .data$lower, xmax = .data$upper, colour = .data$at,
    group = .data$at, shape = .data$extrapolated
  )) +
    ggplot2::geom_pointrange(
      position = ggplot2::position_dodge(0.6), size = 0.35, orientation = "y"
    ) +
    ggplot2::scale_shape_manual(
      values = c("FALSE" = 16L, "TRUE" = 1L), guide = "none"
    ) +
    scale_groups(
      "colour",
      name = if (beta) "Mean population" else "Mean area (sq km)"
    ) +
    ggplot2::labs(
      title = paste(
        if (beta) "Friction of distance" else "Migration distance",
        "between regions of one size"
      ),
      x = indicator_labels(indicator, unit), y = NULL,
      caption = paste(
        "Lines span the central zonations.",
        if (any(league$extrapolated)) "Open points are extrapolated."
      )
    ) +
    theme_migrata()
}

plot_own_distances <- function(countries, unit) {
  countries <- rank_rows(countries, countries$mean_distance)
  ggplot2::ggplot(countries, ggplot2::aes(y = .data$country)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$median_distance, xmax = .data$mean_distance),
      colour = "grey70"
    ) +
    ggplot2::geom_point(ggplot2::aes(.data$mean_distance, colour = "Mean")) +
    ggplot2::geom_point(
      ggplot2::aes(.data$median_distance, colour = "Median")
    ) +
    scale_groups("colour", name = NULL) +
    ggplot2::expand_limits(x = 0) +
    ggplot2::labs(
      title = "Migration distance between each country's own zones",
      x = paste0("Distance (", unit, ")"), y = NULL
    ) +
    theme_migrata()
}

plot_own_betas <- function(countries) {
  countries <- rank_rows(countries, countries$beta)
  ggplot2::ggplot(countries, ggplot2::aes(
    .data$beta, .data$country, fill = 100 * .data$connectivity
  )) +
    ggplot2::geom_col(width = 0.7, na.rm = TRUE) +
    ggplot2::scale_fill_viridis_c(
      "Connectivity (%)", limits = c(0, 100), guide = wide_colour_bar()
    ) +
    ggplot2::labs(
      title = "Friction of distance between each country's own zones",
      x = "Beta", y = NULL
    ) +
    theme_migrata()
}

plot_country_scales <- function(scales, indicator, unit) {
  scales <- scales[scales$indicator == indicator, ]
  beta <- indicator == "beta"
  scales$size <- if (beta) scales$mean_population else scales$scale
  scales$line <- scales$mean
  plot_country_lines(scales, logs = !beta) +
    (if (!beta) log_axes("y")) +
    ggplot2::labs(
      title = paste(
        if (beta) "Friction of distance" else "Migration distance", "by scale"
      ),
      x = paste(
        if (beta) "Mean population" else "Number", "of regions (log scale)"
      ),
      y = indicator_labels(indicator, paste0(unit, ", log scale"))
    )
}

#' A `line` against `size` for each `country`, named in the right margin
#'
#' @param logs Flag: will the vertical axis be logarithmic?
#' @param free Flag: will each `group` have its own horizontal axis?
#' @noRd
plot_country_lines <- function(scales, logs = TRUE, free = FALSE) {
  scales <- scales[!is.na(scales$line), ]
  scales$group <- scales$group %||% rep("", nrow(scales))
  ends <- scales[order(-scales$size), ]
  last <- !duplicated(ends[c("country", "group")])
  ends <- ends[last & nzchar(ends$country), ]
  ends <- ends[order(ends$group, ends$line), ]
  # Names tell the lines apart, so a few strong colours can take turns.
  turn <- function(country) factor(match(country, ends$country, 0L) %% 5L, 0:4)
  ends$colour <- turn(ends$country)
  scales$colour <- turn(scales$country)
  ends$label_x <- rep(1.25 * max(scales$size, 1), nrow(ends))
  ends$label_y <- ends$line
  for (group in unique(ends$group)) {
    rows <- ends$group == group
    if (free) ends$label_x[rows] <- 1.25 * max(ends$size[rows])
    ends$label_y[rows] <- spread_labels(
      ends$line[rows], scales$line[scales$group == group], logs
    )
  }
  names <- list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$label_x, yend = .data$label_y), ends,
      linetype = "dotted", linewidth = 0.3
    ),
    ggplot2::geom_text(
      ggplot2::aes(.data$label_x, .data$label_y, label = .data$country), ends,
      hjust = 0, size = 3
    )
  )
  # The margin is for names, and gets no ticks.
  breaks <- scales::breaks_log(4L)(scales$size)
  breaks <- breaks[breaks <= max(ends$label_x, scales$size, 0)]
  # Panels side by side have room for every other one.
  if (length(unique(ends$group)) > 1L && length(breaks) > 3L) {
    breaks <- breaks[c(TRUE, FALSE)]
  }
  if (free) breaks <- ggplot2::waiver()
  longest <- max(nchar(ends$country), 0) * length(unique(ends$group))
  room <- c(0.04, 0.04 + min(0.018 * longest, 1))
  ggplot2::ggplot(scales, ggplot2::aes(
    .data$size, .data$line, colour = .data$colour, group = .data$country
  )) +
    ggplot2::geom_line() +
    names +
    log_axes("x", breaks = breaks, expand = ggplot2::expansion(room)) +
    scale_groups(guide = "none") +
    theme_migrata()
}

# The nearest heights to the increasing `y` that leave room for each label.
spread_labels <- function(y, all, logs) {
  if (logs) {
    return(exp(spread_labels(log(y), log(all), FALSE)))
  }
  gaps <- seq_along(y) * diff(range(all)) / max(22, length(y))
  stats::isoreg(y - gaps)$yf + gaps
}
