test_that("origins are dealt into folds by size, and each is predicted once", {
  flows <- city_toy()
  zones <- tidy(
    compare_flow_models(fit_city_model(flows, "radiation"), folds = 3), "zones"
  )
  zones <- zones[zones$sample == "cross_validated", ]
  expect_equal(zones$population, sort(flows$zones$population))
  expect_equal(zones$fold, rep(1:3, 4))
  others <- function(x) sum(x) - ave(x, zones$fold, FUN = sum)
  rate <- others(zones$outflow) / others(zones$population)
  expect_equal(zones$expected_outflow, rate * zones$population)
})

test_that("without populations, totals must be given", {
  fit <- fit_spatial_interaction(city_edit(city_toy(), population = NULL))
  error <- expect_error(compare_flow_models(fit), class = "migrata_error_refit")
  expect_s3_class(error$parent, "migrata_error_missing")
  comparison <- compare_flow_models(fit, outflow = "observed", folds = 3)
  expect_output(print(comparison), "given each origin's total")
  expect_error(tidy(comparison, "bias"), class = "migrata_error_missing")
})

test_that("refits that do not converge are reported once", {
  fit <- fit_city_model(city_toy(), "gravity")
  fit$settings$tolerance <- -1
  fit <- sealed(fit)
  expect_warning(
    comparison <- compare_flow_models(fit, folds = 3), "3 refits of \"grav",
    class = "migrata_warning_convergence"
  )
  expect_false(glance(comparison)$converged)
})
