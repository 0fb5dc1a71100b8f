toy <- toy_country()
fit <- downscale_toy(toy)

test_that("plots show the largest flows, the units, or the truth", {
  largest <- autoplot(fit, n = 5)
  expect_equal(largest$data$estimate, sort(fitted(fit), TRUE)[1:5])
  inside <- autoplot(fit, "inside")
  expect_equal(inside$data$estimate, sort(tidy(fit)$estimate, TRUE))
  truth <- autoplot(fit, observed = toy$truth)
  expect_equal(sum(truth$data$observed), sum(toy$truth))
  for (plot in list(largest, inside, truth)) {
    expect_silent(ggplot2::ggplot_build(plot))
  }
})
