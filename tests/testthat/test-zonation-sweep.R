test_that("threads, row order, ids and batches change no sweep", {
  flows <- as_pair_flows(grid_flows(6))
  sweep <- with_threads(1, grid_sweep(flows))
  expect_identical(with_threads(2, grid_sweep(flows)), sweep)
  expect_identical(tidy(grid_sweep(shuffled_flows(flows))), tidy(sweep))
  folder <- withr::local_tempdir()
  expect_identical(grid_sweep(flows, checkpoint = folder), sweep)
  expect_message(resumed <- grid_sweep(flows, checkpoint = folder), "13 of 13")
  expect_identical(resumed, sweep)
  expect_equal(tidy(grid_sweep()), tidy(sweep), tolerance = 1e-6)
  expect_identical(tidy(grid_sweep(flows, 12, 2))$beta, tidy(sweep)$beta[5:6])
})

test_that("a sweep on a cluster is the same", {
  expect_identical(on_cluster(grid_sweep()), grid_sweep())
})

test_that("a sweep keeps the figures of the zones themselves", {
  flows <- grid_flows(6)
  sweep <- grid_sweep(flows, NULL, 1, decay = "exponential")
  expect_equal(range(tidy(sweep)$scale), c(10, 36))
  fit <- fit_spatial_interaction(flows, decay = "exponential")
  expect_near(sweep$base$beta / coef(fit), 1, 1e-6)
  expect_equal(sweep$base$mean_distance, glance(fit)$mean_distance)
})

test_that("zonations too large to run side by side give the same answers", {
  flows <- grid_flows(33)
  sweep <- with_threads(2, grid_sweep(flows, 1050, 1))
  regions <- aggregate_flows(flows, sweep_zonation(sweep, 1050))
  fit <- fit_spatial_interaction(regions, errors = "none")
  expect_near(tidy(sweep)$beta, coef(fit), 1e-6)
})

test_that("a zonation with no beta is reported and the rest go on", {
  expect_warning(
    sweep <- grid_sweep(scales = c(2, 3, 12)), "8 of 12",
    class = "migrata_warning_zonations"
  )
  table <- tidy(sweep)
  expect_equal(table$status, rep(c("unidentified", "converged"), c(8, 4)))
  expect_equal(is.na(table$beta), table$scale < 4)
  expect_false(anyNA(table$mean_distance))
  expect_output(print(sweep), "no beta: 8")
})

test_that("unobserved flows are added up as aggregate_flows() does", {
  flows <- grid_flows(6)
  counts <- as.matrix(flows)
  counts[cbind(c(1, 9, 20), c(36, 30, 2))] <- NA
  flows <- with_counts(flows, counts)
  withr::local_options(migrata.quiet = TRUE)
  for (form in list(flows, as_pair_flows(flows))) {
    for (partial in c(FALSE, TRUE)) {
      expect_warning(
        sweep <- grid_sweep(form, 12, 1, partial = partial),
        if (partial) NA else "3 pairs"
      )
      zonation <- sweep_zonation(sweep, 12)
      regions <- aggregate_flows(form, zonation, partial = partial)
      fit <- fit_spatial_interaction(regions)
      expect_near(tidy(sweep)$beta, coef(fit), 1e-6)
      expected <- suppressWarnings(migration_indicators(regions))
      shared <- c("inequality", "crude_intensity", "mean_distance")
      expect_equal(tidy(sweep)[shared], expected[shared])
      expect_equal(is.na(tidy(sweep)$effectiveness), !partial)
    }
  }
})

test_that("net migration in a sweep is that of the regions' own indicators", {
  flows <- grid_flows(6)
  counts <- as.matrix(flows)
  counts[8, -8] <- NA
  gappy <- with_counts(flows, counts)
  counts[8, ] <- counts[, 8] <- 0
  two_way <- with_counts(flows, counts)
  net <- c("effectiveness", "aggregate_net_rate", "density_slope")
  for (form in list(identity, as_pair_flows)) {
    sweep <- grid_sweep(form(gappy), 12, 1, partial = TRUE)
    regions <- aggregate_flows(two_way, sweep_zonation(sweep, 12))
    expect_equal(tidy(sweep)[net], migration_indicators(regions)[net])
    own <- migration_indicators(gappy, partial = TRUE)
    expect_equal(sweep$base[net], own[net])
  }
})

test_that("impossible sweeps are refused at once", {
  expect_error(grid_sweep(scales = c(6, 40)), class = "migrata_error_regions")
  expect_error(grid_sweep(scales = 1), class = "migrata_error_range")
  expect_error(grid_sweep(scales = c(6, 6)), class = "migrata_error_duplicate")
  expect_error(sweep_scales(korea_flows, 5), "Jeju")
  flows <- grid_flows(6)
  withr::local_options(migrata.max_memory = 2e4)
  expect_error(grid_sweep(flows), "kB", class = "migrata_error_memory")
})

test_that("Brazil and Malaysia have their known betas at 500,000 people", {
  beta <- function(set, scales) {
    predict(grid_sweep(image_set(set), scales, 20), population = 5e5)$estimate
  }
  expect_near(beta("BRA_2000_588", c(300, 310)), 1.65, 0.03)
  expect_near(beta("Malaysia_2000_136", c(30, 40, 50)), 1.23, 0.05)
})

test_that("large zonations match a fit to their aggregated flows", {
  flows <- grid_flows(37, size = 400)
  sweep <- grid_sweep(flows, c(1030, 1300), 1)
  for (scale in c(1030, 1300)) {
    regions <- aggregate_flows(flows, sweep_zonation(sweep, scale, 1))
    row <- tidy(sweep)[tidy(sweep)$scale == scale, ]
    expect_near(row$beta, coef(fit_spatial_interaction(regions)), 1e-6)
    expect_equal(
      row$median_distance, migration_indicators(regions)$median_distance
    )
  }
})

test_that("a sweep reads one-way distances of reordered zones, or of fewer", {
  flows <- grid_flows(6)
  km <- zone_distances(flows$zones)
  zones <- migration_zones(flows$zones, distances = km * (1 + lower.tri(km)))
  for (rows in list(36:1, 30:1)) {
    ids <- zones$id[rows]
    dense <- migration_flows(as.matrix(flows)[ids, ids], zones[rows, ])
    for (stored in list(dense, as_pair_flows(dense))) {
      sweep <- grid_sweep(stored, 12, 1)
      regions <- aggregate_flows(stored, sweep_zonation(sweep, 12, 1))
      expected <- coef(fit_spatial_interaction(regions))
      expect_near(tidy(sweep)$beta, expected, 1e-6)
    }
  }
})
