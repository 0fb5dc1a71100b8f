#' Plot every group's estimates together
#'
#' Estimates run along the first ordered column of the groups, such as the year,
#' and the other columns are told apart by colour. Sweeps and scaling curves get
#' a curve for each group.
#'
#' The groups' own intervals may overlap where they differ clearly, since their
#' errors are alike. `"differences"` and `"trend"` show the comparison.
#'
#' @param object A [result for each group][migrata_by_group], or the
#'   [migration_indicators()] of a set of flows.
#' @param type String: the `"estimates"`, or the `"differences"` or `"trend"`
#'   that [tidy()][tidy.migrata_by_group] gives.
#' @param terms `NULL` for the first few terms, or a character vector of terms
#'   or indicators.
#' @inheritParams migrata_by_group
#' @param level Number between 0 and 1.
#' @param ... Unused.
#' @return A ggplot.
#' @examples
#' years <- migration_flows(korea_moves, korea_zones, groups = "year")
#' autoplot(fit_spatial_interaction(years))
#' autoplot(migration_indicators(years), terms = "mean_distance")
#' @export
autoplot.migrata_by_group <- function(
    object, type = c("estimates", "differences", "trend"), terms = NULL,
    by = NULL, over = NULL, level = 0.95, ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_level(level)
  design <- group_design(object)
  if (type != "estimates") {
    table <- compare_groups(object, type, by, over, level)
    if (type == "trend") over <- over %||% default_order(object$groups)
    return(plot_contrasts(chosen_terms(table, terms), type, over, level))
  }
  curves <- if (is.null(terms)) group_curves(object, level)
  plot <- if (is.null(curves)) {
    table <- chosen_terms(stacked_terms(object, level), terms)
    plot_group_estimates(table, object$groups, over)
  } else {
    plot_group_curves(curves, object$groups)
  }
  plot + ggplot2::labs(title = design$title)
}

#' @rdname autoplot.migrata_by_group
#' @export
autoplot.migrata_group_table <- function(object, terms = NULL, over = NULL,
                                         ...) {
  rlang::check_dots_empty()
  by <- attr(object, "by")
  table <- bare_table(object)
  check_intact(length(by) > 0L && all(by %in% names(table)), "groups")
  known <- vapply(table, function(x) is.numeric(x) && !all(is.na(x)), NA)
  indicators <- setdiff(names(table)[known], by)
  main <- c("crude_intensity", "mean_distance", "effectiveness", "migrants")
  if (!is.null(table[["id"]])) {
    abort_migrata("argument", c(
      "Only the indicators of the whole system are drawn by group.",
      i = "{.fn autoplot} of the flows maps the zones' gains and losses."
    ))
  }
  indicators <- union(intersect(main, indicators), indicators)
  long <- data.frame(
    take_rows(table[by], rep(seq_len(nrow(table)), length(indicators))),
    term = rep(indicators, each = nrow(table)),
    estimate = unlist(table[indicators], use.names = FALSE),
    lower = NA_real_, upper = NA_real_, check.names = FALSE
  )
  plot_group_estimates(chosen_terms(long, terms), table[by], over) +
    ggplot2::labs(title = "Migration indicators")
}

#' @export
plot.migrata_group_table <- function(x, ...) invisible(print(autoplot(x, ...)))

# The rows of some terms, which become a factor in that order.
chosen_terms <- function(table, terms, call = caller_env()) {
  known <- unique(table$term)
  terms <- unique(terms %||% utils::head(known, 4L))
  if (length(terms) == 0L) abort_argument(terms, "terms", "terms", call)
  match_ids(as_id(terms, "terms", call), known, "the terms", "terms", call)
  table <- table[table$term %in% terms, ]
  table$term <- factor(table$term, terms)
  table
}

# A panel for each term; a single term names the axis instead.
term_panels <- function(table, scales) {
  if (nlevels(table$term) > 1L) {
    ggplot2::facet_wrap(
      ggplot2::vars(.data$term),
      ncol = 2L, scales = scales,
      labeller = ggplot2::as_labeller(function(terms) {
        words <- sub("(?<=.)[(]", " (", chartr("_", " ", terms), perl = TRUE)
        scales::label_wrap(16L)(words)
      })
    )
  }
}

plot_group_estimates <- function(table, groups, over, call = caller_env()) {
  check_string(over, allow_null = TRUE, call = call)
  split_by_columns(groups, as.character(over), "over", call)
  ordered <- ordered_columns(groups)
  along <- c(over, ordered, names(groups))[1L]
  others <- groups[setdiff(names(groups), along)]
  values <- table[[along]]
  numeric <- along %in% ordered && !is.factor(values) && !is.character(values)
  marks <- data.frame(
    table[term_columns],
    along = if (numeric) values else in_own_order(values, groups[[along]]),
    series = group_panel(table, others)
  )
  span <- if (numeric) ggplot2::resolution(as.double(values), FALSE) else 1
  dodge <- ggplot2::position_dodge(0.4 * span)
  label <- if (nlevels(marks$term) == 1L) levels(marks$term)
  ggplot2::ggplot(marks, ggplot2::aes(
    .data$along, .data$estimate,
    colour = .data$series, group = .data$series
  )) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      position = dodge, alpha = 0.5, na.rm = TRUE
    ) +
    list(if (along %in% ordered) {
      ggplot2::geom_line(position = dodge, na.rm = TRUE)
    }) +
    ggplot2::geom_point(position = dodge, na.rm = TRUE) +
    term_panels(marks, if (numeric) "free_y" else "free_x") +
    number_axes("y") +
    along_axis(marks$along, if (is.null(label)) 2L else 5L) +
    scale_by_groups(others) +
    ggplot2::labs(x = along, y = label) +
    theme_migrata()
}

in_own_order <- function(values, all) {
  factor(values, if (is.factor(all)) levels(all) else unique(all))
}

# Names read across the page, and years have no halves.
along_axis <- function(values, breaks) {
  if (is.factor(values)) {
    ggplot2::coord_flip()
  } else if (is.numeric(values)) {
    ggplot2::scale_x_continuous(
      breaks = Filter(
        function(x) x == round(x) || any(values != round(values)),
        pretty(values, breaks)
      ),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  }
}

plot_contrasts <- function(table, type, over, level) {
  labels <- if (type == "differences") {
    paste(table$group, "\u2212", table$reference)
  } else {
    group_labels(table[seq_len(match("term", names(table)) - 1L)])
  }
  marks <- data.frame(
    table[term_columns],
    label = factor(labels, rev(unique(labels)))
  )
  what <- if (nlevels(marks$term) == 1L) levels(marks$term) else "estimate"
  if (!is.null(over)) what <- paste("slope of", what, "on", over)
  if (type == "differences") what <- paste("Difference in", what)
  ggplot2::ggplot(marks, ggplot2::aes(.data$estimate, .data$label)) +
    reference_line(x = 0) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = migrata_colours[["blue"]], na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = migrata_colours[["blue"]], na.rm = TRUE) +
    term_panels(marks, "free_x") +
    number_axes("x") +
    ggplot2::labs(
      title = if (type == "trend") "Trends" else "Differences between groups",
      x = sub("^s", "S", what), y = NULL,
      caption = paste("Simultaneous", format_percent(level, 0L), "intervals")
    ) +
    theme_migrata()
}

# Each group's curves of `estimate` on `size`, for the models that have them.
group_curves <- function(x, level) {
  curve <- switch(x$model,
    sweep_scales = function(fit) {
      scales <- tidy(fit, "scales", level = level)
      scales <- scales[scales$indicator %in% c("beta", "mean_distance"), ]
      data.frame(
        term = scales$indicator, size = scales$scale, estimate = scales$mean,
        scales[c("lower", "upper")], axis = "Regions (log scale)"
      )
    },
    fit_scaling_curve = function(fit) {
      cities <- tidy(fit)
      data.frame(
        term = "beta", size = cities$population, cities[term_columns[-1L]],
        axis = "Size of origin (log scale)"
      )
    }
  )
  if (!is.null(curve)) bind_groups(x$groups, lapply(group_fits(x), curve))
}

plot_group_curves <- function(curves, groups) {
  marks <- data.frame(
    chosen_terms(curves, NULL)[c(term_columns, "size")],
    series = group_panel(curves, groups)
  )
  ggplot2::ggplot(marks, ggplot2::aes(.data$size, .data$estimate)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$series),
      alpha = 0.15, na.rm = TRUE
    ) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$series), na.rm = TRUE) +
    term_panels(marks, "free_y") +
    log_axes("x") +
    scale_by_groups(groups, c("colour", "fill")) +
    ggplot2::labs(
      x = curves$axis[1L], y = if (nlevels(marks$term) == 1L) levels(marks$term)
    ) +
    theme_migrata()
}
