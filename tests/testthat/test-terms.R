test_that("formulas that cannot be fitted say why", {
  refused <- function(formula, kind, words) {
    expect_error(
      logit_toy_mode(formula), words, class = paste0("migrata_error_", kind)
    )
  }
  refused(flow ~ distance, "argument", "one-sided")
  refused("distance", "argument", "one-sided")
  refused(~ distance - 1, "formula", "intercept")
  refused(~., "formula", "intercept")
  refused(~ offset(distance), "formula", "logarithm")
  refused(~ offset(origin(kind)), "formula", "must be a number")
  refused(~ destination(offset(urban)), "formula", "whole term")
  refused(~ contiguous:offset(log(distance)), "formula", "whole term")
  refused(~population, "formula", "origin\\(population\\)")
  refused(~ origin(wealth), "column", "wealth")
  refused(~ origin(destination(urban)), "formula", "nested")
  refused(~ origin(log(kind)), "formula", "cannot be computed")
  refused(~ cut(distance, c(0, 50, Inf)), "formula", "numeric or logical")
  local_function <- function(x) x^2
  refused(~ local_function(distance), "formula", "top level")
})

test_that("terms that look across zones or pairs are refused", {
  by_position <- seq_len(30)
  for (formula in list(
    ~ origin(scale(urban)), ~ I(distance / max(distance)), ~ poly(distance, 2),
    ~ origin(by_position), ~ destination(rank(urban)),
    ~ origin(urban > median(urban))
  )) {
    expect_error(
      logit_toy_mode(formula), "alone", class = "migrata_error_formula"
    )
  }
})

test_that("a fit keeps the constants of its formula", {
  cutoff <- 100
  fit <- logit_toy_mode(~ I(distance > cutoff))
  before <- predict(fit)
  cutoff <- 5
  expect_identical(predict(fit), before)
  expect_null(environment(fit$formula))
  expect_equal(logLik(fit), logLik(logit_toy_mode(~ I(distance > 100))))
})

test_that("a function may go inside or outside origin()", {
  expect_equal(
    unname(coef(logit_toy_mode(~ log(origin(population))))),
    unname(coef(logit_toy_mode(~ origin(log(population)))))
  )
})

test_that("a formula with a response is told to drop it", {
  expect_refusal(
    fit_gravity_logit(flow ~ distance, korea_flows), "argument", "Leave out"
  )
})

test_that("offsets give glm()'s fit, per unit, with its residuals", {
  zones <- korea_zones
  counts <- as.matrix(korea_flows)
  apart <- row(counts) != col(counts)
  pairs <- data.frame(
    moved = counts[apart], distance = zone_distances(zones)[apart],
    from = zones$population[row(counts)[apart]],
    to = zones$population[col(counts)[apart]]
  )
  peer <- glm(
    cbind(moved, from - moved) ~ log(distance) + log(from) + offset(log(to)) +
      offset(-distance / 500), binomial, pairs
  )
  formulas <- list(
    ~ log(distance) + origin(log(population)) +
      offset(destination(log(population))) + offset(-distance / 500),
    ~ offset(log(destination(population)) - distance / 500) + log(distance) +
      origin(log(population))
  )
  for (formula in formulas) {
    fit <- fit_gravity_logit(formula, korea_flows, method = "mode")
    table <- tidy(fit)
    expect_equal(table$per_unit, unname(coef(peer)), tolerance = 1e-5)
    expect_equal(
      table$per_unit_std_error, unname(sqrt(diag(vcov(peer)))),
      tolerance = 1e-4
    )
    expect_equal(
      as.matrix(predict(fit))[apart], unname(fitted(peer) * pairs$from),
      tolerance = 1e-5
    )
    expect_equal(
      residuals(fit, "deviance")[zones$id, zones$id][apart],
      unname(residuals(peer)),
      tolerance = 1e-5
    )
  }
})

test_that("an offset works between units, in new zones and in a selection", {
  toy <- logit_toy()
  free <- logit_toy_mode(~ contiguous + distance, toy)
  slope <- tidy(free)$per_unit[2]
  fixed <- logit_toy_mode(~ offset(slope * contiguous) + distance, toy)
  expect_near(logLik(fixed), logLik(free), 1e-3)
  expect_equal(
    as.matrix(predict(fixed, toy$zones[1:9, ])),
    as.matrix(predict(fixed))[1:9, 1:9]
  )
  selection <- select_gravity_logit(
    ~ offset(slope * contiguous), toy$flows, toy$zones, "parent", ~distance,
    method = "mode"
  )
  expect_equal(coef(selection), coef(fixed), tolerance = 1e-5)
  expect_equal(vcov(selection), vcov(fixed), tolerance = 1e-3)
  expect_identical(nobs(selection), 30L)
})
