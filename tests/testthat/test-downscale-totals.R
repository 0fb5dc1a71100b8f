toy <- toy_country()
in_a <- which(toy$zones$parent == "a")

expect_conflict <- function(code, pattern) {
  error <- expect_error(code, class = "migrata_error_conflict")
  expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern)
}

test_that("balancing agrees with plain proportional fitting", {
  fit <- downscale_both(toy)
  kernel <- fit$model
  kernel$steps <- list()
  plain <- downscaled_table(fit, kernel)
  unit <- toy$zones$parent
  for (step in 1:500) {
    factor <- toy$coarse / (unit_sums(plain, unit) + 1e-300)
    plain <- plain * factor[unit, unit]
    plain <- plain * toy$zones$departures / rowSums(plain)
    plain <- t(t(plain) * toy$zones$arrivals / colSums(plain))
  }
  expect_equal(fitted(fit), plain, tolerance = 1e-6)
  expect_lt(glance(fit)$passes, 40)
})

test_that("keeping rows between passes changes nothing", {
  fit <- downscale_both(toy)
  run <- function(bytes) cpp_downscale_balance(fit$model, fit$totals, 0, bytes)
  expect_identical(run(1000), run(1e6))
})

test_that("totals that disagree are named", {
  expect_conflict(
    downscale_toy(
      within(toy, coarse["e", "e"] <- 7),
      within = "diagonal"
    ),
    "\"e\" has one zone, but 7 moves"
  )
  expect_conflict(
    downscale_both(within(toy, zones$arrivals[1] <- zones$arrivals[1] + 1)),
    "Departures add up to"
  )
  expect_conflict(
    downscale_toy(
      within(toy, zones$departures[in_a] <- 1),
      outflow = "departures"
    ),
    "\"a\" has .* departures in its zones, fewer than"
  )
  expect_conflict(
    downscale_both(within(toy, coarse["a", "b"] <- coarse["a", "b"] - 1)),
    "\"a\" has arrivals that leave"
  )
  expect_conflict(
    downscale_toy(within(toy, zones$population[25] <- 0)), "no two zones"
  )
  stayers <- toy
  for (side in c("departures", "arrivals")) {
    stayers$zones[[side]][in_a[1]] <- stayers$zones[[side]][in_a[1]] + 1e6
  }
  expect_conflict(downscale_both(stayers), toy$zones$id[in_a[1]])
})

test_that("known pairs that break a total are named", {
  pair <- data.frame(
    origin = toy$zones$id[in_a[1]], destination = toy$zones$id[25], flow = 1e6
  )
  expect_conflict(downscale_toy(toy, known = pair), "\"a to e\" has .* add up")
  none <- data.frame(
    origin = toy$zones$id[in_a], destination = toy$zones$id[25], flow = 0
  )
  expect_conflict(downscale_toy(toy, known = none), "\"a to e\" .* leave it 0")
  expect_conflict(downscale_both(toy, known = none), "leave it")
})

test_that("sparse tables, whose totals force zeros, are still met", {
  for (seed in 1:10) {
    thin <- toy_country(12, seed)
    thin$truth <- floor(thin$truth / 40)
    thin$coarse <- unit_sums(thin$truth, thin$zones$parent)
    thin$zones$departures <- rowSums(thin$truth)
    thin$zones$arrivals <- colSums(thin$truth)
    expect_meets_totals(fitted(downscale_both(thin)), thin, c("out", "in"))
  }
})
