# A chord diagram of a picture_view(). Each place has an arc as long as its
# departures and arrivals, and sends ribbons in its own colour.

plot_chord <- function(view, top) {
  if (top > 40L) {
    abort_argument(top, "at most 40 for a chord diagram", "top", view$call)
  }
  places <- busiest_places(view, Inf)
  # One place alone is not worth calling "Others".
  pooled <- length(places) > top + 1L
  if (pooled) places <- places[seq_len(top)]
  names <- short_labels(c(view$names[places], if (pooled) "Others"), 24L)
  colours <- c(chord_colours(length(places)), if (pooled) "grey72")
  sector <- match(seq_along(view$names), places, nomatch = length(names))
  tables <- lapply(view$pairs, function(pairs) {
    ends <- list(from = sector[pairs$origin], to = sector[pairs$destination])
    table <- sum_rows(ends, pairs["flow"])
    table[table$from != table$to, ]
  })
  parts <- Map(chord_shapes, tables, view$panels, list(names))
  stacked <- function(name) do.call(rbind, lapply(parts, `[[`, name))
  shapes <- as_xy(stacked("shapes"))
  text <- stacked("text")
  lines <- strwrap(text$label, 13L, simplify = FALSE)
  text$label <- vapply(lines, paste, "", collapse = "\n")
  text$angle <- Arg(text$point)
  widest <- format_count(max(0, tables[[1L]]$flow))
  ggplot2::ggplot(shapes, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_polygon(ggplot2::aes(
      group = .data$shape, fill = .data$place, alpha = .data$alpha
    ), colour = "white", linewidth = 0.08) +
    name_layer(text) +
    ggplot2::scale_fill_manual(
      values = stats::setNames(colours, names), guide = "none"
    ) +
    ggplot2::scale_alpha_identity() +
    ggplot2::coord_fixed(xlim = c(-1.6, 1.6), ylim = c(-1.25, 1.25)) +
    theme_picture() +
    ggplot2::labs(caption = picture_caption(
      "Ribbons have their origin's colour and point to their destination.",
      if (length(tables) == 1L) {
        paste("The widest is", widest, "migrants.")
      } else {
        "Each circle shows shares of its own total."
      },
      if (pooled) "Moves among the others are left out.", unobserved_note(view)
    ))
}

chord_colours <- function(n) {
  distinct <- c(unname(migrata_colours[1:6]), "#332288", "#999933", "#882255")
  if (n > length(distinct)) distinct <- grDevices::hcl.colors(n, "Dark 3")
  distinct[seq_len(n)]
}

#' One circle's `shapes` and `text`
#'
#' @param table Data frame of `from` and `to`, positions in `names`, and `flow`.
#' @noRd
chord_shapes <- function(table, panel, names) {
  if (nrow(table) == 0L) {
    return(list())
  }
  n <- nrow(table)
  # Clockwise from the top: each place's departures, then its arrivals, in the
  # order that keeps its own ribbons from crossing.
  own <- c(table$from, table$to)
  other <- c(table$to, table$from)
  slots <- order(own, rep(1:2, each = n), (own - other) %% length(names))
  used <- sort(unique(own))
  gap <- min(0.05, 1 / length(used))
  width <- rep(table$flow, 2L) / sum(table$flow) * (pi - gap * length(used) / 2)
  end <- numeric(2L * n)
  end[slots] <- cumsum(width[slots])
  end <- end + gap * (match(own, used) - 0.5)
  start <- end - width
  at <- function(angle, radius) radius * exp(1i * (pi / 2 - angle))
  arc <- function(a, b, radius) at(seq(a, b, length.out = 30L), radius)
  # A quadratic Bezier curve whose control point is the circle's centre.
  curve <- function(a, b, t = seq(0, 1, length.out = 30L)) {
    (1 - t)^2 * a + t^2 * b
  }
  ribbons <- lapply(order(table$flow), function(k) {
    head <- at(c(start[n + k], end[n + k]), 0.88)
    data.frame(place = table$from[k], alpha = 0.75, point = c(
      arc(start[k], end[k], 0.97), curve(at(end[k], 0.97), head[1L]),
      at(start[n + k] + width[k] / 2, 0.965),
      curve(head[2L], at(start[k], 0.97))
    ))
  })
  first <- tapply(start, own, min)
  last <- tapply(end, own, max)
  arcs <- Map(function(place, a, b) {
    data.frame(place, alpha = 1, point = c(arc(a, b, 0.985), arc(b, a, 1.05)))
  }, used, first, last)
  shapes <- c(ribbons, arcs)
  shape <- rep(seq_along(shapes), vapply(shapes, nrow, integer(1)))
  shapes <- cbind(do.call(rbind, unname(shapes)), shape, panel)
  shapes$place <- names[shapes$place]
  list(shapes = shapes, text = data.frame(
    label = names[used], point = at(c(first + last) / 2, 1.06), panel
  ))
}
