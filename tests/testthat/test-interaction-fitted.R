test_that("a model too large for matrices gives the same answers", {
  base <- grid_flows(10, size = 300)
  counts <- replace(as.matrix(base), c(2, 150, 907), NA)
  listed <- na.omit(as.data.frame(with_counts(base, counts)))
  flows <- migration_flows(listed, base$zones, absent = "unobserved")
  cases <- list(
    list(), list(calibrate = "likelihood", decay = "exponential"),
    list(constraint = "none", estimate_mass = TRUE, intrazonal = "nearest"),
    list(constraint = "origin", specific = "origin"),
    list(specific = "destination"), list(covariates = ~contiguous)
  )
  read <- function(case) {
    fit <- do.call(fit_spatial_interaction, c(list(flows), case))
    list(
      tidy(fit), glance(fit)[1:16], decay_bands(fit),
      as.data.frame(predict(
        fit,
        zones = base$zones, origins = "z007", threshold = 1
      ))
    )
  }
  kept <- lapply(cases, read)
  sweep <- function() tidy(grid_sweep(flows, c(8, 100), 2, partial = TRUE))
  swept <- sweep()
  # Room for one and a half matrices, so pairs are also clustered in bands.
  withr::local_options(migrata.max_memory = 12 * 100^2)
  expect_false(interaction_room(100)$keep)
  expect_equal(lapply(cases, read), kept, tolerance = 1e-6)
  expect_equal(sweep(), swept, tolerance = 1e-6)
})

test_that("flows come by origin or above a threshold", {
  flows <- grid_flows(5)
  flows <- with_counts(flows, replace(as.matrix(flows), 3, NA))
  some <- c("z009", "z002")
  for (specific in c("none", "origin", "destination")) {
    fit <- fit_spatial_interaction(flows, specific = specific)
    all <- fitted(fit)
    expect_equal(fitted(fit, origins = some), all[some, ])
    expect_equal(residuals(fit, origins = some), residuals(fit)[some, ])
    large <- replace(all, all < 50 & diag(25) == 0, NA)
    expect_equal(as.matrix(predict(fit, threshold = 50)), large)
    rows <- as.matrix(predict(fit, origins = some, threshold = 50))
    expect_equal(rows[some, ], large[some, ])
    expect_equal(sum(rows[-c(2, 9), ], na.rm = TRUE), 0)
  }
  expect_error(fitted(fit, origins = "x"), class = "migrata_error_unmatched")
})

test_that("distances measured by column are those measured by pair", {
  withr::local_seed(1)
  for (reach in c(0.01, 5, 25, 85)) {
    zones <- suppressWarnings(migration_zones(data.frame(
      id = 1:21, lon = runif(21, -2, 2) * reach, lat = runif(21, -1, 1) * reach
    )))
    km <- zone_distances(zones)
    flows <- migration_flows(round(1e4 / (1 + km / mean(km))^4), zones)
    given <- fitted(fit_spatial_interaction(flows, distances = km))
    for (path in simd_paths()) {
      measured <- with_simd(path, fitted(fit_spatial_interaction(flows)))
      expect_equal(measured, given, tolerance = 1e-10)
    }
  }
})
