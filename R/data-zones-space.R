#' Distances and neighbours of zones
#'
#' Distances are the matrix given to [migration_zones()] if there was one,
#' great-circle kilometres (Earth radius 6371.0088 km) between `lon` and `lat`,
#' or straight-line kilometres between `x` and `y`.
#'
#' @param zones A [migration_zones()] object, or a data frame that makes one.
#' @return `zone_distances()` gives a matrix with origins in rows and ids as
#'   names. `zone_neighbours()` gives a data frame of ids, `from` and `to`,
#'   with each pair both ways.
#' @examples
#' zones <- migration_zones(
#'   data.frame(id = c("a", "b"), x = c(0, 3000), y = c(0, 4000)),
#'   neighbours = data.frame(from = "a", to = "b")
#' )
#' zone_distances(zones)
#' zone_neighbours(zones)
#' @export
zone_distances <- function(zones) {
  zones <- as_zones(zones)
  check_memory(
    8 * nrow(zones)^2,
    paste("A distance matrix for", format_count(nrow(zones)), "zones")
  )
  own <- attr(zones, "distances")
  if (!is.null(own)) {
    return(check_distance_matrix(own, zones$id))
  }
  centres <- zone_centres(zones)
  distances <- cpp_distances(centres$x, centres$y, centres$degrees)
  dimnames(distances) <- list(origin = zones$id, destination = zones$id)
  distances
}

#' @rdname zone_distances
#' @export
zone_neighbours <- function(zones) {
  pairs <- attr(as_zones(zones), "neighbours")
  if (is.null(pairs)) {
    abort_migrata("neighbours", c(
      "The zones have no list of neighbours.",
      i = "Give {.fn migration_zones} {.arg neighbours}, or sf polygons."
    ))
  }
  rownames(pairs) <- NULL
  pairs
}

# Distances of the user's `own` may be in any unit; NULL stands for none.
in_kilometres <- function(own) is.null(own) || isTRUE(attr(own, "kilometres"))

has_centres <- function(zones) {
  all(c("lon", "lat") %in% names(zones)) || all(c("x", "y") %in% names(zones))
}

#' @return A list of complete vectors `x` and `y` and the flag `degrees`.
#' @noRd
zone_centres <- function(zones, call = caller_env()) {
  if (!has_centres(zones)) {
    abort_migrata("coordinates", c(
      "The zones have no coordinates.",
      i = "Give them {.field lon} and {.field lat} in degrees,
           {.field x} and {.field y} in metres, or sf geometry."
    ), call = call)
  }
  degrees <- all(c("lon", "lat") %in% names(zones))
  columns <- if (degrees) c("lon", "lat") else c("x", "y")
  zones <- as_zones(zones, columns, call = call)
  list(x = zones[[columns[1L]]], y = zones[[columns[2L]]], degrees = degrees)
}

check_coordinates <- function(zones, call) {
  if (sum(c("lon", "lat") %in% names(zones)) == 1L) {
    abort_migrata(
      "coordinates", "Give both {.arg lon} and {.arg lat}, or neither.",
      call = call
    )
  }
  if (!is.null(zones[["lon"]])) {
    abort_rows(
      abs(zones$lon) > 360 | abs(zones$lat) > 360, "coordinates",
      "{.arg lon} and {.arg lat} are too large to be degrees",
      "Give projected metres as {.arg x} and {.arg y}.",
      call = call
    )
    abort_rows(
      abs(zones$lat) > 90, "coordinates", "{.arg lat} is beyond 90 degrees",
      "Longitude and latitude may be swapped.",
      call = call
    )
  } else if (has_centres(zones)) {
    extent <- abs(c(zones$x, zones$y))
    if (any(extent > 0, na.rm = TRUE) && all(extent <= 360, na.rm = TRUE)) {
      abort_migrata("coordinates", c(
        "{.arg x} and {.arg y} are all within 360, too small to be metres.",
        i = "Give degrees as {.arg lon} and {.arg lat}.",
        i = "Multiply kilometres by 1,000."
      ), call = call)
    }
  }
}

# Symmetric pairs in the order of `ids`, without repeats or self-pairs.
check_neighbours <- function(neighbours, ids, call = caller_env()) {
  if (!is.data.frame(neighbours) || ncol(neighbours) < 2L) {
    expected <- "two columns of ids, a matrix of 0 and 1, or an spdep list"
    abort_argument(neighbours, expected, "neighbours", call)
  }
  ends <- lapply(1:2, function(side) {
    listed <- as_id(neighbours[[side]], "neighbours", call)
    match_ids(listed, ids, arg = "neighbours", call = call)
  })
  from <- c(ends[[1L]], ends[[2L]])
  to <- c(ends[[2L]], ends[[1L]])
  key <- pair_key(from, to, length(ids))
  keep <- which(from != to & !duplicated(key))
  keep <- keep[order(key[keep])]
  data.frame(from = ids[from[keep]], to = ids[to[keep]])
}

# One double per ordered pair of positions, increasing by origin.
pair_key <- function(origin, destination, n) (origin - 1) * n + destination

#' The user's matrix in the order of `ids`, copied once at most
#'
#' A missing diagonal becomes 0.
#'
#' @param transposed Flag: put destinations in the rows?
#' @noRd
check_distance_matrix <- function(distances, ids, call = caller_env(),
                                  transposed = FALSE) {
  if (inherits(distances, "dist")) distances <- as.matrix(distances)
  if (is.data.frame(distances) || is.table(distances)) {
    distances <- distances_from_pairs(distances, ids, call)
  }
  distances <- plain_numbers(distances, "km", "distances", call)
  if (!is.matrix(distances) || !is.numeric(distances) ||
        !identical(lengths(dimnames(distances), FALSE), dim(distances))) {
    expected <- "a numeric matrix with ids as names, or a table of pairs"
    abort_argument(distances, expected, "distances", call)
  }
  distances <- arrange_distances(distances, ids, transposed, call)
  if (anyNA(distances) || min(distances) < 0 || max(distances) == Inf) {
    abort_cells(
      origins_in_rows(!is.finite(distances) | distances < 0), "range",
      "{.arg distances} is missing, infinite or negative",
      call = call
    )
  }
  distances
}

arrange_distances <- function(distances, ids, transposed, call) {
  labels <- list(origin = ids, destination = ids)
  if (transposed) labels <- rev(labels)
  plain <- list(dim = rep(length(ids), 2L), dimnames = labels)
  if (identical(attributes(distances), plain) && is.double(distances) &&
        !anyNA(distances)) {
    return(distances)
  }
  at <- lapply(dimnames(distances), function(names) {
    names <- plain_text(names)
    check_unique(names, "The ids of {.arg distances} repeat", call = call)
    match_ids(ids, names, "the names of the distances", "zones", call)
  })
  arranged <- cpp_arrange_distances(
    distances, at[[1L]], at[[2L]],
    transposed != has_destinations_in_rows(distances)
  )
  dimnames(arranged) <- labels
  arranged
}

#' Fail if any cell of an origin-destination matrix is at fault
#'
#' @param bad Logical matrix with ids as dimnames.
#' @param problem,hint Strings, as for `abort_rows()`.
#' @noRd
abort_cells <- function(bad, kind, problem, hint = NULL, call = caller_env()) {
  if (any(bad, na.rm = TRUE)) {
    cells <- which(bad, arr.ind = TRUE)
    pairs <- paste(rownames(bad)[cells[, 1L]], "to", colnames(bad)[cells[, 2L]])
    abort_migrata(
      kind, c(paste(problem, "for {name_some(pairs)}."), i = hint),
      pairs = pairs, call = call
    )
  }
}
