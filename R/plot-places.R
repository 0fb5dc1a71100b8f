#' Plot the profiles of places
#'
#' Profiles put each place at its probabilities of leaving and of return, sized
#' by its residents. With groups, lines lead from the largest places to their
#' groups. Places that nobody leaves have no probability of return and are not
#' drawn.
#'
#' @param object A result of [place_profiles()].
#' @param largest Whole number: how many of the largest places to name.
#' @param ... Empty.
#' @param zones `NULL` or [migration_zones()] that give the places' names.
#' @return A ggplot.
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' autoplot(place_profiles(histories, by = "married"))
#' @export
autoplot.migrata_place_profiles <- function(object, largest = 10, ...,
                                            zones = NULL) {
  rlang::check_dots_empty()
  check_number(largest, 1, whole = TRUE)
  places <- profile_points(object$pooled)
  places$residents <- place_residents(object)
  places$place <- place_labels(places$place, zones)
  named <- utils::head(order(-places$residents), largest)
  grouped <- ncol(object$groups) > 0L
  drawn <- if (grouped) places[named, ] else places
  # Points shrink and fade as they crowd.
  room <- min(1, sqrt(100 / nrow(drawn)))

  ggplot2::ggplot(drawn, ggplot2::aes(.data$leave, .data$return)) +
    (if (grouped) group_spokes(object, named, places)) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$residents),
      colour = migrata_colours[[if (grouped) "grey" else "blue"]],
      alpha = 0.1 + 0.4 * room, na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$residents),
      data = places[named, ], shape = 1L, na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$place),
      data = places[named, ], size = 3, vjust = -1.3, check_overlap = TRUE,
      na.rm = TRUE
    ) +
    scale_residents(7 * max(room, 0.5)) +
    ggplot2::scale_x_continuous(
      labels = percent_labels, expand = ggplot2::expansion(0.1)
    ) +
    ggplot2::scale_y_continuous(
      labels = percent_labels, expand = ggplot2::expansion(0.1)
    ) +
    ggplot2::labs(
      title = "Leaving and returning, by place",
      x = "Residents who leave by the next wave", y = "Leavers seen to return"
    ) +
    theme_migrata() +
    ggplot2::theme(legend.box = "vertical")
}

place_labels <- function(ids, zones, call = caller_env()) {
  if (!is.null(zones)) {
    zones <- as_zones(zones, call = call)
    rows <- match_ids(ids, zones$id, arg = "object", call = call)
    ids <- zone_labels(zones)[rows]
  }
  short_labels(ids)
}

profile_points <- function(shares) {
  shares <- place_rows(shares, overall = FALSE)
  leave <- shares$term == "leave"
  data.frame(
    place = shares$place[leave], leave = shares$estimate[leave],
    return = shares$estimate[!leave]
  )
}

# Layers that join the `named` rows of `places` to their groups.
group_spokes <- function(profiles, named, places) {
  labels <- group_labels(profiles$groups)
  ends <- bind_groups(
    list(panel = factor(labels, unique(labels))),
    lapply(profiles$shares, function(shares) {
      data.frame(profile_points(shares)[named, ], from = places[named, ])
    })
  )
  ends <- ends[!is.na(ends$return), ]
  list(
    ggplot2::geom_segment(
      ggplot2::aes(
        xend = .data$from.leave, yend = .data$from.return, colour = .data$panel
      ),
      data = ends, alpha = 0.6
    ),
    ggplot2::geom_point(ggplot2::aes(colour = .data$panel), data = ends),
    scale_groups(
      "colour",
      name = NULL,
      guide = ggplot2::guide_legend(nrow = ceiling(length(labels) / 3))
    )
  )
}
