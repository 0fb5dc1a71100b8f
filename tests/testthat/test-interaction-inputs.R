test_that("unobserved pairs and structural zeros are left out", {
  base <- grid_flows(4)
  counts <- as.matrix(base)
  counts[cbind(c(1, 2, 7), c(2, 9, 3))] <- NA
  peer <- pair_glm(
    flow ~ log(distance) + origin + destination,
    pair_table(with_counts(base, counts))
  )
  listed <- na.omit(as.data.frame(with_counts(base, counts)))
  forms <- list(
    with_counts(base, counts), as_pair_flows(with_counts(base, counts)),
    migration_flows(listed, base$zones, absent = "unobserved")
  )
  guess <- predict(peer, pair_table(base)["17", ], type = "response")
  for (flows in forms) {
    fit <- fit_spatial_interaction(flows, "likelihood")
    expect_near(coef(fit), -coef(peer)[2], 1e-6)
    expect_near(fitted(fit)[1, 2] / guess, 1, 1e-6)
    expect_equal(nobs(fit), 237)
  }
  zeroed <- with_counts(base, replace(counts, is.na(counts), 0))
  for (flows in list(zeroed, as_pair_flows(zeroed))) {
    fit <- fit_spatial_interaction(
      flows, "likelihood",
      structural_zeros = is.na(counts)
    )
    expect_near(coef(fit), -coef(peer)[2], 1e-6)
    expect_equal(fitted(fit)[is.na(counts)], c(0, 0, 0))
  }
  expect_error(
    fit_spatial_interaction(base, structural_zeros = is.na(counts)),
    "z001 to z002",
    class = "migrata_error_structural"
  )
})

test_that("asymmetric distances keep their direction", {
  flows <- grid_flows()
  distances <- zone_distances(flows$zones) * (1 + upper.tri(diag(9)))
  peer <- pair_glm(
    flow ~ log(distance) + origin + destination, pair_table(flows, distances)
  )
  for (form in list(flows, as_pair_flows(flows))) {
    fit <- fit_spatial_interaction(
      form, "likelihood",
      distances = distances[9:1, ]
    )
    expect_near(fitted(fit)[diag(9) == 0] / fitted(peer), 1, 1e-6)
  }
})

test_that("moves within zones take their distance from the chosen rule", {
  flows <- grid_flows()
  distances <- zone_distances(flows$zones)
  rules <- list(
    area = 0.5108256 * sqrt(flows$zones$area_km2),
    nearest = apply(distances + diag(Inf, 9), 1, min) / 2
  )
  for (rule in names(rules)) {
    own <- distances + diag(rules[[rule]])
    peer <- pair_glm(
      flow ~ log(distance) + origin + destination, pair_table(flows, own, TRUE)
    )
    fit <- fit_spatial_interaction(flows, "likelihood", intrazonal = rule)
    expect_near(c(fitted(fit)) / fitted(peer), 1, 1e-5)
    given <- fit_spatial_interaction(
      as_pair_flows(flows), "likelihood",
      intrazonal = "distances", distances = own
    )
    expect_near(coef(given), coef(fit), 1e-5)
  }
  expect_error(
    fit_spatial_interaction(flows, intrazonal = "distances"), "z001",
    class = "migrata_error_distance"
  )
  expect_error(
    fit_spatial_interaction(aggregate_flows(korea_flows), intrazonal = "area"),
    class = "migrata_error_intrazonal"
  )
})

test_that("a zone with migrants needs a mass", {
  flows <- grid_flows()
  flows$zones$population[4] <- 0
  expect_error(
    fit_spatial_interaction(flows, constraint = "none", mass = "population"),
    "z004",
    class = "migrata_error_margins"
  )
})

test_that("one-way distances and gaps mean the same however they are stored", {
  flows <- grid_flows(4)
  counts <- replace(as.matrix(flows), c(3, 40, 77), NA)
  dense <- with_counts(flows, counts)
  km <- round(zone_distances(flows$zones) * (1 + lower.tri(counts)))
  whole <- replace(km, diag(16) == 1, NA)
  storage.mode(whole) <- "integer"
  forms <- list(km, t(km), km[16:1, c(2:16, 1)], whole)
  for (specific in c("origin", "destination")) {
    fit <- function(flows, distances) {
      fit_spatial_interaction(
        flows,
        specific = specific, intrazonal = "nearest", distances = distances
      )
    }
    expected <- fit(dense, km)
    apart <- km + diag(apply(km + diag(Inf, 16), 1, min) / 2)
    by_zone <- if (specific == "origin") rowSums else colSums
    errors <- (fitted(expected) - counts) * apart
    expect_near(by_zone(errors, TRUE) / by_zone(counts * apart, TRUE), 0, 1e-7)
    for (distances in forms) {
      for (stored in list(dense, as_pair_flows(dense))) {
        expect_equal(tidy(fit(stored, distances)), tidy(expected))
      }
    }
  }
})

test_that("a fit copies one matrix in R, and a sweep no numbers", {
  skip_if_not(capabilities("profmem"))
  flows <- grid_flows(12)
  zones <- migration_zones(flows$zones, distances = zone_distances(flows$zones))
  counts <- replace(as.matrix(flows), 3, NA)
  flows <- migration_flows(counts, zones, missing = "unobserved")
  matrices <- function(code) {
    log <- withr::local_tempfile()
    Rprofmem(log, threshold = 4 * 144^2)
    tryCatch(code, finally = Rprofmem(NULL))
    sum(grepl("^[0-9]", readLines(log)))
  }
  fit <- function() fit_spatial_interaction(flows, specific = "origin")
  sweep <- function() grid_sweep(flows, partial = TRUE)
  # The first calls also load code.
  list(fit(), sweep())
  # The sweep's one is of flags, to count the unobserved pairs.
  expect_equal(c(matrices(fit()), matrices(sweep())), c(1, 1))
})
