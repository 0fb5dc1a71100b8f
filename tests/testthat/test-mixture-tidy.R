test_that("the Lorenz curve encloses half the Gini index", {
  curve <- tidy(mixture_colombia(), "lorenz")
  area <- sum(
    diff(curve$population) * (curve$moves[-1] - diff(curve$moves) / 2)
  )
  expect_equal(1 - 2 * area, glance(mixture_colombia())$gini)
})

test_that("expected counts add up everyone's own probabilities", {
  moves <- c(0, 0, 0, 1, 4, 9, 2)
  exposure <- c(1, 2, 2, 3, 1, 2, 5)
  fit <- fit_rate_mixture(moves, exposure = exposure, k = 2)
  counts <- tidy(fit, "counts")
  expect_equal(counts$observed, tabulate(moves + 1))
  expect_equal(counts$expected, vapply(0:9, function(m) {
    sum(dpois(m, outer(exposure, tidy(fit)$rate)) %*% tidy(fit)$share)
  }, 0))
})

test_that("the NPMLE's gradient touches 1 at its rates and nowhere passes it", {
  fit <- mixture_thai()
  gradient <- tidy(fit, "gradient")
  expect_lte(max(gradient$gradient), 1 + 1e-8)
  expect_near(
    gradient$gradient[gradient$rate %in% tidy(fit)$rate], rep(1, 4), 1e-8
  )
})

test_that("differences between groups have the two-sample interval", {
  withr::local_seed(1)
  moves <- rpois(4000, rep(c(1, 2), each = 2000) * rbinom(4000, 1, 0.4))
  sex <- rep(c("female", "male"), each = 2000)
  fit <- function(...) fit_rate_mixture(moves, by = sex, ...)
  welch <- t.test(moves[sex == "male"], moves[sex == "female"])
  for (x in list(fit(), fit(replicates = 300, intervals = "bootstrap"))) {
    gap <- tidy(x, "differences")[1, ]
    expect_equal(c(gap$group, gap$term), c("male", "mean_rate"))
    expect_equal(gap$estimate, diff(glance(x)$mean_rate))
    expect_near(c(gap$lower, gap$upper), c(welch$conf.int), 0.015)
  }
  expect_message(
    bare <- tidy(fit(intervals = "bootstrap"), "differences"), "replicates"
  )
  expect_true(all(is.na(bare$lower)))
})

test_that("tables that cannot be made are refused", {
  expect_error(
    tidy(mixture_thai(), "differences"),
    class = "migrata_error_groups"
  )
  expect_error(tidy(mixture_colombia(), "counts"), "fit_rate_mixture")
  expect_error(
    tidy(mixture_thai(), "measures", top = 5),
    class = "migrata_error_range"
  )
  expect_error(
    tidy(mixture_thai(), levl = 0.9),
    class = "rlib_error_dots_nonempty"
  )
})
