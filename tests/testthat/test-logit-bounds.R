regions <- aggregate_flows(korea_flows, "parent")
korea_fit <- function(flows = regions, zones = korea_zones, ...) {
  fit_gravity_logit(
    ~ log(distance) + destination(log(population)), flows, zones, "parent", ...,
    method = "mode"
  )
}
fit <- korea_fit()

test_that("scaled or not, intervals hold Korea's true flows and the model's", {
  truth <- as.matrix(korea_flows)
  for (adjust in c(TRUE, FALSE)) {
    prediction <- predict(fit, interval = "prediction", adjust = adjust)
    holds <- function(x) {
      (prediction$lower <= x & x <= prediction$upper)[diag(17) == 0]
    }
    expect_gt(mean(holds(truth)), 0.9)
    flows <- as.matrix(prediction)
    expect_equal(flows, as.matrix(predict(fit, adjust = adjust)))
    expect_true(all(holds(flows)))
    expect_output(print(prediction), "errors measured")
  }
  half <- predict(fit, interval = "prediction", level = 0.5, adjust = TRUE)
  expect_lt(mean(half$lower <= truth & truth <= half$upper), 0.9)
})

test_that("bounds follow the zones' order, the fraction and the sums", {
  whole <- predict(fit, interval = "prediction", adjust = TRUE)
  reversed <- predict(fit, korea_zones[17:1, ], NULL, "prediction", 0.95, TRUE)
  expect_equal(reversed$upper[17:1, 17:1], whole$upper)
  tenth <- korea_fit(as.matrix(regions) / 10, fraction = 0.1)
  sampled <- predict(tenth, interval = "prediction", adjust = TRUE)
  expect_equal(as.matrix(sampled), as.matrix(whole), tolerance = 1e-3)
  expect_gt(sum(sampled$upper), sum(whole$upper))

  sums <- withr::with_seed(
    1, predict(fit, by = "parent", interval = "prediction", adjust = TRUE)
  )
  between <- diag(7) == 0
  expect_equal(sums$lower[between], fit$observed[between])
  expect_equal(sums$upper[between], fit$observed[between])
})

test_that("a reordered prediction keeps its bounds with their pairs", {
  prediction <- predict(fit, interval = "credible")
  edited <- prediction
  edited$lower <- edited$lower[17:1, ]
  expect_identical(tidy(edited), tidy(prediction))
  edited$upper <- edited$upper[-1, ]
  expect_error(tidy(edited), class = "migrata_error_damaged")
})
