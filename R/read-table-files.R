# From a file of any format to a grid of cells (see new_grid()).

#' What every step of reading one file shares
#'
#' @param path,encoding,delimiter,decimal As in `read_flows()`.
#' @return A list of those, the `file` that holds the bytes (a copy, once `path`
#'   is unpacked), the `call` to blame and `log`, an environment that collects
#'   the decisions taken.
#' @noRd
new_reading <- function(path, encoding = NULL, delimiter = NULL, decimal = NULL,
                        call = caller_env()) {
  check_file(path, call = call)
  check_string(encoding, allow_null = TRUE, call = call)
  check_string(delimiter, allow_null = TRUE, call = call)
  if (!is.null(delimiter) && nchar(delimiter, "bytes") != 1L) {
    abort_argument(delimiter, "one character", "delimiter", call)
  }
  if (!is.null(decimal)) check_choice(decimal, c(".", ","), call = call)
  list(
    path = path, file = path, encoding = encoding, delimiter = delimiter,
    decimal = decimal, call = call,
    log = new_log()
  )
}

#' Say what was read and what was decided on the way
#'
#' @param found String that completes "Read ... from the file".
#' @noRd
report_reading <- function(table, found) {
  report_decisions(table, "Read {found} from {.file {basename(table$path)}}.")
}

# The first bytes outrank the extension: offices serve text as ".xls".
file_format <- function(reading) {
  start <- read_file_bytes(reading$file, 16L, reading$call)
  extension <- tolower(tools::file_ext(reading$file))
  if (length(start) == 0L) {
    abort_migrata(
      "empty", "{.file {reading$path}} is empty.",
      call = reading$call
    )
  }
  if (starts_with_bytes(start, c(0xd0, 0xcf, 0x11, 0xe0))) {
    return("xls")
  }
  if (starts_with_bytes(start, c(0x50, 0x4b, 3, 4))) {
    return("xlsx")
  }
  switch(extension,
    dta = "Stata",
    sav = ,
    zsav = ,
    por = "SPSS",
    px = "PC-Axis",
    json = ,
    jsonstat = "JSON-stat",
    "text"
  )
}

#' Read a file and find its table
#'
#' @param sheet `NULL`, or the name or position of a sheet or of an archive's
#'   member; for a workbook among several members, both.
#' @param locate Function of a grid that returns the table in it, or fails with
#'   an error of the kind "layout".
#' @param several Flag: give a named list of the tables of all usable sheets,
#'   or of those that `sheet` names?
#' @noRd
read_file_table <- function(reading, sheet, locate, several = FALSE) {
  reading$several <- several
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  files <- unpack_file(reading$path, scratch, call = reading$call)
  read_member <- function(name, sheet) {
    reading$file <- files[[name]]
    read_plain_table(reading, sheet, locate)
  }
  if (length(files) == 1L) {
    return(read_member(1L, sheet))
  }
  if (several) {
    abort_migrata(
      "argument", "Only one file of {.file {reading$path}} is read at a time.",
      call = reading$call
    )
  }
  members <- choose_part(names(files), sheet[1L], "sheet", reading$call)
  only_usable_part(reading, members, "file", function(name) {
    read_member(name, if (length(sheet) > 1L) sheet[-1L])
  })
}

read_plain_table <- function(reading, sheet, locate) {
  format <- file_format(reading)
  if (format %in% c("xls", "xlsx")) {
    return(read_workbook_table(reading, format, sheet, locate))
  }
  if (!is.null(sheet) || reading$several) {
    abort_migrata(
      "argument", "{.file {reading$path}} is no workbook and has no sheets.",
      call = reading$call
    )
  }
  if (format == "text") {
    return(locate(read_delimited_grid(reading)))
  }
  if (format %in% c("PC-Axis", "JSON-stat")) {
    return(locate(read_cube_grid(reading, format)))
  }
  need_package("haven", paste("read", format, "files"), reading$call)
  read <- if (format == "Stata") haven::read_dta else haven::read_spss
  arguments <- list(normalizePath(reading$file))
  if (format == "Stata") arguments$encoding <- reading$encoding
  data <- try_reading(reading, format, do.call(read, arguments))
  locate(frame_grid(reading, data))
}

try_reading <- function(reading, format, code) {
  tryCatch(code, error = function(cause) {
    abort_migrata("file", c(
      "{.file {reading$path}} cannot be read as {format}.",
      i = "It may be damaged, protected by a password or in another format."
    ), parent = cause, call = reading$call)
  })
}

read_workbook_table <- function(reading, format, sheet, locate) {
  need_package("readxl", "read Excel files", reading$call)
  # readxl picks its parser by extension.
  file <- reading$file
  if (tolower(tools::file_ext(file)) != format) {
    file <- tempfile(fileext = paste0(".", format))
    on.exit(unlink(file))
    file.copy(reading$file, file)
  }
  reading$sheets <- try_reading(reading, format, readxl::excel_sheets(file))
  read <- function(name) locate(read_sheet_grid(reading, format, file, name))
  choose <- function(sheet) {
    choose_part(reading$sheets, sheet, "sheet", reading$call)
  }
  if (!reading$several) {
    return(only_usable_part(reading, choose(sheet), "sheet", read))
  }
  if (!is.null(sheet)) {
    return(lapply(rlang::set_names(unname(sapply(sheet, choose))), read))
  }
  tables <- lapply(rlang::set_names(reading$sheets), function(name) {
    tryCatch(read(name), migrata_error_layout = function(cause) NULL)
  })
  tables <- Filter(length, tables)
  if (length(tables) == 0L) read(reading$sheets[1L])
  note_decision(reading, "Used the sheets ", name_some(names(tables), 20L), ".")
  tables
}

#' The table of the one sheet or member that has such a table
#'
#' @param read Function of one of the names in `parts`.
#' @noRd
only_usable_part <- function(reading, parts, noun, read) {
  if (length(parts) == 1L) {
    return(read(parts))
  }
  tables <- lapply(parts, function(name) {
    tryCatch(read(name), migrata_error = identity)
  })
  usable <- !vapply(tables, inherits, NA, "migrata_error_layout")
  readable <- !vapply(tables, inherits, NA, "condition")
  # A read-me file beside the data need not be a table at all.
  if (noun == "file" && any(readable)) {
    usable <- usable & !vapply(tables, inherits, NA, "migrata_error_ragged")
  }
  if (sum(usable) != 1L) {
    abort_migrata("sheet", c(
      "{.file {reading$path}} has {cli::no(sum(usable))} {noun}s with such a
       table.",
      i = "Choose with {.arg sheet}:
           {name_some(parts[usable | !any(usable)], 20L)}."
    ), call = reading$call)
  }
  if (!readable[usable]) stop(tables[[which(usable)]])
  note_decision(reading, "Used the ", noun, " ", name_some(parts[usable]), ".")
  tables[[which(usable)]]
}

#' The sheet or layer that the user chose, or all of them
#'
#' @param parts Character vector of names.
#' @param choice `NULL`, a name or a position.
#' @noRd
choose_part <- function(parts, choice, arg, call) {
  if (is.null(choice)) {
    return(parts)
  }
  if (is.numeric(choice)) {
    check_number(choice, 1, length(parts), whole = TRUE, arg = arg, call = call)
    return(parts[choice])
  }
  check_string(choice, arg = arg, call = call)
  found <- c(
    parts[parts == choice], parts[fold_text(parts) == fold_text(choice)]
  )
  if (length(found) == 0L) {
    abort_argument(choice, paste("one of", name_some(parts, 20L)), arg, call)
  }
  found[1L]
}

read_sheet_grid <- function(reading, format, file, sheet) {
  data <- try_reading(reading, format, readxl::read_excel(
    file, sheet,
    range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE,
    col_types = "list", progress = FALSE, .name_repair = "minimal"
  ))
  cells <- as.list(unlist(data, recursive = FALSE, use.names = FALSE))
  dated <- vapply(cells, is.object, logical(1))
  stored <- vapply(cells, is.double, logical(1)) & !dated
  written <- !stored & !dated
  text <- character(length(cells))
  text[written] <- vapply(cells[written], as.character, character(1))
  text[dated] <- date_text(.POSIXct(as.double(cells[dated]), "UTC"))
  numbers <- rep(NA_real_, length(cells))
  numbers[stored] <- as.double(cells[stored])
  new_grid(reading, text, numbers, nrow(data))
}

date_text <- function(x) format(x, "%Y-%m-%d")

#' The grid of a data frame, whose names become the first row
#'
#' A column with value labels gives its codes, and its labels in a further
#' column with the suffix "_name". `frame` keeps the columns as they came.
#' @noRd
frame_grid <- function(reading, data) {
  columns <- Filter(is.atomic, as.list(data))
  labelled <- Filter(function(x) length(value_labels(x)) > 0L, columns)
  names(labelled) <- sprintf("%s_name", names(labelled))
  columns <- c(columns, lapply(labelled, function(x) {
    names(value_labels(x))[match(unlabelled(x), value_labels(x))]
  }))
  text <- numbers <- matrix(NA, nrow(data) + 1L, length(columns))
  text[1L, ] <- names(columns)
  for (j in seq_along(columns)) {
    x <- columns[[j]]
    if (inherits(x, c("Date", "POSIXt"))) x <- date_text(x)
    if (is.numeric(x) && !is_integer64(x)) {
      numbers[-1L, j] <- plain_numbers(x)
    } else {
      text[-1L, j] <- plain_text(x)
    }
  }
  grid <- new_grid(reading, as.vector(text), as.double(numbers), nrow(text))
  grid$framed <- TRUE
  grid$frame <- Filter(is.atomic, as.list(data))
  grid
}
