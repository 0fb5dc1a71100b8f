# Files that are compressed (gzip, bzip2, xz) or lie in a zip archive.

table_extensions <- "csv|tsv|txt|dat|xlsx?|dta|z?sav|por|px|json"

compression_marks <- list(
  c(0x1f, 0x8b), c(0x42, 0x5a, 0x68, 0x39, 0x31, 0x41),
  c(0xfd, 0x37, 0x7a, 0x58, 0x5a)
)

#' The files that a file holds, or the file itself
#'
#' Members are copied under names of our own, so an archive never decides where
#' anything is written.
#'
#' @param scratch String: a folder for the copies, which the caller removes.
#' @param extensions String: a pattern for the extensions of wanted members.
#' @return A character vector of paths that keep the members' extensions, named
#'   by the members' names.
#' @noRd
unpack_file <- function(path, scratch, extensions = table_extensions,
                        call = caller_env()) {
  start <- read_file_bytes(path, 16L, call)
  copy_for <- function(name) {
    dir.create(scratch, showWarnings = FALSE)
    extension <- sub("^.*[.]([a-zA-Z0-9]*)$|.*", "\\1", name, useBytes = TRUE)
    tempfile("member", scratch, paste0(".", extension))
  }
  if (any(vapply(compression_marks, starts_with_bytes, NA, bytes = start))) {
    name <- sub("[.](gz|bz2|xz)$", "", basename(path), ignore.case = TRUE)
    return(rlang::set_names(decompress(path, copy_for(name), call), name))
  }
  listing <- if (starts_with_bytes(start, c(0x50, 0x4b, 3, 4))) {
    tryCatch(utils::unzip(path, list = TRUE), error = function(cause) NULL)
  }
  if (is.null(listing) || "[Content_Types].xml" %in% listing$Name) {
    return(rlang::set_names(path, basename(path)))
  }
  listing <- listing[has_extension(listing$Name, extensions), ]
  if (nrow(listing) == 0L) {
    abort_migrata("file", c(
      "{.file {path}} is an archive without a file that can be read here.",
      i = "Read an IMAGE Studio data set with {.fn read_image_studio}, and save
           an OpenDocument spreadsheet as xlsx."
    ), call = call)
  }
  check_memory(10 * sum(listing$Length), "Reading the archive", call)
  files <- vapply(listing$Name, copy_for, "")
  Map(copy_member, path, listing$Name, listing$Length, files, list(call))
  rlang::set_names(files, iconv(listing$Name, "UTF-8", "UTF-8", sub = "?"))
}

# macOS adds a hidden companion of each file to an archive.
has_extension <- function(members, extensions) {
  has <- function(pattern) grepl(pattern, members, TRUE, useBytes = TRUE)
  has(sprintf("[.](%s)$", extensions)) & !has("(^|/)[.]_")
}

decompress <- function(path, file, call) {
  from <- gzfile(path, "rb")
  to <- file(file, "wb")
  on.exit({
    close(from)
    close(to)
  })
  size <- 0
  repeat {
    bytes <- read_archive(path, readBin(from, "raw", 2^22), call)
    if (length(bytes) == 0L) break
    size <- size + length(bytes)
    check_text_size(path, size, call)
    writeBin(bytes, to)
  }
  read_archive(path, stopifnot(!is_cut_gzip(path, size)), call)
  file
}

# R reads a truncated gzip file without complaint. A whole one ends in the size
# of its last stream, and few files have several.
is_cut_gzip <- function(path, size) {
  bytes <- read_file_bytes(path)
  streams <- grepRaw(as.raw(c(0x1f, 0x8b, 8)), bytes, fixed = TRUE, all = TRUE)
  stated <- sum(as.integer(utils::tail(bytes, 4L)) * 256^(0:3))
  1L %in% streams && (stated > size || (stated < size && length(streams) == 1L))
}

copy_member <- function(archive, member, size, file, call) {
  check_memory(20 * size, "Reading the archive", call)
  read_member <- function() {
    connection <- unz(archive, member)
    on.exit(close(connection))
    open(connection, "rb")
    bytes <- readBin(connection, "raw", size)
    stopifnot(length(bytes) == size)
    bytes
  }
  writeBin(read_archive(archive, read_member(), call), file)
}

read_archive <- function(path, code, call) {
  value <- tryCatch(code, error = identity, warning = identity)
  if (inherits(value, "condition")) {
    abort_migrata("file", c(
      "{.file {path}} is not a readable zip archive or compressed file.",
      i = "It may be damaged, cut short or protected by a password."
    ), call = call)
  }
  value
}
