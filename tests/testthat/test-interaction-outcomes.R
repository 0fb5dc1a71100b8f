test_that("zero distances are named, unless the decay allows them", {
  flows <- grid_flows()
  flows$zones[5, c("x", "y")] <- flows$zones[2, c("x", "y")]
  expect_error(
    fit_spatial_interaction(flows), "z002 to z005",
    class = "migrata_error_distance"
  )
  fit <- fit_spatial_interaction(flows, decay = "exponential")
  expect_true(glance(fit)$converged)
})

test_that("an empty zone is fitted zeros and changes nothing else", {
  flows <- grid_flows()
  counts <- as.matrix(flows)
  counts[3, ] <- counts[, 3] <- counts[6, ] <- 0
  flows <- with_counts(flows, counts)
  without <- migration_flows(counts[-3, -3], flows$zones[-3, ])
  for (specific in c("none", "origin")) {
    fit <- fit_spatial_interaction(flows, specific = specific)
    other <- fit_spatial_interaction(without, specific = specific)
    expect_equal(sum(fitted(fit)[c(3, 6), ], fitted(fit)[, 3]), 0)
    expect_equal(fitted(fit)[-3, -3], fitted(other), tolerance = 1e-6)
    expect_equal(c(na.omit(fit$std_error)), c(na.omit(other$std_error)),
      tolerance = 1e-4
    )
  }
  expect_error(
    fit_spatial_interaction(with_counts(flows, 0 * counts)),
    class = "migrata_error_empty"
  )
})

test_that("totals that force pairs to be empty name them", {
  flows <- grid_flows(4)
  counts <- as.matrix(flows)
  # Zones 1 and 2 can reach only 3 and 4, and use up their inflow.
  counts[1:2, -(3:4)] <- NA
  counts[-(1:2), 3:4] <- 0
  for (form in list(identity, as_pair_flows)) {
    blocked <- form(with_counts(flows, counts))
    error <- expect_error(
      fit_spatial_interaction(blocked),
      class = "migrata_error_margins"
    )
    expect_setequal(error$pairs$destination, c("z003", "z004"))
    expect_equal(nrow(error$pairs), 26)
    fit <- fit_spatial_interaction(blocked, structural_zeros = error$pairs)
    expect_true(glance(fit)$converged)
    expect_true(is.na(fitted(fit)[1, 9]))
  }
})

test_that("a beta that is infinite or arbitrary is refused", {
  flows <- grid_flows()
  three <- migration_flows(as.matrix(flows)[1:3, 1:3], flows$zones[1:3, ])
  class <- "migrata_error_unidentified"
  expect_error(fit_spatial_interaction(three), class = class)
  distances <- zone_distances(flows$zones)
  expect_error(
    fit_spatial_interaction(flows, distances = 0 * distances + 5),
    class = class
  )
  diag(distances) <- Inf
  nearest <- with_counts(flows, 10 * (distances == apply(distances, 1, min)))
  expect_error(
    fit_spatial_interaction(nearest, constraint = "origin"),
    class = class
  )
})

test_that("a mean distance that no power law reaches is refused", {
  # A steep power law favours the pairs 1 and 40 apart, whose product is least,
  # but the migrants use those 9 and 9 apart, whose sum is.
  base <- grid_flows(2)
  distances <- zone_distances(base$zones)
  distances[] <- c(0, 1, 30, 9, 1, 0, 9, 100, 30, 9, 0, 40, 9, 100, 40, 0)
  counts <- as.matrix(base)
  counts[] <- ifelse(distances == 9, 1000, 1)
  flows <- with_counts(base, counts)
  expect_true(glance(
    fit_spatial_interaction(flows, "likelihood", distances = distances)
  )$converged)
  expect_error(
    fit_spatial_interaction(flows, distances = distances), "miss the mean",
    class = "migrata_error_unidentified"
  )
})

test_that("a zone whose migrants all go next door has an infinite beta", {
  flows <- grid_flows(4)
  counts <- as.matrix(flows)
  nearest <- order(zone_distances(flows$zones)[1, ])[2]
  counts[1, -nearest] <- 0
  flows <- with_counts(flows, counts)
  expect_warning(
    fit <- fit_spatial_interaction(flows, specific = "origin"),
    "z001",
    class = "migrata_warning_unidentified"
  )
  expect_equal(coef(fit)[[1]], Inf)
  expect_equal(fitted(fit)[1, ], counts[1, ])
  expect_true(all(is.finite(fit$std_error[-1])))
})

test_that("stopping short is reported", {
  expect_warning(
    fit <- fit_spatial_interaction(korea_flows, iterations = 3),
    class = "migrata_warning_convergence"
  )
  expect_false(glance(fit)$converged)
  expect_output(print(fit), "NOT converged")
})

test_that("each zone's own beta is the root of its own equation", {
  flows <- image_set("Malaysia_2000_136")
  fit <- fit_spatial_interaction(
    flows,
    constraint = "origin", decay = "exponential", specific = "origin"
  )
  expect_true(glance(fit)$converged)
  counts <- as.matrix(flows) * (1 - diag(136))
  km <- zone_distances(flows$zones)
  sending <- which(rowSums(counts) > 0)
  roots <- vapply(sending, function(i) {
    gap <- function(beta) {
      weights <- colSums(counts)[-i] * exp(-beta * km[i, -i])
      weighted.mean(km[i, -i], weights) - weighted.mean(km[i, ], counts[i, ])
    }
    uniroot(gap, c(-0.01, 0.2), tol = 1e-13)$root
  }, 0)
  expect_near(coef(fit)[sending] / roots, 1, 1e-6)
  expect_near(
    coef(fit)[c("70", "82", "86", "102")], c(237, 223, 208, 250) * 1e-5, 5e-6
  )
})
