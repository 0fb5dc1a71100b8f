# The zones' geography, as the engine reads it. Zones are sorted by unit.

# Zones whose mean distance stands in for a missing area.
spacing_zones <- 3L

#' Positions and extents of the zones
#'
#' @param unit Sorted integer vector: each zone's unit.
#' @return A list of each unit's `start`, the zones' `extent` (area over 2 pi),
#'   and Cartesian `points` or the user's `own` distances, origins in columns.
#' @noRd
downscale_space <- function(zones, unit, call) {
  space <- list(
    start = c(0L, cumsum(tabulate(unit))), extent = numeric(nrow(zones))
  )
  if (is.null(attr(zones, "distances"))) {
    space$points <- cartesian_centres(zone_centres(zones, call))
  } else {
    space$own <- t(unname(zone_distances(zones)))
  }
  area <- zones[["area_km2"]] %||% space$extent
  measured <- has_area(zones)
  if (!all(measured) || !is.null(space$own)) {
    square <- cpp_downscale_spacing(space, spacing_zones)^2
    if (!any(square > 0)) {
      abort_migrata("coordinates", c(
        "All the zones are in the same place.",
        i = "Give each zone its own centre, or distances above zero."
      ), call = call)
    }
    # The user's distances may be in any unit, so areas are put in its square.
    if (!is.null(space$own) && any(measured)) {
      area <- area * stats::median((square / area)[measured])
    }
    area[!measured] <- square[!measured]
  }
  space$extent <- pmax(area, 1e-6 * stats::median(area[area > 0])) / (2 * pi)
  space
}

has_area <- function(zones) {
  area <- zones[["area_km2"]] %||% numeric(nrow(zones))
  !is.na(area) & area > 0
}

# In kilometres. Chords stand in for arcs: they are 1% shorter at 3,000 km.
cartesian_centres <- function(centres) {
  if (!centres$degrees) {
    return(cbind(centres$x, centres$y, 0) / 1000)
  }
  lon <- centres$x / 180
  lat <- centres$y / 180
  6371.0088 *
    cbind(cospi(lat) * cospi(lon), cospi(lat) * sinpi(lon), sinpi(lat))
}

# Nodes that span the log squared effective distances.
distance_grid <- function(space, step = 0.4) {
  widest <- if (is.null(space$own)) {
    sum(apply(space$points, 2L, function(x) diff(range(x)))^2)
  } else {
    max(space$own)^2
  }
  ends <- log(2 * range(space$extent) + c(0, widest))
  list(first = ends[1L], step = step, nodes = ceiling(diff(ends) / step) + 2)
}

#' What the kernel knows of each zone's surroundings
#'
#' @param mass Numeric vector that sums to 1: each zone's share of the nation.
#' @return A list of the `grid`; the mean log squared distance, `centre`; the
#'   log share `nearer` than each node; each zone's `member` units and its
#'   `membership` of them; and a data frame of its centred `traits`.
#' @noRd
downscale_surroundings <- function(space, mass) {
  grid <- distance_grid(space)
  found <- cpp_downscale_survey(space, grid, mass)
  nodes <- grid$first + grid$step * (seq_len(grid$nodes) - 1)
  rings <- found$by_distance
  least <- 0.05 / length(mass)
  # Half of a node's own ring counts as nearer.
  below <- upper.tri(diag(grid$nodes)) + diag(0.5, grid$nodes)
  nearer <- log(rings %*% below + mass + least)
  centre <- stats::weighted.mean(nodes, colSums(mass * rings) + 1e-300)
  pull <- exp(-0.6 * nearer - rep((nodes - centre) / 4, each = length(mass)))
  size <- log(mass + least / 10)
  traits <- lapply(list(
    size = size, density = size - log(space$extent),
    reach = log(rowSums(rings * pull) + least),
    nearby = log(found$nearby + least)
  ), centred_trait, mass)
  traits$density_squared <- pmin(traits$density^2, 16)
  list(
    grid = grid, centre = centre, nearer = nearer, member = found$member,
    membership = found$membership, traits = list2DF(traits)
  )
}

# Bounded, so that one odd zone cannot carry a term far beyond what was learned.
centred_trait <- function(x, mass) pmin(pmax(x - sum(mass * x), -6), 6)

#' Pairs of zones as the engine lists them
#'
#' @param origin,destination Integer vectors of positions in `1:n`.
#' @noRd
engine_pairs <- function(origin, destination, value, n) {
  rows <- order(origin, destination)
  list(
    start = c(0L, cumsum(tabulate(origin, n))),
    destination = as.integer(destination[rows]) - 1L,
    value = as.double(rep_len(value, length(rows))[rows])
  )
}

neighbour_pairs <- function(zones) {
  links <- attr(zones, "neighbours")
  engine_pairs(
    match(links$from, zones$id), match(links$to, zones$id), 1, nrow(zones)
  )
}
