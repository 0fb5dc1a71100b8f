withr::local_options(migrata.quiet = TRUE)

test_that("BIC finds three components in the Colombia-like counts", {
  fit <- fit_rate_mixture(0:13, colombia_like)
  expect_near(tidy(fit)$share, c(0.6929, 0.2833, 0.0237), 1e-4)
  expect_near(tidy(fit)$rate, c(0, 1.287, 3.059), 1e-3)
  expect_identical(tidy(fit)$rate[1], 0)
  expect_near(glance(fit)$logLik, -2754968.91, 0.01)
  expect_true(glance(fit)$converged)
  expect_near(glance(fit)$npmle_max_gradient, 1, 1e-8)
  expect_equal(tidy(fit, "selection")$chosen, c(FALSE, FALSE, TRUE, FALSE))
  expect_equal(coef(fit_rate_mixture(0:13, colombia_like, k = 3)), coef(fit))
})

test_that("the Thai cohort gives its known maximum", {
  for (k in list("bic", "npmle", 4)) {
    fit <- mixture_thai(k = k)
    expect_near(tidy(fit)$share, c(0.19693, 0.47998, 0.26926, 0.05384), 1e-5)
    expect_near(tidy(fit)$rate, c(0.14339, 2.81728, 8.16417, 16.15583), 1e-5)
    expect_near(glance(fit)$logLik, -1553.810177, 1e-6)
    expect_near(glance(fit)$max_gradient, 1, 1e-8)
  }
})

test_that("the certificate holds by R's own densities", {
  withr::local_seed(1)
  for (case in 1:12) {
    n <- sample(c(8, 60, 300), 1)
    exposure <- switch(case %% 3 + 1, 1, sample(8, n, TRUE), exp(rnorm(n, 3)))
    moves <- rpois(n, exposure * rgamma(n, 0.5) * rbinom(n, 1, 0.7))
    fit <- fit_rate_mixture(moves, exposure = exposure, k = "npmle")
    hand <- mixture_by_hand(moves, 1, exposure, tidy(fit)$rate, tidy(fit)$share)
    expect_near(glance(fit)$logLik, hand$log_likelihood, 1e-8)
    expect_lte(hand$gradient, 1 + 1e-8)
  }
})

test_that("max_gradient is that of the fit returned", {
  fit <- mixture_thai(k = 3)
  hand <- with(thai_cohort, {
    mixture_by_hand(counts, frequency, 1, tidy(fit)$rate, tidy(fit)$share)
  })
  expect_equal(glance(fit)$max_gradient, hand$gradient, tolerance = 1e-5)
  expect_gt(hand$gradient, 1.1)
})

test_that("no random start of EM beats a fit with fixed k", {
  withr::local_seed(2)
  for (case in 1:4) {
    counts <- table(rpois(200, sample(rexp(5, 0.05), 200, TRUE)))
    moves <- as.numeric(names(counts))
    for (k in 2:3) {
      best <- max(replicate(6, plain_em(
        rep(moves, counts), 1, "poisson", sample(moves, k) + 0.1, FALSE, 50
      )$log_likelihood))
      expect_gte(glance(fit_rate_mixture(counts, k = k))$logLik, best - 1e-7)
    }
  }
})

test_that("flexmix finds the same mixture with exposure", {
  skip_if_not_installed("flexmix")
  withr::local_seed(3)
  exposure <- sample(8, 300, TRUE)
  moves <- rpois(300, exposure * rep(c(0.2, 2), c(200, 100)))
  peer <- flexmix::flexmix(
    moves ~ 1, data.frame(moves),
    cluster = rep(1:2, c(200, 100)), control = list(tolerance = 1e-12),
    model = flexmix::FLXMRglm(family = "poisson", offset = log(exposure))
  )
  fit <- fit_rate_mixture(moves, exposure = exposure, k = 2)
  expect_near(glance(fit)$logLik, peer@logLik, 1e-6)
  expect_near(tidy(fit)$rate, exp(unname(flexmix::parameters(peer))), 1e-4)
})

test_that("nspmix finds no better NPMLE", {
  skip_if_not_installed("nspmix")
  nspmix <- function(name) getExportedValue("nspmix", name)
  peer <- nspmix("cnm")(nspmix("nppois")(0:13, colombia_like))
  ours <- glance(fit_rate_mixture(0:13, colombia_like, k = "npmle"))$logLik
  expect_gte(ours, peer$ll - 1e-6)
  expect_near(ours, peer$ll, 0.01)
})

test_that("nobody moving, one person and huge counts get the right answer", {
  still <- fit_rate_mixture(rep(0, 50))
  expect_identical(coef(still), c(rate_1 = 0, share_1 = 1))
  expect_identical(glance(still)$logLik, 0)
  expect_equal(coef(fit_rate_mixture(3, exposure = 2))[["rate_1"]], 1.5)

  for (scale in c(1e3, 1e9)) {
    moves <- c(0, 0, 5 * scale, 5 * scale + 20, 20 * scale)
    fit <- fit_rate_mixture(moves)
    rates <- c(0, 5 * scale + 10, 20 * scale)
    expect_equal(tidy(fit)$rate, rates)
    expect_equal(tidy(fit)$share, c(0.4, 0.4, 0.2))
    expect_equal(
      glance(fit)$logLik,
      sum(log(outer(moves, rates, dpois) %*% c(2, 2, 1) / 5))
    )
    expect_true(glance(fit)$converged)
  }
  expect_error(fit_rate_mixture((1:600)^2 * 100), "over 500 groups")
})

test_that("one outlier among millions keeps its own component", {
  fit <- fit_rate_mixture(c(0:13, 4000), c(colombia_like, 1))
  expect_equal(tidy(fit)$rate[4], 4000)
  expect_equal(tidy(fit)$share[4] * 3300001, 1)
  expect_near(tidy(fit)$rate[1:3], c(0, 1.287, 3.059), 1e-3)
})

test_that("widely spread counts converge at every size", {
  withr::local_seed(4)
  fit <- fit_rate_mixture(rpois(120, runif(120, 0, 3000)))
  selection <- tidy(fit, "selection")
  expect_gt(nrow(selection), 15)
  expect_true(all(selection$converged))
  expect_false(is.unsorted(selection$logLik))
})

test_that("row order and threads change nothing", {
  withr::local_seed(5)
  exposure <- round(runif(900, 1, 8), 2)
  moves <- rpois(900, exposure * rgamma(900, 0.5))
  weights <- runif(900, 1, 3)
  fit <- function(rows) {
    fit_rate_mixture(moves[rows], weights[rows], exposure[rows])
  }
  expect_identical(
    with_threads(1, fit(1:900)), with_threads(2, fit(sample(900)))
  )
})

test_that("a fit that falls short or has fewer components says so", {
  expect_warning(
    fit <- fit_rate_mixture(0:13, colombia_like, iterations = 1),
    class = "migrata_warning_convergence"
  )
  expect_false(glance(fit)$converged)
  expect_output(print(fit), "DID NOT CONVERGE")
  expect_warning(
    fit <- mixture_thai(k = 6),
    class = "migrata_warning_components"
  )
  expect_equal(glance(fit)$k, 4)
})

test_that("bad settings are refused", {
  bad <- list(
    k = 0, k = 1.5, k = "aic", per = 0, replicates = -1, level = 1,
    tolerance = 0, iterations = 0, checkpoint = 1, weight_type = "other"
  )
  for (i in seq_along(bad)) {
    expect_error(
      do.call(mixture_thai, bad[i]),
      class = "migrata_error_argument"
    )
  }
})

test_that("components whose gain is lost in rounding are still found", {
  samples <- list(
    flat_ridge = c(
      2547316, 344653, 231047, 109109, 43018, 15789, 5884, 2101, 743, 248, 61,
      24, 7
    ),
    near_twins = c(
      2547746, 344164, 230619, 109483, 43076, 15950, 5736, 2127, 769, 235, 73,
      17, 5
    ),
    speck = c(
      2546940, 343734, 231559, 109396, 43267, 15955, 5960, 2100, 735, 252, 72,
      26, 3, 1
    )
  )
  for (people in samples) {
    fit <- glance(fit_rate_mixture(seq_along(people) - 1, people))
    expect_true(fit$converged)
    expect_equal(c(fit$k, fit$npmle_k), c(3, 4))
  }
})
