law_size <- c(5e4, 8e4, 2e5, 3e5, 9e5, 2e6, 4e6, 1.5e7)
law_count <- c(900, 2500, 3100, 9000, 11000, 52000, 41000, 210000)

test_that("least squares is lm() on logs", {
  law <- scaling_law(law_size, law_count, "least_squares")
  peer <- lm(log(law_count) ~ log(law_size))
  expect_equal(c(law$log_alpha, law$beta), unname(coef(peer)))
  expect_equal(
    c(law$log_alpha_std_error^2, law$covariance, law$beta_std_error^2),
    vcov(peer)[c(1, 2, 4)]
  )
  expect_equal(law$adj_r_squared, summary(peer)$adj.r.squared)
  expect_equal(law$dispersion, sigma(peer)^2)
  offset <- lm(log(law_count / law_size) ~ log(law_size))
  expect_equal(scaling_test(law, 0.95)$p_value, coef(summary(offset))[2, 4])
})

test_that("Poisson is glm() with HC3 errors, and keeps zeros", {
  count <- replace(law_count, 2, 0)
  law <- scaling_law(law_size, count, "poisson")
  peer <- glm(count ~ log(law_size), quasipoisson, epsilon = 1e-14)
  expect_equal(c(law$log_alpha, law$beta), unname(coef(peer)))
  pull <- model.matrix(peer) * (count - fitted(peer)) / (1 - hatvalues(peer))
  variance <- crossprod(pull %*% summary(peer)$cov.unscaled)
  expect_equal(
    c(law$log_alpha_std_error^2, law$covariance, law$beta_std_error^2),
    variance[c(1, 2, 4)],
    tolerance = 1e-6
  )
  squares <- (pull %*% summary(peer)$cov.unscaled)[, 2]^2
  expect_equal(law$df, sum(squares)^2 / sum(squares^2), tolerance = 1e-6)
  expect_equal(law$dispersion, summary(peer)$dispersion, tolerance = 1e-6)
  expect_equal(
    law$adj_r_squared, 1 - peer$deviance / peer$null.deviance * 7 / 6
  )
  expect_equal(c(law$nobs, law$zeros), c(8, 1))
})

test_that("Poisson reaches exponents far from 1", {
  for (beta in c(-4, 0, 5)) {
    law <- scaling_law(law_size, (law_size / 1e6)^beta, "poisson")
    expect_true(law$converged)
    expect_near(law$beta, beta, 1e-7)
  }
})

test_that("too few counts give no law", {
  for (method in scaling_methods) {
    expect_true(is.na(scaling_law(1:4, c(0, 0, 5, 6), method)$beta))
    expect_true(is.na(scaling_law(c(2, 2, 2, 5), c(1:3, 0), method)$beta))
    expect_true(is.na(scaling_law(1:3, rep(NA_real_, 3), method)$beta))
  }
})

test_that("exact laws get the right verdict", {
  for (method in scaling_methods) {
    tests <- do.call(rbind, lapply(c(0.9, 1, 1.1), function(beta) {
      scaling_test(scaling_law(law_size, 0.03 * law_size^beta, method), 0.95)
    }))
    expect_equal(tests$verdict, c("sublinear", "linear", "superlinear"))
    expect_near(tests$p_value, c(0, 1, 0), 1e-12)
  }
})
