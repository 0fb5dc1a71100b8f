# A grid of every pair of parameters: histograms on the diagonal, the draws
# below it and their correlations above.
bt_plot_pairs <- function(x, density = "smooth", thin = "auto",
                          method = "pearson", scale_text = TRUE, ...,
                          main = NULL, call = caller_env()) {
  if (isFALSE(density)) density <- "points"
  check_choice(
    density, c("smooth", "ellipse", "corellipseCor", "points"),
    call = call
  )
  method <- check_choice(
    method, c("pearson", "spearman", "kendall"),
    call = call
  )
  check_flag(scale_text, "scaleCorText", call)
  draws <- do.call(rbind, bt_selected(x, thin = thin, ...))
  if (ncol(draws) < 2L) {
    abort_migrata(
      "argument", "Correlations need at least two parameters.",
      call = call
    )
  }
  terms <- bt_as_terms(colnames(draws), 1L)
  breaks <- apply(draws, 2L, function(values) {
    ends <- range(values) + c(-0.5, 0.5) * all(values == values[1L])
    seq(ends[1L], ends[2L], length.out = 31L)
  })
  below <- which(lower.tri(diag(ncol(draws))), arr.ind = TRUE)
  panels <- function(rows, columns, make) {
    do.call(rbind, Map(function(i, j) {
      data.frame(row = terms[i], column = terms[j], make(i, j))
    }, rows, columns))
  }
  correlation <- bt_correlations(draws, method)
  texts <- panels(below[, 2L], below[, 1L], function(i, j) {
    list(x = breaks[16L, j], y = breaks[16L, i], r = correlation[i, j])
  })
  strength <- pmax(abs(texts$r), 0, na.rm = TRUE)
  texts$size <- if (scale_text) 3 + 3 * strength else 4
  bars <- panels(seq_along(terms), seq_along(terms), function(i, j) {
    ends <- breaks[, j]
    counts <- tabulate(findInterval(draws[, j], ends, all.inside = TRUE), 30L)
    top <- ends[1L] + (ends[31L] - ends[1L]) * counts / max(counts)
    list(xmin = ends[-31L], xmax = ends[-1L], ymin = ends[1L], ymax = top)
  })
  lower <- function(make) panels(below[, 1L], below[, 2L], make)

  ggplot2::ggplot() +
    bt_pair_layer(density, lower, draws, breaks, correlation) +
    ggplot2::geom_rect(bt_box_aes(), bars, fill = migrata_colours[["blue"]]) +
    ggplot2::geom_text(
      ggplot2::aes(
        .data$x, .data$y,
        label = sprintf("%.2f", .data$r), size = .data$size
      ),
      texts
    ) +
    ggplot2::scale_size_identity() +
    ggplot2::facet_grid(row ~ column, scales = "free") +
    ggplot2::labs(
      x = "Parameter value", y = "Parameter value",
      title = main %||% paste0(
        "Pairs of parameters, with ", tools::toTitleCase(method),
        "'s correlation"
      )
    ) +
    theme_migrata()
}

bt_box_aes <- function(...) {
  ggplot2::aes(
    xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin, ymax = .data$ymax,
    ...
  )
}

#' @param lower Function that stacks `make(i, j)` over the lower panels.
#' @param breaks Matrix: the 31 edges of each parameter's bins.
#' @noRd
bt_pair_layer <- function(density, lower, draws, breaks, correlation) {
  blue <- migrata_colours[["blue"]]
  place <- ggplot2::aes(.data$x, .data$y)
  shaded <- function(make, name, limits) {
    list(
      ggplot2::geom_rect(bt_box_aes(fill = .data$shade), lower(make)),
      ggplot2::scale_fill_viridis_c(
        name,
        limits = limits, breaks = c(limits, mean(limits)), direction = -1
      )
    )
  }
  switch(density,
    points = ggplot2::geom_point(
      place, lower(function(i, j) list(x = draws[, j], y = draws[, i])),
      size = 0.3, alpha = 0.3, colour = blue
    ),
    ellipse = ggplot2::geom_path(place, lower(function(i, j) {
      turn <- seq(0, 2 * pi, length.out = 101L)
      along <- function(k, angle) {
        reach <- sqrt(stats::qchisq(0.95, 2) * stats::var(draws[, k]))
        mean(draws[, k]) + reach * cos(angle)
      }
      lag <- acos(bt_correlations(draws[, c(i, j)])[2L])
      list(x = along(j, turn), y = along(i, turn + lag))
    }), colour = blue, na.rm = TRUE),
    corellipseCor = shaded(function(i, j) {
      list(
        xmin = breaks[1L, j], xmax = breaks[31L, j], ymin = breaks[1L, i],
        ymax = breaks[31L, i], shade = correlation[i, j]
      )
    }, "Correlation", c(-1, 1)),
    smooth = shaded(function(i, j) {
      bin <- function(k) {
        findInterval(draws[, k], breaks[, k], all.inside = TRUE)
      }
      counts <- matrix(tabulate(bin(j) + 30L * (bin(i) - 1L), 900L), 30L)
      at <- which(counts > 0L, arr.ind = TRUE)
      list(
        xmin = breaks[at[, 1L], j], xmax = breaks[at[, 1L] + 1L, j],
        ymin = breaks[at[, 2L], i], ymax = breaks[at[, 2L] + 1L, i],
        shade = counts[at] / max(counts)
      )
    }, "Draws, as a share of the fullest bin", c(0, 1))
  )
}
