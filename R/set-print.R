#' @export
print.migrata_by_group <- function(x, ...) {
  design <- group_design(x)
  groups <- x$groups
  terms <- stacked_terms(x)
  main <- utils::head(unique(terms$term), 2L)
  print_finding(
    paste(design$title, "by", paste(names(groups), collapse = " and "))
  )
  shown <- groups
  for (term in main) {
    rows <- terms[terms$term == term, ]
    at <- match(group_keys(groups), group_keys(rows[names(groups)]))
    shown[[term]] <- interval_text(rows[at, ])
  }
  print_rows(shown, 24L)
  figures <- glance(x)
  unconverged <- group_labels(groups)[figures[["converged"]] %in% FALSE]
  print_finding(
    "",
    if (identical(design$unit, "zonations")) {
      "In brackets is the range of 95% of the zonations."
    } else if (!all(is.na(terms$lower))) {
      "In brackets is each group's own interval."
    },
    if (grepl("logit", x$model) && any(figures$dispersion > 2, na.rm = TRUE)) {
      paste(
        "Those are too narrow, because flows vary up to",
        format_count(max(figures$dispersion, na.rm = TRUE)),
        "times as much as the model assumes."
      )
    },
    if (length(unique(terms$term)) > length(main)) {
      paste("These are the first of", length(unique(terms$term)), "terms.")
    },
    if (nrow(groups) > 1L && !is.null(design$unit)) describe_groups(x, main),
    if (length(unconverged) > 0L) {
      paste0("NOT converged: ", name_some(unconverged), ".")
    },
    if (length(x$failed) > 0L) {
      paste0("There is no result for ", name_some(x$failed), ".")
    }
  )
  invisible(x)
}

interval_text <- function(table, lead = "") {
  # Two digits of the narrowest interval, or else three of the estimates.
  widths <- table$upper - table$lower
  if (all(is.na(widths))) widths <- abs(table$estimate) / 10
  least <- min(widths[is.finite(widths) & widths > 1e-9], 10)
  digits <- 1 - floor(log10(least))
  show <- function(x) formatC(x, format = "f", digits = digits, big.mark = ",")
  ifelse(is.na(table$estimate), "none", paste0(
    show(table$estimate),
    ifelse(is.na(table$lower), "", paste0(
      " (", lead, show(table$lower), " to ", show(table$upper), ")"
    ))
  ))
}

# Sentences on beta, where the refits behind them take a few seconds at most.
describe_groups <- function(x, terms) {
  quick <- x$model == "fit_spatial_interaction" && terms[1L] == "beta" &&
    nrow(x$groups) <= 40L && length(x$flows$ids) <= 150L
  findings <- if (quick) {
    tryCatch(describe_beta(x), migrata_error_groups = function(e) NULL)
  }
  findings %||% paste0(
    "tidy(x, \"differences\") compares the groups",
    if (length(ordered_columns(x$groups)) > 0L) {
      ", and tidy(x, \"trend\") follows them in order"
    },
    "."
  )
}

describe_beta <- function(x) {
  values <- vapply(x$groups, function(column) length(unique(column)), 0L)
  columns <- names(x$groups)[values > 1L]
  time <- Find(is_time_name, ordered_columns(x$groups))
  if (!isTRUE(values[time] > 2L)) time <- NULL
  beta_rows <- function(type, by, over = NULL) {
    table <- compare_groups(x, type, by, over)
    table[table$term == "beta", ]
  }
  averaged <- function(column) {
    others <- setdiff(columns, column)
    if (length(others) > 0L) {
      paste0(", averaged over ", paste(others, collapse = " and "))
    }
  }
  step <- if (!is.null(time)) describe_step(x$groups[[time]], time)
  gaps <- lapply(setdiff(columns, time), function(column) {
    table <- beta_rows("differences", column)
    row <- which.max(abs(table$estimate))
    if (length(row) == 0L) {
      return(NULL)
    }
    sign <- if (table$estimate[row] < 0) -1 else 1
    ends <- unlist(table[row, c("group", "reference")])
    if (sign < 0) ends <- rev(ends)
    gap <- signed_row(table[row, ], sign)
    c(
      paste0(
        "By ", column, averaged(column), ", beta is highest for ", ends[1L],
        " and lowest for ", ends[2L], ". The gap is ",
        interval_text(gap, "95% interval "), verdict_on(
          gap, paste0("distance deters ", ends[1L], " more"), NULL,
          "that may be chance"
        )
      ),
      if (!is.null(time)) {
        changes <- beta_rows("differences", column, time)
        change <- signed_row(changes[row, ], sign)
        paste0(
          "The gap changes by ", interval_text(change), step,
          verdict_on(change, "it has widened", "it has narrowed")
        )
      }
    )
  })
  c(unlist(gaps), if (!is.null(time)) {
    trend <- beta_rows("trend", character(), time)
    paste0(
      "Beta", averaged(time), if (length(columns) > 1L) ",", " changes by ",
      interval_text(trend, "95% interval "), step, verdict_on(
        trend, "distance has come to deter more",
        "distance has come to deter less"
      )
    )
  })
}

describe_step <- function(values, column) {
  if (inherits(values, c("Date", "POSIXt"))) {
    " a year"
  } else if (is.null(measured_values(values))) {
    paste(" from one", column, "to the next")
  } else {
    if (tolower(column) == "year") " a year" else paste(" per unit of", column)
  }
}

signed_row <- function(row, sign) {
  row$estimate <- sign * row$estimate
  row[c("lower", "upper")] <- as.list(range(sign * c(row$lower, row$upper)))
  row
}

# The end of a sentence, by the side of zero on which the interval lies.
verdict_on <- function(row, above, below, neither = "there is no clear trend") {
  if (is.na(row$lower)) {
    return(".")
  }
  verdict <- if (row$lower > 0) above else if (row$upper < 0) below else neither
  paste0(": ", verdict, ".")
}
