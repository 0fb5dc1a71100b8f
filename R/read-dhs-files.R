# Survey files as they are downloaded or exported.

dhs_formats <- c(
  dta = "Stata", sav = "SPSS", zsav = "SPSS", por = "SPSS", sas7bdat = "SAS",
  xpt = "SAS"
)

#' The recodes in a file, as data frames named by their files
#'
#' An archive may hold several, and each in several formats.
#' @noRd
read_dhs_files <- function(path, options) {
  reading <- new_reading(path, call = options$call)
  scratch <- tempfile()
  on.exit(unlink(scratch, recursive = TRUE))
  extensions <- c(names(dhs_formats), "csv", "tsv", "xlsx")
  files <- unpack_file(
    path, scratch, paste(extensions, collapse = "|"), options$call
  )
  rank <- match(tolower(tools::file_ext(files)), extensions, 99L)
  files <- files[rank == min(rank)]
  stored <- min(rank) <= length(dhs_formats)
  read <- if (stored) read_dhs_stored else read_dhs_text
  names(files) <- basename(names(files))
  lapply(files, read, reading, options)
}

# A recode has thousands of columns, of which few are needed.
dhs_wanted <- function(names, options) {
  standard <- c(unlist(dhs_variables), "v026", "v020", dhs_clues)
  given <- c(unlist(options$columns), options$keep)
  wanted <- names %in% given |
    tolower(names) %in% c(standard, paste0("m", standard))
  # The error about an absent column lists the file's columns.
  which(wanted | !all(given %in% names) | !any(wanted))
}

read_dhs_text <- function(file, reading, options) {
  roles <- list(previous = list(words = "^m?v ?[0-9]{3}$"))
  given <- list(previous = unlist(options$columns))
  member <- replace(reading, "path", file)
  table <- read_file_table(member, NULL, function(grid) {
    if (any(dim(grid$cells) < 2:3)) {
      abort_migrata(
        "file", "{.file {reading$path}} is not a table of answers.",
        call = options$call
      )
    }
    table <- find_table(grid, roles, given, "previous")
    columns <- dhs_wanted(table$names, options)
    find_records(table, columns, numeric_columns(table, columns))
  })
  columns <- dhs_wanted(table$names, options)
  list2DF(covariate_columns(table, columns, as_written = TRUE))
}

read_dhs_stored <- function(path, reading, options) {
  extension <- tolower(tools::file_ext(path))
  format <- dhs_formats[[extension]]
  need_package("haven", paste("read", format, "files"), options$call)
  read <- switch(extension,
    dta = haven::read_dta,
    por = haven::read_por,
    sas7bdat = haven::read_sas,
    xpt = haven::read_xpt,
    haven::read_sav
  )
  path <- normalizePath(path)
  names <- names(try_reading(reading, format, read(path, n_max = 1L)))
  try_reading(reading, format, do.call(read, list(
    path,
    col_select = dhs_wanted(names, options)
  )))
}
