#' Read and write the files of IMAGE Studio
#'
#' An IMAGE Studio data set is a folder or zip archive of comma-separated files,
#' told apart by their extensions:
#'
#' | Extension | Columns |
#' |---|---|
#' | `.flw` | origin, destination, flow |
#' | `.pop` | id, population at risk |
#' | `.cen` | id, area in square kilometres, two coordinates |
#' | `.con` | id, neighbour |
#' | `.lbl` | id, name |
#'
#' Only the flows are required, and a pair that they do not list is zero.
#' Coordinates are metres, unless the file's name ends in `_LatLon` or its
#' header says `Lat,Lon`. They are then longitude and latitude *in that order*,
#' as in the public sets. Neighbours listed one way count both ways. Of several
#' label files the one named `original` is used; labels that are all the same
#' are placeholders and are ignored. An archive's members are read in place, so
#' their names never decide where anything is written.
#'
#' A flow of `-` is zero, and one that is blank or `NA` is unobserved. Warnings
#' tell of unobserved flows, of zones that lack a population or a centre, and of
#' coordinates that are headed as degrees but are too large, which are taken as
#' metres. Areas are left out if any is negative, or if together they would
#' exceed the Earth's land.
#'
#' IMAGE Studio numbers zones from 1. For any other ids, `write_image_studio()`
#' adds a file `.ids` of numbers and ids, from which `read_image_studio()`
#' restores them. The format has no place for unobserved flows, which are
#' refused, nor for covariates or a matrix of distances.
#'
#' @param path String: a folder, or a file that ends in `.zip`. Writing a zip
#'   archive needs the zip package.
#' @param flows A [migration_flows()] object.
#' @param overwrite Flag: replace the data set at `path`?
#' @return `read_image_studio()` gives a [migration_flows()] object with its
#'   zones and neighbours. `write_image_studio()` returns `path` invisibly.
#' @seealso [download_image_set()] for the public data sets.
#' @examples
#' folder <- tempfile("korea")
#' write_image_studio(korea_flows, folder)
#' list.files(folder)
#' read_image_studio(folder)
#' @export
read_image_studio <- function(path) {
  check_file(path)
  call <- environment()
  scratch <- tempfile("image")
  on.exit(unlink(scratch, recursive = TRUE))
  files <- image_files(path, scratch, call)
  key <- image_key(files$ids, call)
  moves <- read_image_table(files$flw, 2L, 1L, key, call)
  names(moves) <- c("origin", "destination", "flow")
  if (nrow(moves) == 0L) {
    abort_migrata("empty", "{names(files$flw)} has no rows.")
  }
  lacking <- sum(is.na(moves$flow) & moves$origin != moves$destination)
  if (lacking > 0L) {
    warn_migrata(
      "missing",
      "Took {lacking} missing flow{?s} of {names(files$flw)} as unobserved."
    )
  }
  zones <- while_handling(path, image_zones(files, moves, key, call), call)
  drop_zero_pairs(while_handling(
    names(files$flw),
    migration_flows(moves, zones, missing = "unobserved"), call
  ))
}

# Says which input an error in `code` is about, and keeps its class.
while_handling <- function(name, code, call) {
  withCallingHandlers(code, migrata_error = function(cause) {
    cause$call <- rlang::frame_call(call)
    cause$body <- c(cause$body, i = paste0("This concerns ", name, "."))
    stop(cause)
  })
}

image_zones <- function(files, moves, key, call) {
  centres <- read_image_table(files$cen, 1L, 3L, key, call)
  people <- read_image_table(files$pop, 1L, 1L, key, call)
  listed <- c(centres[[1L]], people[[1L]])
  ids <- key$id %||% unique(listed %||% c(moves$origin, moves$destination))
  if (is.null(key)) ids <- ids[order(nchar(ids), ids, method = "radix")]
  zones <- data.frame(id = ids)
  zones$name <- read_image_labels(files$lbl, ids, key, call)
  rows_of <- function(table, file) {
    check_unique(table[[1L]], "{names(file)} repeats an id", call = call)
    lost <- setdiff(ids, table[[1L]])
    if (length(lost) > 0L) {
      warn_migrata(
        "unmatched", "{names(file)} lacks zones {name_some(lost)}.",
        ids = lost
      )
    }
    table[match(ids, table[[1L]]), -1L, drop = FALSE]
  }
  if (!is.null(people)) zones$population <- rows_of(people, files$pop)[[1L]]
  if (!is.null(centres)) {
    centres <- image_centres(rows_of(centres, files$cen), names(files$cen))
    zones[names(centres)] <- centres
  }
  migration_zones(zones, read_image_table(files$con, 2L, 0L, key, call))
}

earth_land_km2 <- 1.49e8

# The columns of a .cen file after its ids, under the names that zones use.
image_centres <- function(centres, file) {
  degrees <- grepl("latlon[.]cen$", tolower(file)) ||
    grepl("^(lat|lon)", tolower(names(centres)[2L]))
  if (degrees && max(abs(unlist(centres[2:3])), 0, na.rm = TRUE) > 360) {
    warn_migrata("coordinates", c(
      "The coordinates in {file} are too large for degrees, so they were taken
       as metres.",
      i = "Their projection is not stated, and may stretch distances and areas."
    ))
    degrees <- FALSE
  }
  names(centres) <- c("area_km2", if (degrees) c("lon", "lat") else c("x", "y"))
  areas <- centres$area_km2
  if (any(areas < 0, sum(areas, na.rm = TRUE) > earth_land_km2, na.rm = TRUE)) {
    warn_migrata("area", c(
      "The areas in {file} were left out.",
      x = "They are negative, or too large to be square kilometres."
    ))
    centres$area_km2 <- NULL
  }
  centres
}

#' A file of `ids` columns of ids, then `numbers` columns of numbers
#'
#' @param file A path named by the member's own name, or `NULL`.
#' @param key The result of `image_key()`.
#' @noRd
read_image_table <- function(file, ids, numbers, key, call) {
  if (is.null(file)) {
    return(NULL)
  }
  table <- image_fields(file, ids + numbers, call)
  for (k in ids + seq_len(numbers)) {
    text <- table[[k]]
    distinct <- unique(text)
    values <- cpp_parse_doubles(distinct)
    if (ids == 2L) values[is_dash(distinct)] <- 0
    table[[k]] <- values[match(text, distinct)]
    bad <- text %in% setdiff(distinct[is.na(values)], c("", "NA"))
    abort_rows(
      bad, "format", "{names(file)} has {name_some(text[bad])} for a number",
      call = call
    )
  }
  if (!is.null(key)) {
    table[seq_len(ids)] <- lapply(table[seq_len(ids)], function(x) {
      key$id[match_ids(x, key$number, arg = names(file), call = call)]
    })
  }
  table
}

# The fields of a file as text. The header is optional.
image_fields <- function(file, columns, call) {
  bytes <- read_file_bytes(file, call = call)
  # Plain ASCII needs no decoding, which would take most of the time.
  plain <- length(bytes) > 0L && all(bytes > as.raw(0L) & bytes < as.raw(128L))
  text <- if (plain) rawToChar(bytes) else read_text_lines(file, call = call)
  # The first line added fixes the columns, so that no other is skipped. The
  # last shows whether fread() got to the end, of which it would only warn.
  text <- paste(c(strrep("0,", columns), text, "end,", ""), collapse = "\n")
  table <- tryCatch(
    suppressWarnings(data.table::fread(
      text = text, sep = ",", header = FALSE, colClasses = "character",
      na.strings = NULL, fill = TRUE, encoding = "UTF-8", showProgress = FALSE
    )),
    error = function(cause) NULL
  )
  filled <- lapply(table, nzchar)
  whole <- identical(utils::tail(table[[1L]], 1L), "end")
  if (!whole || any(unlist(filled[-seq_len(columns)], use.names = FALSE))) {
    abort_migrata(
      "format", "Each line of {names(file)} must hold {columns} values,
                 separated by commas.",
      call = call
    )
  }
  table <- as.list(table)[seq_len(columns)]
  rows <- utils::head(which(Reduce(`|`, filled))[-1L], -1L)
  first <- vapply(table, `[`, "", rows[1L])
  # A heading may be a year, but then the one above the numbered zones is not.
  figure <- function(x) grepl("^[-+.0-9]", x)
  others <- table[[1L]][utils::head(rows[-1L], 100L)]
  if (!any(figure(first)) ||
        (!figure(first[1L]) && length(others) > 1L && all(figure(others)))) {
    names(table) <- first
    rows <- rows[-1L]
  }
  list2DF(lapply(table, `[`, rows))
}

image_key <- function(file, call) {
  if (is.null(file)) {
    return(NULL)
  }
  labels <- image_label_lines(file, call)
  check_unique(labels$id, "{names(file)} repeats a number", call = call)
  list(number = labels$id, id = labels$label)
}

# A label runs to the end of its line, whatever commas and quotes it holds.
image_label_lines <- function(file, call) {
  lines <- grep(",", read_text_lines(file, call = call), value = TRUE)
  lines <- lines[grepl("^\\W*[0-9]", lines)]
  list(
    id = trimws(gsub("\"", "", sub(",.*", "", lines))),
    label = sub("^(['\"])(.*)\\1$", "\\2", trimws(sub("^[^,]*,", "", lines)))
  )
}

read_image_labels <- function(file, ids, key, call) {
  if (is.null(file)) {
    return(NULL)
  }
  lines <- image_label_lines(file, call)
  labels <- lines$label[match(key$number %||% ids, lines$id)]
  if (length(unique(labels)) > 1L) labels
}
