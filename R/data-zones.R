#' Describe the zones between which people move
#'
#' Validates a table of zones. Only the id is required; each model names the
#' columns it needs. Other columns are kept as covariates.
#'
#' With an sf object, whatever the table lacks comes from the geometry:
#' centres, areas and, for polygons, neighbours. An outline that crosses itself
#' is repaired, with a note. The outlines are kept for maps, and
#' [st_as_sf()][flows_as_sf] gives them back.
#'
#' Coordinates that seem swapped, or in kilometres, get a warning. The signs are
#' those that [read_zones()] describes. Columns with units, such as the result
#' of [sf::st_area()], are converted.
#'
#' @param data A data frame or sf object with a row per zone.
#' @param neighbours `NULL`; a data frame whose first two columns hold the ids
#'   of neighbouring zones; a matrix of 0 and 1 with ids as names; or a list as
#'   `spdep::poly2nb()` or [sf::st_touches()] makes it from `data`. A pair
#'   listed one way counts both ways.
#' @param id String: the column of identifiers. They are stored as text.
#' @param name,parent,population,area_km2 Strings: the columns of names, of
#'   the larger unit each zone lies in, of residents and of square kilometres.
#' @param lon,lat Strings: the columns of centres in degrees.
#' @param x,y Strings: the columns of centres in projected metres. `lon` and
#'   `lat` are used where there are both.
#' @param distances `NULL`, or a numeric matrix of kilometres (or another
#'   cost) with ids as row and column names and origins in rows. It may be
#'   asymmetric, and replaces the distances between centres. One whose
#'   dimensions are named `destination` and `origin`, in that order, is
#'   transposed. A data frame of `origin`, `destination` and `distance` (or of
#'   three columns in that order) will do too, as will an [xtabs()] of one. In
#'   those, a pair listed one way has the same distance back.
#' @param contiguity String: polygons are neighbours if they share a point
#'   (`"queen"`), or only if they share a stretch of border (`"rook"`) more than
#'   ten times as long as `snap`.
#' @param snap `NULL` or a number: the widest gap between polygons, in metres,
#'   that still counts as touching. `NULL` is 1 metre, with a note if that joins
#'   any zones.
#' @return A data frame of class `migration_zones` with the columns above under
#'   their standard names. At most 100,000 zones are accepted. Neighbours,
#'   distances and outlines stay with the zones through `[`, [subset()],
#'   [transform()] and dplyr's verbs, and through [merge()], [cbind()] and joins
#'   in which the zones come first. dplyr's `group_by()` loses them, with a
#'   warning.
#' @seealso [zone_distances()], [zone_neighbours()], [migration_flows()]
#' @examples
#' towns <- data.frame(
#'   code = c("01", "02", "03"), population = c(5000, 1200, 800),
#'   lon = c(7.4, 7.6, 8.3), lat = c(46.9, 47.5, 47.0)
#' )
#' migration_zones(towns, data.frame(from = "01", to = "02"), id = "code")
#' @export
migration_zones <- function(data, neighbours = NULL, id = "id", name = "name",
                            parent = "parent", population = "population",
                            area_km2 = "area_km2", lon = "lon", lat = "lat",
                            x = "x", y = "y", distances = NULL,
                            contiguity = c("queen", "rook"), snap = NULL) {
  check_data_frame(data)
  check_format(data)
  check_zone_count(nrow(data))
  contiguity <- check_choice(contiguity)
  check_number(snap, 0, allow_null = TRUE)
  rows <- rownames(data)
  geometry <- NULL
  if (inherits(data, "sf")) {
    need_package("sf", "use zones with geometry")
    geometry <- sf::st_geometry(data)
    data <- sf::st_drop_geometry(data)
  }
  zones <- standardise_columns(data, list(
    id = id, name = name, parent = parent, population = population,
    area_km2 = area_km2, lon = lon, lat = lat, x = x, y = y
  ))
  zones$id <- as_id(zones$id, id)
  extras <- zone_extras(data, zones$id)
  if (is.null(neighbours) && !is.null(extras$neighbours)) {
    check_linked(zones$id, linked_ids(data))
  }
  if (!is.null(geometry)) {
    geometry <- check_geometry(geometry, zones$id)
    zones <- add_geometry_columns(zones, geometry)
    extras$outlines <- geometry_outlines(geometry, zones)
  }
  if (is.null(neighbours) && !is.null(geometry) && is_polygonal(geometry)) {
    neighbours <- geometry_neighbours(geometry, zones$id, contiguity, snap)
  } else if (contiguity != "queen" || !is.null(snap)) {
    abort_migrata("argument", c(
      "{.arg contiguity} and {.arg snap} find neighbours among polygons.",
      i = "Leave them out, or give sf polygons and no {.arg neighbours}."
    ))
  }
  zones <- check_zone_columns(zones)
  if (!is.null(neighbours)) {
    neighbours <- as_neighbour_table(neighbours, zones$id, rows)
    extras$neighbours <- check_neighbours(neighbours, zones$id)
  }
  if (!is.null(distances)) {
    extras$distances <- check_distance_matrix(distances, zones$id)
  }
  zones <- new_zones(zones, extras)
  if (!is_zones(data)) {
    zones <- join_at_antimeridian(zones)
    warn_zone_places(zones)
  }
  zones
}

# `linked` holds the ids that the list of neighbours was drawn up for.
new_zones <- function(table, extras, linked = table$id) {
  rownames(table) <- NULL
  structure(
    table,
    neighbours = extras$neighbours, distances = extras$distances,
    linked = if (!is.null(extras$neighbours)) linked,
    outlines = extras$outlines, format_version = format_version,
    class = c("migration_zones", "data.frame")
  )
}

linked_ids <- function(zones) attr(zones, "linked") %||% zones[["id"]]

# A zone that was renamed or added would otherwise pass for an island.
check_linked <- function(ids, linked, call = caller_env()) {
  ids <- setdiff(ids, linked)
  if (length(ids) > 0L) {
    abort_migrata("unmatched", c(
      "Zones {name_some(ids)} were added or renamed after the neighbours were
       listed.",
      i = "Give {.fn migration_zones} the {.arg neighbours} again."
    ), ids = ids, call = call)
  }
}

# What `zones` carries beside its table, cut down to `ids`.
zone_extras <- function(zones, ids = zones$id) {
  # A tibble made from zones keeps their attributes.
  if (!inherits(zones, c("migration_zones", "tbl_df"))) {
    return(list())
  }
  pairs <- attached_table(zones, "neighbours", c("from", "to"))
  outlines <- attached_table(zones, "outlines", c("id", "ring", "x", "y"))
  if (!all(pairs$from %in% ids, pairs$to %in% ids)) {
    pairs <- pairs[pairs$from %in% ids & pairs$to %in% ids, ]
  }
  if (!all(outlines$id %in% ids)) outlines <- outlines[outlines$id %in% ids, ]
  list(
    neighbours = pairs, distances = attr(zones, "distances"),
    outlines = outlines
  )
}

attached_table <- function(zones, name, columns) {
  table <- attr(zones, name, exact = TRUE)
  check_intact(
    is.null(table) || is.data.frame(table) && all(columns %in% names(table)),
    name
  )
  table
}

#' Validate a `zones` argument, which the user may have edited
#'
#' @param needs Character vector of columns that must be there and complete.
#' @noRd
as_zones <- function(zones, needs = character(), arg = caller_arg(zones),
                     call = caller_env()) {
  if (is.null(zones)) {
    abort_migrata("zones", c(
      "Zones are needed here, and there are none.",
      i = "Give {.arg zones} to {.fn migration_flows}."
    ), call = call)
  }
  check_data_frame(zones, arg, call)
  zones <- revalidate_zones(zones)
  for (column in needs) {
    if (!column %in% names(zones)) {
      abort_migrata("column", c(
        "The zones have no column {.val {column}}.",
        i = "Their columns are {name_some(names(zones), 12L)}."
      ), call = call)
    }
    ids <- zones$id[is.na(zones[[column]])]
    if (length(ids) > 0L) {
      abort_migrata(
        "missing", "{.field {column}} is missing for zones {name_some(ids)}.",
        ids = ids, call = call
      )
    }
  }
  zones
}

# A copy of the last zones found valid, since one fit asks several times. It is
# a deep one, because data.table edits columns in place.
valid_zones <- new.env(parent = emptyenv())

revalidate_zones <- function(zones) {
  # Distances and outlines are large, and are checked where they are used.
  small <- setdiff(names(attributes(zones)), c("distances", "outlines"))
  key <- if (is_zones(zones)) list(bare_table(zones), attributes(zones)[small])
  same <- identical(key, valid_zones$key, num.eq = FALSE, single.NA = FALSE)
  if (!is.null(key) && same) {
    return(zones)
  }
  checked <- migration_zones(zones)
  if (identical(checked, zones)) valid_zones$key <- rlang::duplicate(key)
  checked
}

# Renames the user's columns. One left at its default name may be absent.
standardise_columns <- function(data, columns, call = caller_env()) {
  table <- bare_table(data)
  chosen <- list()
  for (role in names(columns)) {
    column <- columns[[role]]
    if (role == "id" || !identical(column, role) || role %in% names(table)) {
      chosen[[role]] <- get_column(table, column, role, call)
    }
  }
  others <- table[!names(table) %in% unlist(columns[names(chosen)])]
  # A covariate that already has a standard name is kept under a suffix.
  result <- cbind(list2DF(chosen), others)
  names(result) <- make.unique(names(result), "_")
  result
}

check_zone_columns <- function(zones, call = caller_env()) {
  check_unique(
    zones$id,
    "Zone ids repeat ({name_some(unique(zones$id[duplicated(zones$id)]))})",
    call = call
  )
  if (!is.null(zones[["name"]])) zones$name <- as.character(zones$name)
  if (!is.null(zones[["parent"]])) {
    known <- !is.na(zones$parent) & nzchar(as.character(zones$parent))
    parents <- as_id(zones$parent[known], "parent", call)
    zones$parent <- replace(rep(NA_character_, nrow(zones)), known, parents)
  }
  sizes <- c("population", "area_km2")
  for (column in intersect(c(sizes, "lon", "lat", "x", "y"), names(zones))) {
    unit <- switch(column,
      area_km2 = "km^2", population = "1", lon = , lat = "degree", "m"
    )
    values <- plain_numbers(zones[[column]], unit, column, call)
    check_numbers(
      values, if (column %in% sizes) 0 else -Inf,
      allow_na = TRUE, arg = column, call = call
    )
    zones[[column]] <- as.double(values)
  }
  check_coordinates(zones, call)
  zones
}

# Names where the zones have them, else ids.
zone_labels <- function(zones) {
  labels <- zones[["name"]] %||% zones$id
  ifelse(is.na(labels), zones$id, labels)
}
