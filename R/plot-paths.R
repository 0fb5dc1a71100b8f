#' Plot migration paths
#'
#' The five figures of Cattaneo and Robinson (2019), and estimates beside the
#' ranges that the data allow.
#'
#' @param object The result of [fit_migration_paths()] or [migration_paths()].
#' @param type String: which plot. The default is `"flow"` for one group and
#'   `"indicators"` for several.
#'   * `"flow"`: the paths as ribbons from childhood to the survey (Figure 1).
#'   * `"moves"`: moves between and within place types (Figure 2).
#'   * `"mobility"`: stayers, single and repeat movers by childhood (Figure 3).
#'   * `"lifetime"`: childhood against current place (Figures 4 and 5).
#'   * `"paths"`, `"indicators"`: estimates as points, on their intervals or,
#'     without a bootstrap, their ranges.
#'     With more than four groups and more than
#'     four terms, the groups share each term's row, unnamed.
#'   * `"fit"`: a fit's shares against the observed ones.
#' @param terms `NULL` or a character vector: the paths or indicators to show
#'   for the types of those names.
#' @param groups `NULL` or a character vector of the groups to show, such as
#'   `"Mali, female"`.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' mali <- subset(fao_paths, country == "Mali")
#' fit <- fit_migration_paths(migration_paths(mali, by = "sex"))
#' autoplot(fit, "flow", groups = "female")
#' autoplot(fit, "paths")
#' @export
autoplot.migrata_paths <- function(object, type = NULL, terms = NULL,
                                   groups = NULL, ...) {
  rlang::check_dots_empty()
  labels <- make.unique(group_labels(object$groups))
  if (length(groups) == 0L) groups <- labels
  shown <- unique(match_ids(groups, labels, "the groups"))
  type <- type %||% if (length(shown) == 1L) "flow" else "indicators"
  check_choice(type, names(path_plot_titles))
  if (!is.null(terms) && !type %in% c("paths", "indicators")) {
    abort_migrata("argument", "A {.val {type}} plot takes no {.arg terms}.")
  }
  plot <- switch(type,
    flow = plot_path_flow(object, shown, labels),
    fit = plot_path_fit(object, labels[shown]),
    paths = ,
    indicators = plot_path_ranges(object, type, terms, shown, labels),
    plot_path_bars(object, type, shown)
  )
  named <- length(shown) == 1L && ncol(object$groups) > 0L
  plot + ggplot2::labs(
    title = path_plot_titles[[type]], subtitle = if (named) labels[shown]
  )
}

path_plot_titles <- c(
  flow = "Paths from childhood to the survey",
  moves = "Moves between and within place types",
  mobility = "Stayers, single movers and repeat movers",
  lifetime = "Childhood place and current place",
  paths = "People on each path", indicators = "Indicators of migration",
  fit = "Fitted against observed shares"
)

# A long table of some terms' values, for some groups.
path_plot_data <- function(x, terms, shown, call = caller_env()) {
  among <- "the paths and indicators"
  rows <- match_ids(terms, outcome_terms(x), among, "terms", call)
  values <- lapply(path_outcomes(x, rows), function(v) v[, shown, drop = FALSE])
  stack_groups(data.frame(group = shown), data.frame(term = terms), values)
}

# Names in words for the terms that have one.
term_labels <- function(terms, types) {
  labels <- headline_labels(types)[terms]
  plain <- gsub("move_", "to ", terms, fixed = TRUE)
  plain <- ifelse(grepl(":", terms), gsub(":", ", ", plain), terms)
  unname(ifelse(is.na(labels), plain, labels))
}

scale_x_shares <- function(name, ...) {
  number_axes("x", name = name, labels = percent_labels, ...)
}

# Rows from the top down, with labels thinned where there are very many.
scale_y_rows <- function(rows) {
  ggplot2::scale_y_reverse(
    name = NULL, breaks = seq_len(nlevels(rows)), labels = levels(rows),
    expand = ggplot2::expansion(add = 0.5),
    guide = ggplot2::guide_axis(check.overlap = nlevels(rows) > 60L)
  )
}

theme_rows <- function(rows) {
  size <- ggplot2::rel(if (nlevels(rows) > 24L) 0.75 else 1)
  theme_migrata() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = size))
}

# Each group's `row`. A last grouping column with few values, such as sex, is
# left out of the rows' names and returned as `part`.
path_rows <- function(groups, shown) {
  last <- ncol(groups)
  split <- last > 1L && length(unique(groups[[last]][shown])) %in% 2:3
  names <- group_labels(if (split) groups[-last] else groups)
  list(
    row = factor(names, unique(names[shown])),
    part = if (split) factor(groups[[last]])
  )
}

plot_path_fit <- function(x, labels) {
  shares <- tidy(x, "shares")
  shares <- shares[group_labels(shares[names(x$groups)]) %in% labels, ]
  ggplot2::ggplot(
    shares, ggplot2::aes(.data$observed, .data$fitted, colour = .data$measure)
  ) +
    reference_line() +
    ggplot2::geom_point(na.rm = TRUE) +
    number_axes(labels = percent_labels) +
    equal_axes(shares$observed, shares$fitted) +
    scale_groups("colour", name = NULL) +
    ggplot2::labs(x = "Observed share", y = "Fitted share") +
    theme_migrata()
}

plot_path_ranges <- function(x, type, terms, shown, labels,
                             call = caller_env()) {
  many <- length(shown) > 4L
  terms <- unique(terms) %||% if (type == "paths") {
    outcome_terms(x)[seq_len(nrow(x$paths))]
  } else {
    utils::head(names(headline_labels(x$types)), if (many) 3L else Inf)
  }
  data <- path_plot_data(x, terms, shown, call)
  data$term <- factor(data$term, terms, term_labels(terms, x$types))
  crowded <- many && length(terms) > 4L
  rows <- if (many && !crowded) path_rows(x$groups, shown)
  data$part <- rows$part[data$group]
  data$row <- rows$row[data$group] %||% data$term
  data$group <- factor(labels[data$group], labels[shown])
  data$panel <- if (many) data$term else data$group
  # Groups that share a row lie side by side in it, and are drawn thinner.
  beside <- stats::ave(
    seq_len(nrow(data)), data$row, data$panel,
    FUN = function(i) (seq_along(i) - 0.5) / length(i) - 0.5
  )
  data$height <- as.integer(data$row) + 0.8 * beside
  weight <- if (crowded) 0.1 else if (nlevels(data$row) > 24L) 0.35 else 1
  sampled <- !is.null(data[["lower"]])
  data$low <- data[[if (sampled) "lower" else "minimum"]]
  data$high <- data[[if (sampled) "upper" else "maximum"]]
  keys <- c("Identified", "Not identified")
  # A manual scale that no layer uses draws a warning from ggplot2 3.5 on.
  bars <- if (!is.null(data[["identified"]])) {
    list(
      ggplot2::geom_linerange(
        ggplot2::aes(
          xmin = .data$low, xmax = .data$high,
          colour = ifelse(.data$identified %in% TRUE, keys[1L], keys[2L])
        ),
        linewidth = 3 * weight, orientation = "y", na.rm = TRUE
      ),
      ggplot2::scale_colour_manual(
        name = if (sampled) {
          paste(percent_labels(x$level), "interval")
        } else {
          "Range if shares are exact"
        },
        values = stats::setNames(migrata_colours[c("sky", "orange")], keys)
      )
    )
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$estimate, .data$height)) +
    bars +
    ggplot2::geom_point(
      if (!is.null(rows$part)) ggplot2::aes(shape = .data$part),
      size = 0.6 + 0.7 * weight, na.rm = TRUE
    ) +
    (if (!is.null(rows$part)) {
      ggplot2::scale_shape_manual(name = NULL, values = c(16L, 2L, 4L))
    }) +
    scale_x_shares(if (type == "paths") "Share of people" else "Estimate") +
    scale_y_rows(data$row) +
    ggplot2::expand_limits(x = 0) +
    (if (crowded) {
      ggplot2::labs(caption = paste(
        "A point for each of", format_count(length(shown)), "groups."
      ))
    } else if (length(shown) > 1L) {
      ggplot2::facet_wrap(
        "panel",
        scales = if (many) "free_x" else "fixed",
        labeller = ggplot2::label_wrap_gen(20L)
      )
    }) +
    theme_rows(data$row) +
    ggplot2::theme(legend.box = "vertical")
}

# Each bar's parts: their `term`, `label` and `colour`, and the `axis` title.
# The parts that start in one place type are shades of its colour.
path_bar_parts <- function(types, type) {
  k <- length(types)
  inner <- if (type == "mobility") 3L else k
  from <- rep(types, each = inner)
  pair <- paste0(from, "_to_", types)
  parts <- switch(type,
    moves = list(
      term = paste0("move_share_", pair), label = paste(from, "to", types),
      axis = "Share of moves"
    ),
    lifetime = list(
      term = paste0("lifetime_", pair),
      label = paste0(from, " childhood, now ", types), axis = "Share of people"
    ),
    mobility = list(
      term = paste0(c("stayers_", "single_movers_", "repeat_movers_"), from),
      label = paste0(
        from, " childhood, ", c("stayed", "one move", "more moves")
      ),
      axis = "Share of people"
    )
  )
  parts$colour <- unlist(lapply(group_palette(k), function(colour) {
    scales::colour_ramp(c(colour, "white"))(seq(0, 0.7, length.out = inner))
  }))
  parts
}

plot_path_bars <- function(x, type, shown) {
  parts <- path_bar_parts(x$types, type)
  data <- path_plot_data(x, parts$term, shown)
  data$term <- factor(data$term, parts$term, parts$label)
  rows <- path_rows(x$groups, shown)
  data$row <- rows$row[data$group]
  data$panel <- rows$part[data$group]
  ggplot2::ggplot(
    data, ggplot2::aes(.data$estimate, as.integer(.data$row), fill = .data$term)
  ) +
    ggplot2::geom_col(
      position = ggplot2::position_stack(reverse = TRUE), width = 0.8,
      orientation = "y", na.rm = TRUE
    ) +
    ggplot2::scale_fill_manual(
      name = NULL,
      values = parts$colour,
      guide = ggplot2::guide_legend(ncol = length(x$types))
    ) +
    scale_x_shares(parts$axis) +
    scale_y_rows(data$row) +
    (if (!is.null(rows$part)) ggplot2::facet_wrap("panel")) +
    theme_rows(data$row)
}

#' @rdname sweep_paths
#' @export
autoplot.migrata_paths_sweep <- function(object, terms = NULL, ...) {
  rlang::check_dots_empty()
  terms <- unique(terms) %||% names(headline_labels(object$types))
  fits <- seq_len(nrow(object$settings))
  data <- path_plot_data(object, terms, fits)
  data$term <- factor(data$term, terms, term_labels(terms, object$types))
  data$error_sd <- object$settings$error_sd[data$group]
  priors <- object$settings$prior
  data$prior <- factor(priors[data$group], unique(priors))
  data$line <- paste(data$prior, data$group %% nrow(object$groups))
  many <- nrow(object$groups) > 4L
  lines <- length(unique(data$error_sd)) > 1L
  faint <- if (many) 0.06 else 1
  ggplot2::ggplot(data, ggplot2::aes(
    .data$error_sd, .data$estimate,
    colour = .data$prior, group = .data$line
  )) +
    (if (lines) ggplot2::geom_line(alpha = faint, na.rm = TRUE)) +
    (if (!many || !lines) {
      ggplot2::geom_point(size = 1, alpha = faint, na.rm = TRUE)
    }) +
    (if (many) {
      ggplot2::stat_summary(
        ggplot2::aes(group = .data$prior),
        fun = stats::median, geom = if (lines) "line" else "point", na.rm = TRUE
      )
    }) +
    ggplot2::facet_wrap("term", labeller = ggplot2::label_wrap_gen(22L)) +
    scale_groups("colour", name = "Prior") +
    ggplot2::scale_y_continuous(name = "Estimate", labels = percent_labels) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      title = "Sensitivity to the prior and the error",
      caption = if (many) "Faint: each group. Solid: their median.",
      x = "Standard deviation of each share's log error"
    ) +
    theme_migrata()
}
