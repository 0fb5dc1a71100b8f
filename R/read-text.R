#' The lines of a text file, in UTF-8
#'
#' A byte-order mark settles the encoding. Without one, zero bytes mean UTF-16,
#' and a line that is not valid UTF-8 is Windows-1252. Lines may end in any of
#' the three usual ways.
#'
#' @param path String: the file.
#' @param encoding `NULL` to detect it, or a string that [iconv()] knows.
#' @return A character vector with an element per line, blank ones included.
#' @noRd
read_text_lines <- function(path, encoding = NULL, call = caller_env()) {
  split_lines(decode_text_file(path, encoding, call)$bytes)
}

split_lines <- function(bytes) {
  text <- gsub("\r\n?", "\n", rawToChar(bytes), perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  Encoding(lines) <- "UTF-8"
  lines
}

#' @param file String: where the bytes are, if `path` has been unpacked.
#' @return A list of the `bytes` in UTF-8 and the `encoding` they came from.
#' @noRd
decode_text_file <- function(path, encoding = NULL, call = caller_env(),
                             file = path) {
  check_string(encoding, allow_null = TRUE, call = call)
  bytes <- read_file_bytes(file, call = call)
  mark <- byte_order_mark(bytes)
  if (!is.null(mark)) bytes <- bytes[-seq_along(byte_order_marks[[mark]])]
  encoding <- mark %||% encoding %||% unmarked_wide_encoding(bytes)
  if (!is.null(encoding) && encoding != "UTF-8") {
    bytes <- recode_bytes(bytes, encoding, path, call)
  }
  if (cpp_is_ascii(bytes)) {
    return(list(bytes = bytes, encoding = encoding %||% "UTF-8"))
  }
  if (length(grepRaw(as.raw(0L), bytes, fixed = TRUE)) > 0L) {
    abort_migrata("encoding", c(
      "{.file {path}} is not a text file.",
      i = "If it is text, name its {.arg encoding}."
    ), call = call)
  }
  if (!validUTF8(rawToChar(bytes))) {
    if (!is.null(encoding)) abort_undecodable(path, encoding, call)
    encoding <- "Windows-1252"
    bytes <- charToRaw(recode_legacy_lines(split_lines(bytes), path, call))
  }
  list(bytes = bytes, encoding = encoding %||% "UTF-8")
}

# Line by line, because a file edited on two systems holds both encodings.
recode_legacy_lines <- function(lines, path, call) {
  legacy <- which(!validUTF8(lines))
  # Two accented letters of UTF-8 do not arise by chance in Windows-1252.
  letter <- "[\\xc2-\\xc5][\\x80-\\xbf]"
  twice <- paste0(letter, ".*", letter)
  mixed <- grepl(twice, lines[legacy], perl = TRUE, useBytes = TRUE) |
    (any(grepl(letter, lines[-legacy], perl = TRUE, useBytes = TRUE)) &
       grepl(letter, lines[legacy], perl = TRUE, useBytes = TRUE))
  lines[legacy[mixed]] <- vapply(lines[legacy[mixed]], recode_stray_bytes, "")
  lines[legacy[!mixed]] <- from_windows_1252(lines[legacy[!mixed]])
  if (anyNA(lines)) abort_undecodable(path, "UTF-8 or Windows-1252", call)
  Encoding(lines) <- "UTF-8"
  paste0(lines, "\n", collapse = "")
}

# `NA` for text with one of the five bytes that the code page leaves undefined,
# which Windows' iconv() would let through.
from_windows_1252 <- function(text) {
  undefined <- grepl(
    "[\\x81\\x8d\\x8f\\x90\\x9d]", text,
    perl = TRUE, useBytes = TRUE
  )
  iconv(replace(text, undefined, NA), "CP1252", "UTF-8")
}

recode_stray_bytes <- function(line) {
  characters <- gregexpr(
    "[\\xc2-\\xf4][\\x80-\\xbf]+|.", line,
    perl = TRUE, useBytes = TRUE
  )
  pieces <- regmatches(line, characters)[[1L]]
  stray <- !validUTF8(pieces)
  pieces[stray] <- from_windows_1252(pieces[stray])
  Encoding(pieces) <- "UTF-8"
  if (anyNA(pieces)) NA_character_ else paste(pieces, collapse = "")
}

# R's strings hold 2^31 - 1 bytes.
max_text_bytes <- 2e9

#' @param most Number: how many bytes to read from the start.
#' @noRd
read_file_bytes <- function(path, most = Inf, call = caller_env()) {
  check_file(path, call = call)
  size <- min(file.size(path), most)
  check_text_size(path, size, call)
  check_memory(10 * size, "Reading the file", call)
  # Only opening tells: file.access() refuses readable files on network drives.
  connection <- if (!dir.exists(path)) {
    tryCatch(
      suppressWarnings(file(normalizePath(path), "rb", raw = TRUE)),
      error = function(cause) NULL
    )
  }
  if (is.null(connection)) {
    abort_migrata(
      "file", "{.file {path}} is a folder, or may not be read.",
      call = call
    )
  }
  on.exit(close(connection))
  readBin(connection, "raw", size)
}

check_text_size <- function(path, size, call) {
  if (isTRUE(size > max_text_bytes)) {
    abort_migrata("size", c(
      "{.file {path}} exceeds the limit of {format_bytes(max_text_bytes)}.",
      i = "Load it into a database and give the table instead."
    ), call = call)
  }
}

# UTF-32LE comes first because its mark begins with that of UTF-16LE.
byte_order_marks <- list(
  "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
  "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff),
  "UTF-8" = c(0xef, 0xbb, 0xbf)
)

byte_order_mark <- function(bytes) {
  Find(
    function(name) starts_with_bytes(bytes, byte_order_marks[[name]]),
    names(byte_order_marks)
  )
}

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
}

# Digits and Latin letters in UTF-16 leave every other byte zero.
unmarked_wide_encoding <- function(bytes) {
  zero <- utils::head(bytes, 4096L) == as.raw(0L)
  if (length(zero) < 2L) {
    return(NULL)
  }
  first <- mean(zero[c(TRUE, FALSE)])
  second <- mean(zero[c(FALSE, TRUE)])
  if (second > 0.25 && first < 0.05) {
    "UTF-16LE"
  } else if (first > 0.25 && second < 0.05) {
    "UTF-16BE"
  }
}

recode_bytes <- function(bytes, encoding, path, call) {
  # With `toRaw = TRUE`, some versions of R return undecodable input unchanged.
  text <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8"),
    error = function(cause) NA_character_
  )
  # Windows decodes undefined bytes as control characters, which no text has.
  if (is.na(text) ||
        grepl("\\xc2[\\x80-\\x9f]", text, perl = TRUE, useBytes = TRUE)) {
    abort_undecodable(path, encoding, call)
  }
  charToRaw(text)
}

abort_undecodable <- function(path, encoding, call) {
  abort_migrata("encoding", c(
    "{.file {path}} cannot be read as {encoding} text.",
    i = "Give the right {.arg encoding}; {.fn iconvlist} has the names."
  ), call = call)
}
