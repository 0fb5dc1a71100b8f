# Differences and trends, as weighted sums of the groups' estimates.

#' @param type String: "differences" or "trend".
#' @return A data frame with a row for each contrast and term.
#' @noRd
compare_groups <- function(x, type, by, over, level = 0.95, ...,
                           call = caller_env()) {
  rlang::check_dots_empty(call = call)
  check_level(level, call = call)
  check_string(over, allow_null = TRUE, call = call)
  groups <- x$groups
  if (type == "trend") over <- over %||% default_order(groups, call)
  split_by_columns(groups, as.character(over), "over", call)
  by <- by %||% setdiff(names(groups), over)
  others <- groups[setdiff(names(groups), over)]
  cells <- split_by_columns(others, by, "by", call)
  weights <- cell_weights(groups, cells, over, call)
  labels <- cells$rows
  if (type == "differences") {
    if (nrow(weights) < 2L) {
      abort_migrata(
        "groups", "Differences need two or more groups.",
        call = call
      )
    }
    pairs <- group_pairs(nrow(weights))
    weights <- weights[pairs$group, , drop = FALSE] -
      weights[pairs$reference, , drop = FALSE]
    labels <- pair_labels(group_labels(labels))
  }
  errors <- group_errors(x, call)
  terms <- colnames(errors$estimates)
  tables <- lapply(seq_along(terms), function(j) {
    data.frame(term = terms[j], contrast_intervals(
      weights, errors$estimates[, j], errors$deviations[[j]], level
    ))
  })
  table <- do.call(rbind, tables)
  # Zonations are not samples of anything, so their spread tests nothing.
  if (group_design(x)$unit == "zonations") table$p_value <- NA_real_
  contrast <- rep(seq_len(nrow(weights)), length(terms))
  bind_groups(labels, split(table, contrast))
}

#' Simultaneous intervals for `weights %*% estimate`
#'
#' @param deviations Matrix of replicates by groups, from `group_errors()`.
#' @noRd
contrast_intervals <- function(weights, estimate, deviations, level) {
  combine <- function(values) {
    unknown <- !is.finite(values)
    sums <- replace(values, unknown, 0) %*% t(weights)
    replace(sums, unknown %*% t(weights != 0) > 0, NA)
  }
  deviations <- combine(deviations)
  variance <- colSums(deviations^2)
  # Satterthwaite's rule, where E(d^4) = 3 sigma^4 for a normal deviation d.
  df <- pmin(
    3 * variance^2 / colSums(deviations^4), max(nrow(deviations) - 1, 1),
    na.rm = TRUE
  )
  covariance <- if (nrow(weights) <= 500L) crossprod(deviations) else variance
  simultaneous_intervals(drop(combine(rbind(estimate))), covariance, level, df)
}

#' The weights that give each cell's mean, or its slope on the column `over`
#'
#' @param cells Result of `split_by_columns()`.
#' @return A matrix with a row per cell and a column per group.
#' @noRd
cell_weights <- function(groups, cells, over, call) {
  others <- setdiff(names(groups), c(names(cells$rows), over))
  other <- split_by_columns(groups, others)$index
  if (!all(table(cells$index, other) > 0L)) {
    abort_migrata("groups", c(
      "Some combinations of {.field {c(names(cells$rows), others)}} are absent,
       so averages over {.field {others}} would not be comparable.",
      i = "Leave {.arg by} out, or keep a complete table with {.fn subset}."
    ), call = call)
  }
  series <- paste(cells$index, other)
  weight <- rep(1, nrow(groups))
  if (!is.null(over)) {
    x <- order_values(groups[[over]], over, call)
    x <- x - stats::ave(x, series)
    weight <- x / stats::ave(x^2, series, FUN = sum)
    if (anyNA(weight)) {
      abort_migrata("groups", c(
        "A trend needs two or more values of {.field {over}}.",
        x = "There is one{for_groups(groups, is.na(weight))}."
      ), call = call)
    }
  }
  outer(seq_len(nrow(cells$rows)), cells$index, "==") *
    rep(weight / max(other), each = nrow(cells$rows))
}

# Numbers as they are, dates in years, and a factor's levels a step apart.
order_values <- function(x, column, call) {
  values <- measured_values(x) %||% if (is.factor(x)) as.double(x)
  if (is.null(values) || anyNA(values)) {
    abort_migrata("groups", c(
      "The values of {.field {column}} have no order: {name_some(unique(x))}.",
      i = "Make it numbers, dates or a factor before making the flows."
    ), call = call)
  }
  values
}

# NULL unless every value is a number or a date.
measured_values <- function(x) {
  values <- if (inherits(x, c("Date", "POSIXt"))) {
    as.double(as.POSIXct(x)) / (365.25 * 86400)
  } else {
    suppressWarnings(as.double(as.character(x)))
  }
  if (all(is.finite(values))) values
}

# The columns that run in order: those named like a time first.
ordered_columns <- function(groups) {
  ordered <- vapply(groups, function(x) {
    length(unique(x)) > 1L && (is.ordered(x) || !is.null(measured_values(x)))
  }, NA)
  columns <- names(groups)[ordered]
  columns[order(!is_time_name(columns))]
}

is_time_name <- function(names) {
  grepl("year|time|date|period|wave|month|quarter", names, ignore.case = TRUE)
}

default_order <- function(groups, call) {
  columns <- ordered_columns(groups)
  if (length(columns) != 1L && sum(is_time_name(columns)) != 1L) {
    abort_migrata("groups", c(
      "Name the column along which the trend runs with {.arg over}.",
      i = "The groups' columns are {name_some(names(groups))}."
    ), call = call)
  }
  columns[1L]
}
