test_that("scores and information are the log-likelihood's derivatives", {
  withr::local_seed(1)
  for (family in c("poisson", "gaussian")) {
    data <- list(
      y = rpois(40, 3), offset = runif(40), weight = runif(40, 1, 2),
      family = family, fixed = cbind(rnorm(40)), random = cbind(1, rnorm(40))
    )
    model <- list(
      random = matrix(rnorm(6, 0, 0.3), 3), fixed = 0.2, share = 1:3 / 6,
      variance = if (family == "gaussian") 4 else numeric()
    )
    found <- mixture_glm_derivatives(data, mixture_glm_fitted(data, model))
    at <- function(step) {
      mixture_glm_fitted(data, mixture_glm_move(model, step))$log_likelihood
    }
    steps <- diag(1e-5, length(found$gradient))
    slopes <- apply(steps, 1, function(step) (at(step) - at(-step)) / 2e-5)
    expect_equal(found$gradient, slopes, tolerance = 1e-6, ignore_attr = TRUE)
    expect_equal(
      found$observed, -optimHess(0 * slopes, at),
      tolerance = 1e-4, ignore_attr = TRUE
    )
  }
})

test_that("a rate that heads for 0 reaches it", {
  data <- list(
    y = 0:3, offset = numeric(4), weight = c(90, 1, 6, 3), family = "poisson",
    fixed = matrix(0, 4, 0), random = matrix(1, 4)
  )
  start <- list(
    random = cbind(c(-1, 1)), fixed = numeric(), share = c(0.5, 0.5),
    variance = numeric()
  )
  fit <- mixture_glm_maximise(data, start, 1e-8, 200)
  expect_equal(
    exp(c(fit$model$random)),
    tidy(fit_rate_mixture(data$y, data$weight, k = 2))$rate, tolerance = 1e-6
  )
  expect_equal(is.na(diag(mixture_glm_covariance(fit))), c(TRUE, FALSE, FALSE))
})
