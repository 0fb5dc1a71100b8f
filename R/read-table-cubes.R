# PC-Axis and JSON-stat, whose files name their own dimensions.

# A grid with a column for each dimension, and one of values.
read_cube_grid <- function(reading, format) {
  read <- if (format == "PC-Axis") read_pc_axis else read_json_stat
  grid <- frame_grid(reading, read(reading))
  grid$blank_mark <- ".."
  grid
}

read_pc_axis <- function(reading) {
  need_package("pxR", "read PC-Axis files", reading$call)
  bytes <- decode_text_file(
    reading$path, reading$encoding %||% stated_code_page(reading),
    reading$call, reading$file
  )$bytes
  # pxR reads in the session's encoding, so other letters pass through as codes.
  file <- tempfile(fileext = ".px")
  on.exit(unlink(file))
  writeLines(iconv(split_lines(bytes), "UTF-8", "ASCII", "Unicode"), file)
  cube <- try_reading(reading, "PC-Axis", pxR::read.px(file, "ASCII"))
  data <- cube$DATA$value
  data <- data[c(cube$STUB$value, cube$HEADING$value, "value")]
  data[] <- lapply(data, function(x) {
    if (is.factor(x)) restore_letters(levels(x))[x] else x
  })
  names(data) <- gsub(".", " ", restore_letters(names(data)), fixed = TRUE)
  unit <- cube$UNITS$value
  if (rlang::is_string(unit)) {
    names(data)[ncol(data)] <- paste("value", restore_letters(unit))
  }
  data
}

# Files claim Latin-1 when they are UTF-8 or Windows-1252, which are detected.
stated_code_page <- function(reading) {
  start <- read_file_bytes(reading$file, 2000L, reading$call)
  found <- grepRaw("CODEPAGE=\"[^\"]+", start, value = TRUE)
  page <- substring(rawToChar(found), 11L)
  if (!grepl("^$|utf|8859-15?$|1252", page, ignore.case = TRUE)) page
}

# Undoes iconv()'s "<U+00E9>", which make.names() turns into ".U.00E9.".
restore_letters <- function(text) {
  text <- sub("^X(?=\\.U\\.)", "", text, perl = TRUE)
  found <- gregexpr("[<.]U[+.][0-9A-F]{4,8}[>.]", text)
  regmatches(text, found) <- lapply(regmatches(text, found), function(codes) {
    intToUtf8(strtoi(gsub("[^0-9A-F]", "", codes), 16L), multiple = TRUE)
  })
  text
}

read_json_stat <- function(reading) {
  need_package("rjstat", "read JSON-stat files", reading$call)
  text <- paste(
    read_text_lines(reading$file, NULL, reading$call), collapse = ""
  )
  try_reading(reading, "JSON-stat", {
    # Any other text would be taken for an address to fetch.
    stopifnot(grepl("^\\s*[{]", substr(text, 1L, 1000L)))
    data <- rjstat::fromJSONstat(text, silent = TRUE)
    if (!is.data.frame(data) && length(data) == 1L) data <- data[[1L]]
    stopifnot("It must hold one data set." = is.data.frame(data))
    data
  })
}
