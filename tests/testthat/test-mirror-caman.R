withr::local_options(migrata.quiet = TRUE)

# Figures called published are CAMAN's output as printed in course notes on
# finite mixtures, for the Thai cohort and for cot deaths in North Carolina.

test_that("the functions keep CAMAN's arguments and defaults", {
  data <- list(data = NULL, pop.at.risk = NULL, var.lnOR = NULL)
  settings <- list(limit = 0.01, acc = 1e-7, numiter = 5000)
  arguments <- function(f) {
    lapply(formals(f), function(x) if (!is.symbol(x)) x)
  }
  expect_equal(arguments(mixalg), c(
    list(obs = NULL, weights = NULL, family = "gaussian"), data, settings,
    startk = 50
  ))
  expect_equal(arguments(mixalg.VEM), c(
    list(mix = NULL, obs = NULL, weights = NULL), data,
    family = "gaussian", settings, startk = 50
  ))
  expect_equal(arguments(mixalg.EM), c(
    list(mix = NULL, p = NULL, t = NULL, obs = NULL, weights = NULL),
    family = "gaussian", data, settings
  ))
})

test_that("mixalg() gives the published Thai fit, less its empty component", {
  mix <- caman_thai(acc = 1e-8, numiter = 50000)
  expect_s4_class(mix, "CAMAN.object")
  expect_near(mix@p, c(0.1969225, 0.4799752, 0.2692583, 0.05383626), 1e-5)
  expect_near(mix@t, c(0.1433966, 2.8172852, 8.1641705, 16.1558261), 1e-5)
  expect_near(mix@BIC + 2 * log(602), 3165.223, 1e-3)
  expect_equal(c(mix@num.k, mix@num.obs), c(4, 602))
  expect_equal(mix@otherParams, c(0.01, 50000, 1e-8, 50))
  expect_equal(mix@dat, unname(cbind(as.matrix(thai_cohort), 1, 1)))
})

test_that("mixalg.VEM() gives the published grid, and counts occupied points", {
  grid <- mixalg.VEM(caman_thai(), acc = 1e-8)
  expect_equal(grid@grid$t, 24 / 49 * c(0, 1, 5, 6, 16, 17, 33, 34))
  expect_near(grid@grid$p, c(
    0.115157, 0.093000, 0.062719, 0.409990, 0.060807, 0.205128, 0.052239,
    0.00096
  ), 2e-4)
  expect_near(grid@LL, -1553.883, 5e-4)
  expect_equal(grid@num.k, 8)
  expect_equal(grid@BIC, -2 * grid@LL + 15 * log(602))
  expect_near(max(grid@totalgrid$gradient), 1, 1e-8)
  expect_equal(caman_thai()@VEM_result, unname(as.matrix(grid@grid)))
})

test_that("grids from the finest to a single value are solved", {
  fine <- mixalg.VEM(caman_thai(), startk = 1000)
  expect_near(fine@LL, -1553.810177, 0.01)
  expect_lte(max(fine@totalgrid$gradient), 1 + 1e-7)
  sparse <- mixalg.VEM(obs = c(0, 1, 17, 5e4, 9e4), family = "poisson")
  expect_lte(max(sparse@totalgrid$gradient), 1 + 1e-7)
  expect_equal(mixalg.VEM(obs = c(2, 2), family = "poisson")@t, 2)
})

test_that("single trials, which cannot show a mixture, give one component", {
  expect_equal(mixalg(c(0, 1, 1, 0, 1), family = "binomial")@t, 0.6)
})

test_that("mixsqp finds the same shares on the grid", {
  skip_if_not_installed("mixsqp")
  grid <- mixalg.VEM(caman_thai(), startk = 12)@totalgrid
  peer <- mixsqp::mixsqp(
    outer(thai_cohort$counts, grid$t, dpois), as.double(thai_cohort$frequency),
    control = list(verbose = FALSE, tol.svd = 0)
  )
  expect_near(grid$p, peer$x, 1e-5)
})

test_that("mixalg.EM() gives the published posteriors, in the order given", {
  em <- mixalg.EM(caman_thai(), rep(25, 4), c(0.5, 3, 10, 15), acc = 1e-20)
  expect_near(em@prob[1, ], c(0.8557, 0.1439, 0.0004, 0), 5e-5)
  expect_near(em@prob[15, ], c(0, 0.0001, 0.5115, 0.4885), 1e-4)
  expect_equal(em@classification, rep(1:4, c(1, 5, 9, 9)))
  expect_equal(mixalg.EM(em, rep(1, 4), rev(em@t))@t, rev(em@t))
})

test_that("small rates with exposure stay apart, as published", {
  skip_if_not_installed("sf")
  counties <- sf::st_read(
    system.file("shape/nc.shp", package = "sf"),
    quiet = TRUE
  )
  for (family in c("poisson", "binomial")) {
    mix <- mixalg("SID74", NULL, family, counties, "BIR74")
    expect_near(mix@t, c(0.0013, 0.0021, 0.0037, 0.009), 6e-5)
    expect_near(mix@p, c(0.33, 0.51, 0.15, 0.01), 0.006)
    em <- mixalg.EM(mix, c(1, 1, 1), c(0.001, 0.002, 0.005))
    expect_near(em@t, c(0.0013, 0.0021, 0.0042), 5e-5)
    expect_gte(em@LL, -234.41)
  }
})

test_that("every family reaches a certified maximum", {
  withr::local_seed(1)
  size <- sample(20, 60, TRUE)
  at <- sample(c(0, 0.3, 0.7, 1), 60, TRUE)
  for (family in mixture_families) {
    if (family == "gaussian") {
      y <- rnorm(60, 20 * at, sqrt(size))
      mix <- mixalg(y, var.lnOR = size)
    } else {
      y <- switch(family, poisson = rpois(60, size * at), rbinom(60, size, at))
      mix <- mixalg(y, family = family, pop.at.risk = size)
    }
    hand <- mixture_by_hand(y, 1, size, mix@t, mix@p, family)
    expect_equal(mix@LL, hand$log_likelihood)
    expect_lte(hand$gradient, 1 + 1e-7)
    expect_equal(colMeans(mix@prob), mix@p)
  }
})

test_that("a common Gaussian variance is estimated as EM would", {
  y <- faithful$waiting
  mix <- mixalg(y)
  two <- mixalg.EM(mix, c(1, 1), c(50, 80))
  em <- plain_em(y, var(y), "gaussian", c(50, 80), TRUE, 300)
  expect_equal(
    c(two@t, two@component.var), c(em$t, em$variance),
    tolerance = 1e-6
  )
  one <- mixalg.EM(mix, 1, 0)
  expect_equal(one@LL, as.numeric(logLik(lm(y ~ 1))))
  expect_error(
    mixalg.EM(obs = 0:1, p = 1:2, t = 0:1),
    class = "migrata_error_variance"
  )
})

test_that("large counts keep finite likelihoods and posteriors", {
  mix <- mixalg(c(0, 3, 5000, 5100, 90000), family = "poisson")
  expect_equal(mix@classification[3:5], mix@num.k - c(1, 1, 0))
  expect_equal(rowSums(mix@prob), rep(1, 5))
  expect_equal(
    mixalg.EM(mix, 1, 1)@LL, sum(dpois(mix@dat[, 1], 20020.6, log = TRUE))
  )
})

test_that("an unknown variance is never fitted worse than CAMAN fits it", {
  # CAMAN 0.78 reaches -640.89 on the Nile's flows.
  nile <- mixalg(as.numeric(Nile))
  expect_gte(nile@LL, -640.895)
  expect_output(print(nile), "local maximum")
})

test_that("mixalg.EM() keeps k, and is no lower than EM from any start", {
  withr::local_seed(1)
  for (family in rep(c("poisson", "gaussian"), 8)) {
    k <- sample(2:5, 1)
    y <- rpois(60, c(2, 7)) + if (family == "gaussian") runif(60) else 0
    size <- if (family == "gaussian") var(y) else 1
    start <- runif(k, 0.1, max(y))
    mix <- mixalg.EM(obs = y, p = rep(1, k), t = start, family = family)
    expect_equal(c(mix@num.k, ncol(mix@prob), sum(mix@p > 0)), rep(k, 3))
    plain <- plain_em(y, size, family, start, family == "gaussian", 100)
    expect_gte(mix@LL, plain$log_likelihood - 1e-6)
  }
})

test_that("mixalg.EM() says when components coincide or it stops short", {
  withr::local_options(migrata.quiet = FALSE)
  flat <- mixalg(c(2, 3, 3, 4), family = "poisson")
  expect_message(two <- mixalg.EM(flat, 1:2, c(2, 4)), "1 of the 2")
  expect_equal(two@t, c(3, 3))
  expect_lt(caman_thai(limit = 3)@num.k, 4)
  expect_warning(
    mixalg.EM(caman_thai(), 1:4, 1:4, numiter = 1),
    class = "migrata_warning_convergence"
  )
  expect_error(mixalg.EM(flat, 1:2, 1), class = "migrata_error_argument")
})

test_that("getFDR() gives the expected error rates", {
  mix <- mixalg(
    rep(thai_cohort$counts, thai_cohort$frequency),
    family = "poisson"
  )
  null <- mix@prob[, 1]
  flagged <- null <= 0.2
  expect_equal(getFDR(mix, 0.2), list(
    FDR = mean(null[flagged]), FNDR = mean(1 - null[!flagged]),
    FPR = sum(null[flagged]) / sum(null),
    FNR = sum(1 - null[!flagged]) / sum(1 - null)
  ))
  expect_equal(getFDR(caman_thai(), 0.2), getFDR(mix, 0.2))
  expect_error(getFDR(mix, idxNotDiff = 9), class = "migrata_error_range")
})
