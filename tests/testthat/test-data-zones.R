towns <- data.frame(
  id = c("01", "02", "03"), population = c(5000L, 1200L, 800L),
  lon = c(7.4, 7.6, 8.3), lat = c(46.9, 47.5, 47), wage = c(3, 2, 1)
)
links <- data.frame(from = c("01", "03"), to = c("02", "02"))

test_that("users keep their own column names", {
  own <- setNames(towns, c("code", "pop", "long", "lati", "wage"))
  zones <- migration_zones(
    own,
    id = "code", population = "pop", lon = "long", lat = "lati"
  )
  expect_identical(zones, migration_zones(towns))
  expect_type(zones$population, "double")
  expect_error(
    migration_zones(own), "\"code\"",
    class = "migrata_error_column"
  )
  expect_error(
    migration_zones(towns, population = "people"),
    class = "migrata_error_column"
  )
})

test_that("a covariate with a standard name is kept beside the chosen column", {
  zones <- migration_zones(towns, population = "wage")
  expect_equal(zones$population, towns$wage)
  expect_equal(zones$population_1, towns$population)
})

test_that("numeric ids and parents are written in full", {
  zones <- migration_zones(
    data.frame(id = c(1e5, 2.5, 3), parent = c(1e6, NA, 7))
  )
  expect_identical(zones$id, c("100000", "2.5", "3"))
  expect_identical(zones$parent, c("1000000", NA, "7"))
})

test_that("missing, negative and repeated values are named by row", {
  fault <- function(column, value, class) {
    towns[[column]][3] <- value
    expect_error(migration_zones(towns), class = class)
  }
  expect_equal(fault("id", NA, "migrata_error_missing")$rows, 3)
  expect_equal(fault("id", "", "migrata_error_missing")$rows, 3)
  expect_equal(fault("id", "01", "migrata_error_duplicate")$rows, c(1, 3))
  expect_equal(fault("population", -1, "migrata_error_range")$rows, 3)
  expect_equal(fault("lon", Inf, "migrata_error_range")$rows, 3)
  fault("population", "many", "migrata_error_argument")
  expect_error(migration_zones(towns[0, ]), class = "migrata_error_empty")
})

test_that("a model names the zones that lack what it needs", {
  towns$population[2] <- NA
  error <- expect_error(
    as_zones(towns, "population"),
    class = "migrata_error_missing"
  )
  expect_equal(error$ids, "02")
  expect_error(as_zones(towns, "area_km2"), class = "migrata_error_column")
})

test_that("subsetting keeps the neighbours that remain", {
  zones <- migration_zones(towns, links)
  expect_equal(
    zone_neighbours(zones[3:2, c("id", "wage")]),
    data.frame(from = c("02", "03"), to = c("03", "02"))
  )
  expect_identical(class(zones[c("lon", "lat")]), "data.frame")
  expect_identical(zones[, "wage"], towns$wage)
  expect_output(print(zones, n = 2), "2 pairs of neighbours.*1 more zones")
})

test_that("ids edited after the fact do not silently lose neighbours", {
  zones <- migration_zones(towns, links)
  zones$id[1] <- "capital"
  expect_error(zone_neighbours(zones), class = "migrata_error_unmatched")
})

test_that("braces in an id stay text in messages", {
  expect_error(
    migration_zones(data.frame(id = rep("{stop()}", 2))), "{stop()}",
    fixed = TRUE, class = "migrata_error_duplicate"
  )
})

test_that("zones bound together do not silently lose neighbours", {
  bound <- rbind(korea_zones[1:8, ], korea_zones[9:17, ])
  expect_refusal(zone_neighbours(bound), "unmatched", "added or renamed")
  expect_refusal(zone_neighbours(bound[-1, ]), "unmatched")
  pairs <- zone_neighbours(korea_zones)
  expect_identical(zone_neighbours(migration_zones(bound, pairs)), pairs)
})

test_that("dplyr may filter zones", {
  skip_if_not_installed("dplyr")
  expect_identical(
    zone_neighbours(dplyr::filter(korea_zones, population > 2e6)),
    zone_neighbours(korea_zones[korea_zones$population > 2e6, ])
  )
})

test_that("areas with a unit are converted", {
  skip_if_not_installed("sf")
  map <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  areas <- sf::st_area(map[1:2, ])
  zones <- data.frame(id = 1:2, area_km2 = areas)
  expect_equal(migration_zones(zones)$area_km2, as.numeric(areas) / 1e6)
  expect_refusal(migration_zones(zones, population = "area_km2"), "argument")
})

test_that("SPSS codes for missing values never count as people", {
  skip_if_not_installed("haven")
  coded <- haven::labelled_spss(c(10, 999, 30), na_values = 999)
  table <- data.frame(id = 1:3, destination = c(2, 3, 1), size = 1:3)
  table$population <- coded
  expect_identical(migration_zones(table)$population, c(10, NA, 30))
  flows <- migration_flows(
    table,
    origin = "id", flow = "population", missing = "unobserved"
  )
  expect_identical(as.data.frame(flows)$flow, c(10, NA, 30))
  expect_refusal(fit_scaling(population ~ size, table), "missing")
})

test_that("broken text and matrix columns get errors that name them", {
  broken <- "Bogot\xe1"
  Encoding(broken) <- "UTF-8"
  error <- expect_error(
    migration_zones(data.frame(id = c("Cali", broken))),
    class = "migrata_error_encoding"
  )
  expect_equal(error$rows, 2)
  towns$population <- cbind(1:3, 4:6)
  expect_error(migration_zones(towns), class = "migrata_error_column")
})

test_that("zones found valid are checked again after an edit in place", {
  zones <- migration_zones(data.frame(id = c("a", "b"), population = c(5, 6)))
  expect_identical(as_zones(zones), zones)
  data.table::set(zones, 2L, "population", -1)
  expect_error(as_zones(zones), class = "migrata_error")
})
