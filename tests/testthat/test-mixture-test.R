withr::local_options(migrata.quiet = TRUE)

test_that("the test stops at the three components that were simulated", {
  withr::local_seed(1)
  fit <- fit_rate_mixture(0:13, colombia_like)
  test <- test_rate_components(fit, replicates = 39)
  expect_equal(tidy(test)$statistic, 2 * diff(tidy(fit, "selection")$logLik))
  expect_equal(tidy(test)$p_value[1:2], c(1, 1) / 40)
  expect_equal(glance(test)$k, 3)
  expect_output(print(test), "5% level is 3")
})

test_that("the ratio is 0 about half the time under one component", {
  withr::local_seed(2)
  fit <- fit_rate_mixture(rpois(5000, 0.3), k = 1)
  null <- test_rate_components(fit, replicates = 400)$tests[[1]][[1]]$null
  expect_near(mean(null < 1e-6), 0.5, 0.15)
  expect_near(mean(null > qchisq(0.9, 1)), 0.05, 0.04)
})

test_that("nothing beyond the NPMLE is ever needed", {
  test <- test_rate_components(mixture_thai(), k = 4:5, replicates = 19)
  expect_equal(tidy(test)$p_value, c(1, 1))
  still <- test_rate_components(fit_rate_mixture(c(0, 0)), replicates = 19)
  expect_equal(glance(still)$k, 1)
})

test_that("threads and checkpoints change no test", {
  fit <- mixture_nlsy(by = "married")
  run <- function(...) {
    withr::with_seed(3, test_rate_components(fit, replicates = 19, ...))
  }
  plain <- with_threads(1, run())
  expect_identical(
    with_threads(2, run(checkpoint = withr::local_tempdir())), plain
  )
})

test_that("a test that cannot work says so", {
  expect_warning(
    test_rate_components(mixture_thai(), 1, replicates = 5),
    class = "migrata_warning_replicates"
  )
  expect_error(
    test_rate_components(mixture_thai(), 0),
    class = "migrata_error_range"
  )
  expect_error(test_rate_components(mixture_colombia()), "fit_rate_mixture")
})

test_that("anova() tests each step between fits of the same data", {
  fits <- lapply(2:3, function(k) mixture_thai(k = k))
  table <- anova(fits[[1]], fits[[2]], replicates = 19)
  expect_equal(table$k, 2)
  expect_equal(table$statistic, 2 * diff(sapply(fits, logLik)))
  expect_equal(anova(fits[[2]], replicates = 19)$k, 1:2)
  expect_error(anova(fits[[1]], fit_rate_mixture(0:3)), "same data")
})
