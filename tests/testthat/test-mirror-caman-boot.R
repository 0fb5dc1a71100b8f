withr::local_options(migrata.quiet = TRUE)

test_that("mixalg.boot() reports the fit of each sample it returns", {
  withr::local_seed(1)
  boot <- mixalg.boot(caman_thai(), 4, returnBootstrapRep = TRUE)
  expect_named(boot, c("dat.bootstrap", "LL", "numk.boot", "LL_k1"))
  expect_equal(dim(boot$dat.bootstrap), c(602, 4))
  for (r in 1:4) {
    y <- boot$dat.bootstrap[, r]
    expect_near(boot$LL[r], mixalg(y, family = "poisson")@LL, 0.01)
    expect_equal(boot$LL_k1[r], sum(dpois(y, mean(y), log = TRUE)))
  }
  expect_identical(mixboot, mixalg.boot)
  expect_identical(mixalg.Boot, mixalg.boot)
})

test_that("tied counts and weighted rows keep their own exposure", {
  withr::local_seed(2)
  tied <- mixalg(c(50, 50), c(20, 20), "poisson", pop.at.risk = c(1, 100))
  expect_equal(mixalg.boot(tied, 10)$numk.boot, rep(2, 10))
  pooled <- mixalg.EM(tied, 1, 1)
  boot <- mixalg.paraBoot(pooled, 400, giveBootstrapData = TRUE)
  expect_equal(boot$sd.t / sqrt(pooled@t / 2020), 1, tolerance = 0.1)
  expect_equal(c(boot$t), colSums(boot$giveBootstrapData) / 2020)
  expect_lt(
    max(boot$giveBootstrapData[1:20, ]), min(boot$giveBootstrapData[21:40, ])
  )
})

test_that("Gaussian replicates have the fitted variance", {
  withr::local_seed(3)
  one <- mixalg.EM(obs = faithful$waiting, p = 1, t = 0)
  expect_equal(
    mixalg.paraBoot(one, 400)$sd.t / sqrt(one@component.var / 272), 1,
    tolerance = 0.1
  )
  two <- mixalg.EM(one, c(1, 1), c(80, 50))
  boot <- mixalg.paraBoot(two, 30, giveBootstrapData = TRUE)
  expect_near(colMeans(boot$t), two@t, 0.5)
  expect_equal(
    var(c(boot$giveBootstrapData)), one@component.var,
    tolerance = 0.05
  )
  expect_length(mixalg.boot(two, 3)$LL, 3)
})

test_that("anova() has CAMAN's layout and its p-value", {
  withr::local_seed(4)
  em0 <- mixalg.EM(caman_thai(), 1, 1)
  em1 <- mixalg.EM(em0, c(0.7, 0.3), c(2, 9))
  test <- anova(em0, em1, 100, giveBootstrapData = TRUE, giveLikelihood = TRUE)
  expect_named(test, c(
    "overview", "LL ratios in bootstrap-data", "simulated p-value",
    "BootStrapData", "LL"
  ))
  expect_named(test$overview, c("mixture model", "k", "BIC", "LL", "LL-ratio"))
  expect_equal(test$overview[[1]], c("em0", "em1"))
  ratios <- 2 * (test$LL["LL1", ] - test$LL["LL0", ])
  expect_equal(test[[2]][["0.95"]], sort(ratios)[95])
  expect_gte(min(ratios), -1e-8)
  expect_equal(test[["simulated p-value"]], 0)
  expect_gt(anova(em1, em1, 20)[["simulated p-value"]], 0.9)

  expect_error(anova(em1, em0), "null model")
  expect_error(anova(em0, mixalg(1:3, family = "poisson")), "same data")
  expect_error(anova(em0, em1, 0), class = "migrata_error_argument")
})

test_that("threads and checkpoints change no bootstrap", {
  mix <- caman_thai()
  runs <- list(
    function(...) mixalg.boot(mix, 6, ...),
    function(...) mixalg.paraBoot(mix, 6, ...),
    function(...) anova(mixalg.EM(mix, 1, 1), mix, 6, ...)
  )
  for (run in runs) {
    folder <- withr::local_tempdir()
    expect_identical(
      withr::with_seed(5, with_threads(2, run(checkpoint = folder))),
      withr::with_seed(5, with_threads(1, run()))
    )
  }
})

test_that("anova() tests a second component that the data did not need", {
  withr::local_seed(6)
  one <- mixalg.EM(obs = rbinom(100, 8, 0.5), p = 1, t = 1, family = "poisson")
  two <- mixalg.EM(one, 1:2, c(2, 6))
  test <- anova(one, two, 200)
  # Half the ratios are 0 and the rest about chi-squared on 1 or 2 degrees.
  expect_near(test[[2]][["0.95"]], 3.8, 1.7)
  expect_equal(test[["simulated p-value"]], 1)
})
