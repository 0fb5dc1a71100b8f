test_that("each printed figure is true of flows whose making is known", {
  base <- grid_flows(4)
  km <- zone_distances(base$zones) + diag(Inf, 16)
  links <- as.matrix(zone_neighbours(base$zones))
  boost <- replace(1 + 0 * zone_distances(base$zones), links, 3)
  size <- base$zones$population
  exact <- function(counts, ...) {
    printed_text(fit_spatial_interaction(with_counts(base, counts), ...))
  }
  counts <- outer(size, size) / km^2
  text <- exact(counts)
  mean <- sum(counts * zone_distances(base$zones)) / sum(counts)
  expect_match(text, paste(
    format_count(sum(counts)), "migrants among 16 zones moved",
    signif(mean, 3), "km"
  ))
  expect_match(text, "beta is 2 .*doubling the distance cuts a flow by 75%")
  expect_match(text, "places 100% of migrants")
  expect_match(
    exact(counts * zone_distances(base$zones)^3), "raises a flow by 100%"
  )
  expect_match(exact(counts / km^8), "by over 99%")
  expect_match(
    exact(outer(size, size) * 2^(-km / 12), decay = "exponential"),
    "halve with every 12 km"
  )
  text <- exact(
    outer(size, size^0.5) * boost / km,
    constraint = "origin", mass = "population", estimate_mass = TRUE,
    covariates = ~contiguous
  )
  expect_match(text, "destination's population to the power 0.5 ")
  expect_match(text, "multiplies a flow by 3[.]")
  text <- exact(counts, "likelihood", covariates = ~distance)
  expect_no_match(text, "doubling")
  expect_match(
    exact(outer(size, size) / km^(1 + 0:15 / 15), specific = "origin"),
    "16 origins have finite betas from 1 to 2, with a median of 1.5"
  )
  counts[1, ] <- c(0, NA, NA, rep(0, 13))
  expect_match(exact(counts), "unobserved: 2 pairs.*no inflow: 1[.]")
  expect_match(exact(counts, errors = "poisson"), "if flows were Poisson")
})

test_that("the printed variance is that of the flows", {
  truth <- fit_spatial_interaction(grid_flows(12))
  withr::local_seed(1)
  counts <- fitted(truth)
  counts[] <- 4 * rpois(length(counts), counts / 4)
  fit <- fit_spatial_interaction(with_counts(truth$flows, counts))
  times <- sub(".*flows have (\\S+) times.*", "\\1", printed_text(fit))
  expect_near(as.numeric(times), 4, 0.25)
})

test_that("distances of the user's own are not called kilometres", {
  own <- zone_distances(korea_zones)
  fit <- fit_spatial_interaction(korea_flows, distances = own)
  expect_match(printed_text(fit), "distance units")
  fit <- fit_spatial_interaction(aggregate_flows(korea_flows))
  expect_match(printed_text(fit), "km on average")
})
