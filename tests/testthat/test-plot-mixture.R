withr::local_options(migrata.quiet = TRUE)

test_that("the profile's steps are the rates and shares, with their unit", {
  plot <- autoplot(mixture_colombia())
  expect_equal(plot$data$rate, rep(colombia_profile$rate, each = 2))
  expect_equal(diff(plot$data$population)[c(1, 3, 5)], colombia_profile$share)
  expect_match(plot$labels$y, "moves per 8 years")
})

test_that("every plot draws without complaint, even when nobody moves", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  fit <- mixture_nlsy(by = "married")
  for (type in c("profile", "lorenz", "fit", "gradient")) {
    expect_silent(plot(fit, type))
  }
  expect_silent(plot(test_rate_components(fit, replicates = 19)))
  still <- fit_rate_mixture(c(0, 0))
  for (type in c("profile", "counts", "gradient")) {
    expect_silent(plot(still, type))
  }
  expect_error(autoplot(still, "lorenz"), "Nobody moves")
  expect_silent(plot(fit_rate_mixture(c(0, 0, 5000), k = 1), "gradient"))
})
