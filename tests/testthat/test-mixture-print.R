withr::local_options(migrata.quiet = TRUE)

said <- function(x) paste(trimws(capture.output(print(x))), collapse = " ")

test_that("print() states the finding and its unit", {
  expect_match(said(mixture_colombia()), "in moves per 8 years.*69.3% are stay")
  expect_match(
    said(mixture_nlsy()),
    "observed moves per 7 years.*as if.*Gini.* to .*any number of components"
  )
  expect_match(said(fit_rate_mixture(0, 1000)), "Nobody moves.*up to 0.003")
})

test_that("bootstrap intervals say that they take k as known", {
  withr::local_seed(1)
  for (intervals in c("likelihood", "bootstrap")) {
    fit <- mixture_nlsy(by = "married", replicates = 20, intervals = intervals)
    expect_match(said(fit), "Not married.*from 20 .* components as known")
  }
})

test_that("the limit on stayers lies between their share and the non-movers'", {
  text <- said(fit_rate_mixture(0:13, colombia_like))
  most <- as.numeric(sub(".*from none to ([0-9.]+)%.*", "\\1", text))
  expect_gte(most, 100 * colombia_profile$share[1])
  expect_lt(most, 70)
})

test_that("widely spaced waves are warned of, and the print says so", {
  biennial <- migration_histories(nlsy_regions[nlsy_regions$year %% 2 == 0, ])
  expect_warning(
    fit <- fit_rate_mixture(biennial),
    class = "migrata_warning_observation"
  )
  expect_match(said(fit), "2 years apart")
})
