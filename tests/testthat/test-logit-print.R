printed <- function(x) {
  gsub("\\s+", " ", paste(capture.output(x), collapse = ""))
}

test_that("print says how far to trust the intervals", {
  overdispersed <- logit_toy_mode(~distance, logit_toy(precision = 500))
  expect_match(printed(overdispersed), "times too narrow")
  text <- printed(summary(logit_shared_fit()))
  expect_match(text, "Converged: 2,000 draws")
  expect_match(text, "hold only if the model is right")
  expect_no_match(text, "migrants than")
})

test_that("print owns up to an extrapolation and to a wrong total", {
  regions <- aggregate_flows(korea_flows, "parent")
  fit <- fit_gravity_logit(
    ~distance, regions, korea_zones, "parent",
    family = "beta_binomial", method = "mode"
  )
  counts <- as.matrix(regions)
  ratio <- sum(fitted(fit)) / (sum(counts) - sum(diag(counts)))
  expect_equal(glance(fit)$total_ratio, ratio)
  side <- if (ratio > 1) "more" else "fewer"
  expect_match(
    printed(fit), sprintf("%.0f%% %s migrants", 100 * abs(ratio - 1), side)
  )
  expect_match(printed(fit), "extrapolates.*downscale_flows")
})
