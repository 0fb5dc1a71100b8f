# CSV and its relatives.

read_delimited_grid <- function(reading) {
  decoded <- decode_text_file(reading$file, reading$encoding, reading$call)
  lines <- strsplit(substr(decoded$text, 1L, 5e5), "\n", fixed = TRUE)[[1L]]
  check_plain_text(reading, lines, decoded$encoding)
  quoted <- utils::head(lines, 1000L)
  lines <- gsub("\"[^\"]*\"", "_", quoted)
  delimiter <- reading$delimiter %||% guess_delimiter(lines)
  if (lacks_corner(quoted, count_delimiters(lines, delimiter), delimiter)) {
    decoded$text <- paste0("\"\"", delimiter, decoded$text)
  }
  # A first line as wide as any makes fread() keep titles and short rows.
  width <- max(count_delimiters(lines, delimiter), 1L) + 2L
  columns <- split_delimited(reading, decoded$text, delimiter, width)
  filled <- vapply(columns, function(x) any(nzchar(x)), logical(1))
  columns <- columns[seq_len(max(which(filled), 1L))]
  grid <- new_grid(
    reading, unlist(columns, use.names = FALSE), NULL, nrow(columns)
  )
  grid$delimited <- TRUE
  grid$saved_by_r <- startsWith(decoded$text, paste0("\"\"", delimiter, "\""))
  if (grepl("\"", decoded$text, fixed = TRUE, useBytes = TRUE)) {
    check_quotes(grid, delimiter)
  }
  grid
}

# write.table() quotes its row names and gives them no heading. With commas, a
# cell too many in each row is more likely a decimal comma.
lacks_corner <- function(lines, delimiters, delimiter) {
  # The last line may have been cut short.
  rows <- seq_len(max(length(lines) - 1L, 2L))[-1L]
  delimiter != "," && length(lines) > 1L && all(startsWith(lines, "\"")) &&
    all(delimiters[rows] == delimiters[1L] + 1L) &&
    !any(endsWith(lines, delimiter)) &&
    !anyDuplicated(sub("^(\"[^\"]*\").*", "\\1", lines[-1L]))
}

# A quote that is not closed makes one cell of the rows after it.
check_quotes <- function(grid, delimiter) {
  tight <- sprintf("\\Q%s\\E\\S", delimiter)
  suspects <- grep("^\"|\n", grid$text, perl = TRUE)
  swallowed <- Filter(function(code) {
    lines <- strsplit(grid$text[code], "\n+")[[1L]]
    if (length(lines) == 1L) {
      has_pattern(lines, paste0("^\"[^\"]*", tight, "[^\"]*$"))
    } else {
      mean(has_pattern(lines, tight)) > 0.5
    }
  }, suspects)
  if (length(swallowed) > 0L) {
    rows <- which(grid$cells == swallowed[1L], arr.ind = TRUE)[, 1L]
    abort_migrata("ragged", c(
      "A quote is not closed in {describe_file_rows(grid, rows)}.",
      i = "Close it or remove it."
    ), rows = rows, call = grid$call)
  }
}

check_plain_text <- function(reading, lines, encoding) {
  if (any(grepl("^\\s*<[?!]?(html|xml|doctype|table)", lines[1L], TRUE))) {
    abort_migrata("file", c(
      "{.file {reading$path}} is a web page or XML, not a table.",
      i = "Open it in a spreadsheet program and save it as xlsx."
    ), call = reading$call)
  }
  if (encoding != "Windows-1252" || !is.null(reading$encoding)) {
    return(invisible())
  }
  # No language of that code page has four accented letters running.
  # Nor has it these signs inside a word, where the letters of DOS's pages fall.
  garbled <- paste0(
    "[^\\x01-\u00a0\u00b7\u2013\u2014\u2026]{4}|",
    "\\p{L}[\u201a\u0192\u201e\u2020\u2021\u02c6\u2030\u00a1-\u00a5]\\p{Ll}"
  )
  if (any(has_pattern(lines, garbled))) {
    abort_undecodable(reading$path, "UTF-8 or Windows-1252", reading$call)
  }
  note_decision(reading, "Took the text to be Windows-1252; see `encoding`.")
}

count_delimiters <- function(lines, delimiter) {
  nchar(lines) - nchar(gsub(delimiter, "", lines, fixed = TRUE))
}

# The comma comes last because it also occurs inside numbers and names.
guess_delimiter <- function(lines) {
  delimiters <- c("\t", ";", "|", ",")
  regular <- vapply(delimiters, function(delimiter) {
    max(tabulate(count_delimiters(lines, delimiter)))
  }, numeric(1))
  if (max(regular) == 0) {
    spaced <- count_delimiters(trimws(lines[nzchar(lines)]), " ") > 0L
    return(if (all(spaced)) " " else ",")
  }
  delimiters[regular >= 0.6 * max(regular)][1L]
}

split_delimited <- function(reading, text, delimiter, width) {
  file <- tempfile()
  on.exit(unlink(file))
  first <- paste(seq_len(width), collapse = delimiter)
  write_atomically(file, function(draft) {
    connection <- file(draft, "wb")
    on.exit(close(connection))
    writeLines(c(first, text), connection, useBytes = TRUE)
  }, reading$call)
  trouble <- NULL
  columns <- tryCatch(
    withCallingHandlers(
      data.table::fread(
        file = file, sep = delimiter, header = TRUE, skip = 0L, fill = TRUE,
        colClasses = "character", na.strings = NULL, encoding = "UTF-8",
        dec = if (delimiter == ".") "," else ".", showProgress = FALSE,
        data.table = FALSE
      ),
      warning = function(cause) {
        trouble <<- cause
        invokeRestart("muffleWarning")
      }
    ),
    error = function(cause) trouble <<- cause
  )
  if (!is.null(trouble)) {
    abort_migrata("file", c(
      "{.file {reading$path}} cannot be split at {name_some(delimiter)}.",
      i = "Look for a stray quote or delimiter, or give {.arg delimiter}."
    ), parent = trouble, call = reading$call)
  }
  columns
}
