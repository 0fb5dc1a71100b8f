skip_if_not_installed("sf")

ring <- function(from, to) {
  corners <- 1000 * c(from, to)
  cbind(
    480000 + corners[c(1, 2, 2, 1, 1)], 5200000 + corners[c(1, 1, 2, 2, 1)]
  )
}
# "a" has a hole and an island in it; "b" fills the rest of the hole.
map <- sf::st_sf(
  id = c("a", "b", "c"), parent = c("p", "p", "q"), population = 1:3,
  geometry = sf::st_sfc(
    sf::st_multipolygon(list(list(ring(0, 9), ring(2, 7)), list(ring(4, 5)))),
    sf::st_multipolygon(list(list(ring(2, 7), ring(4, 5)))),
    sf::st_multipolygon(list(list(ring(9, 10)))),
    crs = 32632
  )
)
areas <- function(x) as.numeric(sf::st_area(sf::st_transform(x, 32632))) / 1e6

test_that("zones give their polygons back, holes and islands included", {
  zones <- migration_zones(map)
  back <- sf::st_as_sf(zones[3:1, ])
  expect_equal(back$id, c("c", "b", "a"))
  expect_equal(areas(back), c(1, 24, 57))
  expect_equal(migration_zones(back)$area_km2, rev(zones$area_km2))

  projected <- transform(map, x = 480000 + 1:3 * 3000, y = 5205000)
  back <- sf::st_as_sf(migration_zones(projected)[1:2, ])
  expect_true(sf::st_crs(back) == sf::st_crs(map))
  expect_equal(sf::st_coordinates(back), sf::st_coordinates(map[1:2, ]))
})

test_that("merged zones lose the borders inside them", {
  regions <- aggregate_zones(map)
  expect_equal(regions$population, c(3, 3))
  expect_equal(areas(sf::st_as_sf(regions)), c(81, 1))
  expect_equal(length(unique(zone_outlines(regions)$ring)), 2L)
})

test_that("zones without outlines are points, and flows are lines", {
  zones <- korea_flows$zones
  centres <- cbind(zones$x, zones$y)
  expect_equal(unname(sf::st_coordinates(sf::st_as_sf(zones))), centres)
  expect_s3_class(sf::st_as_sf(zones, coords = c("x", "y")), "sf")
  lines <- sf::st_as_sf(korea_flows)
  expect_equal(lines$flow, as.matrix(korea_flows)[cbind(
    lines$origin, lines$destination
  )])
  expect_equal(
    as.numeric(sf::st_length(lines)) / 1000,
    zone_distances(zones)[cbind(lines$origin, lines$destination)],
    tolerance = 1e-5
  )
  expect_equal(unclass(lines$geometry[[1L]]), centres[1:2, ])
})
