test_that("a quantity is identified when its exact range has no width", {
  withr::local_seed(1)
  fit <- fit_migration_paths(random_paths(c("a", "b")), starts = 1)
  exact <- path_ranges(fit, "exact", tolerance = 1e-4)
  flags <- c(tidy(fit)$identified, tidy(fit, "indicators")$identified)
  expect_equal(flags, exact$maximum - exact$minimum < 0.005)
  expect_true(any(flags) && !all(flags))
})

test_that("an answer that nobody gave still has an interval", {
  withr::local_seed(1)
  answers <- small_path_survey()
  back <- with(answers, childhood == "rural" & current == "rural" &
                 previous %in% "urban")
  answers <- answers[!back, ]
  fit <- fit_migration_paths(answers, ranges = FALSE, replicates = 50)
  bounds <- confint(fit, "returnees_rural")
  expect_equal(bounds[1], 0)
  expect_gt(bounds[2], 3 / nrow(answers))
  expect_lt(bounds[2], 15 / nrow(answers))
})

test_that("vcov() is for identified terms, and agrees with tidy()", {
  withr::local_seed(1)
  fit <- fit_migration_paths(
    small_path_survey(),
    ranges = FALSE, replicates = 20
  )
  table <- tidy(fit, "indicators")
  expect_equal(
    unname(sqrt(diag(vcov(fit))[table$term])),
    ifelse(table$identified, table$std_error, NA),
    tolerance = 1e-5
  )
})

test_that("a fit without `sampling` keeps its percentile intervals", {
  withr::local_seed(1)
  fit <- fit_migration_paths(small_path_survey(), replicates = 20)
  fit$sampling <- attr(fit, "checksums") <- NULL
  stayers <- colSums(fit$draws[c(1, 10), 1, ])
  expect_equal(confint(fit, "stayers")[2], max(stayers))
  expect_output(print(fit), "identified quantities only")
})
