# Maps of a picture_view(): its largest flows, and its net migration.

plot_flow_map <- function(view, top, labels) {
  plane <- map_plane(view$zones, view$shown, view$call)
  largest <- lapply(view$pairs, largest_pairs, top)
  flows <- do.call(rbind, largest)
  flows <- flows[order(flows$flow), ]
  arrows <- flow_arrows(
    plane$centres[flows$origin], plane$centres[flows$destination],
    0.045 / max(nrow(largest[[1L]]), 10)^0.33 *
      pmin(flows$flow / stats::quantile(flows$flow, 0.9), 2)
  )
  flows$side <- ifelse(flows$origin %in% view$focus, "Leaving", "Arriving")
  within <- flows$origin %in% view$focus & flows$destination %in% view$focus
  flows$side[within] <- "Within"
  arrows <- cbind(arrows, take_rows(flows, arrows$arrow))
  places <- busiest_places(view, Inf, largest)
  total <- sum(vapply(view$pairs, function(x) sum(x$flow), numeric(1)))
  focused <- length(view$focus) > 0L
  ggplot2::ggplot(as_xy(arrows), ggplot2::aes(.data$x, .data$y)) +
    map_ground(plane, view$focus) +
    ggplot2::geom_polygon(
      ggplot2::aes(
        group = .data$arrow, fill = .data[[if (focused) "side" else "flow"]]
      ),
      colour = "white", linewidth = 0.06
    ) +
    ggplot2::geom_point(
      data = as_xy(data.frame(point = plane$centres[places])), size = 0.5
    ) +
    map_labels(plane, view$names, places, labels, TRUE, away(plane, flows)) +
    flow_map_fill(focused, is_tall(plane)) +
    map_frame(plane) +
    ggplot2::labs(caption = picture_caption(
      sprintf(
        "The largest flows: %s of %s migrants.",
        format_percent(sum(flows$flow) / total, 0L), format_count(total)
      ),
      if (focused) sprintf("The top one: %s.", format_count(max(flows$flow))),
      unobserved_note(view)
    ))
}

# For each zone, the direction opposite its arrows: the side for its name.
away <- function(plane, flows) {
  line <- plane$centres[flows$destination] - plane$centres[flows$origin]
  pull <- flows$flow * exp(1i * Arg(line))
  ends <- c(flows$destination, flows$origin)
  n <- length(plane$centres)
  side <- function(part) sum_by(part(c(pull, -pull)), ends, n)
  atan2(side(Im), side(Re))
}

flow_map_fill <- function(focused, beside) {
  if (focused) {
    colours <- migrata_colours[c("blue", "vermilion", "grey")]
    names(colours) <- c("Arriving", "Leaving", "Within")
    return(ggplot2::scale_fill_manual(NULL, values = colours))
  }
  ggplot2::scale_fill_gradientn(
    "Migrants",
    colours = flow_colours[-1L], trans = "log10", labels = axis_numbers,
    breaks = scales::breaks_log(4L), guide = picture_colour_bar(beside)
  )
}

map_ground <- function(plane, focus) {
  many <- length(plane$centres) > 200L
  if (is.null(plane$outlines)) {
    return(ggplot2::geom_point(
      data = as_xy(data.frame(point = plane$centres)), colour = "grey78",
      size = if (many) 0.2 else 1.5
    ))
  }
  outlines <- as_xy(plane$outlines)
  parts <- split(outlines, outlines$zone %in% focus)
  unname(Map(function(part, fill) {
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$zone, subgroup = .data$ring), part,
      fill = fill, colour = "white", linewidth = if (many) 0.08 else 0.3
    )
  }, parts, c(`FALSE` = "#E8E6E1", `TRUE` = "#F3DFA8")[names(parts)]))
}

#' The outlines of curved arrows
#'
#' Each follows a parabola to the right of the straight line, so that a flow and
#' its reverse never cover one another.
#'
#' @param from,to Complex vectors: the ends.
#' @param width Numeric vector. It is capped at a third of an arrow's length.
#' @return A data frame of `arrow` and `point`.
#' @noRd
flow_arrows <- function(from, to, width) {
  span <- pmax(Mod(to - from), 1e-9)
  width <- pmin(pmax(width, 0.003), span / 3)
  gap <- pmin(0.012 / span, 0.1)
  neck <- 1 - gap - pmin((1.3 * width + 0.009) / span, 0.45)
  bend <- -0.5i * (to - from)
  edge <- function(t, offset) {
    heading <- to - from + (1 - 2 * t) * bend
    right <- -1i * heading / pmax(Mod(heading), 1e-12)
    from + t * (to - from) + t * (1 - t) * bend + (offset + width / 2) * right
  }
  steps <- seq(0, 1, length.out = 16L)
  along <- gap + outer(neck - gap, steps)
  # The tail narrows to a point, so that direction shows along the whole arrow.
  half <- outer(width / 2, pmin(0.15 + 2.5 * steps, 1))
  barb <- 0.95 * width + 0.002
  points <- cbind(
    edge(along, half), edge(neck, barb), edge(1 - gap, 0), edge(neck, -barb),
    edge(along, -half)[, rev(seq_along(steps)), drop = FALSE]
  )
  data.frame(arrow = c(t(row(points))), point = c(t(points)))
}

#' Each zone's `arrivals`, `departures` and `net`, and its `rate` per 1,000
#' residents if they are known
#'
#' @param pairs Some of the flows' `flow_pairs()`. Those whose reverse is
#'   unobserved are left out.
#' @noRd
net_migration <- function(flows, pairs = flow_pairs(flows)) {
  if (has_unobserved(flows)) {
    back <- flows_between(flows, pairs$destination, pairs$origin)
    pairs <- take_rows(pairs, !is.na(back))
  }
  n <- length(flows$ids)
  table <- data.frame(
    arrivals = sum_by(pairs$flow, pairs$destination, n),
    departures = sum_by(pairs$flow, pairs$origin, n)
  )
  table$net <- table$arrivals - table$departures
  # A zone with no pair observed both ways has no balance, rather than one of 0.
  if (has_unobserved(flows)) table$net[rowSums(table[1:2]) == 0] <- NA
  if (!is.null(flows$zones[["population"]])) {
    table$rate <- 1000 * ratio_or_na(table$net, flows$zones$population)
  }
  table
}

plot_net_map <- function(view, labels) {
  plane <- map_plane(view$zones, view$shown, view$call)
  table <- do.call(rbind, Map(function(flows, pairs, panel) {
    net <- net_migration(flows, pairs)
    value <- replace(net[["rate"]] %||% net$net, !view$shown, NA)
    data.frame(panel, zone = seq_along(value), value, net = net$net)
  }, view$members, view$pairs, view$panels))
  limit <- net_limit(table$value)
  places <- unique(table$zone[order(-abs(table$net), na.last = NA)])
  title <- "Net migration"
  if (!is.null(view$zones[["population"]])) {
    title <- paste(title, "per 1,000 residents")
  }
  if (is_tall(plane)) title <- paste(strwrap(title, 14L), collapse = "\n")
  ggplot2::ggplot(NULL, ggplot2::aes(.data$x, .data$y, fill = .data$value)) +
    net_map_layer(plane, table) +
    map_labels(
      plane, view$names, places[view$shown[places]], labels,
      is.null(plane$outlines)
    ) +
    ggplot2::scale_fill_gradientn(
      title,
      colours = net_colours, limits = c(-limit, limit), oob = scales::squish,
      labels = axis_numbers, na.value = "grey75",
      guide = picture_colour_bar(is_tall(plane))
    ) +
    map_frame(plane) +
    ggplot2::labs(caption = picture_caption(
      "Blue places gain and red ones lose.",
      if (length(view$focus) > 0L) {
        paste0("Only moves to and from ", toString(view$names[view$focus]), ".")
      },
      if (!all(view$shown)) "Only moves among the coloured places.",
      if (any(abs(table$value) > limit, na.rm = TRUE)) {
        "The most extreme share the end colours."
      },
      unobserved_note(view)
    ))
}

# The end of the colour scale, which a few small places would otherwise take up.
net_limit <- function(values) {
  sizes <- abs(values[!is.na(values)])
  share <- if (length(sizes) > 100L) 0.97 else 1
  max(stats::quantile(sizes, share), 1e-9, na.rm = TRUE)
}

net_colours <- c("#A63603", "#F0A070", "#F7F5F0", "#7DB9DE", "#084B83")

net_map_layer <- function(plane, table) {
  many <- length(plane$centres) > 200L
  if (is.null(plane$outlines)) {
    table$point <- plane$centres[table$zone]
    table$size <- pmax(abs(table$net), 0, na.rm = TRUE)
    return(list(
      ggplot2::geom_point(
        ggplot2::aes(size = .data$size), as_xy(table[order(-table$size), ]),
        shape = 21L, colour = "grey45", stroke = if (many) 0.08 else 0.3
      ),
      ggplot2::scale_size(range = c(if (many) 0.7 else 2, 8), guide = "none")
    ))
  }
  shapes <- lapply(split(table, table$panel), function(panel) {
    cbind(as_xy(plane$outlines), take_rows(panel[-2L], plane$outlines$zone))
  })
  ggplot2::geom_polygon(
    ggplot2::aes(group = .data$zone, subgroup = .data$ring),
    do.call(rbind, unname(shapes)),
    colour = "grey60", linewidth = if (many) 0.03 else 0.15
  )
}
