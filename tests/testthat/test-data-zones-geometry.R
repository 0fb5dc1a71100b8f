# Three 10 km squares in a row in UTM zone 32, the last one apart.
squares <- function(crs = 32632) {
  square <- function(left) {
    x <- 480000 + left + c(0, 1, 1, 0, 0) * 10000
    sf::st_polygon(list(cbind(x, 5200000 + c(0, 0, 1, 1, 0) * 10000)))
  }
  shapes <- sf::st_sfc(lapply(c(0, 10000, 30000), square), crs = crs)
  sf::st_sf(id = c("a", "b", "c"), geometry = shapes)
}

test_that("centres, areas and neighbours hold in any projection", {
  skip_if_not_installed("sf")
  # Metres, degrees, Web Mercator and a projection in feet.
  for (crs in list(32632, 4326, 3857, "+proj=utm +zone=32 +units=us-ft")) {
    zones <- migration_zones(sf::st_transform(squares(), crs))
    expect_equal(zones$area_km2, rep(100, 3), tolerance = 0.005)
    expect_equal(
      zone_distances(zones)["a", ], c(a = 0, b = 10, c = 30),
      tolerance = 0.005
    )
    expect_equal(zone_neighbours(zones)$from, c("a", "b"))
    expect_equal(unique(attr(zones, "outlines")$ring), 1:3)
  }
})

test_that("points give centres and no neighbours", {
  skip_if_not_installed("sf")
  points <- sf::st_as_sf(
    data.frame(id = 1:2, a = c(7, 8), b = c(46, 47)),
    coords = c("a", "b"), crs = 4326
  )
  zones <- migration_zones(points)
  expect_equal(zones$lon, c(7, 8))
  expect_error(zone_neighbours(zones), class = "migrata_error_neighbours")
})

test_that("geometry in unknown or false units is refused", {
  skip_if_not_installed("sf")
  for (crs in list(sf::NA_crs_, 4326)) {
    expect_error(
      migration_zones(squares(crs)),
      class = "migrata_error_coordinates"
    )
  }
})

# A 3 by 3 grid of kilometre squares whose middle one has shrunk by `gap`.
gapped_grid <- function(gap) {
  cells <- expand.grid(x = 0:2, y = 0:2)
  shapes <- Map(function(x, y, inset) {
    side <- c(inset, 1000 - inset)
    sf::st_polygon(list(cbind(
      480000 + 1000 * x + side[c(1, 2, 2, 1, 1)],
      5200000 + 1000 * y + side[c(1, 1, 2, 2, 1)]
    )))
  }, cells$x, cells$y, gap * (1:9 == 5))
  sf::st_sf(id = letters[1:9], geometry = sf::st_sfc(shapes, crs = 32632))
}

test_that("gaps are snapped in metres, by queen or by rook", {
  skip_if_not_installed("sf")
  pairs <- function(gap, crs, ...) {
    map <- sf::st_transform(gapped_grid(gap), crs)
    nrow(zone_neighbours(suppressMessages(migration_zones(map, ...)))) / 2
  }
  for (crs in list(32632, 4326, "+proj=utm +zone=32 +units=us-ft")) {
    expect_equal(pairs(0.001, crs), 20)
    expect_equal(pairs(0.001, crs, contiguity = "rook"), 12)
    expect_equal(pairs(0.1, crs, snap = 0), 12)
    expect_equal(pairs(0.1, crs, snap = 0, contiguity = "rook"), 8)
    expect_equal(pairs(5, crs, snap = 4.5), 12)
    expect_equal(pairs(5, crs, snap = 5.5), 16)
  }
  withr::local_options(migrata.quiet = FALSE)
  expect_message(migration_zones(gapped_grid(0.001)), "8 pairs")
  expect_error(
    migration_zones(data.frame(id = 1:2), contiguity = "rook"),
    class = "migrata_error_argument"
  )
})

test_that("outlines that cross themselves are repaired, with a note", {
  skip_if_not_installed("sf")
  withr::local_options(migrata.quiet = FALSE)
  path <- test_path("fixtures", "zones", "overlapping-outline.geojson")
  map <- sf::st_read(path, quiet = TRUE)
  expect_message(zones <- migration_zones(map, id = "name"), "Aldby")
  # A square degree, and 0.2 by 0.2 that juts out of it.
  expect_equal(zones$area_km2[1L] / zones$area_km2[2L], 1.04, tolerance = 1e-3)
  expect_equal(nrow(zone_neighbours(zones)), 8L)

  map <- squares()
  ring <- map$geometry[[3L]][[1L]]
  map$geometry[[3L]] <- sf::st_polygon(list(ring[c(1, 3, 2, 4, 5), ]))
  expect_message(zones <- migration_zones(map), "\"c\"")
  expect_equal(zones$area_km2, c(100, 100, 50), tolerance = 0.005)
})
