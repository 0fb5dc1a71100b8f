# Simulated zones in four units and a fifth of one zone, with true flows that
# follow a gravity model, and what a user would have of them.
toy_country <- function(n = 25, seed = 1) {
  withr::local_seed(seed)
  zones <- data.frame(
    id = sprintf("z%02d", sample(n)),
    x = runif(n, 0, 2e5), y = runif(n, 0, 2e5),
    population = round(rlnorm(n, 10, 0.7)), area_km2 = runif(n, 800, 2400)
  )
  zones$parent <- letters[1 + (zones$x > 1e5) + 2 * (zones$y > 1e5)]
  zones$parent[n] <- "e"
  distance <- zone_distances(zones)
  mean <- tcrossprod(zones$population) / (distance + 10)^1.5 / 3e4
  truth <- replace(distance, TRUE, rpois(n^2, mean * rlnorm(n^2, 0, 0.5)))
  diag(truth) <- 0
  zones$departures <- rowSums(truth)
  zones$arrivals <- colSums(truth)
  near <- which(distance < 45, arr.ind = TRUE)
  links <- data.frame(from = zones$id[near[, 1]], to = zones$id[near[, 2]])
  list(
    zones = migration_zones(zones, links), truth = truth,
    coarse = unit_sums(truth, zones$parent)
  )
}

unit_sums <- function(x, unit) t(rowsum(t(rowsum(x, unit)), unit))

off_diagonal <- function(x) x[row(x) != col(x)]

downscale_toy <- function(toy, ...) {
  flows <- migration_flows(toy$coarse, missing = "unobserved")
  downscale_flows(flows, toy$zones, ...)
}

downscale_both <- function(toy, ...) {
  downscale_toy(toy, outflow = "departures", inflow = "arrivals", ...)
}

expect_meets_totals <- function(table, toy, sides = character()) {
  sums <- unit_sums(table, toy$zones$parent)
  given <- !is.na(toy$coarse) & row(sums) != col(sums)
  expect_near(sums[given], toy$coarse[given], 1e-5)
  if ("out" %in% sides) expect_near(rowSums(table), toy$zones$departures, 1e-5)
  if ("in" %in% sides) expect_near(colSums(table), toy$zones$arrivals, 1e-5)
  expect_true(all(table >= 0) && all(diag(table) == 0))
}
