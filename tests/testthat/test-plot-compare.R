test_that("a comparison draws its scores, bias and zones", {
  models <- compare_toy_models()
  comparison <- compare_flow_models(models, folds = 2)
  for (type in c("scores", "bias", "zones", "fit")) {
    city_expect_plot(autoplot(comparison, type))
  }
  expect_equal(
    autoplot(comparison, "bias")$data$ratio[1:8],
    100 * tidy(comparison, "bias")$outflow_ratio[9:16]
  )
})
