toy <- logit_toy()

compiled_log_lik <- function(formula, points, flows = toy$flows,
                             zones = toy$zones, by = "parent", ...) {
  model <- logit_setup(formula, flows, zones, by, ...)$model
  cpp_logit_log_lik(model, rbind(points), FALSE)[, 1]
}

test_that("the likelihood equals plain R's on every vector path", {
  # The last three are too extreme for the factored kernel.
  points <- rbind(
    logit_toy_truth, c(-4, 1, -2, 0, 0), c(-8, -1, -9, 0, 0),
    c(-300, -200, 1, 0, 0), c(-9, -1, 120, 0, 0)
  )
  toy$flows$matrix[1, 2] <- NA
  plain <- function(point, ...) {
    sum(logit_plain_log_lik(point, toy$terms, toy$zones, toy$flows, ...))
  }
  for (path in simd_paths()) {
    ours <- with_simd(
      path, compiled_log_lik(logit_toy_formula, points, toy$flows)
    )
    expect_equal(
      ours[1:3], unname(apply(points[1:3, ], 1, plain)), tolerance = 1e-11
    )
    expect_lt(ours[4], -1e5)
    expect_identical(ours[5], -Inf)
    for (log_precision in c(1, 8, 14)) {
      point <- c(logit_toy_truth, log_precision)
      expect_equal(
        with_simd(path, compiled_log_lik(
          logit_toy_formula, point, toy$flows,
          family = "beta_binomial", fraction = 0.3
        )),
        plain(point, fraction = 0.3),
        tolerance = 1e-9
      )
    }
  }
})

test_that("the beta-binomial tends to the binomial without losing digits", {
  expect_near(
    compiled_log_lik(
      logit_toy_formula, c(logit_toy_truth, 40), family = "beta_binomial"
    ),
    compiled_log_lik(logit_toy_formula, logit_toy_truth), 1e-6
  )
})

test_that("asymmetric, several and no pair terms all match plain R", {
  withr::local_seed(4)
  big <- logit_toy(301, 5)
  ids <- big$zones$id
  own <- matrix(runif(301^2, 5, 200), 301, dimnames = list(ids, ids))
  zones <- migration_zones(big$zones, distances = own)
  cases <- list(
    list(~ log(distance) + contiguous, zones, list(
      logit_scale_pairs(log(own)), big$terms[[2]]
    )),
    list(~ distance + I(distance^2), big$zones, list(
      big$terms[[1]], logit_scale_pairs(zone_distances(big$zones)^2)
    )),
    list(~ origin(urban) + contiguous, big$zones, big$terms[3:2])
  )
  points <- cbind(-9, matrix(rnorm(22), 11))
  for (case in cases) {
    plain <- apply(points, 1, function(point) {
      sum(logit_plain_log_lik(point, case[[3]], big$zones, big$flows))
    })
    for (path in simd_paths()) {
      ours <- with_simd(
        path, compiled_log_lik(case[[1]], points, big$flows, case[[2]])
      )
      expect_equal(ours, plain, tolerance = 1e-11)
    }
  }
})

test_that("extreme points give a number or minus infinity, never NaN", {
  sizes <- c(-1e300, -1e4, -50, 0, 50, 1e4, 1e300, NaN, Inf)
  points <- withr::with_seed(1, matrix(sample(sizes, 3000, TRUE), ncol = 6))
  for (path in simd_paths()) {
    values <- with_simd(path, c(
      compiled_log_lik(logit_toy_formula, points[, 1:5]),
      compiled_log_lik(logit_toy_formula, points, family = "beta_binomial")
    ))
    expect_true(all(values <= 0))
  }
})

test_that("derivatives match differences of the likelihood", {
  formula <- update(logit_toy_formula, ~ . + distance:origin(urban))
  for (family in c("binomial", "beta_binomial")) {
    model <- logit_setup(
      formula, toy$flows, toy$zones, "parent", family = family
    )$model
    point <- c(-5, -1, 0.5, 0.2, 1, 0.3, if (family != "binomial") 5)
    steps <- diag(1e-5, length(point))
    slope <- function(f) {
      apply(
        steps, 1, function(h) (f(rbind(point + h)) - f(rbind(point - h))) / 2e-5
      )
    }
    exact <- cpp_logit_derivatives(model, rbind(point), FALSE)
    expect_equal(
      exact$gradient, slope(function(x) cpp_logit_log_lik(model, x, FALSE)),
      tolerance = 1e-6
    )
    expect_equal(
      exact$curvature,
      -c(slope(function(x) cpp_logit_derivatives(model, x, FALSE)$gradient)),
      tolerance = 1e-6
    )
  }
})

test_that("collinear terms and too few flows are named", {
  error <- expect_error(
    logit_toy_mode(~ origin(urban) + distance + origin(1 - 2 * urban)),
    class = "migrata_error_collinear"
  )
  expect_setequal(error$terms, c("origin(1 - 2 * urban)", "origin(urban)"))
  expect_error(
    logit_toy_mode(~ distance + I(origin(parent) == destination(parent))),
    "Intercept", class = "migrata_error_collinear"
  )
  expect_error(
    logit_toy_mode(toy = logit_toy(30, 2)), class = "migrata_error_size"
  )
})

test_that("memory is checked before the pair terms are built", {
  withr::local_options(migrata.max_memory = 1e5)
  expect_error(
    logit_toy_mode(toy = logit_toy(200, 4)), "pair terms",
    class = "migrata_error_memory"
  )
})

test_that("the mean over destinations is equation 2 as printed", {
  toy <- logit_toy()
  zones <- toy$zones
  fit <- logit_toy_mode(aggregation = "mean")
  sizes <- ave(zones$population, zones$parent, FUN = length)
  flows <- function(point) {
    sweep(logit_plain_flows(point, toy$terms, zones), 2, sizes, "/")
  }
  between <- diag(6) == 0
  people <- rowsum(zones$population, zones$parent)[row(diag(6))[between]]
  log_lik <- function(point) {
    p <- logit_add_up(flows(point), zones$parent)[between] / people
    sum(dbinom(as.matrix(toy$flows)[between], people, p, log = TRUE))
  }
  expect_equal(c(logLik(fit)), log_lik(fit$mode))
  exact <- cpp_logit_derivatives(logit_model(fit), rbind(fit$mode), FALSE)
  expect_equal(
    exact$curvature, -c(optimHess(fit$mode, log_lik)), tolerance = 1e-4
  )
  predicted <- as.matrix(predict(fit))
  expect_equal(predicted, flows(fit$mode))
  expect_equal(
    logit_add_up(predicted, zones$parent)[between], fitted(fit)[between]
  )
  expect_equal(as.matrix(predict(fit, zones[9:2, ])), predicted[9:2, 9:2])
  adjusted <- as.matrix(predict(fit, by = "parent", adjust = TRUE))
  expect_equal(adjusted[between], as.matrix(toy$flows)[between])
  selection <- select_gravity_logit(
    ~distance, toy$flows, zones, "parent", logit_toy_formula,
    method = "mode", threshold = 0, aggregation = "mean"
  )
  expect_identical(glance(selection)$aggregation, "mean")
})
