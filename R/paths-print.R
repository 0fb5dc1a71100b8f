#' @export
print.migrata_paths <- function(x, ...) {
  n <- nrow(x$groups)
  title <- paste0(
    "Migration paths (", paste(x$types, collapse = ", "), ")",
    if (n > 1L) sprintf(": %d groups", n),
    if (n == 1L && ncol(x$groups) > 0L) paste0(": ", group_labels(x$groups))
  )
  print_finding(title)
  labels <- headline_labels(x$types)
  values <- path_outcomes(x, match(names(labels), outcome_terms(x)))
  columns <- if (n == 1L) {
    single_group_columns(values, x$level)
  } else {
    many_group_columns(values)
  }
  print_path_table(labels, columns)
  notes <- if (inherits(x, "migrata_paths_fit")) path_fit_notes(x)
  if (length(notes) > 0L) print_finding("", notes)
  invisible(x)
}

print_path_table <- function(labels, columns) {
  quantity <- list(Quantity = format(unname(labels)))
  print_table(list2DF(c(quantity, lapply(columns, c))))
}

# The indicators that a printed result shows, and their names in words.
headline_labels <- function(types) {
  labels <- c(
    stayers = "Never moved, of all people",
    repeat_of_movers = "Moved again, of movers"
  )
  if (length(types) == 2L) {
    pair <- paste0(types, "_to_", rev(types))
    words <- paste(types, "to", rev(types))
    labels[paste0("moves_", pair)] <- paste0("Moves ", words, ", per person")
    labels[paste0("net_", pair[1L])] <- paste0(
      "Net ", words[1L], ", per person"
    )
  }
  labels[paste0("returnees_", types, "_of_leavers")] <-
    paste0("Returned, of ", types, " leavers")
  labels
}

format_share <- function(x) {
  ifelse(is.na(x), "-", format_percent(round(x, 3L) + 0))
}

format_points <- function(x) sub("%", " points", format_share(x), fixed = TRUE)

format_share_range <- function(low, high) {
  ifelse(is.na(low), "-", paste(format_share(low), "to", format_share(high)))
}

single_group_columns <- function(values, level) {
  columns <- list(Estimate = format_share(values$estimate))
  if (!is.null(values$lower)) {
    name <- paste0(format_number(100 * level), "% interval")
    columns[[name]] <- format_share_range(values$lower, values$upper)
  } else if (!is.null(values$minimum)) {
    columns$`If shares exact` <- format_share_range(
      values$minimum, values$maximum
    )
  }
  if (!is.null(values$identified)) {
    columns$Identified <- ifelse(values$identified %in% TRUE, "yes", "no")
  }
  columns
}

many_group_columns <- function(values) {
  across <- function(x, p) {
    apply(x, 1L, stats::quantile, p, na.rm = TRUE, names = FALSE)
  }
  columns <- list(
    Median = format_share(across(values$estimate, 0.5)),
    `Across groups` = format_share_range(
      across(values$estimate, 0), across(values$estimate, 1)
    )
  )
  if (!is.null(values$identified)) {
    width <- (values$upper %||% values$maximum) -
      (values$lower %||% values$minimum)
    columns$Width <- sub("%", "", format_share(across(width, 0.5)))
    columns$Identified <- paste(
      rowSums(values$identified, na.rm = TRUE), "of", ncol(width)
    )
  }
  columns
}

path_fit_notes <- function(x) {
  short <- !x$measures$converged
  gap <- max(x$ranges$gap, 0, na.rm = TRUE)
  c(
    if (!is.null(x$ranges) || !is.null(x$draws)) {
      c(
        if (nrow(x$groups) > 1L) {
          sprintf(
            "Width is that of the median group's %s, in points.",
            if (is.null(x$draws)) "range" else "interval"
          )
        },
        "Where a quantity is not identified, no sample size would fix it, and
         the prior chose the estimate."
      )
    },
    if (!is.null(x$sampling)) {
      "Intervals cover both sampling error and what the questions leave open."
    } else if (!is.null(x$draws)) {
      "These intervals hold for identified quantities only. Fit again for
       intervals that hold for all."
    } else if (!is.null(x$ranges)) {
      "Ranges take the shares as exact. They leave out sampling error, so a
       survey's true value will often lie outside a narrow one."
    },
    if (gap > 0.002 && is.null(x$draws)) {
      paste(
        "The ranges hold, but an end may be up to",
        format_number(100 * gap, 2L), "points further out than necessary."
      )
    },
    if (any(short)) {
      paste0("The fit did NOT converge", for_groups(x$groups, short), ".")
    } else {
      paste0(
        "Converged, with no share adjusted by more than ",
        format_share(max(abs(expm1(tidy(x, "shares")$error)), 0, na.rm = TRUE)),
        " of its value."
      )
    }
  )
}
