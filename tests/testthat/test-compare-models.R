compare_fitters <- list(
  gravity = function(x) fit_city_model(x, "gravity"),
  radiation = function(x) fit_city_model(x, "radiation"),
  curve = function(x) withr::with_seed(1, fit_city_model(x, replicates = 10)),
  fitted = function(x) fit_city_model(x, "fitted"),
  logit = function(x) {
    fit_gravity_logit(
      ~ log(distance) + destination(log(population)), x,
      family = "beta_binomial", method = "mode"
    )
  },
  doubly = function(x) fit_spatial_interaction(x),
  by_origin = function(x) fit_spatial_interaction(x, specific = "origin"),
  by_destination = function(x) {
    fit_spatial_interaction(x, specific = "destination")
  },
  origin = function(x) fit_spatial_interaction(x, constraint = "origin"),
  free = function(x) fit_spatial_interaction(x, constraint = "none"),
  mass = function(x) {
    fit_spatial_interaction(x, constraint = "destination", mass = "population")
  },
  within = function(x) fit_spatial_interaction(x, intrazonal = "nearest")
)

test_that("no held-out flow reaches its own prediction", {
  flows <- city_toy()
  counts <- as.matrix(flows) + diag(5000, 12)
  held <- c("c07", "c02")
  changed <- counts
  changed[held, ] <- counts[held, ] * rep(c(0.5, 2, 1.2), 8)
  for (fit in compare_fitters) {
    predicted <- lapply(list(counts, changed), function(counts) {
      compare_held_out(fit(city_edit(flows, counts)), held, "predicted")
    })
    expect_equal(predicted[[1]], predicted[[2]])
    expected <- predicted[[1]]$expected[, setdiff(flows$ids, held)]
    expect_equal(rownames(expected), held)
    expect_true(all(expected > 0) && predicted[[1]]$converged)
  }
})

test_that("a held-out city model is the fit with those origins unobserved", {
  flows <- city_toy()
  held <- c("c07", "c02")
  for (fit in compare_fitters[1:5]) {
    refit <- suppressWarnings(fit(compare_hide(flows, held)))
    expect_equal(
      compare_held_out(fit(flows), held, "predicted")$expected[, flows$ids],
      fitted(refit)[held, flows$ids],
      ignore_attr = TRUE
    )
  }
})

test_that("a held-out interaction model agrees with glm()", {
  flows <- city_toy()
  size <- flows$zones$population
  pairs <- as.data.frame(flows)
  pairs$km <- c(zone_distances(flows$zones))
  pairs$size <- rep(size, each = 12)
  pairs <- pairs[pairs$origin != pairs$destination, ]
  held <- pairs$origin == "c05"
  predicted <- function(...) {
    fit <- fit_spatial_interaction(flows, "likelihood", ...)
    unname(compare_held_out(fit, "c05", "predicted")$expected[1, -5])
  }

  peer <- glm(flow ~ origin + destination + log(km), poisson, pairs[!held, ])
  weights <- exp(predict(peer, transform(pairs[held, ], origin = "c01")))
  law <- glm(rowSums(as.matrix(flows)) ~ log(size), poisson, subset = -5)
  total <- exp(sum(coef(law) * c(1, log(size[5]))))
  expect_equal(
    predicted(), unname(total * weights / sum(weights)),
    tolerance = 1e-6
  )

  peer <- glm(
    flow ~ destination + log(km) + offset(log(size)), poisson, pairs[!held, ]
  )
  expect_equal(
    predicted(constraint = "destination", mass = "population"),
    unname(exp(predict(peer, pairs[held, ]))),
    tolerance = 1e-6
  )
})

test_that("a logit model of small zones is scored between its larger units", {
  regions <- aggregate_flows(korea_flows)
  logit <- fit_gravity_logit(
    ~ log(distance) + destination(log(population)), regions,
    zones = korea_zones, by = "parent", family = "beta_binomial",
    method = "mode"
  )
  comparison <- compare_flow_models(logit, fit_spatial_interaction(regions))
  expect_equal(glance(comparison)$folds, 7)
  expect_equal(tidy(comparison)$pairs, rep(42, 4))
  expect_equal(
    unique(tidy(comparison, "zones")$population), sort(regions$zones$population)
  )
})

test_that("models share a fold's table only if it is the same table", {
  more <- migration_flows(2 * as.matrix(korea_flows), korea_zones)
  fits <- lapply(list(korea_flows, more), fit_city_model, "radiation")
  shared <- new.env()
  for (k in c(1, 1, 2)) {
    for (held in list("Seoul", "Seoul", "Busan", "Seoul")) {
      expect_identical(
        compare_held_out(fits[[k]], held, "predicted", shared),
        compare_held_out(fits[[k]], held, "predicted")
      )
    }
  }
})
