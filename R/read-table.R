# Finding a table in a grid: its header, its rows of data and its columns.
#
# A table is a grid with `header` and `rows` (row numbers), `keys` (the columns
# that identify a record), and for each column its `names` as written and its
# folded `labels`. A role is a list of `words`, patterns from the surest to the
# weakest, and optionally a pattern to `avoid`.

# Headers are sought this far down.
header_depth <- 100L

#' The columns whose folded headings suit a role best
#' @noRd
role_columns <- function(labels, role, among = seq_along(labels)) {
  if (!is.null(role$avoid)) {
    among <- among[!has_pattern(labels[among], role$avoid)]
  }
  for (pattern in role$words) {
    found <- among[has_pattern(labels[among], pattern)]
    if (length(found) > 0L) {
      return(found)
    }
  }
  integer()
}

#' The row that reads most like a header
#'
#' @param roles Named list of roles.
#' @param given Named list of the user's column arguments.
#' @return A list of the `row` and, by role, the `columns` it names.
#' @noRd
find_heading_row <- function(grid, roles, given, rows = NULL) {
  rows <- rows %||% seq_len(min(nrow(grid$cells), header_depth))
  block <- grid$cells[rows, , drop = FALSE]
  used <- unique(as.vector(block))
  labels <- fold_heading(grid$text[used])
  short <- count_words(labels) <= 12L
  hits <- lapply(rlang::set_names(names(roles)), function(role) {
    suits <- if (is.character(given[[role]])) {
      labels %in% fold_heading(given[[role]])
    } else {
      short & has_pattern(labels, paste(roles[[role]]$words, collapse = "|"))
    }
    array(block %in% used[suits], dim(block))
  })
  # A role counts once, and so does a title that mentions several.
  score <- pmin(
    Reduce(`+`, lapply(hits, function(hit) rowSums(hit) > 0L)),
    rowSums(Reduce(`|`, hits))
  )
  width <- rowSums(block != 1L)
  wide <- width >= max(width) / 2 & (width > 1L | max(width) == 1L)
  best <- order(-score * (wide | score > 1L), !wide)[1L]
  list(row = rows[best], columns = lapply(hits, function(x) which(x[best, ])))
}

#' Find a table with a row per record
#'
#' @param keys Character vector: the roles that identify a record.
#' @param header `NULL`, or the user's header rows.
#' @noRd
find_table <- function(grid, roles, given, keys, header = NULL) {
  if (length(grid$text) == 1L) abort_no_rows(grid)
  if (grid$framed) header <- 1L
  if (is.null(header)) {
    heading <- find_heading_row(grid, roles, given)
    header <- extend_header(grid, heading$row, unlist(heading$columns[keys]))
  }
  check_numbers(
    header, 0, nrow(grid$cells),
    whole = TRUE, arg = "header", call = grid$call
  )
  name_columns(grid, sort(header[header > 0]))
}

# Adds the rows of subheadings, units and column numbers below a heading row.
extend_header <- function(grid, row, keys) {
  header <- row
  below <- row + seq_len(min(nrow(grid$cells) - row, 6L))
  for (candidate in below) {
    if (all(grid$cells[candidate, ] == 1L)) next
    if (length(keys) == 0L || !is_subheading(grid, candidate, row, keys)) break
    header <- c(header, candidate)
  }
  header
}

is_subheading <- function(grid, row, heading, keys) {
  codes <- grid$cells[row, ]
  text <- grid$text[codes]
  unnamed <- !nzchar(text[keys]) | is_dash(text[keys]) |
    codes[keys] == grid$cells[heading, keys] |
    has_pattern(text[keys], "^[[(].*[])]$")
  if (any(grid$numeric[codes])) {
    numbers <- abs(grid$point[codes[grid$numeric[codes]]])
    counting <- identical(numbers, as.double(seq_along(numbers)))
    return(all(unnamed) && (counting || all(numbers %in% 1800:2200)))
  }
  words <- paste(code_words, name_words, level_words, "text", sep = "|")
  generic <- paste0("^((", words, ") ?)+$")
  worded <- which(!is_missing_cell(text))
  # Words above a column of numbers continue its heading.
  all(unnamed | has_pattern(fold_heading(text[keys]), generic)) || (
    any(unnamed) &&
      length(numeric_columns(grid, setdiff(worded, keys), row)) > 0L
  )
}

name_columns <- function(table, header) {
  text <- spread_headings(grid_text(table, header))
  text[is_dash(text) | has_pattern(text, "^(-[0-9]{1,2}|\\([0-9]+\\))$")] <- ""
  table$header <- header
  table$headings <- text
  table$names <- vapply(seq_len(ncol(text)), function(j) {
    paste(unique(text[nzchar(text[, j]), j]), collapse = " ")
  }, character(1))
  table$labels <- fold_heading(table$names)
  table
}

# A merged heading is stored in its first cell and covers its subheadings, but
# ends where one above it does.
spread_headings <- function(text) {
  begun <- logical(ncol(text))
  for (i in seq_len(max(nrow(text) - 1L, 0L))) {
    lower <- colSums(text[-seq_len(i), , drop = FALSE] != "") > 0L
    covered <- !nzchar(text[i, ]) & lower & !begun &
      c(FALSE, lower[-length(lower)])
    text[i, ] <- text[i, last_where(!covered)]
    begun <- begun |
      (nzchar(text[i, ]) & text[i, ] != c("", text[i, -ncol(text)]))
  }
  text
}

# For each position, the latest one up to it where `x` is TRUE, else the first.
last_where <- function(x) pmax(cummax(seq_along(x) * x), 1L)

#' The columns that a column argument names
#'
#' @param spec Character vector of headings, or numeric vector of positions.
#' @noRd
given_columns <- function(table, spec, arg, several = FALSE) {
  sized <- if (several) length(spec) > 0L else length(spec) == 1L
  if (!mode(spec) %in% c("character", "numeric") || anyNA(spec) || !sized) {
    abort_argument(spec, "a column's heading or position", arg, table$call)
  }
  if (is.numeric(spec)) {
    check_numbers(spec, 1, whole = TRUE, arg = arg, call = table$call)
    if (any(spec > ncol(table$cells))) {
      abort_migrata(
        c("layout", "range"),
        "{.file {table$path}} has no column {max(spec)}, which {.arg {arg}}
         asks for.",
        call = table$call
      )
    }
    return(as.integer(spec))
  }
  parts <- array(fold_heading(table$headings), dim(table$headings))
  vapply(spec, function(name) {
    folded <- fold_heading(name)
    found <- Find(length, list(
      which(table$names == name), which(table$labels == folded),
      which(colSums(parts == folded) > 0L)
    ))
    if (length(found) != 1L) {
      abort_columns(table, found, paste("named", name_some(name)), arg)
    }
    found
  }, integer(1), USE.NAMES = FALSE)
}

#' The one column for a role: the user's, or the one that its heading suggests
#'
#' @param among Integer vector: the columns still free.
#' @return A position, or `NULL` if there is none and none is `needed`.
#' @noRd
pick_column <- function(table, spec, role, arg, among, needed = TRUE) {
  if (!is.null(spec)) {
    return(given_columns(table, spec, arg))
  }
  found <- role_columns(table$labels, role, among)
  if (length(found) == 1L) {
    return(found)
  }
  if (needed || length(found) > 1L) {
    abort_columns(table, found, paste("for the", arg), arg)
  }
}

abort_columns <- function(table, found, what, arg, hint = NULL) {
  none <- length(found) == 0L
  listed <- if (none) table$names[nzchar(table$names)] else table$names[found]
  noun <- if (none) "columns" else "candidates"
  abort_migrata(if (none) "layout" else "column", c(
    "{.file {table$path}} has {cli::no(length(found))} column{?s} {what}.",
    i = if (length(listed) > 0L) "The {noun} are {name_some(listed, 12L)}.",
    i = "Give {.arg {arg}} the right heading or position.",
    i = if (none) "If those are not the headings, give {.arg header}.",
    i = hint
  ), call = table$call)
}

column_text <- function(table, column) {
  table$text[table$cells[table$rows, column]]
}

# Notes the columns that were chosen by a heading other than the role's name.
note_columns <- function(table, columns) {
  columns <- Filter(length, columns)
  headings <- vapply(columns, function(j) name_some(table$names[j], 2L), "")
  obvious <- fold_heading(c(names(columns), "year"))
  other <- !fold_heading(headings) %in% obvious
  if (any(other) && length(table$header) > 0L) {
    pairs <- paste(names(columns), "is", headings)[other]
    note_decision(table, "Columns: ", paste(pairs, collapse = "; "), ".")
  }
}
