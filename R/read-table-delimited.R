# CSV and its relatives.

read_delimited_grid <- function(reading) {
  decoded <- decode_text_file(
    reading$path, reading$encoding, reading$call, reading$file
  )
  bytes <- decoded$bytes
  legacy <- decoded$encoding == "Windows-1252"
  lines <- split_lines(
    bytes[seq_len(min(length(bytes), if (legacy) 5e5 else 1e5))]
  )
  lines <- iconv(lines, "UTF-8", "UTF-8", sub = "")
  check_plain_text(reading, lines, decoded$encoding)
  quoted <- utils::head(lines, 1000L)
  lines <- gsub("\"[^\"]*\"", "_", quoted)
  delimiter <- reading$delimiter %||% guess_delimiter(lines)
  corner <- paste0("\"\"", delimiter)
  if (lacks_corner(quoted, count_delimiters(lines, delimiter), delimiter)) {
    bytes <- c(charToRaw(corner), bytes)
  }
  filled <- sub(sprintf("(\\Q%s\\E| )+$", delimiter), "", lines, perl = TRUE)
  width <- max(count_delimiters(filled, delimiter), 0L) + 1L
  split <- cpp_split_cells(bytes, delimiter, width)
  if (!is.null(split$unclosed)) abort_open_quote(reading, split$unclosed)
  grid <- coded_grid(reading, split$text, split$cells, quoted = TRUE)
  grid$delimited <- TRUE
  grid$saved_by_r <- starts_with_bytes(bytes, charToRaw(paste0(corner, "\"")))
  check_quotes(grid, delimiter)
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

# A quote that is closed only by another row's makes one cell of those between.
check_quotes <- function(grid, delimiter) {
  tight <- sprintf("\\Q%s\\E\\S", delimiter)
  swallowed <- Filter(function(code) {
    mean(has_pattern(strsplit(grid$text[code], "\n+")[[1L]], tight)) > 0.5
  }, grep("\n", grid$text, fixed = TRUE))
  if (length(swallowed) > 0L) {
    abort_open_quote(grid, which(grid$cells == swallowed[1L], TRUE)[, 1L])
  }
}

abort_open_quote <- function(reading, rows) {
  abort_migrata("ragged", c(
    "A quote is not closed in {describe_file_rows(reading, rows)}.",
    i = "Close it or remove it."
  ), rows = rows, call = reading$call)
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
