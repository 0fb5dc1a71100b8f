test_that("the balancing factors rebuild the fitted flows", {
  distances <- zone_distances(korea_zones) + diag(Inf, 17)
  for (constraint in c("doubly", "origin", "destination", "none")) {
    fit <- fit_spatial_interaction(korea_flows, constraint = constraint)
    zones <- tidy(fit, "zones")
    rebuilt <- distances^-coef(fit) * with(zones, outer(
      origin_factor * outflow, destination_factor * inflow
    ))
    expect_equal(rebuilt, fitted(fit))
    free <- if (constraint == "destination") "origin" else "destination"
    expect_near(mean(log(zones[[paste0(free, "_factor")]])), 0, 1e-12)
  }
})

test_that("the methods agree with each other", {
  fit <- fit_spatial_interaction(korea_flows)
  row <- tidy(fit, level = 0.9)
  expect_equal(c(confint(fit, level = 0.9)), c(row$lower, row$upper))
  reach <- qt(0.95, fit$error_df) * sqrt(c(vcov(fit)))
  expect_equal(row$upper - row$estimate, reach)
  expect_equal(glance(fit)$AIC, AIC(fit))
  measures <- c("cpc", "srmse", "r_squared")
  expect_equal(
    glance(fit)[measures],
    flow_measures(as.matrix(korea_flows), fitted(fit))[measures]
  )
  expect_error(tidy(fit, levle = 0.9), class = "rlib_error_dots_nonempty")
  expect_identical(unserialize(serialize(fit, NULL)), fit)
})

test_that("simultaneous intervals of the zones' betas are Sidak's", {
  fit <- fit_spatial_interaction(korea_flows, specific = "origin")
  expect_equal(
    tidy(fit, simultaneous = TRUE), tidy(fit, level = 0.95^(1 / 17)),
    tolerance = 1e-6
  )
})
