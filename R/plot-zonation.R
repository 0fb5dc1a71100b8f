#' Map a zonation
#'
#' Colours the zones' outlines by region, or their centres where the zones were
#' not made from polygons. Lines then join neighbours in the same region.
#' Colours repeat, but as far as possible not between adjoining regions.
#'
#' @param object A result of [random_zonation()] or [sweep_zonation()].
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' autoplot(random_zonation(korea_zones, 5, islands = "link"))
#' @export
autoplot.migrata_zonation <- function(object, ...) {
  rlang::check_dots_empty()
  zones <- intact_zonation(object)$zones
  links <- rbind(zone_neighbours(zones), object$links)
  links <- list2DF(lapply(links, match, zones$id))
  region <- as.integer(object$region)
  colour <- colour_regions(region[links$from], region[links$to], max(region))
  inside <- links[region[links$from] == region[links$to], ]
  map_zone_values(zones, factor(colour[region]), environment(), inside) +
    scale_groups(guide = "none") +
    ggplot2::labs(title = paste(
      format_count(nrow(zones)), "zones in",
      format_count(max(region)), "regions"
    )) +
    theme_migrata()
}

# Gives each region the least used colour that none of its neighbours has.
colour_regions <- function(from, to, regions) {
  around <- split(c(to, from), factor(c(from, to), seq_len(regions)))
  colour <- integer(regions)
  used <- integer(length(migrata_colours) - 1L)
  for (region in order(-lengths(lapply(around, unique)))) {
    clashes <- tabulate(colour[around[[region]]], length(used))
    colour[region] <- order(clashes, used)[1L]
    used[colour[region]] <- used[colour[region]] + 1L
  }
  colour
}

#' A map of one value for each zone, in both colour and fill
#'
#' @param links `NULL`, or the positions `from` and `to` of centres to join.
#' @noRd
map_zone_values <- function(zones, value, call, links = NULL) {
  centres <- zone_centres(zones, call)
  points <- data.frame(x = centres$x, y = centres$y, value)
  shapes <- attr(zones, "outlines")
  marks <- if (!is.null(shapes)) {
    shapes$value <- value[match(shapes$id, zones$id)]
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$id, subgroup = .data$ring, fill = .data$value),
      shapes,
      colour = "white", linewidth = 0.1
    )
  } else {
    joins <- points[links$from, ]
    joins$x_end <- points$x[links$to]
    joins$y_end <- points$y[links$to]
    list(
      ggplot2::geom_segment(
        ggplot2::aes(xend = .data$x_end, yend = .data$y_end), joins,
        linewidth = 0.3
      ),
      ggplot2::geom_point(data = points, size = min(4, 30 / sqrt(nrow(zones))))
    )
  }
  ggplot2::ggplot(
    mapping = ggplot2::aes(.data$x, .data$y, colour = .data$value)
  ) + marks + map_axes(centres$degrees)
}

#' Plot a sweep
#'
#' Lines are means over zonations, and bands run from the least to the greatest.
#'
#' * `"zonation"`: mean distance against the regions' mean area, and beta
#'   against their mean population, as in Figure 8 of Stillwell et al. (2016).
#'   Without areas and populations, both are against the number of regions.
#' * `"area"`: each scale's mean distance, with the power curve.
#' * `"indicators"`: every indicator against the number of regions.
#'
#' @param object A result of [sweep_scales()].
#' @param type String: which plot.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' sweep <- sweep_scales(korea_flows, c(6, 9, 12, 15), 20, islands = "link")
#' autoplot(sweep)
#' @export
autoplot.migrata_sweep <- function(object,
                                   type = c("zonation", "area", "indicators"),
                                   ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  scales <- tidy(object, "scales")
  unit <- distance_unit(object$zones)
  check_drawable(scales$mean[scales$indicator == "mean_distance"])
  if (type == "area") {
    as_zones(object$zones, "area_km2")
    return(plot_distance_curves(scales, glance(object), unit))
  }
  if (type == "zonation") {
    return(
      plot_zonation_effects(scales, unit) +
        ggplot2::facet_wrap("panel", scales = "free")
    )
  }
  scales$size <- scales$scale
  scales$panel <- indicator_labels(scales$indicator, unit)
  plot_scale_bands(scales) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::labs(
      title = "Indicators by scale", x = "Number of regions (log scale)"
    )
}

check_drawable <- function(values, call = caller_env()) {
  if (all(is.na(values))) {
    abort_migrata("empty", c(
      "There is nothing to draw.",
      i = "The figures are all missing; see {.fn tidy}."
    ), call = call)
  }
}

indicator_labels <- function(indicator, unit) {
  labels <- c(
    mean_distance = paste0("Mean distance (", unit, ")"), beta = "Beta",
    median_distance = paste0("Median distance (", unit, ")"),
    migrants = "Migrants", crude_intensity = "Crude intensity (%)",
    connectivity = "Connectivity", inequality = "Inequality",
    effectiveness = "Effectiveness (%)",
    aggregate_net_rate = "Aggregate net rate (%)",
    density_slope = "Net rate on log density"
  )
  factor(unname(labels[indicator]), labels)
}

plot_scale_bands <- function(scales) {
  blue <- migrata_colours[["blue"]]
  scales <- scales[scales$zonations > 0, ]
  marks <- if (length(unique(scales$scale)) > 1L) {
    list(
      ggplot2::geom_ribbon(fill = blue, alpha = 0.2),
      ggplot2::geom_line(colour = blue)
    )
  } else {
    ggplot2::geom_pointrange(colour = blue)
  }
  ggplot2::ggplot(scales, ggplot2::aes(
    .data$size, .data$mean, ymin = .data$min, ymax = .data$max
  )) +
    marks +
    log_axes("x") +
    number_axes("y", name = NULL) +
    theme_migrata()
}

plot_zonation_effects <- function(scales, unit) {
  scales <- scales[scales$indicator %in% c("mean_distance", "beta"), ]
  beta <- scales$indicator == "beta"
  scales$size <- ifelse(beta, scales$mean_population, scales$mean_area_km2)
  by <- ifelse(beta, "by mean population", "by mean area (sq km)")
  if (!isTRUE(all(scales$size > 0))) {
    scales$size <- scales$scale
    by <- "by number of regions"
  }
  panel <- paste0(indicator_labels(scales$indicator, unit), "\n", by)
  scales$panel <- factor(panel, unique(panel))
  plot_scale_bands(scales) +
    ggplot2::labs(
      title = "Scale and zonation effects", x = "Size of regions (log scale)",
      caption = "Mean, least and greatest over zonations."
    )
}

#' @param curves Data frame of `distance_a` and `distance_b`: one row, or one
#'   for each `country` of `scales`.
#' @noRd
plot_distance_curves <- function(scales, curves, unit) {
  scales <- scales[scales$indicator == "mean_distance", ]
  scales$country <- scales$country %||% ""
  at <- match(scales$country, curves$country %||% "")
  scales$size <- scales$mean_area_km2
  scales$line <- curves$distance_a[at] * scales$size^curves$distance_b[at]
  plot_country_lines(scales) +
    ggplot2::geom_point(ggplot2::aes(y = .data$mean), size = 1, na.rm = TRUE) +
    log_axes("y") +
    ggplot2::labs(
      title = "Migration distance and the size of regions",
      x = "Mean area of regions (sq km, log scale)",
      y = indicator_labels("mean_distance", paste0(unit, ", log scale"))
    )
}
