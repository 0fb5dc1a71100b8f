# Distances that a table lists beside its flows.

#' The zones of each group, with the distances of the table's column
#'
#' A column that is merely called "distance" is used if it is complete and the
#' zones have no other way to measure.
#'
#' @param zones List of zones or of `NULL`s, one per group.
#' @noRd
add_distances <- function(zones, pairs, ids, x, job) {
  if (!is.null(job$distance)) {
    distances <- listed_distance_matrix(pairs, ids, x, job$distance, job)
  } else {
    column <- grep(
      "^dist(ance)?([ _.]?\\(?km\\)?)?$", names(x), TRUE, value = TRUE
    )
    if (length(column) != 1L || can_measure(job$zones)) {
      return(zones)
    }
    distances <- tryCatch(
      listed_distance_matrix(pairs, ids, x, column, job),
      migrata_error = function(cause) NULL
    )
    note_decision(
      job, if (is.null(distances)) "Took no" else "Took the",
      " distances from ", name_some(column),
      if (is.null(distances)) ", which does not give one for every pair", "."
    )
    if (is.null(distances)) {
      return(zones)
    }
  }
  lapply(zones, function(zones) {
    migration_zones(zones %||% data.frame(id = ids), distances = distances)
  })
}

can_measure <- function(zones) {
  has_centres(zones) || !is.null(zone_extras(zones)$distances)
}

listed_distance_matrix <- function(pairs, ids, x, column, job) {
  values <- get_column(x, column, "distance", job$call)[pairs$row]
  if (length(values) < choose(length(ids), 2L)) {
    abort_migrata("missing", c(
      "{.field {column}} gives no distance for the pairs without a row.",
      i = "Give {.fn migration_zones} coordinates or complete {.arg distances}."
    ), call = job$call)
  }
  check_distance_matrix(list2DF(list(
    origin = ids[pairs$origin], destination = ids[pairs$destination],
    distance = values
  )), ids, job$call)
}
