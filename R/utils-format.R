# Numbers as they appear in printed findings. Each takes a numeric vector.

format_count <- function(x) {
  formatC(round(x), format = "f", digits = 0L, big.mark = ",")
}

format_number <- function(x, digits = 3L) {
  trimws(formatC(x, format = "fg", digits = digits, big.mark = ","))
}

format_percent <- function(x, digits = 1L) {
  paste0(formatC(100 * x, format = "f", digits = digits), "%")
}

#' Print a title and wrapped sentences to standard output
#'
#' @param title String.
#' @param ... Character vectors of plain text, a sentence or two each. `NULL`s
#'   are skipped.
#' @noRd
print_finding <- function(title, ...) {
  # finding_parts() takes each sentence whole, marked by a tab.
  if (isTRUE(getOption("migrata.unwrapped"))) {
    cat(paste0("\t", gsub("[[:space:]]+", " ", c(title, ...))), sep = "\n")
  } else {
    width <- min(getOption("width"), 80L)
    cat(title, strwrap(c(...), width, indent = 2L, exdent = 2L), sep = "\n")
  }
}

#' Print a data frame as part of a finding
#'
#' @param digits Whole number or `NULL`: significant digits of its numbers.
#' @noRd
print_table <- function(table, digits = NULL) {
  if (isTRUE(getOption("migrata.unwrapped"))) {
    cells <- rbind(names(table), as.matrix(format(table, digits = digits)))
    cells[] <- trimws(gsub("[[:space:]]+", " ", cells))
    cat(paste0("\v", apply(cells, 1L, paste, collapse = "\t")), sep = "\n")
  } else {
    print(table, digits = digits, row.names = FALSE)
  }
}

# What `code` prints, as a list of parts: a `text` and any `table` after it.
finding_parts <- function(code) {
  old <- options(migrata.unwrapped = TRUE)
  on.exit(options(old))
  lines <- utils::capture.output(invisible(code))
  lines <- grep("^[\t\v].*[^ ]", lines, value = TRUE)
  prose <- startsWith(lines, "\t")
  lines <- substring(lines, 2L)
  unname(lapply(split(seq_along(lines), cumsum(prose)), function(rows) {
    cells <- strsplit(paste0(lines[rows[!prose[rows]]], "\t"), "\t", TRUE)
    cells <- do.call(rbind, cells)
    list(text = lines[rows[prose[rows]]], table = if (any(!prose[rows])) {
      stats::setNames(data.frame(cells[-1L, , drop = FALSE]), cells[1L, ])
    })
  }))
}

count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1) "s")
}

percent_labels <- function(x) paste0(format_number(100 * x), "%")

#' Shares with their intervals, in words; small samples get fewer digits
#' @noRd
describe_shares <- function(table, level = NULL, suffix = "%") {
  width <- table$upper - table$lower
  digits <- if (any(width < 0.01, na.rm = TRUE)) 2L else 1L
  percent <- function(x) sub("%", suffix, format_percent(x, digits))
  lead <- if (!is.null(level)) paste0(format(100 * level), "% interval ")
  interval <- paste0(
    " (", lead, percent(table$lower), " to ", percent(table$upper), ")"
  )
  ifelse(
    is.na(table$estimate), "no data",
    paste0(percent(table$estimate), ifelse(is.na(width), "", interval))
  )
}

#' The first few lines, and a word on the rest
#' @noRd
first_lines <- function(lines, most = 12L) {
  rest <- length(lines) - most
  c(utils::head(lines, most), if (rest > 0L) paste("... and", rest, "more."))
}

# Text that reads back as the same number; empty for NA.
exact_text <- function(x) {
  text <- character(length(x))
  known <- which(!is.na(x))
  text[known] <- sprintf("%.15g", x[known])
  short <- known[cpp_parse_doubles(text[known]) != x[known]]
  replace(text, short, sprintf("%.17g", x[short]))
}

# `x / y`, and NA where `y` is 0.
ratio_or_na <- function(x, y) x / replace(y, y == 0, NA_real_)
