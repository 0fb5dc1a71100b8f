toy <- toy_country()

test_that("moves inside units are called an extrapolation only when they are", {
  fit <- downscale_toy(toy)
  inside <- unname(diag(unit_sums(fitted(fit), toy$zones$parent)))
  expect_equal(tidy(fit)$estimate, inside)
  expect_equal(tidy(fit)$extrapolated, c(rep(TRUE, 4), FALSE))
  expect_equal(glance(fit)$share_inside, sum(inside) / sum(fitted(fit)))
  expect_match(printed(fit), "is an extrapolation")

  fit <- downscale_toy(toy, outflow = "departures")
  expect_equal(tidy(fit)$upper, unname(diag(toy$coarse)))
  expect_false(grepl("extrapolation", printed(fit)))
  expect_output(print(summary(fit)), "Estimates")
  expect_lt(coef(fit)[["distance"]], 0)
})
