# Which rows of a table are records.

#' Set `table$rows` to the rows below the header, without blanks and notes
#'
#' @param keys Integer vector: the columns that identify a record.
#' @param values Integer vector: columns that hold a number in most records.
#' @param lone_records Flag: can a single cell be a whole record?
#' @noRd
find_records <- function(table, keys, values, lone_records = FALSE) {
  table$keys <- keys
  filled <- rowSums(table$cells != 1L)
  rows <- which(filled > 0L)
  rows <- rows[rows > max(table$header, 0L)]
  if (!table$framed) {
    rows <- rows[!repeats_header(table, rows)]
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

repeats_header <- function(table, rows) {
  repeated <- logical(length(rows))
  for (row in table$header) {
    same <- seq_along(rows)
    for (j in seq_len(ncol(table$cells))) {
      same <- same[table$cells[rows[same], j] == table$cells[row, j]]
    }
    repeated[same] <- TRUE
  }
  repeated
}

note_rows <- function(table, rows, filled, values, lone_records) {
  last <- utils::tail(rows, header_depth)
  rows <- sort(union(rows[filled[rows] == 1L], last))
  block <- table$cells[rows, , drop = FALSE]
  column <- max.col(block != 1L, "first")
  code <- block[cbind(seq_along(rows), column)]
  text <- table$text[code]
  numbered <- rowSums(grid_numeric(table, rows, values)) > 0L
  # A zone's name recurs, or heads a block of rows that leave it out.
  uses <- tabulate(table$cells[, table$keys], length(table$text))[code]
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
  if (!table$delimited || length(table$header) == 0L) {
    return(invisible())
  }
  beyond <- -seq_len(max(which(nzchar(table$names)), 1L))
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
    if (length(rows) == 1L) "row" else "rows", name_some(rows - table$framed),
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
  if (length(where) > 0L && !(is.vector(where) && rlang::is_named(where))) {
    expected <- "a named list such as list(year = 2020)"
    abort_argument(where, expected, "where", table$call)
  }
  for (i in seq_along(where)) {
    name <- names(where)[i]
    text <- column_text(table, given_columns(table, name, "where"))
    distinct <- unique(text)
    wanted <- as_id(where[[i]], "where", table$call)
    unknown <- wanted[!id_key(wanted) %in% id_key(distinct)]
    if (length(unknown) > 0L || length(wanted) == 0L) {
      abort_migrata("unmatched", c(
        "No row has {name_some(unknown)} in the column {.val {name}}.",
        i = "{.arg where} can ask for {name_some(distinct, 12L)}."
      ), call = table$call)
    }
    chosen <- distinct[id_key(distinct) %in% id_key(wanted)]
    table$rows <- table$rows[text %in% chosen]
  }
  table
}

# The columns, among `columns`, whose filled cells are mostly numbers.
numeric_columns <- function(table, columns) {
  first <- max(table$header, 0L)
  rows <- first + seq_len(min(nrow(table$cells) - first, 1000L))
  Filter(function(j) {
    codes <- table$cells[rows, j]
    any(codes != 1L) && mean(table$numeric[codes[codes != 1L]]) > 0.5
  }, columns)
}
