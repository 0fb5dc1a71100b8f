test_that("without covariates mixcov() is mixalg.EM(), posteriors included", {
  withr::local_seed(1)
  areas <- data.frame(people = runif(60, 5, 40))
  areas$cases <- rpois(60, areas$people * c(0.5, 2))
  mix <- mixcov("cases", "1", "", areas, 2, NULL, "people", family = "poisson")
  em <- mixalg.EM(
    NULL, c(1, 1), c(0.5, 2), "cases", NULL, "poisson", areas, "people"
  )
  expect_equal(unname(exp(mix@t)), em@t, tolerance = 1e-6)
  expect_equal(c(mix@LL, mix@BIC), c(em@LL, em@BIC))
  expect_equal(mix@prob, em@prob, tolerance = 1e-6)
  expect_equal(mix@commonEffect, sum(mix@p * mix@t))
})

test_that("classes far apart get the errors of a regression that knows them", {
  withr::local_seed(2)
  rows <- data.frame(`x 1` = rnorm(80), z = runif(80), check.names = FALSE)
  class <- gl(2, 40)
  rows$y <- c(0, 50)[class] + rows$`x 1` + c(1, 3)[class] * rows$z + rnorm(80)
  both <- mixcov("y", "x 1", "z", rows, 2, returnHomogeneousModel = TRUE)
  known <- coef(summary(lm(y ~ 0 + class + `x 1` + class:z, rows)))
  table <- both$mixModel@coefMatrix
  expect_equal(rownames(table), c("Z1", "Z2", "`x 1`", "Z1:z", "Z2:z"))
  expect_equal(table$Estimate, unname(known[, 1]), tolerance = 1e-6)
  expect_equal(
    table$Std..Error, unname(known[, 2]) * sqrt(75 / 80), tolerance = 1e-6
  )
  expect_equal(
    unname(coef(both$mixModel@glmModel)), table$Estimate, tolerance = 1e-6
  )
  expect_named(both$homoModel, c("lm", "LL", "BIC"))
  expect_equal(coef(both$homoModel$lm), coef(lm(y ~ `x 1`, rows)))
  expect_output(summary(both$mixModel), "Std..Error.*Common variance")
})

test_that("flexmix finds no better mixture of regressions", {
  skip_if_not_installed("flexmix")
  withr::local_seed(3)
  mix <- mixcov("breaks", "1", "tension", warpbreaks, 2, family = "poisson")
  peer <- flexmix::stepFlexmix(
    breaks ~ tension, warpbreaks, k = 2, nrep = 3, verbose = FALSE,
    model = flexmix::FLXMRglm(family = "poisson")
  )
  expect_gte(mix@LL, peer@logLik - 1e-6)
})

test_that("more components than the data need still give a fit", {
  flat <- data.frame(y = rep(2:4, 10), x = 1:30)
  mix <- mixcov("y", "x", data = flat, k = 3, family = "poisson")
  single <- mixcov("y", "x", data = flat, k = 1, family = "poisson")
  expect_equal(c(mix@num.k, mix@LL), c(3, single$LL), tolerance = 1e-6)
})

test_that("bad input is refused by name", {
  rows <- data.frame(y = c(0, 0, 5, 5), x = c(1, NA, 2, 3))
  expect_error(mixcov("y", "x", "", rows, 2), class = "migrata_error_missing")
  expect_error(mixcov("y", "w", "", rows, 2), class = "migrata_error_column")
  expect_error(mixcov("y", "1", "", rows, 2), class = "migrata_error_variance")
  expect_error(mixcov("y", "1", "", rows, 9), class = "migrata_error_argument")
  expect_error(mixcov("y", "1", "", rows, 1, family = "binomial"), "poisson")
})
