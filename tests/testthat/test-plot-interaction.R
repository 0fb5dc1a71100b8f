test_that("the fitted line of the decay plot is the decay function", {
  fit <- fit_spatial_interaction(grid_flows(6))
  line <- lm(log(fitted) ~ log(distance), decay_bands(fit))
  expect_near(coef(line)[2], -coef(fit), 0.01)
})

test_that("each plot of a model draws", {
  own <- fit_spatial_interaction(grid_flows(8), specific = "origin")
  for (type in c("decay", "fit", "beta")) expect_draws(autoplot(own, type))
  fit <- fit_spatial_interaction(korea_flows, decay = "exponential")
  expect_draws(autoplot(fit, "fitted"))
  expect_error(autoplot(fit, "beta"), class = "migrata_error_argument")
})
