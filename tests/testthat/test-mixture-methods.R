withr::local_options(migrata.quiet = TRUE)

test_that("the standard generics agree with glance()", {
  fit <- mixture_nlsy(by = "married", k = 2)
  expect_equal(as.numeric(logLik(fit)), sum(glance(fit)$logLik))
  expect_equal(nobs(fit), 545)
  expect_equal(coef(fit)[["Married: rate_2"]], tidy(fit)$rate[2])
  expect_equal(colnames(fitted(fit)), c("Married", "Not married"))
  thai <- mixture_thai()
  expect_equal(c(AIC(thai), BIC(thai)), c(glance(thai)$AIC, glance(thai)$BIC))
  expect_named(fitted(thai), as.character(0:24))
})

test_that("vcov() of one component is the Poisson variance", {
  withr::local_seed(1)
  moves <- rpois(2000, 2)
  covariance <- vcov(fit_rate_mixture(moves, k = 1, by = rep(1:2, 1000)))
  expect_equal(diag(covariance)[c(1, 3)] * 500, c(1, 1), tolerance = 0.15,
               ignore_attr = TRUE)
  expect_equal(covariance[1, 3], 0)
})

test_that("residuals are those of a Poisson model of the table", {
  fit <- mixture_thai()
  counts <- tidy(fit, "counts")
  model <- glm(observed ~ 0 + offset(log(expected)), poisson, counts)
  for (type in c("pearson", "deviance", "response")) {
    expect_equal(unname(residuals(fit, type)), unname(residuals(model, type)))
  }
  grouped <- mixture_nlsy(by = "married")
  expect_equal(dim(residuals(grouped, "deviance")), dim(fitted(grouped)))
})

test_that("a fit is plain data", {
  fit <- mixture_thai(replicates = 5)
  expect_identical(unserialize(serialize(fit, NULL)), fit)
})
