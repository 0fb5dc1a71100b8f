years <- data.frame(year = c(2020, 2020, 2021), sex = c("f", "m", "f"))
sizes <- data.frame(
  id = c("a", "b", "b", "a"), year = c(2020L, 2020L, 2021L, 2021L),
  population = c(1, 2, 20, 10)
)

test_that("populations may vary by some of the groups' columns", {
  zones <- zones_by_group(sizes, years)
  expect_equal(
    lapply(zones, `[[`, "population"), list(c(1, 2), c(1, 2), c(10, 20))
  )
  expect_equal(zones[[3L]]$id, c("a", "b"))
  expect_equal(zones_by_group(NULL, years), list(NULL, NULL, NULL))
  expect_equal(zones_by_group(sizes[1:2, ], years)[[3L]]$population, c(1, 2))
  for (rows in list(1:3, c(1, 1, 2))) {
    expect_error(zones_by_group(sizes[rows, ], years), class = "migrata_error")
  }
})

test_that("a map may repeat its zones by group", {
  skip_if_not_installed("sf")
  map <- sf::st_as_sf(us_state_zones[1:3, ])[c("id", "population")]
  later <- map[3:1, ]
  later$population <- 1:3
  zones <- zones_by_group(
    rbind(cbind(map, year = 2020), cbind(later, year = 2021)), years
  )
  expect_equal(zones[[3L]]$population, 3:1)
  expect_equal(zones[[3L]]$area_km2, migration_zones(map)$area_km2)
  expect_equal(unique(zone_outlines(zones[[3L]])$id), map$id)
})

test_that("an edited set keeps each group's flows, or is refused", {
  set <- korea_years()
  totals <- glance(set)
  edited <- set
  edited$members <- rev(set$members)
  expect_equal(glance(edited), totals)
  edited$groups <- set$groups[3:2, , drop = FALSE]
  expect_equal(glance(edited)$migrants, totals$migrants[3:2])
  for (field in c("groups", "members", "ids")) {
    for (value in list(NULL, rev(set$ids), data.frame(year = 1:3))) {
      edited <- set
      edited[field] <- list(value)
      expect_error(glance(edited), class = "migrata_error_damaged")
    }
  }
  set$format_version <- 2L
  expect_error(print(set), class = "migrata_error_version")
})

test_that("a column added to a set's zones reaches every group", {
  set <- korea_years()
  before <- set_members(set)[[2L]]$zones
  set$zones$rank <- 1:17
  set$zones <- set$zones[17:1, ]
  zones <- set_members(set)[[2L]]$zones
  expect_equal(zones$rank, 1:17)
  expect_equal(zones$population, before$population)
})
