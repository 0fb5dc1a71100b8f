toy <- logit_toy()
fit <- logit_shared_fit()

test_that("estimates and intervals are the draws' quantiles", {
  draws <- c(fit$run$draws[, , "distance"])
  expect_identical(coef(fit)[["distance"]], median(draws))
  expect_equal(
    c(confint(fit, "distance", level = 0.8)),
    unname(quantile(draws, c(0.1, 0.9)))
  )
  expect_near(confint(logit_toy_mode()), confint(fit), 0.05)
  expect_equal(tidy(fit, "scaling")$scale[3], 2 * sd(toy$zones$urban))
  expect_error(tidy(fit, levl = 0.9), class = "rlib_error_dots_nonempty")
})

test_that("fitted flows, residuals and logLik are those at the mode", {
  flows <- logit_plain_flows(fit$mode, toy$terms, toy$zones)
  totals <- logit_add_up(flows, toy$zones$parent)
  between <- diag(6) == 0
  expect_equal(fitted(fit)[between], totals[between])
  expect_equal(
    residuals(fit, "response")[between],
    (as.matrix(toy$flows) - totals)[between]
  )
  expect_equal(glance(fit)$within_share, sum(diag(totals)) / sum(totals))
  expect_equal(
    AIC(fit),
    10 - 2 * sum(logit_plain_log_lik(fit$mode, toy$terms, toy$zones, toy$flows))
  )
})

test_that("simulated flows have the family's mean and variance", {
  noisy <- logit_toy(precision = 3000)
  for (family in c("binomial", "beta_binomial")) {
    mode <- logit_toy_mode(~distance, noisy, family = family)
    flows <- tidy(mode, "flows")
    simulated <- simulate(mode, 500, seed = 1)
    expect_identical(simulated, simulate(mode, 500, seed = 1))
    spread <- (flows$observed - flows$fitted) / flows$residual
    scores <- (as.matrix(simulated[-(1:2)]) - flows$fitted) / spread
    expect_near(c(mean(scores), sd(scores)), c(0, 1), 0.04)
  }
})

test_that("intervals per unit are those of the draws", {
  table <- tidy(fit, level = 0.8)
  scale <- tidy(fit, "scaling")$scale
  expect_equal(table$per_unit_lower[-1], table$lower[-1] / scale)
  expect_equal(table$per_unit[-1], tidy(fit, "scaling")$per_unit)
})

test_that("beta-binomial deviance residuals follow their definition", {
  mode <- logit_toy_mode(
    ~distance, logit_toy(precision = 3000), family = "beta_binomial"
  )
  precision <- exp(mode$mode[["log_precision"]])
  moved <- mode$observed[1, 2]
  log_lik <- function(p) {
    a <- p * precision
    b <- precision - a
    lbeta(a + moved, b + mode$trials[1] - moved) - lbeta(a, b)
  }
  best <- optimize(log_lik, 0:1, maximum = TRUE, tol = 1e-10)$objective
  expect_equal(
    residuals(mode, "deviance")[1, 2]^2,
    2 * (best - log_lik(fitted(mode)[1, 2] / mode$trials[1]))
  )
})
