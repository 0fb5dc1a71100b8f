# The ground of every map. A point is a complex number, east plus north times i,
# in units of the map's longer side.

#' Zones on a plane
#'
#' @param shown Logical vector: the zones that the map must hold.
#' @return A list of the zones' `centres`; their `outlines` (the position
#'   `zone`, `ring` and `point`) or `NULL`; and the `corner` opposite 0.
#' @noRd
map_plane <- function(zones, shown = TRUE, call = caller_env()) {
  zones <- as_zones(zones, call = call)
  at <- zone_centres(zones, call)
  project <- function(x, y) complex(real = x, imaginary = y)
  if (at$degrees) project <- equal_area_projection(at$x[shown], at$y[shown])
  centres <- project(at$x, at$y)
  outlines <- zone_outlines(zones)
  zone <- match(outlines$id, zones$id)
  points <- if (!is.null(outlines)) project(outlines$x, outlines$y)
  held <- c(centres[shown], points[rep_len(shown, nrow(zones))[zone]])
  origin <- complex(real = min(Re(held)), imaginary = min(Im(held)))
  corner <- complex(real = max(Re(held)), imaginary = max(Im(held))) - origin
  span <- max(Re(corner), Im(corner), .Machine$double.eps)
  list(
    centres = (centres - origin) / span, corner = corner / span,
    outlines = if (!is.null(outlines)) {
      data.frame(zone, ring = outlines$ring, point = (points - origin) / span)
    }
  )
}

# Lambert's azimuthal equal-area projection about the points' mean direction,
# which also keeps a country whole across the 180th meridian.
equal_area_projection <- function(lon, lat) {
  radians <- pi / 180
  middle <- Arg(sum(exp(1i * lon * radians)))
  height <- mean(range(lat)) * radians
  function(lon, lat) {
    lon <- lon * radians - middle
    lat <- lat * radians
    along <- cos(lat) * cos(lon)
    near <- pmax(1 + sin(height) * sin(lat) + cos(height) * along, 1e-9)
    sqrt(2 / near) * complex(
      real = cos(lat) * sin(lon),
      imaginary = cos(height) * sin(lat) - sin(height) * along
    )
  }
}

# ggplot2 keeps no complex columns, so they are split before it sees them.
as_xy <- function(table) {
  table$x <- Re(table$point)
  table$y <- Im(table$point)
  table[names(table) != "point"]
}

# A tall map is widened to leave room for names, and has its legend beside it.
map_frame <- function(plane) {
  margin <- if (is.null(plane$outlines)) 0.1 else 0.03
  around <- function(size) size / 2 + c(-1, 1) * max(size / 2 + margin, 0.3)
  list(
    ggplot2::coord_fixed(
      xlim = around(Re(plane$corner)), ylim = around(Im(plane$corner)),
      expand = FALSE
    ),
    theme_picture(beside = is_tall(plane))
  )
}

is_tall <- function(plane) Re(plane$corner) < 0.8
