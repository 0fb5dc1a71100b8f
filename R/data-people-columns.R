# Columns of records about people. A column is never recoded row by row in R: it
# goes to the core as a "coded column", a list of the `column` itself, the first
# `rows` of its distinct values, and a code from 1 (or 0 for none) for each.

coded_column <- function(column,
                         rows = cpp_histories_first_rows(list(column))[[1L]]) {
  values <- unname(column[rows])
  if (!is.null(value_labels(column))) values <- unlabelled(values)
  values <- if (is_integer64(values)) plain_text(values) else values
  if (is.numeric(values)) values <- unlabelled(values)
  if (inherits(values, "AsIs")) class(values) <- setdiff(class(values), "AsIs")
  list(column = column, rows = rows, values = values)
}

#' Each row's position among a coded column's distinct values
#' @noRd
value_of_row <- function(coded) {
  code_of_row(replace(coded, "codes", list(seq_along(coded$rows))))
}

code_of_row <- function(coded) cpp_histories_codes(coded)

# Whole numbers from 1, or 0 for none, as a coded column.
as_coded <- function(codes) {
  coded <- coded_column(as.integer(codes))
  c(coded, list(codes = coded$values))
}

#' Fail if any distinct value is `bad`, naming every row that has one
#' @noRd
abort_values <- function(coded, bad, ..., .envir = parent.frame()) {
  if (any(bad)) abort_rows(bad[value_of_row(coded)], ..., .envir = .envir)
}

#' Give a coded column its `codes` and sorted `labels`
#'
#' @param values What each distinct value stands for, or `NA` for nothing.
#' @noRd
with_codes <- function(coded, values) {
  coded$values <- NULL
  if (is.numeric(values) && !anyNA(values) &&
        !is.unsorted(values, strictly = TRUE)) {
    return(c(coded, list(codes = seq_along(values), labels = values)))
  }
  rank <- order(values, method = "radix", na.last = NA)
  sorted <- values[rank]
  runs <- data.table::rleid(sorted)
  codes <- integer(length(values))
  codes[rank] <- runs
  c(coded, list(codes = codes, labels = sorted[diff(c(0L, runs)) > 0L]))
}

is_blank <- function(x) {
  if (is.numeric(x)) is.na(x) else is.na(x) | !grepl("[^ ]", x, useBytes = TRUE)
}

# Numeric ids stay numbers until a table shows them: millions of strings would
# take more memory than the rest of the histories.
code_people <- function(coded, column, call) {
  ids <- coded$values
  if (!is.numeric(ids)) ids <- plain_text(ids)
  if (!is.numeric(ids) || anyNA(ids)) {
    abort_values(
      coded, is_blank(ids), "missing", "{.arg {column}} is missing",
      call = call
    )
  }
  if (is.double(ids)) {
    abort_values(
      coded, abs(ids) >= 2^53, "range",
      "{.arg {column}} has too many digits to be held as a number",
      "Read the ids as text, or different people may be merged.",
      call = call
    )
  }
  # Adding zero turns -0 into 0.
  with_codes(coded, if (is.double(ids)) ids + 0 else ids)
}

#' The ids of people, from one column or from several such as household and line
#' @noRd
person_column <- function(data, columns, call) {
  if (!is.character(columns) || length(columns) < 2L) {
    return(atomic_column(data, columns, "person", call))
  }
  parts <- lapply(columns, function(column) {
    coded <- coded_column(atomic_column(data, column, "person", call))
    coded <- code_people(coded, column, call)
    # Doubling the separator keeps "1_1" and "1" apart from "1" and "1_1".
    gsub("_", "__", as_id(coded$labels), fixed = TRUE)[code_of_row(coded)]
  })
  do.call(paste, c(parts, sep = "_"))
}

other_columns <- function(data, used) {
  repeated <- names(data)[duplicated(names(data))]
  plain <- vapply(data, is_plain_column, logical(1))
  setdiff(names(data)[plain], c(used, repeated, "", NA))
}

# What headings say that a column holds, as patterns for fold_heading().
people_headings <- function() {
  c(
    wave = any_word("wave|round|sweep|visit|ola|onda|vague|welle"),
    month = any_word("month|mes|mois|monat"),
    quarter = any_word("quarter|qtr|trimestre|quartal"),
    time = "^(year|yr|date|age|start|from|since|ano|annee|jahr)",
    household = paste0(
      "^(hh|hid|household|serial|fam|hogar|vivienda|menage|haushalt|dwelling",
      "|cluster|psu|country|sample)"
    ),
    origin = any_word(
      "origin|orig|from|old|previous|prev|origen|origem|origine|von"
    ),
    destination = any_word("destination|dest|to|new|destino|nach"),
    end = any_word("end|to|until|stop|fin|fim|hasta|ende|bis"),
    event = "^event ?code$",
    weight = paste0(
      "^(?!.*(birth|body|\\b(kg|lbs?)\\b)).*(weight|wt\\b|wgt|\\bwtfinl",
      "|gewicht|\\b(peso|poids|pond[a-z]*|fexp?|factor( de)? ?exp[a-z]*)\\b",
      "|^factor$)"
    )
  )
}

columns_headed <- function(names, role) {
  names[has_pattern(fold_heading(names), people_headings()[[role]])]
}

#' Arguments as a user would type them, for a hint
#'
#' @param ... Named values.
#' @return A string of cli markup.
#' @noRd
advised <- function(...) {
  values <- vapply(list(...), deparse1, "", control = "niceNames")
  code <- paste(names(values), "=", values, collapse = ", ")
  paste0("`", gsub("([{}])", "\\1\\1", code), "`")
}
