set <- korea_years(c(2013, 2020))
fit <- fit_spatial_interaction(set)
alone <- fit_spatial_interaction(set_members(set)[[2L]])

test_that("the usual methods answer by group", {
  expect_equal(coef(fit)[["2020: beta"]], coef(alone)[["beta"]])
  expect_equal(confint(fit)["2020: beta", ], confint(alone)["beta", ])
  expect_equal(nobs(fit), c(`2013` = 272, `2020` = 272))
  for (method in list(fitted, residuals, vcov, logLik)) {
    expect_equal(method(fit)[["2020"]], method(alone))
  }
  expect_equal(as.matrix(subset(predict(fit), year == 2020)), fitted(alone))
  expect_named(simulate(fit, seed = 1), c("2013", "2020"))
  expect_equal(nrow(tidy(fit, "zones")), 34L)
})

test_that("an edited result keeps each group's fit, or is refused", {
  edited <- fit
  edited$fits <- rev(fit$fits)
  expect_equal(tidy(edited), tidy(fit))
  edited$fits <- unname(edited$fits)
  expect_error(tidy(edited), class = "migrata_error_damaged")
})

test_that("the logit's terms are compared in the same units", {
  flows <- set_members(set)[[2L]]
  stretched <- flows
  stretched$zones$size <- 1 + 2 * flows$zones$area_km2
  flows$zones$size <- flows$zones$area_km2
  two <- new_flow_set(data.frame(g = 1:2), list(flows, stretched))
  logit <- fit_gravity_logit(~ origin(size), two, method = "mode")
  table <- stacked_terms(logit)
  # The same slope per standard unit is half the slope per unit.
  slopes <- table$estimate[table$term == "origin(size)"]
  expect_equal(slopes[2L], slopes[1L] / 2, tolerance = 1e-5)
})

test_that("indicators by group are a table that can be drawn", {
  indicators <- migration_indicators(set)
  plot <- autoplot(indicators, terms = "migrants")
  expect_equal(ggplot2::layer_data(plot, 3L)$y, c(2423429, 2534114))
  expect_identical(class(tidy(indicators)), "data.frame")
})
