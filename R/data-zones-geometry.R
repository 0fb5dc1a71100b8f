# What migration_zones() derives from an sf geometry column. `geometry` is an
# sfc and `zones` the table with a row for each of its features.

# Returns the geometry, repaired where need be.
check_geometry <- function(geometry, ids, call = caller_env()) {
  if (is.na(sf::st_crs(geometry))) {
    abort_migrata("coordinates", c(
      "The geometry has no coordinate reference system.",
      i = "Say whether it is in degrees or metres with {.fn sf::st_set_crs}."
    ), call = call)
  }
  abort_rows(
    sf::st_is_empty(geometry), "coordinates", "The geometry is empty",
    call = call
  )
  if (sf::st_is_longlat(sf::st_crs(geometry))) {
    corners <- sf::st_bbox(geometry)
    if (max(abs(corners)) > 360 || max(abs(corners[c(2L, 4L)])) > 90) {
      abort_migrata("coordinates", c(
        "The geometry claims to be in degrees but lies outside the globe.",
        i = "It may be in metres, or have longitude and latitude swapped."
      ), call = call)
    }
  }
  geometry <- sf::st_zm(geometry)
  crossed <- is_invalid(geometry)
  crossed[crossed] <- is_invalid(as_plane(geometry[crossed]))
  if (any(crossed)) {
    geometry <- repair_outlines(geometry, crossed)
    ids <- ids[crossed]
    inform_migrata(
      "geometry", "Repaired outlines that cross themselves: {name_some(ids)}.",
      ids = ids
    )
  }
  geometry
}

is_invalid <- function(geometry) !sf::st_is_valid(geometry) %in% TRUE

# Boundary files draw borders as straight lines in their own plane.
as_plane <- function(geometry) sf::st_set_crs(geometry, NA)

# Each part is repaired alone, so that parts which overlap are united.
repair_outlines <- function(geometry, crossed = is_invalid(geometry)) {
  shapes <- lapply(geometry, identity)
  shapes[crossed] <- lapply(shapes[crossed], function(shape) {
    parts <- sf::st_sfc(shape)
    if (inherits(shape, "MULTIPOLYGON")) parts <- sf::st_cast(parts, "POLYGON")
    whole <- sf::st_union(sf::st_make_valid(parts))
    if (inherits(whole, "sfc_GEOMETRYCOLLECTION")) {
      whole <- sf::st_union(sf::st_collection_extract(whole, "POLYGON"))
    }
    whole[[1L]]
  })
  sf::st_sfc(shapes, crs = sf::st_crs(geometry))
}

add_geometry_columns <- function(zones, geometry, call = caller_env()) {
  geometry <- valid_geometry(geometry, call)
  if (!has_centres(zones)) {
    # In degrees, because a projection's unit need not be the metre and some,
    # such as Web Mercator, stretch distances.
    points <- sf::st_transform(sf::st_centroid(geometry), 4326L)
    centres <- unname(sf::st_coordinates(points))
    zones$lon <- centres[, 1L]
    zones$lat <- centres[, 2L]
  }
  if (is_polygonal(geometry) && is.null(zones[["area_km2"]])) {
    sphere <- valid_geometry(sf::st_transform(geometry, 4326L), call)
    zones$area_km2 <- as.numeric(sf::st_area(sphere)) / 1e6
  }
  zones
}

# An outline that is sound on the plane may still cross itself on the sphere.
valid_geometry <- function(geometry, call) {
  invalid <- is_invalid(geometry)
  if (any(invalid)) {
    geometry <- sf::st_make_valid(geometry)
    invalid <- is_invalid(geometry)
  }
  if (any(invalid) && isTRUE(sf::st_is_longlat(geometry))) {
    # Short edges run the same way on both.
    plane <- sf::st_segmentize(as_plane(geometry[invalid]), 0.01)
    geometry[invalid] <- sf::st_make_valid(
      sf::st_set_crs(repair_outlines(plane), sf::st_crs(geometry))
    )
    invalid <- is_invalid(geometry)
  }
  abort_rows(
    invalid, "coordinates", "The outline is beyond repair",
    "Add centres and {.field area_km2} as columns, and drop the geometry.",
    call = call
  )
  geometry
}

is_polygonal <- function(geometry) all(sf::st_dimension(geometry) == 2L)

geometry_neighbours <- function(geometry, ids, contiguity, snap) {
  plane <- repair_outlines(as_plane(geometry))
  touching <- sf::st_intersects(plane)
  gap <- snap %||% 1
  plane <- in_metres(plane, sf::st_crs(geometry))
  grown <- if (gap > 0) sf::st_buffer(plane, gap, nQuadSegs = 4L) else plane
  if (contiguity == "rook") {
    borders <- sf::st_intersection(sf::st_boundary(plane), grown)
    long <- sf::st_length(borders) > 10 * gap
    pairs <- attr(borders, "idx")[long, , drop = FALSE]
  } else {
    pairs <- link_positions(touching)
    if (gap > 0) {
      pairs <- rbind(pairs, link_positions(sf::st_intersects(grown, plane)))
    }
  }
  key <- function(pairs) {
    ends <- list(pairs[, 1L], pairs[, 2L])
    pair_key(do.call(pmin, ends), do.call(pmax, ends), length(ids))
  }
  snapped <- length(setdiff(key(pairs), key(link_positions(touching))))
  if (is.null(snap) && snapped > 0L) {
    inform_migrata("geometry", c(
      "{snapped} pair{?s} of zones less than a metre apart count{?s/} as
       neighbours.",
      i = "{.arg snap} sets that distance."
    ))
  }
  data.frame(from = ids[pairs[, 1L]], to = ids[pairs[, 2L]])
}

# A plane in the units of `crs`, rescaled. Degrees are measured halfway up it.
in_metres <- function(plane, crs) {
  scale <- if (isTRUE(sf::st_is_longlat(crs))) {
    111195 * c(cospi(mean(sf::st_bbox(plane)[c(2L, 4L)]) / 180), 1)
  } else {
    rep(plain_numbers(crs$ud_unit %||% 1, "m"), 2L)
  }
  if (all(scale == 1)) plane else repair_outlines(plane * diag(scale))
}
