#' Plot the divides of places
#'
#' @param object A result of [place_divides()].
#' @param largest Whole number: how many of the largest places to show, or on a
#'   map to name.
#' @param ... Empty.
#' @param type String: which plot. The last two are the halves of Figure 8 of
#'   Prieto Curiel et al.
#' * `"intervals"`: each divide with its interval.
#' * `"bars"`: a bar as long as the divide and as thick as the place is large.
#' * `"map"`: a disc as large as the place, coloured by its divide.
#' @param zones `NULL` or [migration_zones()] that hold the places. They give
#'   names, and the coordinates that a map needs.
#' @return A ggplot.
#' @examples
#' divides <- place_divides(migration_histories(nlsy_regions), "wage")
#' autoplot(divides)
#' autoplot(divides, type = "bars")
#' @export
autoplot.migrata_place_divides <- function(object, largest = 25, ...,
                                           type = c("intervals", "bars", "map"),
                                           zones = NULL) {
  rlang::check_dots_empty()
  check_number(largest, 1, whole = TRUE)
  type <- check_choice(type)
  table <- object$divides
  titles <- paste0(
    table$attribute, ":\n", table$group, " against ", table$reference
  )
  table$panel <- factor(titles, unique(titles))
  measures <- c("estimate", "lower", "upper")
  table[measures] <- 100 * table[measures]
  overall <- ggplot2::geom_vline(
    ggplot2::aes(xintercept = .data$estimate),
    data = place_rows(table, overall = TRUE), linetype = "dashed", na.rm = TRUE
  )
  places <- divide_places(object, zones, located = type == "map")
  places$named <- seq_len(nrow(places)) <= largest
  if (type != "map") places <- places[places$named, ]
  places$top <- cumsum(places$residents)
  table <- merge(table, places, by = "place")
  table <- table[order(table$top), ]
  what <- "Distance in leaving and return (percentage points)"
  switch(type,
    intervals = plot_divide_intervals(table, what, object) + overall,
    bars = plot_divide_bars(table, what, places) + overall,
    map = plot_divide_map(table)
  ) +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(title = "Divides between groups, by place") +
    theme_migrata() +
    ggplot2::theme(legend.box = "vertical")
}

# The places from the largest down, with any names and centres of `zones`.
divide_places <- function(divides, zones, located, call = caller_env()) {
  places <- data.frame(place = divides$places, residents = divides$residents)
  places$name <- place_labels(places$place, zones, call)
  if (located) {
    if (is.null(zones)) {
      abort_migrata("argument", "A map needs {.arg zones}.", call = call)
    }
    zones <- as_zones(zones, call = call)
    centres <- zone_centres(zones[match(places$place, zones$id), ], call)
    places[c("x", "y", "degrees")] <- centres[c("x", "y", "degrees")]
  }
  places[order(-places$residents), ]
}

scale_residents <- function(max_size) {
  ggplot2::scale_size_area(
    name = "Residents", max_size = max_size,
    breaks = scales::breaks_extended(3L), labels = axis_numbers
  )
}

plot_divide_intervals <- function(table, what, divides) {
  table$name <- factor(table$name, rev(unique(table$name)))
  ggplot2::ggplot(table, ggplot2::aes(.data$estimate, .data$name)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = migrata_colours[["blue"]], na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$residents),
      colour = migrata_colours[["blue"]], na.rm = TRUE
    ) +
    ggplot2::expand_limits(x = 0) +
    scale_residents(4) +
    ggplot2::labs(x = what, y = NULL, caption = paste0(
      "Blue: ", percent_labels(divides$level), " intervals",
      if (isTRUE(divides$simultaneous)) " that hold together",
      ". Dashed: all places."
    ))
}

plot_divide_bars <- function(table, what, places) {
  keys <- c("Cannot be told from zero", "Above zero")
  table$clear <- factor(table$lower > 0, c(FALSE, TRUE), keys)
  places <- places[places$residents > sum(places$residents) / 30, ]
  ggplot2::ggplot(table[!is.na(table$estimate), ]) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = 0, xmax = .data$estimate, ymin = .data$top - .data$residents,
        ymax = .data$top, fill = .data$clear
      ),
      colour = "white", linewidth = 0.2
    ) +
    ggplot2::scale_y_reverse(
      breaks = places$top - places$residents / 2, labels = places$name,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_fill_manual(
      name = NULL, limits = keys,
      values = c("grey70", migrata_colours[["blue"]])
    ) +
    ggplot2::labs(
      x = what, y = NULL,
      caption = "A bar's thickness is the place's size. Dashed: all places."
    )
}

plot_divide_map <- function(table) {
  ggplot2::ggplot(table, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$residents, colour = .data$estimate),
      alpha = 0.85
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$name),
      data = table[table$named, ], size = 2.6, vjust = -1.4,
      hjust = "inward", check_overlap = TRUE
    ) +
    ggplot2::scale_colour_viridis_c(
      name = "Divide (points)", limits = c(0, NA), guide = wide_colour_bar()
    ) +
    scale_residents(8) +
    map_axes(table$degrees[1L])
}
