test_that("simulated shares match the exact ones at every rate", {
  space <- signature_tree(5)
  space$length_share <- 1 / 6
  expect_near(
    simulated_chances(space, 1, 1),
    grid_chances(signature_steps(space$signature, 1)), 0.005
  )
})

test_that("the simulation minimises the exact squared error", {
  withr::local_seed(1)
  histories <- migration_histories(nlsy_regions)
  error <- function(p) {
    q <- 1 - p
    two <- c(ABA = p, ABC = q) * 16 - c(14, 2)
    three <- c(p^2, p * q, p * q / 2, p * q / 2, q^2) * 4 - c(3, 0, 0, 1, 0)
    four <- signature_tree(4)$signature[10:24]
    four <- exp(signature_log_chance(signature_steps(four, 1), p)) -
      (four == "ABCBC")
    sum(two^2, three^2, four^2) / 545^2
  }
  expect_near(
    coef(fit_return_model(histories, "simulation", replicates = 0)),
    optimize(error, 0:1)$minimum, 0.003
  )
  curve <- tidy(fit_return_model(histories, replicates = 0), "curve")
  expect_equal(curve$error[c(1, 31, 101)], sapply(c(0, 0.3, 1), error))
})

test_that("the least of a curve is found between and at the grid's ends", {
  errors <- outer(return_grid, c(-0.2, 0.004, 0.7612, 0.999, 1.3), "-")^2
  expect_equal(least_on_grid(errors), c(0, 0.004, 0.7612, 0.999, 1))
})

test_that("with one later move each, the interval nears Jeffreys'", {
  withr::local_seed(2)
  interval <- function(returns, onward) {
    paths <- rep(c("ABA", "ABC", "DDD"), c(returns, onward, 1))
    histories <- migration_histories(spelt_panel(paths))
    c(confint(fit_return_model(histories, replicates = 20000)))
  }
  expect_near(interval(160, 40), qbeta(c(0.025, 0.975), 160.5, 40.5), 0.002)
  expect_near(interval(100, 0), c(qbeta(0.025, 100.5, 0.5), 1), 0.002)
  # Leverage widens it in a small sample.
  expect_lt(interval(4, 4)[1], qbeta(0.025, 4.5, 4.5) - 0.01)
})

test_that("weighted estimates and errors match the sandwich formula", {
  withr::local_seed(3)
  panel <- ragged_panel(3000)
  panel$weight <- panel$weight^3
  histories <- quiet_histories(panel, weights = "weight")
  people <- subset(tidy(histories), moves > 1)
  later <- people$weight * (people$moves - 1)
  returns <- people$weight * people$returns
  rate <- sum(returns) / sum(later)
  found <- tidy(despite_loss(fit_return_model(histories)))
  expect_equal(found$estimate, rate)
  expect_near(
    found$std_error / sqrt(
      sum((returns - rate * later)^2)
    ) * sum(later), 1, 0.08
  )
})

test_that("the deviance is right, and chi-squared in large samples", {
  withr::local_seed(4)
  counts <- c(
    ABAA = 700, ABCC = 300, ABAB = 500, ABAC = 200, ABCA = 120, ABCB = 95,
    ABCD = 85
  )
  histories <- migration_histories(
    spelt_panel(rep(names(counts), counts)),
    keep = "A"
  )
  fit <- fit_return_model(histories, replicates = 4000)
  p <- coef(fit)[[1]]
  q <- 1 - p
  expected <- 1000 * c(p, q, p^2, p * q, p * q / 2, p * q / 2, q^2)
  deviance <- 2 * sum(counts * log(counts / expected))
  expect_equal(glance(fit)$deviance, deviance)
  expect_near(glance(fit)$p_value, 1 - pchisq(deviance, 4), 0.03)
})
