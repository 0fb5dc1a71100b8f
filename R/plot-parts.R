# Parts that plots share, so that one thing looks the same in all of them.

# Whole digits below a million, then "2.5M" and "3bn".
axis_numbers <- function(x) {
  unit <- findInterval(abs(x), c(1e6, 1e9, 1e12)) + 1L
  labels <- paste0(
    format_number(x / c(1, 1e6, 1e9, 1)[unit], 7L), c("", "M", "bn", "")[unit]
  )
  extreme <- which(unit == 4L | (x != 0 & abs(x) < 1e-5))
  labels[extreme] <- sprintf("%g", x[extreme])
  replace(labels, is.na(x), NA)
}

# Names short enough for an axis or a panel, and all different.
short_labels <- function(names, width = 20L) {
  long <- which(nchar(names) > width)
  names[long] <- paste0(substr(names[long], 1L, width - 3L), "...")
  make.unique(names)
}

#' Axes labelled by `axis_numbers()`, without labels that would overlap
#'
#' @param axes Character vector: `"x"`, `"y"` or both.
#' @param ... Passed to the scales.
#' @noRd
number_axes <- function(axes = c("x", "y"), ...) {
  scales <- list(
    x = ggplot2::scale_x_continuous, y = ggplot2::scale_y_continuous
  )
  labelled_axes(scales[axes], ...)
}

log_axes <- function(axes = c("x", "y"), ...) {
  scales <- list(x = ggplot2::scale_x_log10, y = ggplot2::scale_y_log10)
  labelled_axes(scales[axes], ...)
}

labelled_axes <- function(scales, ..., labels = axis_numbers) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  lapply(unname(scales), function(scale) {
    scale(..., labels = labels, guide = guide)
  })
}

# A dashed line at `x` or at `y`, or else where the two are equal.
reference_line <- function(x = NULL, y = NULL) {
  if (!is.null(x)) {
    ggplot2::geom_vline(xintercept = x, linetype = "dashed")
  } else if (!is.null(y)) {
    ggplot2::geom_hline(yintercept = y, linetype = "dashed")
  } else {
    ggplot2::geom_abline(linetype = "dashed")
  }
}

# A square panel with one range on both axes, which holds all the values given.
equal_axes <- function(...) {
  values <- c(...)
  values <- values[is.finite(values)]
  limits <- if (length(values) > 0L) range(values)
  ggplot2::coord_fixed(xlim = limits, ylim = limits)
}

# Colours for layers keyed "Observed" and `model`.
scale_observed <- function(model = "Fitted") {
  keys <- c("Observed", model)
  ggplot2::scale_colour_manual(
    name = NULL, breaks = keys,
    values = stats::setNames(migrata_colours[c("vermilion", "blue")], keys)
  )
}

wide_colour_bar <- function() {
  ggplot2::guide_colourbar(barwidth = ggplot2::unit(12, "lines"))
}

# A map's coordinates and axis titles. Projected maps are in kilometres.
map_axes <- function(degrees) {
  if (degrees) {
    return(list(
      ggplot2::coord_quickmap(), number_axes(),
      ggplot2::labs(x = "Longitude (degrees)", y = "Latitude (degrees)")
    ))
  }
  list(
    ggplot2::coord_fixed(),
    number_axes(labels = function(metres) axis_numbers(metres / 1000)),
    ggplot2::labs(x = "Easting (km)", y = "Northing (km)")
  )
}

# Each row's group, as a factor in the groups' order.
group_panel <- function(table, groups) {
  factor(group_labels(table[names(groups)]), unique(group_labels(groups)))
}

# Colours for `by` groups, without a legend if there are none.
scale_by_groups <- function(groups, aesthetics = "colour") {
  scale_groups(
    aesthetics,
    name = paste(names(groups), collapse = ", "),
    guide = if (ncol(groups) > 0L) "legend" else "none"
  )
}

# The rows of `observed` and `fitted` that a log scale can show.
positive_rows <- function(table) {
  table[which(table$observed > 0 & table$fitted > 0), ]
}

zero_note <- function(table, what) {
  zeros <- sum(table$observed == 0 | table$fitted == 0, na.rm = TRUE)
  if (zeros > 0L) paste(what, "of zero not shown:", format_count(zeros))
}

#' Fitted against observed migrants, as points or, if many, as shaded bins
#'
#' @param table Data frame with `observed` and `fitted`.
#' @param what String: what the rows are, in the plural.
#' @param panels Whole number: how many panels the caller will spread them over.
#' @noRd
plot_fitted_observed <- function(table, what = "Flows", panels = 1L) {
  shown <- positive_rows(table)
  each <- nrow(shown) / panels
  marks <- if (each > 3000) {
    list(
      ggplot2::geom_bin_2d(bins = 50L),
      ggplot2::scale_fill_viridis_c(
        name = what, trans = "log10", labels = axis_numbers,
        guide = wide_colour_bar()
      )
    )
  } else {
    ggplot2::geom_point(
      colour = migrata_colours[["blue"]], size = 1.2,
      alpha = min(0.8, 10 / sqrt(each))
    )
  }
  ggplot2::ggplot(shown, ggplot2::aes(.data$observed, .data$fitted)) +
    marks +
    reference_line() +
    log_axes() +
    equal_axes(shown$observed, shown$fitted) +
    ggplot2::labs(
      title = paste("Fitted against observed", tolower(what)),
      x = "Observed migrants (log scale)", y = "Fitted migrants (log scale)",
      caption = zero_note(table, what)
    ) +
    theme_migrata()
}
