#' @rdname read_image_studio
#' @export
write_image_studio <- function(flows, path, overwrite = FALSE) {
  flows <- as_flows(flows)
  check_string(path)
  check_flag(overwrite)
  zipped <- grepl("[.]zip$", path, ignore.case = TRUE)
  if (zipped) need_package("zip", "write a zip archive")
  pattern <- paste0("[.](", paste(image_extensions, collapse = "|"), ")$")
  earlier <- if (zipped) {
    path[file.exists(path)]
  } else {
    list.files(path, pattern, full.names = TRUE, ignore.case = TRUE)
  }
  if (length(earlier) > 0L && !overwrite) {
    abort_migrata("file", c(
      "{.file {path}} already holds a data set.",
      i = "Set {.code overwrite = TRUE} to replace it."
    ))
  }
  contents <- image_contents(flows)
  stem <- sub("[.]zip$", "", basename(path), ignore.case = TRUE)
  folder <- if (zipped) tempfile("image") else path
  if (zipped) on.exit(unlink(folder, recursive = TRUE))
  dir.create(folder, showWarnings = FALSE)
  files <- file.path(folder, paste0(stem, names(contents)))
  for (k in seq_along(files)) {
    write_atomically(files[k], function(file) {
      connection <- file(file, "wb")
      on.exit(close(connection))
      writeLines(enc2utf8(contents[[k]]), connection, "\r\n", useBytes = TRUE)
    })
  }
  if (zipped) {
    write_atomically(path, function(file) zip::zipr(file, files))
  } else {
    file.remove(earlier[!basename(earlier) %in% basename(files)])
  }
  invisible(path)
}

# The lines of each file, named by how the file's name ends.
image_contents <- function(flows, call = caller_env()) {
  if (has_unobserved(flows)) {
    abort_migrata("unobserved", c(
      "{format_count(count_unobserved(flows))} flows are unobserved.",
      x = "IMAGE Studio would read them as zero."
    ), call = call)
  }
  zones <- as_zones(flows$zones %||% data.frame(id = flows$ids), call = call)
  n <- nrow(zones)
  numbered <- setequal(zones$id, as.character(seq_len(n)))
  number <- if (numbered) as.integer(zones$id) else seq_len(n)
  lines <- function(header, ...) {
    c(header, paste(..., sep = ",", recycle0 = TRUE))
  }
  labels <- function(header, text) {
    abort_rows(
      grepl("[\r\n]", text), "format", "A zone's name or id has a line break",
      call = call
    )
    lines(header, number, paste0("'", text, "'"))
  }
  # Every zone's own cell is listed, so that even an empty zone appears.
  moves <- Map(
    c, flow_pairs(flows), list(seq_len(n), seq_len(n), flows_within(flows))
  )
  moves <- lapply(moves, `[`, order(number[moves[[1L]]], number[moves[[2L]]]))
  contents <- list(
    .flw = lines(
      "\"OriginId\",\"DestId\",\"Flow\"", number[moves$origin],
      number[moves$destination], exact_text(moves$flow)
    ),
    .lbl = labels("AreaId,Label", zone_labels(zones))
  )
  if (!numbered) contents$.ids <- labels("AreaId,Id", zones$id)
  if (!is.null(zones[["population"]])) {
    contents$.pop <- lines("Code,PAR", number, exact_text(zones$population))
  }
  if (has_centres(zones)) {
    centres <- zone_centres(zones, call)
    degrees <- centres$degrees
    contents[[if (degrees) "_LatLon.cen" else "_xy.cen"]] <- lines(
      paste0("AreaId,Area,", if (degrees) "Lat,Lon" else "CoordX,CoordY"),
      number, exact_text(zones[["area_km2"]] %||% NA_real_),
      exact_text(centres$x), exact_text(centres$y)
    )
  }
  links <- attr(zones, "neighbours")
  if (!is.null(links)) {
    ends <- lapply(links, function(ids) number[match(ids, zones$id)])
    contents$`_pairs.con` <- lines("AreaId,NeigId", ends$from, ends$to)
  }
  if (!is.null(attr(zones, "distances"))) {
    warn_migrata("distance", c(
      "The zones' matrix of distances is not written.",
      i = "IMAGE Studio measures distances between centres."
    ))
  }
  contents
}
