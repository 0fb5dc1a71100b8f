#' Map and chart flows
#'
#' Draws any flows: observed ones, a set of them with a panel for each group, or
#' those that `predict()` gives for a model.
#'
#' | `type` | Shows | `top` counts |
#' |---|---|---|
#' | `"map"` | Arrows that bend to their right and grow with size | flows (40) |
#' | `"net"` | Who gains and who loses, per 1,000 residents if known | |
#' | `"chord"` | Places around a circle, joined by their flows | places (8) |
#' | `"heat"` | The table of flows, shaded | places (15) |
#'
#' Maps need the zones' centres, and show their boundaries if
#' [migration_zones()] was given polygons. Degrees are drawn in an equal-area
#' projection centred on the zones. Moves within a zone are never shown. Net
#' migration counts only pairs whose flows are known in both directions.
#'
#' @param object,x A [migration_flows()] object, or a set of at most 16.
#' @param type String, or `NULL` for a map if the zones have centres and a chord
#'   diagram if not.
#' @param focus Character vector or `NULL`: ids or names of places. Only flows
#'   into and out of them are shown.
#' @param radius Number or `NULL`: show instead all flows among the places whose
#'   centres are within this many kilometres of `focus`.
#' @param top Whole number or `NULL`: how many of the largest flows or busiest
#'   places to show.
#' @param labels Whole number: the most places to name on a map. A name that
#'   would cover another is left out.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise empty.
#' @return A ggplot. `plot()` draws it and returns it invisibly.
#' @examples
#' autoplot(us_state_flows)
#' autoplot(us_state_flows, focus = "Texas", top = 16)
#' autoplot(aggregate_flows(us_state_flows), type = "chord", top = 9)
#' @export
autoplot.migration_flows <- function(object, type = NULL, focus = NULL,
                                     radius = NULL, top = NULL, labels = 12L,
                                     ...) {
  rlang::check_dots_empty()
  members <- if (is_flow_set(object)) set_members(object) else list(object)
  if (length(members) > 16L) {
    abort_migrata("size", c(
      "{length(members)} groups are too many panels to read.",
      i = "Choose at most 16 with {.fn subset}."
    ))
  }
  members <- lapply(members, as_flows)
  zones <- members[[1L]]$zones
  type <- type %||% if (has_centres(zones)) "map" else "chord"
  check_choice(type, c("map", "net", "chord", "heat"))
  check_number(top, if (type == "map") 1 else 2, 5000, TRUE, allow_null = TRUE)
  check_number(labels, 0, whole = TRUE)
  panels <- if (is_flow_set(object)) group_labels(object$groups) else "All"
  view <- picture_view(members, make.unique(panels), focus, radius)
  plot <- switch(type,
    map = plot_flow_map(view, top %||% 40L, labels),
    net = plot_net_map(view, labels),
    chord = plot_chord(view, top %||% 8L),
    heat = plot_heat(view, top %||% 15L)
  )
  if (is_flow_set(object)) plot + ggplot2::facet_wrap("panel") else plot
}

#' @rdname autoplot.migration_flows
#' @export
autoplot.migration_flow_set <- autoplot.migration_flows

#' @rdname autoplot.migration_flows
#' @export
plot.migration_flows <- function(x, ...) invisible(print(autoplot(x, ...)))

#' @rdname autoplot.migration_flows
#' @export
plot.migration_flow_set <- plot.migration_flows

#' What a picture shows
#'
#' @param members List of flows with the same ids.
#' @param panels Character vector: a name for each.
#' @return A list of those two; the `zones`, if any; the places' `names`; the
#'   positions of those in `focus`; the flags `shown` of those in view; and
#'   `pairs`, each member's `flow_pairs()` in view with its `panel`.
#' @noRd
picture_view <- function(members, panels, focus = NULL, radius = NULL,
                         call = caller_env()) {
  ids <- members[[1L]]$ids
  zones <- members[[1L]]$zones
  names <- place_names(zones, ids)
  check_number(radius, 0, open = TRUE, allow_null = TRUE, call = call)
  if (!is.null(focus)) {
    focus <- as_id(focus, "focus", call)
    named <- match(focus, names)
    focus <- ifelse(focus %in% ids | is.na(named), focus, ids[named])
    focus <- match_ids(focus, ids, "the places' ids or names", "focus", call)
  }
  shown <- rep(TRUE, length(ids))
  if (!is.null(radius)) {
    if (length(focus) == 0L) {
      abort_argument(focus, "a place when there is a radius", "focus", call)
    }
    at <- zone_centres(as_zones(zones, call = call), call)
    shown <- Reduce(`|`, lapply(focus, function(centre) {
      from <- rep(centre, length(ids))
      cpp_distances_between(at$x, at$y, at$degrees, from, seq_along(ids)) <=
        radius
    }))
    focus <- NULL
  }
  panels <- factor(panels, panels)
  pairs <- lapply(seq_along(members), function(k) {
    pairs <- flow_pairs(members[[k]])
    keep <- shown[pairs$origin] & shown[pairs$destination]
    if (length(focus) > 0L) {
      keep <- pairs$origin %in% focus | pairs$destination %in% focus
    }
    if (!all(keep)) pairs <- take_rows(pairs, keep)
    pairs$panel <- rep(panels[k], nrow(pairs))
    pairs
  })
  if (all(vapply(pairs, nrow, integer(1)) == 0L)) {
    abort_migrata("empty", "There is no flow to draw.", call = call)
  }
  list(
    members = members, panels = panels, zones = zones, names = names,
    focus = focus, shown = shown, pairs = pairs, call = call
  )
}

# Names where there are any, with the id after a name that repeats.
place_names <- function(zones, ids = zones$id) {
  if (is.null(zones)) {
    return(ids)
  }
  names <- zone_labels(zones)
  repeated <- names %in% names[duplicated(names)]
  replace(names, repeated, sprintf("%s (%s)", names, ids)[repeated])
}

# The `n` largest of some pairs, largest first.
largest_pairs <- function(pairs, n) {
  least <- if (nrow(pairs) > n) -sort(-pairs$flow, partial = n)[n] else 0
  rows <- which(pairs$flow >= least)
  take_rows(pairs, utils::head(rows[order(-pairs$flow[rows])], n))
}

# The positions of up to `n` places by their flows in view, busiest first.
busiest_places <- function(view, n, pairs = view$pairs) {
  size <- length(view$names)
  turnover <- Reduce(`+`, lapply(pairs, function(x) {
    sum_by(x$flow, x$origin, size) + sum_by(x$flow, x$destination, size)
  }))
  utils::head(order(-turnover), min(n, sum(turnover > 0)))
}

unobserved_note <- function(view) {
  count <- sum(vapply(view$members, count_unobserved, numeric(1)))
  if (count > 0) paste0("Unobserved: ", count_of(count, "pair"), ".")
}

picture_caption <- function(...) {
  text <- paste(c(...), collapse = " ")
  if (nzchar(text)) paste(strwrap(text, 56L), collapse = "\n")
}

flow_colours <- c("#E4F0F8", "#6FB1D9", "#0072B2", "#06203F")

# `beside` puts the legend on the right.
theme_picture <- function(beside = FALSE) {
  blank <- ggplot2::element_blank()
  theme_migrata() +
    ggplot2::theme(
      panel.grid.major = blank, axis.text = blank, axis.title = blank,
      panel.spacing.x = ggplot2::unit(6, "pt"),
      panel.spacing = ggplot2::unit(6, "pt"),
      legend.position = if (beside) "right" else "bottom",
      legend.title = ggplot2::element_text(size = 9),
      legend.text = ggplot2::element_text(size = 8),
      legend.box.spacing = ggplot2::unit(2, "pt"),
      plot.margin = ggplot2::margin(4, 4, 4, 4),
      plot.caption = ggplot2::element_text(hjust = 0, size = 8),
      plot.caption.position = "plot"
    )
}

# Narrow enough for one column of a journal.
picture_colour_bar <- function(beside) {
  sides <- if (beside) c(0.5, 7) else c(11, 0.5)
  ggplot2::guide_colourbar(
    title.position = "top", barwidth = ggplot2::unit(sides[1L], "lines"),
    barheight = ggplot2::unit(sides[2L], "lines")
  )
}

plot_heat <- function(view, top) {
  places <- busiest_places(view, min(top, 300L))
  parent <- view$zones[["parent"]][places]
  if (!is.null(parent)) places <- places[order(match(parent, parent))]
  cells <- expand.grid(origin = places, destination = places)
  cells <- cells[cells$origin != cells$destination, ]
  if (length(view$focus) > 0L) {
    cells <- cells[
      cells$origin %in% view$focus | cells$destination %in% view$focus,
    ]
  }
  names <- short_labels(view$names[places], 18L)
  table <- do.call(rbind, Map(function(flows, panel) {
    data.frame(
      panel,
      origin = factor(cells$origin, rev(places), rev(names)),
      destination = factor(cells$destination, places, names),
      flow = flows_between(flows, cells$origin, cells$destination)
    )
  }, view$members, view$panels))
  zeros <- any(table$flow == 0, na.rm = TRUE)
  ggplot2::ggplot(
    table[!table$flow %in% 0, ],
    ggplot2::aes(.data$destination, .data$origin, fill = .data$flow)
  ) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_gradientn(
      "Migrants",
      colours = flow_colours, trans = "log10", labels = axis_numbers,
      na.value = "grey70", guide = picture_colour_bar(TRUE)
    ) +
    ggplot2::scale_x_discrete(drop = FALSE) +
    ggplot2::scale_y_discrete(drop = FALSE) +
    ggplot2::coord_fixed() +
    ggplot2::labs(x = "To", y = "From", caption = picture_caption(
      if (length(places) < sum(view$shown)) {
        sprintf("The %d busiest places.", length(places))
      },
      if (zeros) "White: no migrants.",
      if (anyNA(table$flow)) "Grey: unobserved."
    )) +
    theme_picture(beside = TRUE) +
    ggplot2::theme(
      axis.title = ggplot2::element_text(size = 9),
      axis.text = ggplot2::element_text(size = min(8, 160 / length(places))),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
