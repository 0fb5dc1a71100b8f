# Outlines are kept as plain vertices, so that maps need no sf.

#' The zones' outlines, or `NULL` if they have none
#'
#' @return A data frame of `id`, `ring`, `x` and `y`, in degrees if the zones
#'   were given `lon` and `lat`. A ring inside another of its zone is a hole, so
#'   draw with `group = id, subgroup = ring`.
#' @noRd
zone_outlines <- function(zones) zone_extras(zones)$outlines

geometry_outlines <- function(geometry, zones) {
  if (!all(sf::st_is(geometry, c("POLYGON", "MULTIPOLYGON")))) {
    return(NULL)
  }
  if (!is.null(zones[["lon"]])) geometry <- sf::st_transform(geometry, 4326L)
  outlines <- polygon_vertices(geometry, zones$id)
  if (is.null(zones[["lon"]])) attr(outlines, "crs") <- sf::st_crs(geometry)$wkt
  outlines
}

polygon_vertices <- function(geometry, ids) {
  vertices <- sf::st_coordinates(sf::st_cast(geometry, "MULTIPOLYGON"))
  level <- vertices[, c("L1", "L2", "L3")]
  data.frame(
    id = ids[level[, "L3"]],
    ring = cumsum(c(TRUE, rowSums(diff(level) != 0) > 0)),
    x = unname(vertices[, "X"]), y = unname(vertices[, "Y"])
  )
}

# A multipolygon for each of `ids`, on a plane. Holes follow their own shell.
outline_polygons <- function(outlines, ids) {
  rows <- unname(split(seq_len(nrow(outlines)), outlines$ring))
  rings <- lapply(rows, function(i) cbind(outlines$x[i], outlines$y[i]))
  owner <- outlines$id[vapply(rows, `[`, 0L, 1L)]
  hole <- logical(length(rings))
  several <- which(owner %in% owner[duplicated(owner)])
  if (length(several) > 0L) {
    discs <- sf::st_sfc(lapply(rings[several], \(x) sf::st_polygon(list(x))))
    inside <- link_positions(sf::st_covered_by(repair_outlines(discs)))
    inner <- several[inside[, 1L]]
    outer <- several[inside[, 2L]]
    same <- inner != outer & owner[inner] == owner[outer]
    hole <- tabulate(inner[same], length(rings)) %% 2L == 1L
  }
  polygons <- unname(split(rings, cumsum(!hole)))
  zones <- split(polygons, factor(owner[!hole], ids))
  sf::st_sfc(unname(lapply(zones, sf::st_multipolygon)))
}

# Zones whose outlines have lost the borders between their own parts.
dissolve_outlines <- function(zones) {
  outlines <- zone_outlines(zones)
  if (is.null(outlines) || !requireNamespace("sf", quietly = TRUE)) {
    return(zones)
  }
  shapes <- outline_polygons(outlines, zones$id)
  whole <- repair_outlines(shapes, rep(TRUE, length(shapes)))
  attr(zones, "outlines") <- structure(
    polygon_vertices(whole, zones$id),
    crs = attr(outlines, "crs")
  )
  zones
}

#' Zones as sf polygons, and flows as sf lines
#'
#' Methods for [sf::st_as_sf()], to draw with other packages or to save with
#' [sf::st_write()].
#'
#' @param x A [migration_zones()] or [migration_flows()] object, or a set of
#'   flows.
#' @param ... For zones, arguments such as `coords` treat them as any other data
#'   frame. Unused for flows.
#' @return An sf data frame, in degrees if the zones have `lon` and `lat`. Zones
#'   give their outlines, or their centres if they have none. Flows give a
#'   straight line from `origin` to `destination` for each positive `flow`
#'   between two zones, after the groups' columns if they are a set.
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' sf::st_as_sf(korea_flows$zones)
#' sf::st_as_sf(subset(korea_flows, flow > 30000))
#' @name flows_as_sf
NULL

# nolint start: object_name_linter. These are methods of a suggested package.
#' @rdname flows_as_sf
#' @method st_as_sf migration_zones
#' @exportS3Method sf::st_as_sf migration_zones
st_as_sf.migration_zones <- function(x, ...) {
  if (...length() > 0L || any(vapply(x, inherits, NA, "sfc"))) {
    return(sf::st_as_sf(bare_table(x), ...))
  }
  x <- as_zones(x)
  outlines <- zone_outlines(x)
  geometry <- if (is.null(outlines)) {
    centres <- zone_centres(x)
    sf::st_sfc(Map(\(x, y) sf::st_point(c(x, y)), centres$x, centres$y))
  } else {
    outline_polygons(outlines, x$id)
  }
  in_degrees <- if (is.null(outlines)) {
    centres$degrees
  } else {
    is.null(attr(outlines, "crs")) && max(abs(outlines$x)) <= 360
  }
  sf::st_sf(
    bare_table(x),
    geometry = sf::st_set_crs(geometry, zone_crs(x, in_degrees))
  )
}

#' @rdname flows_as_sf
#' @method st_as_sf migration_flows
#' @exportS3Method sf::st_as_sf migration_flows
st_as_sf.migration_flows <- function(x, ...) {
  rlang::check_dots_empty()
  zones <- as_zones(flow_zones(x))
  centres <- zone_centres(zones)
  table <- stack_flows(x, function(flows) {
    pairs <- flow_pairs(flows)
    pairs[1:2] <- lapply(pairs[1:2], function(zone) flows$ids[zone])
    pairs
  })
  lines <- Map(function(from, to) {
    sf::st_linestring(cbind(centres$x[c(from, to)], centres$y[c(from, to)]))
  }, match(table$origin, zones$id), match(table$destination, zones$id))
  sf::st_sf(
    table,
    geometry = sf::st_sfc(lines, crs = zone_crs(zones, centres$degrees))
  )
}

#' @rdname flows_as_sf
#' @method st_as_sf migration_flow_set
#' @exportS3Method sf::st_as_sf migration_flow_set
st_as_sf.migration_flow_set <- st_as_sf.migration_flows
# nolint end

# Metres are in an unknown projection unless they came with a map.
zone_crs <- function(zones, in_degrees) {
  projection <- attr(zone_outlines(zones), "crs") %||% NA
  sf::st_crs(if (in_degrees) 4326L else projection)
}
