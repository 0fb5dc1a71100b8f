# Which rows of a table are records.

#' Set `table$rows` to the rows below the header, without blanks and notes
#'
#' @param keys Integer vector: the columns that identify a record.
#' @param values Integer vector: columns that hold a number in most records.
#' @param lone_records Flag: can a single cell be a whole record?
#' @noRd
find_records <- function(table, keys, values, lone_records = FALSE) {
  table$keys <- keys
  filled <- cpp_count_filled(table$cells)
  filled[seq_len(max(table$header, 0L))] <- 0L
  # A run of rows takes no memory, and most long files are one.
  rows <- first_rows(table, Inf)
  counts <- tabulate(filled, ncol(table$cells))
  if (sum(counts) < length(rows)) rows <- which(filled > 0L)
  table$lone_rows <- if (counts[1L] > 0L) which(filled == 1L) else integer()
  if (!table$framed) {
    table$uses <- tabulate(table$cells, length(table$text))
    again <- header_repeats(table)
    if (length(again) > 0L) rows <- rows[!rows %in% again]
    notes <- note_rows(table, rows, filled, values, lone_records)
    if (length(notes) > 0L) {
      first <- grid_text(table, notes[1L])
      note_decision(
        table, "Skipped ", count_of(length(notes), "line"), " of notes, from ",
        name_some(cli::ansi_strtrim(first[nzchar(first)][1L], 30L)), "."
      )
      rows <- rows[!rows %in% notes]
    }
  }
  table$rows <- rows
  if (length(rows) == 0L) abort_no_rows(table)
  check_overflow(table)
  table
}

abort_no_rows <- function(table) {
  abort_migrata(
    "layout", "{.file {table$path}} has no rows of data.",
    call = table$call
  )
}

# The rows below the header that repeat one of its rows.
header_repeats <- function(table) {
  rows <- unlist(lapply(table$header, function(row) {
    columns <- order(table$cells[row, ] == 1L)
    if (table$uses[table$cells[row, columns[1L]]] == 1L) {
      return(NULL)
    }
    same <- which(table$cells[, columns[1L]] == table$cells[row, columns[1L]])
    for (j in columns[-1L]) {
      same <- same[table$cells[same, j] == table$cells[row, j]]
    }
    same
  }))
  rows[rows > max(table$header, 0L)]
}

note_rows <- function(table, rows, filled, values, lone_records) {
  last <- utils::tail(rows, header_depth)
  rows <- sort(union(table$lone_rows, last))
  block <- table$cells[rows, , drop = FALSE]
  column <- max.col(block != 1L, "first")
  code <- block[cbind(seq_along(rows), column)]
  text <- table$text[code]
  numbered <- rowSums(grid_numeric(table, rows, values)) > 0L
  # A zone's name recurs, or heads a block of rows that leave it out.
  uses <- table$uses[code]
  if (any(uses > 1L & !table$numeric[code])) {
    uses <- tabulate(table$cells[, table$keys], length(table$text))[code]
  }
  following <- pmin(rows + 1L, nrow(table$cells))
  heads <- table$cells[cbind(following, column)] == 1L & filled[following] > 1L
  free <- uses <= 1L & !table$numeric[code] & !(heads & column %in% table$keys)
  prose <- count_words(text) >= 4L | has_pattern(text, "^[^\\p{L}\\p{N}]+$|:$")
  lone <- filled[rows] == 1L & sum(nzchar(table$names)) != 1L
  declared <- grepl(note_pattern, text, ignore.case = TRUE, perl = TRUE)
  note <- (declared & (free | !numbered)) |
    (lone & free & (prose | !lone_records))
  # Below the last number, everything from the first note on is a note.
  foot <- length(values) > 0L & rows %in% last &
    rows > max(rows[numbered & !note], 0L) & any(numbered)
  apart <- filled[pmax(rows - 1L, 1L)] == 0L & lone
  rows[note | (foot & cumsum(foot & (note | (free & (prose | apart)))) > 0L)]
}

note_pattern <- paste0(
  "^(#\\s|\u00a9|```|_{3}|(sources?|notes?|notas?|footnotes?|fuentes?|fontes?",
  "|quellen?|anmerkung(en)?|hinweis|stand|champ|lecture|copyright)\\s*:)"
)

# An unquoted delimiter inside a value shifts the cells after it.
check_overflow <- function(table) {
  headed <- max(which(nzchar(table$names)), 1L)
  if (!table$delimited || length(table$header) == 0L ||
        headed == ncol(table$cells)) {
    return(invisible())
  }
  beyond <- -seq_len(headed)
  extra <- rowSums(table$cells[table$rows, beyond, drop = FALSE] != 1L) > 0L
  if (any(extra)) {
    abort_migrata("ragged", c(
      "There are more cells than headings in
       {describe_file_rows(table, table$rows[extra])}.",
      i = "Put quotes around values that hold the delimiter, or give every
           column a heading."
    ), rows = table$rows[extra], call = table$call)
  }
}

#' Rows as a spreadsheet or, for Stata and SPSS, a data viewer numbers them
#' @noRd
describe_file_rows <- function(table, rows) {
  paste(
    if (length(rows) == 1L) "row" else "rows",
    name_some(rows - isTRUE(table$framed)),
    "of", basename(table$path)
  )
}

#' Run a constructor, and add the file's row numbers to its errors
#' @noRd
with_file_rows <- function(table, code) {
  tryCatch(code, migrata_error = function(error) {
    if (length(error$rows) > 0L) {
      error$rows <- table$rows[error$rows]
      where <- describe_file_rows(table, error$rows)
      error$body <- c(error$body, i = paste0("That is ", where, "."))
    }
    error$call <- rlang::error_call(table$call)
    stop(error)
  })
}

#' Keep the rows that `where`, a named list of values by column, asks for
#' @noRd
filter_records <- function(table, where) {
  where <- check_where(where, table$call)
  for (i in seq_along(where)) {
    name <- names(where)[i]
    text <- column_text(table, given_columns(table, name, "where"))
    distinct <- unique(text)
    wanted <- wanted_labels(distinct, where[[i]], name, table$call)
    table$rows <- table$rows[text %in% distinct[wanted]]
  }
  table
}

# The columns, among `columns`, whose filled cells are mostly numbers.
numeric_columns <- function(table, columns, header = table[["header"]]) {
  rows <- first_rows(table, 1000L, header)
  Filter(function(j) {
    codes <- table$cells[rows, j]
    any(codes != 1L) && mean(table$numeric[codes[codes != 1L]]) > 0.5
  }, columns)
}

# Up to `n` rows from just below the header.
first_rows <- function(table, n, header = table[["header"]]) {
  first <- max(header, 0L)
  rlang::seq2(first + 1L, min(nrow(table$cells), first + n))
}
