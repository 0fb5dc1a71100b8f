# The flow diagram: three columns of nodes, joined by a ribbon per path.

flow_node_width <- 0.04

plot_path_flow <- function(x, shown, labels, call = caller_env()) {
  if (length(shown) > 6L) {
    abort_migrata("size", c(
      "A flow diagram shows at most 6 groups, not {length(shown)}.",
      i = "Choose some with {.arg groups}, such as {.val {labels[1L]}}."
    ), call = call)
  }
  graph <- path_graph(x$types)
  layouts <- lapply(shown, function(i) path_flow_layout(graph, x$paths[, i]))
  panels <- data.frame(panel = factor(labels[shown], labels[shown]))
  part <- function(name) bind_groups(panels, lapply(layouts, `[[`, name))
  nodes <- part("nodes")
  parts <- path_bar_parts(x$types, "mobility")
  ribbons <- part("ribbons")
  ribbons$kind <- new_factor(ribbons$kind, parts$label)
  ggplot2::ggplot() +
    ggplot2::geom_ribbon(
      ggplot2::aes(
        .data$x,
        ymin = .data$low, ymax = .data$high, group = .data$path,
        fill = .data$kind
      ),
      ribbons,
      alpha = 0.85
    ) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$x - flow_node_width / 2,
        xmax = .data$x + flow_node_width / 2,
        ymin = .data$low, ymax = .data$high
      ),
      nodes,
      fill = "grey25"
    ) +
    ggplot2::geom_text(
      ggplot2::aes(
        .data$x, .data$high, label = .data$label, hjust = .data$x / 2
      ),
      nodes,
      vjust = -0.4, size = 3
    ) +
    ggplot2::scale_fill_manual(
      name = NULL,
      values = stats::setNames(parts$colour, parts$label), drop = FALSE,
      guide = ggplot2::guide_legend(ncol = length(x$types))
    ) +
    ggplot2::scale_x_continuous(
      NULL,
      breaks = 0:2, labels = c("Childhood", "First step", "Second step"),
      expand = ggplot2::expansion(0.08)
    ) +
    ggplot2::scale_y_continuous("Share of people", breaks = NULL) +
    (if (length(shown) > 1L) ggplot2::facet_wrap("panel")) +
    theme_migrata() +
    ggplot2::theme(panel.grid = ggplot2::element_blank())
}

#' One population's `nodes` and `ribbons`
#' @noRd
path_flow_layout <- function(graph, shares) {
  # At each step, a type's stayers lie above those who moved to it.
  stages <- list(
    graph$childhood, 2L * graph$middle - (graph$first == 0L),
    2L * graph$current - (graph$second == 0L)
  )
  steps <- paste(c("stays", "moves to"), rep(graph$types, each = 2L))
  names <- list(graph$types, steps, steps)
  tops <- nodes <- list()
  for (i in 1:3) {
    node <- stages[[i]]
    count <- length(names[[i]])
    gap <- 0.1 * (2 * length(graph$types) - 1) / (count - 1)
    sorted <- do.call(order, c(list(node), stages[-i]))
    above <- numeric(length(shares))
    above[sorted] <- cumsum(shares[sorted]) - shares[sorted]
    tops[[i]] <- -above - gap * (node - 1L)
    total <- sum_by(shares, node, count)
    high <- as.vector(tapply(tops[[i]], node, max))
    nodes[[i]] <- data.frame(
      x = i - 1, high = high, low = high - total,
      label = paste(names[[i]], format_percent(total, 0L))
    )
  }
  x <- seq(0, 2, by = 0.04)
  ease <- function(t) (1 - cos(pi * pmin(pmax(t, 0), 1))) / 2
  high <- tops[[1L]] + outer(tops[[2L]] - tops[[1L]], ease(x)) +
    outer(tops[[3L]] - tops[[2L]], ease(x - 1))
  moves <- (graph$first > 0L) + (graph$second > 0L)
  list(
    nodes = do.call(rbind, nodes),
    ribbons = data.frame(
      path = seq_along(shares), kind = 3L * (graph$childhood - 1L) + moves + 1L,
      x = rep(x, each = length(shares)), high = c(high), low = c(high - shares)
    )
  )
}
