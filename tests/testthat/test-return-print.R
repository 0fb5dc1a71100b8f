printed <- function(x) paste(trimws(capture.output(x)), collapse = " ")

test_that("the baseline and the excess are printed, where there are any", {
  histories <- migration_histories(nlsy_regions)
  says <- function(x, words) {
    expect_match(printed(fit_return_model(x, replicates = 0)), words)
  }
  says(histories, "go back on 41.9%. The excess is 43.2 points [(]17.5 to")
  says(history_counts(histories), "no baseline")
  says(migration_histories(spelt_panel(c("ABA", "CDD"))), "no baseline")
  says(
    migration_histories(spelt_panel(c("ABA", "BCC", "CDA"))),
    "cannot be told from zero.*leaves out 1 later move"
  )
})

test_that("the largest difference keeps the protection of all the pairs", {
  withr::local_seed(1)
  panel <- transform(colombian_panel(3000), lot = person %% 4)
  fit <- fit_return_model(migration_histories(panel), by = "lot")
  gaps <- tidy(fit, "differences")
  gap <- gaps[which.max(abs(gaps$estimate)), ]
  expect_match(printed(fit), sprintf(
    "(%.1f to %.1f, allowing for all 6 pairs)", 100 * gap$lower, 100 * gap$upper
  ), fixed = TRUE)
})

test_that("waves far apart draw a warning, and are printed", {
  sparse <- transform(nlsy_regions, year = 1980 + 4 * (year - 1980))
  sparse <- migration_histories(sparse)
  divides <- function(x) place_divides(x, "married")
  for (describe in list(fit_return_model, place_profiles, divides)) {
    expect_warning(x <- describe(sparse), class = "migrata_warning_observation")
    expect_match(printed(x), "4 years apart")
  }
})
