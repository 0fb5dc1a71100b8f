toy <- toy_country()

test_that("the surroundings match sums over all pairs", {
  zones <- toy$zones[order(toy$zones$parent), ]
  space <- downscale_space(zones, as.integer(factor(zones$parent)))
  mass <- zones$population / sum(zones$population)
  grid <- distance_grid(space)
  found <- cpp_downscale_survey(space, grid, mass)
  area <- zones$area_km2
  square <- unname(zone_distances(zones))^2 + outer(area, area, "+") / (2 * pi)
  others <- 1 - diag(25)
  nodes <- grid$first + grid$step * (seq_len(grid$nodes) - 1)
  expect_equal(found$by_distance %*% nodes, (others * log(square)) %*% mass)
  near <- others / square^1.5
  expect_equal(found$nearby, drop(near %*% mass) / rowSums(near))
  land <- unname(rowsum(area / square^1.5, zones$parent))
  expect_equal(found$member[, 1] + 1, apply(land, 2, which.max))
})

test_that("the user's distances may be in any unit", {
  fit_in <- function(scale) {
    distances <- scale * zone_distances(toy$zones)
    toy$zones <- migration_zones(toy$zones, distances = distances)
    toy$zones$x <- toy$zones$y <- NULL
    fitted(downscale_toy(toy))
  }
  expect_equal(fit_in(60), fit_in(1), tolerance = 1e-5)
  expect_gt(flow_measures(fit_in(1), fitted(downscale_toy(toy)))$cpc, 0.95)
})

test_that("a costly direction gets fewer migrants", {
  distances <- zone_distances(toy$zones)
  fit_with <- function(distances) {
    toy$zones <- migration_zones(toy$zones, distances = distances)
    fitted(downscale_toy(toy))
  }
  ratio <- fit_with(replace(distances, cbind(1, 2), 2000)) / fit_with(distances)
  expect_lt(ratio[1, 2], 0.5 * ratio[2, 1])
})

test_that("zones may lack areas, neighbours, people or a place of their own", {
  bare <- toy
  columns <- c("id", "parent", "population", "x", "y")
  bare$zones <- as.data.frame(toy$zones)[columns]
  bare$zones[2, c("x", "y")] <- bare$zones[1, c("x", "y")]
  bare$zones$population[3] <- 0
  fit <- downscale_toy(bare)
  expect_meets_totals(fitted(fit), bare)
  expect_equal(sum(fitted(fit)[3, ], fitted(fit)[, 3]), 0)
  expect_match(printed(fit), "lack neighbours and areas, which lowered")
  bare$zones$x <- bare$zones$y <- 1000
  expect_error(downscale_toy(bare), class = "migrata_error_coordinates")
  toy$zones$population[3] <- 0
  toy$zones$area_km2[1:2] <- c(0, NA)
  expect_meets_totals(fitted(downscale_both(toy)), toy, c("out", "in"))
})
